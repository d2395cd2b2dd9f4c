"""The quality lists: a projection in SQLite that follows the change log, so that no request reads the whole graph."""

import logging
import sqlite3
import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from filelock import FileLock, Timeout

from ...cypher import statement
from ...music.text import words
from ...schema.entities import Contributor, Entity, Instantiation, Work
from ...schema.errors import Unavailable
from ...schema.provenance import Record
from ...schema.suggestions import Suggestion
from ..database.codec import kind_of, links
from ..log.following import Backlog, ChangeLog, Position
from ..read.reader import Place, Reader
from ..store import Store
from .entries import ListEntry, entries_of
from .faults import RULES_VERSION, QualityList

FOLDER = "quality"
WAIT_SECONDS = 5.0
_AT_ONCE = 1_000
_WORTH_FOLLOWING = 100_000  # touched nodes
_MOST_WORDS = 20
_SCHEMA = """
PRAGMA journal_mode = WAL;
CREATE TABLE IF NOT EXISTS entries (list, id, owner, record, other, suggestion, kind, detail, rank, title, creators);
CREATE INDEX IF NOT EXISTS in_order ON entries (list, rank, title, id);
CREATE INDEX IF NOT EXISTS by_kind ON entries (list, kind, rank, title, id);
CREATE INDEX IF NOT EXISTS by_owner ON entries (owner);
CREATE INDEX IF NOT EXISTS by_other ON entries (other) WHERE other IS NOT NULL;
CREATE TABLE IF NOT EXISTS position (epoch, sequence);
"""

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class ListFilter:
    list: QualityList
    kind: str | None = None
    composer: str | None = None
    words: str | None = None  # each is in the title or name
    least_held: int | None = None

    def sql(self) -> tuple[str, Sequence[object]]:
        tests: Sequence[tuple[str, object]] = [
            ("list = ?", self.list.value),
            ("kind = ?", self.kind),
            ("instr(creators, ?)", self.composer),
            ("rank <= -?", self.least_held),
            *(("instr(title, ?)", word) for word in words(self.words or "")[:_MOST_WORDS]),
        ]
        return " AND ".join(test for test, value in tests if value), [value for _, value in tests if value]


class _Closing(Exception):
    """The store is closing, and what was begun is rolled back."""


class QualityLists:
    """Get it with `store.service(QualityLists)`. It is first made when it is first asked."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._log = store.service(ChangeLog)
        self._path = store.settings.data / FOLDER / f"lists-{RULES_VERSION}.sqlite"
        self._worker = ThreadPoolExecutor(1, "quality")
        self._following: Future[None] | None = None
        self._lock = threading.Lock()
        self._is_closing = False
        store.closing.callback(self._close)

    @property
    def is_in_use(self) -> bool:
        return self._path.exists()

    def catch_up(self, reader: Reader, seconds: float | None = WAIT_SECONDS) -> bool:
        """Whether the lists now show every change. If not, they go on being made in the background."""
        epoch, sequence = reader.position()
        for _ in range(2):  # the run that was under way may have begun before the last change
            if (held := self._position()) and held[0] == epoch and sequence <= held[1] <= reader.sequence():
                return True
            with self._lock:
                if self._following is None or self._following.done():
                    self._following = self._worker.submit(self._follow)
                following = self._following
            if not wait([following], seconds).done:
                return False
            following.result()
        return True

    def counts(self) -> dict[QualityList, Counter[str]]:
        """Of each list, by kind."""
        counts = {name: Counter[str]() for name in QualityList}
        for name, kind, count in self._rows("SELECT list, kind, count(*) FROM entries GROUP BY list, kind"):
            counts[QualityList(name)][kind] = count
        return counts

    def count(self, wanted: ListFilter) -> int:
        where, values = wanted.sql()
        return sum(count for (count,) in self._rows(f"SELECT count(*) FROM entries WHERE {where}", *values))

    def page(self, wanted: ListFilter, after: Place | None, limit: int) -> list[ListEntry]:
        """The most held first, then by title."""
        where, values = wanted.sql()
        where += " AND (rank, title, id) > (?, ?, ?)" if after else ""
        text = f"SELECT * FROM entries WHERE {where} ORDER BY rank, title, id LIMIT ?"
        return [ListEntry(*row) for row in self._rows(text, *values, *(after or ()), limit)]

    def _position(self) -> Position | None:
        return next(iter(self._rows("SELECT epoch, sequence FROM position")), None)

    def _rows(self, text: str, *values: object) -> list[Any]:
        """A file that is missing or damaged holds nothing, and is made anew by `catch_up`."""
        try:
            with closing(sqlite3.connect(f"{self._path.resolve().as_uri()}?mode=rw", uri=True)) as database:
                return database.execute(text, values).fetchall()
        except sqlite3.OperationalError:
            return []
        except sqlite3.DatabaseError:
            self._discard()
            return []

    def _discard(self) -> None:
        _log.warning("The quality lists were damaged, and are made anew")
        for path in self._path.parent.glob(f"{self._path.name}*"):
            path.unlink(missing_ok=True)

    def _close(self) -> None:
        self._is_closing = True
        self._worker.shutdown(cancel_futures=True)

    def _follow(self) -> None:
        try:
            with suppress(_Closing), self._writing() as database, self._store.read() as reader:
                backlog = self._log.since(reader, self._position(), wait=True)
                touched = backlog.touched(_WORTH_FOLLOWING)
                if touched is None:
                    database.execute("DELETE FROM entries")
                owners = _all_owners(reader) if touched is None else _owners_touched(database, reader, backlog, touched)
                for some in owners:
                    self._go_on()
                    database.executemany(f"INSERT INTO entries VALUES (?{', ?' * 10})", entries_of(reader, some))
                database.execute("DELETE FROM position")
                database.execute("INSERT INTO position VALUES (?, ?)", backlog.reached)
        except (OSError, sqlite3.Error) as error:
            if type(error) is sqlite3.DatabaseError:
                self._discard()
            raise Unavailable(f"The quality lists cannot be written in {self._path.parent}: {error}") from error

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction, and one process at a time. Readers see the lists as they were until it ends."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self._path.with_name("lists.lock"))
        while not lock.is_locked:
            self._go_on()
            with suppress(Timeout):
                lock.acquire(timeout=0.5)
        try:
            with closing(sqlite3.connect(self._path)) as database, database:
                database.executescript(_SCHEMA)
                yield database
        finally:
            lock.release()

    def _go_on(self) -> None:
        if self._is_closing:
            raise _Closing


def _all_owners(reader: Reader) -> Iterator[Sequence[Entity]]:
    for kind in (Work, Contributor):
        page: Sequence[Entity] = reader.page(kind, "", _AT_ONCE)
        while page:
            yield page
            page = reader.page(kind, page[-1].id, _AT_ONCE)
    for ids in _in_batches(reader.runner.collected(statement("records_with_warnings"))):
        yield list(reader.get(Record, ids).values())


def _owners_touched(
    database: sqlite3.Connection, reader: Reader, backlog: Backlog, touched: set[str]
) -> Iterator[Sequence[Entity]]:
    """Their entries are deleted. A node's holdings change with the links to it, which do not touch it."""
    owners = set(touched)
    for changes in backlog.changes():
        owners.update(id for change in changes for old in change.before.values() if old for id in _bears_on(old))
    for ids in _in_batches(id for id in touched if kind_of(id) in (Work, Instantiation, Suggestion)):
        owners.update(id for now in reader.several(ids).values() for id in _bears_on(now))
    owners = {id for id in owners if kind_of(id) in (Work, Contributor, Record)}
    pairs = "SELECT owner FROM entries WHERE other = ?"
    owners |= {owner for id in owners for (owner,) in database.execute(pairs, [id])}
    for ids in _in_batches(owners):
        database.executemany("DELETE FROM entries WHERE owner = ?", ([id] for id in ids))
        yield list(reader.several(ids).values())


def _bears_on(entity: Entity) -> list[str]:
    if isinstance(entity, Suggestion):
        return [entity.subject]
    return [link.target for link in links(entity)] if isinstance(entity, Work | Instantiation) else []


def _in_batches(ids: Iterable[str]) -> Iterator[list[str]]:
    waiting = iter(ids)
    return iter(lambda: list(islice(waiting, _AT_ONCE)), [])

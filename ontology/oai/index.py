"""When each container's record last changed, and which are gone: a projection of the change log, in SQLite."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from ...graph.feed.entries import Act, read_activities, read_end
from ...graph.log.catching_up import CatchingUp, in_a_process, is_far_behind
from ...graph.log.changes import now
from ...graph.log.following import ChangeLog, Position
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...schema.entities import Container
from ...schema.errors import Unavailable
from .affected import Touch, touched_containers

FOLDER = "oai"
FORMAT_SETS, SOURCE_SETS = "format", "source"

_TABLES = """
PRAGMA journal_mode = WAL;
CREATE TABLE IF NOT EXISTS position (epoch TEXT, sequence INTEGER, checked TEXT);
CREATE TABLE IF NOT EXISTS items (
    id TEXT PRIMARY KEY, datestamp TEXT, deleted INTEGER, format TEXT, source TEXT, source_name TEXT
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS by_datestamp ON items (datestamp);
"""
# A deleted record whose sets are not known is told to the harvesters of every set.
_SELECTED = """
    datestamp BETWEEN :start AND :end AND (:set = '' OR format IS NULL OR :set IN (format, source, 'format')
    OR (:set = 'source' AND source IS NOT NULL))
"""
_NOT_IN_A_SET_SPEC = re.compile(r"[^A-Za-z0-9_.-]")


@dataclass(frozen=True, slots=True)
class Header:
    id: str
    datestamp: str
    deleted: bool
    sets: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Selection:
    start: str = ""
    end: str = "9999-12-31T23:59:59Z"
    set: str = ""


class Headers:
    """The index as of `time`: no change that it lacks will be given an earlier datestamp."""

    def __init__(self, database: sqlite3.Connection, epoch: str, time: str) -> None:
        self.epoch = epoch
        self.time = time
        self._database = database

    def one(self, id: str) -> Header | None:
        return next(iter(self._where("id = :id", {"id": id})), None)

    def page(self, selection: Selection, after: str, limit: int) -> list[Header]:
        """In order of id, which changes made during a harvest cannot disturb."""
        values = _values(selection) | {"after": after, "limit": limit}
        return self._where(f"id > :after AND {_SELECTED} ORDER BY id LIMIT :limit", values)

    def count(self, selection: Selection) -> int:
        return self._database.execute(f"SELECT count(*) FROM items WHERE {_SELECTED}", _values(selection)).fetchone()[0]

    def earliest(self) -> str:
        return self._database.execute("SELECT min(datestamp) FROM items").fetchone()[0] or self.time

    def sources(self) -> dict[str, str]:
        """The name of each source, by the spec of its set."""
        query = "SELECT DISTINCT source, source_name FROM items WHERE source IS NOT NULL ORDER BY source"
        return dict(self._database.execute(query))

    def _where(self, condition: str, values: dict[str, object]) -> list[Header]:
        query = f"SELECT id, datestamp, deleted, format, source FROM items WHERE {condition}"
        rows = self._database.execute(query, values)
        return [Header(id, stamp, bool(deleted), tuple(filter(None, sets))) for id, stamp, deleted, *sets in rows]


class ServedHeaders:
    """Those of a server. Get it with `store.service(ServedHeaders)`."""

    def __init__(self, store: Store) -> None:
        self.catching_up = CatchingUp("OAI-PMH index", self._catch_up)
        self._store = store

    def current(self) -> AbstractContextManager[Headers]:
        """While a large change is being applied, they are as of an earlier time, and say so."""
        self.catching_up.wait_for_any(self._exists)
        return _stored_headers(self._store)

    def _exists(self) -> bool:
        with self._store.read() as reader:
            return reader.position()[0] == (self._position() or ("", 0))[0]

    def _position(self) -> Position | None:
        with suppress(sqlite3.Error), closing(_connect(self._store)) as database:
            return database.execute("SELECT epoch, sequence FROM position").fetchone()
        return None

    def _catch_up(self) -> None:
        if is_far_behind(self._store, self._position()):
            in_a_process(self._store, catch_up)
        catch_up(self._store)


def current_headers(store: Store) -> AbstractContextManager[Headers]:
    catch_up(store)
    return _stored_headers(store)


def catch_up(store: Store) -> None:
    path = _path_of(store)
    with _plain_errors(), FileLock(path.with_suffix(".lock")):
        try:
            _apply_changes(store, path)
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_BUSY):
                raise  # the file is sound, and holds datestamps that harvesters have been told
            for damaged in path.parent.glob(f"{path.name}*"):
                damaged.unlink(missing_ok=True)
            _apply_changes(store, path)


@contextmanager
def _stored_headers(store: Store) -> Iterator[Headers]:
    with _plain_errors(), closing(_connect(store)) as database:
        database.execute("BEGIN")
        yield Headers(database, *database.execute("SELECT epoch, checked FROM position").fetchone())


def _connect(store: Store) -> sqlite3.Connection:
    return sqlite3.connect(f"{_path_of(store).resolve().as_uri()}?mode=rw", uri=True)


def _path_of(store: Store) -> Path:
    return store.settings.data / FOLDER / "items.sqlite"


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise Unavailable(f"The OAI-PMH index cannot be written: {getattr(error, 'strerror', error)}.") from error


def changed_containers(store: Store, since: str) -> set[str]:
    with current_headers(store) as headers:
        return {one.id for one in headers.page(Selection(start=since), "", -1) if not one.deleted}


def _apply_changes(store: Store, path: Path) -> None:
    """A change is timed before it commits, so a harvester may be told a later time and still not see it.

    It therefore counts as made no earlier than the last look at the log. That also covers a restored backup.
    """
    time = now()
    with closing(sqlite3.connect(path)) as database, store.read() as reader:
        database.executescript(_TABLES)
        position = database.execute("SELECT * FROM position").fetchone() or ("", 0, "")
        built_for, reached, checked = position
        backlog = store.service(ChangeLog).since(reader, (built_for, reached), wait=True)  # or it would be dated twice
        epoch, latest = backlog.reached
        with database:
            if backlog.sequences is None:
                checked = _start_afresh(database, reader, checked)
            for changes in backlog.changes():
                for touch in touched_containers(reader, changes):
                    _note(database, touch, max(touch.time, checked))
            if position != (epoch, latest, time):
                database.execute("DELETE FROM position")
                database.execute("INSERT INTO position VALUES (?, ?, ?)", (epoch, latest, time))


def _start_afresh(database: sqlite3.Connection, reader: Reader, checked: str) -> str:
    """Keep only the deletions, and return the time before which nothing is to be dated.

    The feed knows of the containers that a restore took away, though the restored log does not.
    """
    gone: dict[str, str] = {}
    for activity in read_activities(reader.runner, read_end(reader.runner)):
        if activity.act is Act.REFRESH:
            checked = max(checked, activity.time)
        elif activity.act in (Act.CREATE, Act.UPDATE):
            gone.pop(activity.id, None)
        elif activity.id.startswith(Container.PREFIX):
            gone[activity.id] = activity.time
    sets = "SELECT format, source, source_name FROM items WHERE id = ?"
    rows = [
        (id, max(time, checked), True, *(database.execute(sets, [id]).fetchone() or [None] * 3))
        for id, time in gone.items()
    ]
    database.execute("DELETE FROM items")
    database.executemany("INSERT INTO items VALUES (?, ?, ?, ?, ?, ?)", rows)
    return checked


def _note(database: sqlite3.Connection, touch: Touch, datestamp: str) -> None:
    """A container that the public never saw is not reported as deleted."""
    if container := touch.shown or touch.once_shown:
        row = (touch.id, datestamp, not touch.shown, *_sets(container), container.source)
        database.execute("INSERT OR REPLACE INTO items VALUES (?, ?, ?, ?, ?, ?)", row)
    else:
        database.execute(
            "UPDATE items SET deleted = 1, datestamp = ? WHERE id = ? AND NOT deleted", (datestamp, touch.id)
        )


def _sets(container: Container) -> tuple[str, str | None]:
    source = _NOT_IN_A_SET_SPEC.sub(lambda odd: f"~{odd[0].encode().hex('~').upper()}", container.source or "")
    return f"{FORMAT_SETS}:{container.format}", f"{SOURCE_SETS}:{source}" if source else None


def _values(selection: Selection) -> dict[str, object]:
    return {"start": selection.start, "end": selection.end, "set": selection.set}

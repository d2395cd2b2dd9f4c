"""What matching reads, as a projection: works, contributors, aliases and suggestions, and the blocks of each."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...graph.log.following import ChangeLog, Position
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...graph.write.unit import Unit
from ...music.frozen import replace
from ...schema.entities import Contributor, Entity, Work
from ...schema.errors import Unavailable
from ...schema.provenance import Alias
from ...schema.rules.revisions import revisions_of
from ...schema.suggestions import Suggestion
from .profile_tables import TABLES, TEMPORARY, WAIT_SECONDS, ProfileTables, with_tables

FOLDER = "matching"
VERSION = 2  # raise it when a claim would fall in another block
KINDS = (Work, Contributor, Alias, Suggestion)

_NODES_AT_ONCE = 2_000
_MOST_TAKEN = 50_000  # nodes
_WORTH_UPDATING = 50_000  # nodes; a rebuild is about as quick for more


@dataclass(slots=True)
class _Taken:
    """This process's changes in a row, which wait until someone asks. Most batches of a load touch the same nodes."""

    start: Position
    end: Position
    nodes: dict[str, Entity | None] = field(default_factory=dict)


class Profiles(ProfileTables):
    def __init__(self, store: Store, database: sqlite3.Connection) -> None:
        super().__init__(database)
        self._store = store
        self._has_caught_up = False
        self._taken: _Taken | None = None

    def catch_up(self, reader: Reader, locked_by: Unit | None = None) -> int:
        """The number of the last change that it now has. Under the catalogue lock, that is the last of all."""
        self.store_taken()
        if self._store.is_dry_run and self._has_caught_up:
            return (self._position() or ("", 0))[1]  # its writes are in no log, and others' do not concern it
        with self._writing():
            epoch, last = reader.position()
            wanted, held = (epoch, locked_by.sequence - 1 if locked_by else last), self._position()
            if held != wanted:
                backlog = self._store.service(ChangeLog).since(reader, held, wanted, wait=not locked_by)
                if (touched := backlog.touched(_WORTH_UPDATING, KINDS)) is None:
                    self._rebuild(reader)
                else:
                    self._read_again(reader, sorted(touched))
                self._set_position(wanted)
        self._has_caught_up = True
        return wanted[1]

    def take(self, unit: Unit) -> None:
        """A change that this process has made, which need not be read back. If that fails, `catch_up` will do it."""
        with suppress(sqlite3.Error), self._threads:
            held = self._taken.end if self._taken else self._position()
            if held and (held[1] == unit.sequence - 1 or self._store.is_dry_run):
                self._taken = taken = self._taken or _Taken(held, held)
                taken.end = held[0], unit.sequence
                for old, new in unit.changed():
                    if isinstance(node := old or new, KINDS):
                        taken.nodes[node.id] = new and _as_stored(old, new, unit)
                if len(taken.nodes) > _MOST_TAKEN:
                    self.store_taken()

    def store_taken(self) -> None:
        """Another process may have caught up with some or all of those changes meanwhile."""
        with self._threads:
            taken, self._taken = self._taken, None
            if not taken:
                return
            with self._writing():
                if (held := self._position()) and (taken.start <= held < taken.end or self._store.is_dry_run):
                    self._forget(ids := sorted(taken.nodes))
                    self._add([node for id in ids if (node := taken.nodes[id])])
                    self._set_position(taken.end)

    def _rebuild(self, reader: Reader) -> None:
        self._database.execute("DELETE FROM nodes")
        self._database.execute("DELETE FROM members")
        for kind in KINDS:
            last = ""
            while page := reader.page(kind, last, _NODES_AT_ONCE):
                self._add(page)
                last = page[-1].id

    def _read_again(self, reader: Reader, ids: Sequence[str]) -> None:
        self._forget(ids)
        for start in range(0, len(ids), _NODES_AT_ONCE):
            self._add(reader.several(ids[start : start + _NODES_AT_ONCE]).values())

    def _position(self) -> Position | None:
        return self._database.execute("SELECT epoch, sequence FROM position").fetchone()

    def _set_position(self, position: Position) -> None:
        self._database.execute("DELETE FROM position")
        self._database.execute("INSERT INTO position VALUES (?, ?)", position)

    def _rows(self, text: str, *values: str) -> list[Any]:
        with self._threads:
            self.store_taken()
            return super()._rows(text, *values)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        with self._threads, self._database:
            self._database.execute("BEGIN IMMEDIATE")
            yield


def open_profiles(store: Store) -> AbstractContextManager[Profiles]:
    """It is current, and follows this process's writes. A dry run has a copy of its own, for as long as it lasts."""
    return nullcontext(store.service(_for_dry_run)) if store.is_dry_run else _opened(store)


def _for_dry_run(store: Store) -> Profiles:
    return store.closing.enter_context(_opened(store))


@contextmanager
def _opened(store: Store) -> Iterator[Profiles]:
    path = store.settings.data / FOLDER / f"profiles-{VERSION}.sqlite"
    try:
        with closing(_copy_of(path) if store.is_dry_run else _connect(path)) as database:
            profiles = Profiles(store, database)
            with store.read() as reader:
                profiles.catch_up(reader)
            store.after_commit.append(profiles.take)
            try:
                yield profiles
            finally:
                store.after_commit.remove(profiles.take)
                with suppress(sqlite3.Error):
                    profiles.store_taken()
    except sqlite3.Error as error:
        if _is_damage(error):
            path.unlink(missing_ok=True)
        raise Unavailable(f"The matcher's index in {path.parent} cannot be used: {error}.") from error


def _connect(path: Path) -> sqlite3.Connection:
    """One that is damaged is begun afresh."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Unavailable(f"Cannot write to {path.parent}: {error.strerror}.") from error
    try:
        return with_tables(path)
    except sqlite3.Error as error:
        if not _is_damage(error):
            raise
        path.unlink(missing_ok=True)
        return with_tables(path)


def _copy_of(path: Path) -> sqlite3.Connection:
    copy = with_tables(TEMPORARY)
    if path.exists():
        with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(path, WAIT_SECONDS)) as original:
            original.backup(copy)
    copy.executescript(TABLES)
    return copy


def _is_damage(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorcode", None) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def _as_stored(old: Entity | None, new: Entity, unit: Unit) -> Entity:
    """Of its history, matching needs only the change that made it."""
    revisions = revisions_of(old)[:1] if old else ()
    return replace(new, created=new.created or unit.time, version=unit.sequence, revisions=revisions)

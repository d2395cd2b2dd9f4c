"""The text index, a projection of the graph. Get it with `store.service(TextIndex)`."""

import sqlite3
import threading
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field

from filelock import FileLock

from ...graph.log import catching_up
from ...graph.log.catching_up import CatchingUp
from ...graph.log.following import ChangeLog, touched_by
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...graph.write.unit import Unit
from ...schema.entities import NODE_TYPES
from ...schema.errors import Unavailable
from ..query.lookup import Lookup
from . import outline_reading, writing
from .builds import BuildFolder, BuildFolders
from .checking import disagreements
from .index_files import Build, Builds, Position
from .indexed_graph import IndexedGraph
from .outline_queue import OutlineQueue

FOLDER = "search"

_SMALL_UPDATE = 2_000  # nodes. It is always worth making, and its outlines fit in memory.
_SHARE_WORTH_UPDATING = 0.3  # of the index. A rebuild is quicker for more.
_POLL_SECONDS = 0.005


@dataclass
class _Load:
    """The writes of this process since `start`. Their outlines are in the build folder's queue."""

    build_folder: BuildFolder
    start: Position
    from_nothing: bool
    sequences: list[int] = field(default_factory=list)


class _TooMuch(Exception):
    """Nothing has been applied."""


class TextIndex:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._folder = store.settings.data / FOLDER
        self._builds = Builds(self._folder)
        self._build_folders = BuildFolders(self._folder.with_suffix(".work"))
        self._threads = threading.Lock()
        self._build: Build | None = None
        self._log = store.service(ChangeLog)
        self._catching_up: CatchingUp | None = None

    def lookup(self, reader: Reader) -> Lookup:
        """The index with nothing that is hidden from the reader, and every change but those of a running load."""
        wanted, build = Position(*reader.position()), self._build
        if not (build and self._missing(build, wanted) == [] and build.untouched):
            build = self._for_a_request(build, wanted, reader.public) or self.catch_up(wanted)
        return Lookup(build, reader.public)

    def serve(self) -> None:
        """From now on, searches use the index as it stands when bringing it up to date would hold them up."""
        self.catch_up()
        self._catching_up = CatchingUp("search index", self._catch_up_aside)

    def _for_a_request(self, build: Build | None, wanted: Position, public: bool) -> Build | None:
        """Editors must find what they have just written. While they write, the public would wait for each change."""
        if not (self._catching_up and build and build.position and build.position.leads_to(wanted)):
            return None
        is_current = self._catching_up.wait(0 if public and self._store.is_being_written else None)
        return build if (build := self._build) and (is_current or build.is_readable) else None

    def _catch_up_aside(self) -> None:
        try:
            self.catch_up(most=catching_up.WORTH_A_PROCESS)
        except _TooMuch:
            catching_up.in_a_process(self._store, _catch_up)
            self.catch_up()

    def reached(self) -> Position | None:
        """How far the index on disk has come. It neither waits nor writes."""
        return self._builds.newest_position()

    def changes_of_running_loads(self) -> set[int]:
        return self._build_folders.promised()

    def disagreements(self, reader: Reader) -> Iterator[str]:
        """A sentence for each node that the index, once it has caught up, does not have as the graph does."""
        build = self.catch_up()
        return disagreements(build, build.position, reader) if build.position else iter(())

    def catch_up(self, enough: Position | None = None, most: int | None = None) -> Build:
        """Apply the changes that are missing. An index that is absent, damaged or of another epoch is rebuilt.

        The graph may never stand still, so those who wait here accept an index that has `enough`.
        With `most`, work on more nodes than that is refused.
        """
        with self._lock(), self._store.read() as reader:
            self._build_folders.remove_abandoned()
            wanted, build = Position(*reader.position()), self._latest()
            missing = build and self._missing(build, wanted)
            if not build or missing is None:
                build = self._rebuilt(reader, wanted, most)
            elif missing and not (enough and enough.epoch == wanted.epoch and enough.sequence < missing[0]):
                updated = self._updated(build, reader, missing, wanted, most)
                if not updated and not self._is_visible(wanted):  # the log may only seem to have a gap
                    updated = self._updated(build, reader, missing, self._once_visible(wanted), most)
                build = updated or self._rebuilt(reader, wanted, most)
            self._build = build
            return build

    def rebuild(self) -> Build:
        """Searches and updates use the old index until the new one is done."""
        with self._build_folder() as build_folder, self._store.read() as reader:
            with self._plain_errors():
                build = _built_from_graph(build_folder, reader, self._once_visible(Position(*reader.position())))
            with self._lock():
                self._build = self._builds.adopt(build.path)
        return self.catch_up()

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Around many writes. Searches pass over them until the block ends, and then they are indexed all at once.

        Their nodes are taken as they are written, which spares reading them back.
        """
        with self._build_folder() as build_folder:
            with self._store.read() as reader:
                start = self._once_visible(Position(*reader.position()))
                load = _Load(build_folder, start, from_nothing=not any(map(reader.count, NODE_TYPES)))
            if load.from_nothing:
                self.catch_up()  # or a server that starts meanwhile would index all that it finds
            with self._listening(load):
                yield
            if load.sequences:
                self._finish(load)
        self.catch_up()

    @contextmanager
    def _listening(self, load: _Load) -> Iterator[None]:
        def promise(unit: Unit) -> None:
            with self._plain_errors():
                load.build_folder.promise([*load.sequences, unit.sequence])

        def take(unit: Unit) -> None:
            with self._plain_errors():
                load.build_folder.queue.put(outline_reading.as_written(unit))
            load.sequences.append(unit.sequence)

        self._store.before_commit.append(promise)
        self._store.after_commit.append(take)
        try:
            yield
        finally:
            self._store.before_commit.remove(promise)
            self._store.after_commit.remove(take)

    def _finish(self, load: _Load) -> None:
        base = None
        if not load.from_nothing:
            with self._lock():
                base = (latest := self._latest()) and latest.copy_to(load.build_folder.path / "copy")
        with self._plain_errors(), self._store.read() as reader:
            wanted = self._once_visible(Position(*reader.position()))
            build = _built_from_load(load, base, reader, wanted) or _built_from_graph(load.build_folder, reader, wanted)
        with self._lock():
            self._build = self._builds.adopt(build.path)

    def _is_visible(self, position: Position) -> bool:
        return self._log.is_visible((position.epoch, position.sequence))

    def _once_visible(self, position: Position) -> Position:
        return Position(*self._log.wait_for((position.epoch, position.sequence)))

    def _latest(self) -> Build | None:
        return self._build if self._build and self._build.untouched else self._builds.latest()

    def _missing(self, build: Build, wanted: Position) -> list[int] | None:
        """The changes that a search must wait for, or None if the index is of no use."""
        if not (build.position and build.position.leads_to(wanted)):
            return None
        lacking = set(range(build.position.sequence + 1, wanted.sequence + 1)).difference(build.position.ahead)
        return sorted(lacking - self._build_folders.promised()) if lacking else []

    def _updated(
        self, build: Build, reader: Reader, missing: Collection[int], wanted: Position, most: int | None
    ) -> Build | None:
        """A change that may not yet be seen whole is applied, but stays missing."""
        whole = [one for one in missing if one < wanted.sequence or self._is_visible(wanted)]
        touched = touched_by(reader, missing, most or _worth_updating(build))
        if touched is None or build.position is None:
            return None
        position = build.position.with_changes(whole)
        with self._queue_for(len(touched)) as queue:
            queue.put(outline_reading.as_they_are(reader, touched))
            if build.position.with_changes(missing) != wanted:
                outline_reading.add_missing_targets(queue, reader, IndexedGraph(build.searcher))
            writing.update(build, queue, position)
        return self._builds.keep_only(build.path)

    def _rebuilt(self, reader: Reader, wanted: Position, most: int | None) -> Build:
        if most and catching_up.is_large(reader):
            raise _TooMuch
        with closing(self._build_folders.open()) as build_folder:
            return self._builds.adopt(_built_from_graph(build_folder, reader, self._once_visible(wanted)).path)

    @contextmanager
    def _queue_for(self, nodes: int) -> Iterator[OutlineQueue]:
        if nodes <= _SMALL_UPDATE:
            with closing(OutlineQueue()) as queue:
                yield queue
        else:
            with closing(self._build_folders.open()) as build_folder:
                yield build_folder.queue

    def _build_folder(self) -> closing[BuildFolder]:
        with self._lock():
            self._build_folders.remove_abandoned()
            return closing(self._build_folders.open())

    @contextmanager
    def _lock(self) -> Iterator[None]:
        lock = FileLock(self._folder.with_suffix(".lock"))
        with self._plain_errors(), self._threads, lock.acquire(poll_interval=_POLL_SECONDS):
            yield

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError, sqlite3.Error) as error:  # Tantivy reports a full disk as a ValueError
            raise Unavailable(f"The search index in {self._folder} cannot be written: {error}") from error


def _catch_up(store: Store) -> None:
    store.service(TextIndex).catch_up()


def _worth_updating(build: Build) -> int:
    return max(_SMALL_UPDATE, int(build.searcher.num_docs * _SHARE_WORTH_UPDATING))


def _built_from_graph(build_folder: BuildFolder, reader: Reader, wanted: Position) -> Build:
    with closing(OutlineQueue(build_folder.path / "graph.sqlite")) as queue:
        queue.put(outline_reading.every_outline(reader))
        writing.fill(build := Build.begin(build_folder.path / "build"), queue, wanted)
    return build


def _built_from_load(load: _Load, base: Build | None, reader: Reader, wanted: Position) -> Build | None:
    """Only what other processes wrote is read from the graph. None if reading all of it is needed, or quicker."""
    queue, held = load.build_folder.queue, load.start if load.from_nothing else base and base.position
    if not (held and held.leads_to(wanted) and load.start.leads_to(wanted)):
        return None
    room = _worth_updating(base) - len(queue) if base else max(_SMALL_UPDATE, len(queue))
    others = set(range(min(held.sequence, load.start.sequence) + 1, wanted.sequence + 1)).difference(load.sequences)
    if room < 0 or (touched := touched_by(reader, others, room)) is None:
        return None
    queue.put(outline_reading.as_they_are(reader, touched))
    build = base or Build.begin(load.build_folder.path / "build")
    (writing.update if base else writing.fill)(build, queue, wanted)
    return build

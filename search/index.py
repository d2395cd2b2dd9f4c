"""The text index, a projection of the graph. Get it with `store.service(TextIndex)`."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock

from ..graph.reader import Reader
from ..graph.store import Store
from ..schema.errors import Unavailable
from . import updating
from .folder import Build, Builds, Position
from .lookup import Lookup

FOLDER = "search"

_ALWAYS_WORTH_UPDATING = 2_000  # nodes
_SHARE_WORTH_UPDATING = 0.3  # of the index. A rebuild is quicker for more.


class TextIndex:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._folder = store.settings.data / FOLDER
        self._builds = Builds(self._folder)
        self._threads = threading.Lock()
        self._build: Build | None = None

    def lookup(self, reader: Reader) -> Lookup:
        """The index with every change that the reader can see, and with nothing that is hidden from it."""
        wanted, build = Position(*reader.position()), self._build
        if not (build and build.position == wanted and build.untouched):
            build = self.catch_up(wanted)
        return Lookup(build, reader.public)

    def catch_up(self, enough: Position | None = None) -> Build:
        """Apply the changes that are missing. An index that is absent, damaged or of another epoch is rebuilt.

        During a load the graph never stands still, so those who wait here settle for an index that has `enough`.
        """
        with self._lock(), self._store.read() as reader:
            wanted = Position(*reader.position())
            build = self._build if self._build and self._build.untouched else self._builds.latest()
            if not (build and build.position and _lies_between(enough or wanted, build.position, wanted)):
                build = (build and self._updated(build, reader, wanted)) or self._rebuilt(reader, wanted)
            self._build = build
            return build

    def rebuild(self) -> Build:
        with self._lock(), self._store.read() as reader:
            self._build = self._rebuilt(reader, Position(*reader.position()))
            return self._build

    def _updated(self, build: Build, reader: Reader, wanted: Position) -> Build | None:
        held = build.position
        if held is None or held.epoch != wanted.epoch or held.sequence > wanted.sequence:
            return None
        most = max(_ALWAYS_WORTH_UPDATING, int(build.searcher.num_docs * _SHARE_WORTH_UPDATING))
        touched = updating.touched_between(reader, held.sequence, wanted.sequence, most)
        if touched is None:
            return None
        updating.update(build, updating.as_they_are(reader, touched), wanted)
        return self._builds.keep_only(build.path)

    def _rebuilt(self, reader: Reader, wanted: Position) -> Build:
        build = self._builds.begin()
        updating.fill(build, updating.every_node(reader), wanted)
        return self._builds.keep_only(build.path)

    @contextmanager
    def _lock(self) -> Iterator[None]:
        try:
            with self._threads, FileLock(self._folder.with_suffix(".lock")):
                yield
        except (OSError, ValueError) as error:  # Tantivy reports a full disk as a ValueError
            raise Unavailable(f"The search index in {self._folder} cannot be written: {error}") from error


def _lies_between(low: Position, position: Position, high: Position) -> bool:
    return low.epoch == position.epoch == high.epoch and low.sequence <= position.sequence <= high.sequence

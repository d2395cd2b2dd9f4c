"""Opening the store, and the catalogue lock that every write takes."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock

from ..cypher import statement
from ..schema.settings import Settings
from .connection import Connection, Runner
from .engine import EmbeddedEngine
from .migrations import HalfRestored, prepare, refuse_newer
from .reader import Reader
from .unit import Unit

_T = TypeVar("_T")

_POLL_SECONDS = 0.002


class Store:
    def __init__(self, connection: Connection, settings: Settings, lock_folder: Path | None) -> None:
        self.connection = connection
        self.settings = settings
        self.closing = ExitStack()  # what services leave here is undone when the store closes
        self._lock_folder = lock_folder
        self._services: dict[object, Any] = {}
        self._starting = threading.RLock()

    @property
    def embedded(self) -> bool:
        return self._lock_folder is not None

    @contextmanager
    def read(self, public: bool = False) -> Iterator[Reader]:
        """A public reader sees nothing that is hidden."""
        with self.connection.session() as runner:
            yield Reader(runner, public)

    def service(self, start: Callable[["Store"], _T]) -> _T:
        """This store's one instance of a projection or the like, started on first use."""
        with self._starting:
            if start not in self._services:
                self._services[start] = start(self)
            return self._services[start]

    def write(self, author: str, summary: str, work: Callable[[Unit], _T]) -> _T:
        """Run `work` as one logged change, all or nothing. It may be run more than once.

        A write that changes nothing is rolled back, and so takes no sequence number.
        """

        def attempt(runner: Runner) -> tuple[_T, bool]:
            format, sequence = runner.rows(statement("lock_catalogue"))[0]
            refuse_newer(format)
            unit = Unit(Reader(runner), sequence, author)
            return work(unit), unit.finish(summary)

        with self.turn():
            return self.connection.transact(attempt, keep=lambda outcome: outcome[1])[0]

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Queue the writers of an embedded engine.

        Neo4j makes a second writer wait for the catalogue node. ArcadeDB lets both run and fails the slower,
        so short edits would starve a load. The writer next in line holds the gate, and cannot be overtaken.
        """
        if self._lock_folder is None:
            yield
            return
        with FileLock(self._lock_folder / "gate.lock").acquire(poll_interval=_POLL_SECONDS):
            writing = FileLock(self._lock_folder / "write.lock").acquire(poll_interval=_POLL_SECONDS)
        with writing:
            yield


@contextmanager
def open_store(settings: Settings, to_restore: bool = False) -> Iterator[Store]:
    """Neo4j if the settings name one, else the embedded engine of the data folder."""
    with ExitStack() as stack:
        if address := settings.neo4j:
            store = Store(Connection(lambda: address), settings, None)
        else:
            engine = EmbeddedEngine(settings.data)
            stack.callback(engine.leave)
            store = Store(Connection(engine.join), settings, engine.folder)
        stack.callback(store.connection.close)
        stack.enter_context(store.closing)
        with store.turn(), suppress(*[HalfRestored] if to_restore else []):
            prepare(store.connection, store.embedded)
        yield store

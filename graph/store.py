"""Opening the store, and the catalogue lock that every write takes."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from ..cypher import statement
from ..schema.settings import Settings
from .database.driver import Connection, Runner
from .database.embedded_engine import EmbeddedEngine
from .log.changes import read_ticket
from .migrations.formats import HalfRestored, prepare, refuse_newer
from .read.reader import Reader
from .write.turns import Turns
from .write.unit import Unit

_T = TypeVar("_T")


class _Attempt(NamedTuple, Generic[_T]):
    result: _T
    unit: Unit
    to_commit: bool


class Store:
    is_dry_run = False

    def __init__(self, connection: Connection, settings: Settings, lock_folder: Path | None) -> None:
        self.connection = connection
        self.settings = settings
        self.closing = ExitStack()  # what services leave here is undone when the store closes
        self.before_commit: list[Callable[[Unit], object]] = []  # told of each logged change, under the catalogue lock
        self.after_commit: list[Callable[[Unit], object]] = []
        self._lock_folder = lock_folder
        self._readers: set[Reader] = set()
        self._turns = lock_folder and Turns(lock_folder, lambda: any(one.public for one in list(self._readers)))
        self._writers: set[int] = set()  # threads
        self._services: dict[object, Any] = {}
        self._starting = threading.RLock()

    @property
    def embedded(self) -> bool:
        return self._lock_folder is not None

    @property
    def is_being_written(self) -> bool:
        """By this process: a change is being made, or waits for its turn."""
        return bool(self._writers)

    @contextmanager
    def read(self, public: bool = False) -> Iterator[Reader]:
        """A public reader sees nothing that is hidden."""
        with self.connection.session() as runner:
            self._readers.add(reader := Reader(runner, public))
            try:
                yield reader
            finally:
                self._readers.discard(reader)

    def service(self, start: Callable[["Store"], _T]) -> _T:
        """This store's one instance of a projection or the like, started on first use."""
        with suppress(KeyError):
            return self._services[start]
        with self._starting:
            if start not in self._services:
                self._services[start] = start(self)
            return self._services[start]

    def write(self, author: str, summary: str, work: Callable[[Unit], _T]) -> _T:
        """Run `work` as one logged change, all or nothing. It may be run more than once.

        A write that changes nothing is rolled back, and so takes no sequence number. If a commit gets no answer,
        the next attempt looks in the log for it, under the lock, which that transaction held until it ended.
        """
        sent: list[tuple[_T, Unit]] = []

        def attempt(runner: Runner) -> _Attempt[_T]:
            format, sequence = runner.rows(statement("lock_catalogue"))[0]
            refuse_newer(format)
            for result, unit in sent:
                if read_ticket(runner, unit.sequence) == unit.reader.runner.ticket:
                    return _Attempt(result, unit, to_commit=False)
            unit = Unit(Reader(runner), sequence, author, self.settings)
            result = work(unit)
            if changed := unit.finish(summary):
                for listener in self.before_commit:
                    listener(unit)
                sent.append((result, unit))
            return _Attempt(result, unit, changed)

        self._writers.add(thread := threading.get_ident())
        try:
            with self.turn():
                last = self.connection.transact(attempt, keep=lambda one: one.to_commit, repeatable=True)
        finally:
            self._writers.discard(thread)
        for listener in self.after_commit if last.unit.entry else ():
            listener(last.unit)
        return last.result

    def write_unlogged(self, work: Callable[[Runner], object]) -> None:
        """For the queues of a load, which are no part of the catalogue and take no sequence number."""
        with self.turn():
            self.connection.transact(work, repeatable=True)

    def turn(self) -> AbstractContextManager[None]:
        """Only an embedded engine's writers have to queue for it."""
        return self._turns.turn() if self._turns else nullcontext()


@contextmanager
def open_store(settings: Settings, to_restore: bool = False, engine: EmbeddedEngine | None = None) -> Iterator[Store]:
    """Neo4j if the settings name one, else the embedded engine of the data folder."""
    with ExitStack() as stack:
        if address := settings.neo4j:
            store = Store(Connection(lambda: address), settings, None)
        else:
            engine = engine or EmbeddedEngine(settings.data)
            stack.callback(engine.leave)
            store = Store(Connection(engine.join, engine.require_room, embedded=True), settings, engine.folder)
        stack.callback(store.connection.close)
        stack.enter_context(store.closing)
        with store.turn(), suppress(*[HalfRestored] if to_restore else []):
            prepare(store.connection, store.embedded)
        yield store

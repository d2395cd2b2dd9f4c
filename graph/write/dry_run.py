"""Writing that leaves no trace, for dry runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ..database.driver import Runner
from ..read.reader import Reader
from ..store import Store
from .unit import Unit

_T = TypeVar("_T")


def dry_run(store: Store, work: Callable[[Store], _T]) -> _T:
    """Give `work` a store that shows it its own writes, in one transaction that is rolled back.

    It takes neither the catalogue lock nor a sequence number, so real writers go on. `work` may be run again.
    """

    def attempt(runner: Runner) -> _T:
        dry_store = _DryRunStore(store, runner)
        with dry_store.closing:
            return work(dry_store)

    return store.connection.transact(attempt, keep=lambda _: False)


class _DryRunStore(Store):
    is_dry_run = True

    def __init__(self, store: Store, runner: Runner) -> None:
        super().__init__(store.connection, store.settings, store._lock_folder)
        self._runner = runner
        self._sequence = Reader(runner).sequence()

    @contextmanager
    def read(self, public: bool = False) -> Iterator[Reader]:
        yield Reader(self._runner, public)

    def write(self, author: str, summary: str, work: Callable[[Unit], _T]) -> _T:
        self._sequence += 1
        unit = Unit(Reader(self._runner), self._sequence, author, self.settings)
        result = work(unit)
        unit.flush()
        for listener in self.after_commit:
            listener(unit)
        return result

    def write_unlogged(self, work: Callable[[Runner], object]) -> None:
        work(self._runner)

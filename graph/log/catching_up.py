"""Bringing a server's projection up to date without holding up those who read it.

Long work is done in a child process, or it would take the interpreter from every request. The child is this module,
run as a program.
"""

import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import closing, suppress
from typing import IO, NamedTuple, cast

from ...schema.child_processes import PYTHON, Child, lower_priority
from ...schema.entities import NODE_TYPES
from ...schema.errors import OpusgraphError, Unavailable
from ..read.reader import Reader
from ..store import Store, open_store
from .following import ChangeLog, Position

# Both count from the start of the work, so that during a long build later requests do not wait at all.
PATIENCE_SECONDS = 10  # after that, the projection answers as it stands
FIRST_PATIENCE_SECONDS = 45  # where there is none yet. Proxies commonly give up after 60.
WORTH_A_PROCESS = 5_000  # nodes


class BeingBuilt(Unavailable):
    """The build goes on."""


class _Run(NamedTuple):
    outcome: Future[None]
    began: float


class CatchingUp:
    """Runs `work` in a thread of its own, for all who ask meanwhile. `work` applies every change so far."""

    def __init__(self, name: str, work: Callable[[], object]) -> None:
        self._name = name
        self._work = work
        self._lock = threading.Lock()
        self._latest: _Run | None = None

    def wait(self, seconds: float | None = None) -> bool:
        """Whether every change that was made before this call has been applied. If not, the work goes on."""
        for _ in range(2):  # the run that is under way may have begun before the last change
            run, is_new = self._running()
            left = run.began + (PATIENCE_SECONDS if seconds is None else seconds) - time.monotonic()
            if not wait([run.outcome], max(0, left)).done:
                return False
            run.outcome.result()
            if is_new:
                break
        return True

    def wait_for_any(self, exists: Callable[[], bool]) -> bool:
        """The same, for a projection that cannot answer at all unless it `exists`."""
        exists()  # it asks the database, so a frozen one fails by the request's deadline, with no patience on top
        if (is_current := self.wait()) or exists():
            return is_current
        if (is_current := self.wait(FIRST_PATIENCE_SECONDS)) or exists():
            return is_current
        took = f"{time.monotonic() - self._running()[0].began:,.0f} seconds so far"
        raise BeingBuilt(f"The {self._name} is being built ({took}). Try again in a while.")

    def unasked(self) -> None:
        """What has failed, as on a full disk, is tried again only when a request needs it."""
        if not (self._latest and self._latest.outcome.done() and self._latest.outcome.exception()):
            self._running()

    def _running(self) -> tuple[_Run, bool]:
        with self._lock:
            if self._latest and not self._latest.outcome.done():
                return self._latest, False
            self._latest = run = _Run(Future(), time.monotonic())
            threading.Thread(target=self._run, args=[run.outcome], name=self._name, daemon=True).start()
            return run, True

    def _run(self, outcome: Future[None]) -> None:
        try:
            self._work()
        except BaseException as error:
            outcome.set_exception(error)
        else:
            outcome.set_result(None)


def is_large(reader: Reader) -> bool:
    return sum(map(reader.count, NODE_TYPES)) > WORTH_A_PROCESS


def is_far_behind(store: Store, held: Position | None) -> bool:
    with store.read() as reader:
        backlog = store.service(ChangeLog).since(reader, held)
        return backlog.touched(WORTH_A_PROCESS, NODE_TYPES) is None and is_large(reader)


def in_a_process(store: Store, work: Callable[[Store], object]) -> None:
    """At low priority. `work` must pickle. The child ends when its input does, so it never outlives this process."""
    with closing(Child([*PYTHON, "-m", __name__], errors=None)) as child:
        store.service(_children).add(child)
        try:
            orders, replies = cast(IO[bytes], child.stdin), cast(IO[bytes], child.stdout)
            with suppress(OSError):
                pickle.dump((store.settings, work), orders)
                orders.flush()
            cause = replies.read().decode(errors="replace")
            if child.wait():
                raise Unavailable(cause or "The process that builds an index has stopped.")
        finally:
            store.service(_children).discard(child)


def _children(store: Store) -> set[Child]:
    running = set[Child]()
    store.closing.callback(lambda: [(child.kill(), child.wait()) for child in list(running)])
    return running


def _end_with_input() -> None:
    os.read(0, 1)
    os._exit(1)


def _main() -> None:
    settings, work = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_input, daemon=True).start()
    try:
        with open_store(settings) as store:
            lower_priority()  # only now, since it may have had to start the engine
            work(store)
    except OpusgraphError as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
        sys.exit(1)


if __name__ == "__main__":
    _main()

"""The queue of an embedded engine's writers, in all processes.

Neo4j makes a second writer wait for the catalogue node. ArcadeDB lets both run and fails the slower,
so short edits would starve a load.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from ...schema.errors import Unavailable
from ..database.deadlines import seconds_allowed, seconds_left

GIVE_WAY_SECONDS = 0.025  # about as long as an edit takes
_POLL_SECONDS = 0.002


class Turns:
    def __init__(self, folder: Path, is_being_read: Callable[[], bool]) -> None:
        self._folder = folder
        self._is_being_read = is_being_read
        self._threads = threading.Lock()  # so that one thread polls the files, and the others sleep

    @contextmanager
    def turn(self) -> Iterator[None]:
        with ExitStack() as held:
            try:
                self._wait_for_threads(held)
                # The process next in line holds the gate, and cannot be overtaken.
                with FileLock(self._folder / "gate.lock").acquire(seconds_left(), _POLL_SECONDS):
                    held.enter_context(FileLock(self._folder / "write.lock").acquire(seconds_left(), _POLL_SECONDS))
            except Timeout as error:
                waited = f"Other changes have held the catalogue for {seconds_allowed():g} s"
                raise Unavailable(f"{waited}, or the database does not answer. Nothing was changed.") from error
            yield

    def _wait_for_threads(self, held: ExitStack) -> None:
        """Changes that follow each other without a gap would leave readers a third of the interpreter."""
        is_queued = not self._threads.acquire(blocking=False)
        if is_queued and not self._threads.acquire(timeout=seconds_left()):
            raise Timeout(str(self._folder))
        held.callback(self._threads.release)
        if is_queued and self._is_being_read():
            time.sleep(GIVE_WAY_SECONDS)

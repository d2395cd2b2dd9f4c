"""The triples that a server's queries run on. Get it with `store.service(Projection)`.

Oxigraph lets one process write a store, and none read it meanwhile. So each server has a folder of its own, and
queries run on checkpoints of it, which share its files by hard links.
"""

import shutil
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from ...graph.log.catching_up import CatchingUp, in_a_process, is_far_behind
from ...graph.log.following import Position
from ...graph.store import Store
from .triple_store import TripleStore, unwritable

FOLDER = "sparql"


class _Checkpoint(NamedTuple):
    path: Path
    position: Position | None


class Projection:
    def __init__(self, store: Store) -> None:
        self.catching_up = CatchingUp("SPARQL index", self._catch_up)
        self._store = store
        self._lock = threading.Lock()
        self._folder, self._claim = _free_folder(store.settings.data / FOLDER)
        self._triples = TripleStore(store, self._folder)
        self._checkpoint: _Checkpoint | None = None
        self._readers: Counter[Path] = Counter()
        self._numbers = count()
        shutil.rmtree(self._folder / "checkpoints", ignore_errors=True)
        store.closing.callback(self._close)

    @contextmanager
    def current(self) -> Iterator[tuple[Path, bool]]:
        """A read-only store that stays as it is while it is in use, and whether it has every change made so far."""
        is_current = self.catching_up.wait_for_any(self._has_checkpoint)
        with self._lock:
            assert self._checkpoint
            self._readers[path := self._checkpoint.path] += 1
        try:
            yield path, is_current
        finally:
            with self._lock:
                self._readers[path] -= 1
            self._remove_unused()

    def _has_checkpoint(self) -> bool:
        """One from before a restore is of another catalogue."""
        with self._store.read() as reader:
            epoch, _ = reader.position()
        held = self._checkpoint
        return bool(held and held.position and held.position[0] == epoch and held.path.exists())

    def _catch_up(self) -> None:
        if is_far_behind(self._store, held := self._triples.position()):
            with suppress(OSError, RuntimeError):
                if held:  # as a server left it, to answer from meanwhile
                    self._take_checkpoint()
            self._triples.close()
            in_a_process(self._store, partial(_catch_up_in, self._folder))
        self._triples.catch_up()
        try:
            self._take_checkpoint()
        except (OSError, RuntimeError):  # Oxigraph raises the second for damaged files
            self._triples.start_afresh()
            self._triples.catch_up()
            try:
                self._take_checkpoint()
            except (OSError, RuntimeError) as error:
                raise unwritable(error) from error

    def _take_checkpoint(self) -> None:
        position, held = self._triples.position(), self._checkpoint
        if held and held.position == position and held.path.exists():
            return
        (folder := self._folder / "checkpoints").mkdir(exist_ok=True)
        self._triples.copy_to(path := folder / str(next(self._numbers)))
        with self._lock:
            self._checkpoint, self._readers[path] = _Checkpoint(path, position), 0
        self._remove_unused()

    def _remove_unused(self) -> None:
        with self._lock:
            latest = self._checkpoint and self._checkpoint.path
            unused = [path for path, users in self._readers.items() if not users and path != latest]
            for path in unused:
                del self._readers[path]
        for path in unused:
            shutil.rmtree(path, ignore_errors=True)

    def _close(self) -> None:
        self._triples.close()
        shutil.rmtree(self._folder / "checkpoints", ignore_errors=True)
        self._claim.release()


def _catch_up_in(folder: Path, store: Store) -> None:
    TripleStore(store, folder).catch_up()


def _free_folder(parent: Path) -> tuple[Path, FileLock]:
    """The first that no running server has, so that a restarted one goes on from where it stopped."""
    number = 0
    while True:
        claim = FileLock(parent / f"{number}.lock", thread_local=False)
        try:
            claim.acquire(blocking=False)
            return parent / str(number), claim
        except Timeout:
            number += 1
        except OSError as error:
            raise unwritable(error) from error

"""Long work on the index, each in a folder of its own beside it, so that searches and edits go on meanwhile.

A process holds the lock of its folder. One whose lock is free was left by a killed command.
"""

import secrets
import shutil
from array import array
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from .outline_queue import OutlineQueue

_LOCK = "lock"
_PROMISED = "promised"


class BuildFolder:
    def __init__(self, path: Path) -> None:
        path.mkdir(parents=True)
        self.path = path
        self._lock = FileLock(path / _LOCK, thread_local=False)
        self._lock.acquire()
        self.queue = OutlineQueue(path / "outlines.sqlite")

    def promise(self, sequences: list[int]) -> None:
        """Tell other processes that these changes will be indexed here, so that they need not do it."""
        draft = self.path / f"{_PROMISED}.draft"
        draft.write_bytes(array("q", sequences).tobytes())
        draft.replace(self.path / _PROMISED)

    def close(self) -> None:
        self.queue.close()
        self._lock.release()
        shutil.rmtree(self.path, ignore_errors=True)


class BuildFolders:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def open(self) -> BuildFolder:
        """Only under the index's lock, as is `remove_abandoned`, which would remove one that is not yet locked."""
        return BuildFolder(self._folder / secrets.token_hex(8))

    def remove_abandoned(self) -> None:
        for path in self._paths():
            if not _is_in_use(path):
                shutil.rmtree(path, ignore_errors=True)

    def promised(self) -> set[int]:
        """The changes of the loads that are running."""
        sequences: set[int] = set()
        for path in filter(_is_in_use, self._paths()):
            with suppress(OSError):
                sequences.update(array("q", (path / _PROMISED).read_bytes()))
        return sequences

    def _paths(self) -> Iterator[Path]:
        with suppress(OSError):
            yield from self._folder.iterdir()


def _is_in_use(path: Path) -> bool:
    try:
        if (path / _LOCK).exists():
            with FileLock(path / _LOCK, timeout=0):
                pass
    except Timeout:
        return True
    except OSError:
        pass
    return False

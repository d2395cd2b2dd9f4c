"""Batches that wait to be written, in memory or in a file that no kill can leave behind."""

import pickle
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Generic, TypeVar

from ..schema.errors import needing_room

_T = TypeVar("_T")


class Waiting(Generic[_T]):
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held = deque[_T]()
        self._file: IO[bytes] | None = None
        self._in_the_file = 0

    @property
    def is_set_aside(self) -> bool:
        return self._file is not None

    def put(self, batch: _T) -> None:
        self._held.append(batch)
        if self._file:
            self.set_aside()

    def set_aside(self) -> None:
        """These and all later ones go to the file."""
        with needing_room("The records that wait to be matched"):
            self._file = self._file or TemporaryFile(dir=self._folder if self._folder.is_dir() else None)  # noqa: SIM115
            while self._held:
                pickle.dump(self._held.popleft(), self._file, pickle.HIGHEST_PROTOCOL)
                self._in_the_file += 1
            self._file.flush()

    def __iter__(self) -> Iterator[_T]:
        """Each is given once, and not kept."""
        if self._file:
            self._file.seek(0)
            yield from (pickle.load(self._file) for _ in range(self._in_the_file))
        while self._held:
            yield self._held.popleft()

    def close(self) -> None:
        if self._file:
            with suppress(OSError):  # on a full disk it tries once more to write what has been told of
                self._file.close()

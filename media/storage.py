"""Where files lie: originals under their checksum, and what is derived from them in a folder that may be deleted."""

import hashlib
import os
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock

from ..schema.errors import Unavailable, needing_room
from .formats import BadFile

MAX_FILE_BYTES = 8 * 2**30
_CHUNK_BYTES = 2**20


class MediaStorage:
    def __init__(self, data: Path) -> None:
        self.folder = data / "media"
        self._derived = data / "derived"

    def original(self, checksum: str) -> Path:
        return self.folder / "originals" / _place(checksum)

    def present(self, checksum: str) -> Path:
        if not (path := self.original(checksum)).is_file():
            raise Unavailable(f"The original {checksum[:12]} is missing from the media folder. Attach it again.")
        return path

    def derived(self, checksum: str, name: str, make: Callable[[Path], object]) -> Path:
        """`make` writes the path that it is given, unless the file is there. One process does so at a time."""
        path = self.derived_folder(checksum) / name
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(path.with_name(f"{name}.lock")):
                if not path.exists():
                    with partial_file(path.parent) as partial:
                        make(partial)
                        partial.replace(path)
        return path

    def derived_folder(self, checksum: str) -> Path:
        return self._derived / _place(checksum)

    @contextmanager
    def receiving(self, source: BinaryIO) -> Iterator[tuple[Path, str]]:
        """A copy and its checksum. It is the copy that is examined, and it is kept unless that raises."""
        with partial_file(self.folder) as partial:
            checksum = _copy(source, partial)
            yield partial, checksum
            self.original(checksum).parent.mkdir(parents=True, exist_ok=True)
            partial.chmod(0o444)
            partial.replace(self.original(checksum))  # which also mends an original that has rotted

    def fault(self, checksum: str) -> str | None:
        try:
            with self.original(checksum).open("rb") as file:
                return None if hashlib.file_digest(file, "sha256").hexdigest() == checksum else "has changed on disk"
        except OSError as error:
            return f"cannot be read ({error.strerror})"


@contextmanager
def partial_file(folder: Path) -> Iterator[Path]:
    path = folder / f"{secrets.token_hex(8)}.partial"
    with needing_room("The file"):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)


def _place(checksum: str) -> str:
    if not re.fullmatch("[0-9a-f]{64}", checksum):
        raise Unavailable("A file's checksum is malformed.")
    return f"{checksum[:2]}/{checksum}"


def _copy(source: BinaryIO, target: Path) -> str:
    checksum = hashlib.sha256()
    with suppress(OSError):  # a stream has no size
        _refuse_oversized(os.fstat(source.fileno()).st_size)
    with target.open("wb") as file:
        while chunk := source.read(_CHUNK_BYTES):
            checksum.update(chunk)
            file.write(chunk)
            _refuse_oversized(file.tell())
        file.flush()
        os.fsync(file.fileno())
    return checksum.hexdigest()


def _refuse_oversized(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise BadFile(f"it is past the limit of {MAX_FILE_BYTES >> 30} GiB")

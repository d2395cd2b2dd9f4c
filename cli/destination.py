"""Writing a file so that a failed command leaves the last good one."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..schema.errors import DiskFull, OpusgraphError, needing_room


@contextmanager
def destination(path: Path | None, mode: int = 0o666) -> Iterator[BinaryIO]:
    """Standard output for None or `-`. A file is replaced only once the new one is whole and on disk."""
    if path is None or str(path) == "-":
        try:
            with needing_room("The output"):
                yield sys.stdout.buffer
                sys.stdout.buffer.flush()
        except DiskFull:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
            raise
        return
    special = path.exists() and not path.is_file()
    final = path if special else path.resolve()
    partial = final if special else final.with_name(f".{final.name}.{os.getpid()}.partial")
    try:
        with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
            if not special:
                file.flush()
                os.fsync(file.fileno())
        if not special:
            partial.replace(final)
    except OSError as error:
        raise OpusgraphError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        if not special:
            with suppress(OSError):
                partial.unlink()

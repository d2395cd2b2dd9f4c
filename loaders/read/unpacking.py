"""Compressed files, archives and standard input, as plain files that can be read more than once.

A compressed file is streamed. The members of an archive are copied to a temporary folder under numbers,
never under their own names, so no archive can write anywhere else.
"""

import bz2
import errno
import gzip
import io
import lzma
import os
import re
import shutil
import tarfile
import tempfile
import weakref
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from pathlib import Path, PurePosixPath
from typing import IO, Any, BinaryIO

from ...schema import zip_errors
from .format_kinds import Unusable

MAX_NESTING = 5
MAX_MEMBERS = 200_000
MAX_RATIO = 250  # catalogue files pack at 5 to 50 to one
MAX_COPIED_BYTES = 50_000_000_000
ALWAYS_ALLOWED_BYTES = 30_000_000  # a small file may pack at any ratio

_BLOCK = 1 << 18
_SPARE_DISK_BYTES = 100_000_000
_COMPRESSIONS: dict[bytes, Callable[[BinaryIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.BZ2File,
    rb"\xfd7zXZ\x00": lzma.LZMAFile,
}
_ZIP, _TAR = re.compile(rb"PK\x03\x04|PK\x05\x06"), re.compile(rb".{257}ustar", re.DOTALL)
# A workbook, an OpenDocument file or a compressed score is a zip file, but one document.
_DOCUMENT_PARTS = frozenset({"[Content_Types].xml", "mimetype", "META-INF/container.xml"})
_TOO_DENSE = f"it unpacks to more than {MAX_RATIO} times its size, as no catalogue does. If it is one, unpack it first"


class Scratch:
    """The copies made from one file. They go when the last `File` that needs them does."""

    def __init__(self, packed_size: int | None) -> None:
        self._packed_size = packed_size
        self._copied = 0
        self._numbers = count(1)

    @cached_property
    def _folder(self) -> str:
        folder = tempfile.mkdtemp(prefix="opusgraph-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return folder

    @property
    def spent(self) -> bool:
        return self._excess() is not None

    def count_member(self) -> int:
        number = next(self._numbers)
        if number > MAX_MEMBERS:
            raise Unusable(f"it holds more than {MAX_MEMBERS:,} files. Unpack it first")
        return number

    def copy(self, stream: IO[bytes]) -> Path:
        path = Path(self._folder, str(self.count_member()))
        with path.open("wb") as copy:
            while block := stream.read(_BLOCK):
                self._copied += len(block)
                if excess := self._excess():
                    raise Unusable(excess)
                if shutil.disk_usage(path).free < _SPARE_DISK_BYTES:
                    raise Unusable(f"there is no room for it in {path.parent.parent}. Name another folder in TMPDIR")
                copy.write(block)
        return path

    def _excess(self) -> str | None:
        if self._copied > MAX_COPIED_BYTES:
            return f"it comes to more than {MAX_COPIED_BYTES:,} bytes. Load it as plain files"
        return _TOO_DENSE if self._packed_size is not None and too_dense(self._copied, self._packed_size) else None


@dataclass(frozen=True, slots=True)
class File:
    """A file that was named, or a member of an archive."""

    name: str
    content: Path | bytes
    compressions: tuple[Callable[[BinaryIO], Any], ...] = ()
    depth: int = 0
    scratch: Scratch | None = field(default=None, repr=False)

    @property
    def size(self) -> int:
        """As it lies, compressed or not."""
        return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size

    @contextmanager
    def open(self) -> Iterator[tuple[BinaryIO, Callable[[], int]]]:
        """The content, and a function that tells how much of `size` has been read."""
        with ExitStack() as stack:
            raw = io.BytesIO(self.content) if isinstance(self.content, bytes) else self.content.open("rb")
            stream: BinaryIO = stack.enter_context(raw)
            for decompress in self.compressions:
                stream = io.BufferedReader(_Inflating(stack.enter_context(decompress(stream)), raw))
            yield stream, lambda: self.size if raw.closed else raw.tell()


class _Inflating(io.RawIOBase):
    """Watches the ratio as the stream is read, and gives every kind of damage one name."""

    def __init__(self, stream: io.BufferedIOBase, packed: BinaryIO) -> None:
        self._stream, self._packed = stream, packed

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        while whence == io.SEEK_END and self.read(_BLOCK):  # not by a seek, which the ratio would not stop
            pass
        with _plain_damage():
            return self._stream.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        with _plain_damage():
            size = self._stream.readinto1(buffer)
        if too_dense(self._stream.tell(), self._packed.tell()):
            raise Unusable(_TOO_DENSE)
        return size


def too_dense(unpacked: int, packed: int) -> bool:
    return unpacked > max(ALWAYS_ALLOWED_BYTES, MAX_RATIO * packed)


def spooled(name: str, stream: IO[bytes]) -> File:
    """A pipe can be read only once, and telling its format takes a first look."""
    scratch = Scratch(None)
    return File(name, scratch.copy(stream), scratch=scratch)


def unpack(file: File, refuse: Callable[[str, str], None]) -> Iterator[tuple[File, bool]]:
    """The plain files within, each with whether it lay in an archive. `refuse` is told a name and a cause."""
    scratch, waiting = Scratch(file.size), [(file, False)]
    while waiting and not scratch.spent:
        one, archived = waiting.pop()
        members: list[File] = []
        try:
            one, head = _decompressed(one)
            if list_members := _archive_reader(one, head):
                _refuse_depth(one)
                with one.open() as (stream, _), _plain_damage():
                    for name, member in list_members(stream, scratch, lambda a, b, of=one: refuse(f"{of.name}/{a}", b)):
                        members.append(File(f"{one.name}/{name}", scratch.copy(member), (), one.depth + 1, scratch))
                if not members:
                    raise Unusable("the archive holds no file that can be read")
            else:
                yield one, archived
        except Unusable as cause:
            refuse(one.name, str(cause))
        waiting += [(member, True) for member in sorted(members, key=lambda member: member.name, reverse=True)]


def _decompressed(file: File) -> tuple[File, bytes]:
    while True:
        with file.open() as (stream, _):
            head = stream.read(512)
        decompress = next((opener for magic, opener in _COMPRESSIONS.items() if re.match(magic, head)), None)
        if decompress is None:
            return file, head
        _refuse_depth(file)
        file = replace(file, compressions=(*file.compressions, decompress), depth=file.depth + 1)


def _refuse_depth(file: File) -> None:
    if file.depth >= MAX_NESTING:
        raise Unusable(f"it is packed more than {MAX_NESTING} levels deep. Unpack it first")


_Members = Iterator[tuple[str, IO[bytes]]]
_Refuse = Callable[[str, str], None]


def _archive_reader(file: File, head: bytes) -> Callable[[BinaryIO, Scratch, _Refuse], _Members] | None:
    if _TAR.match(head):
        return _tar_members
    if not _ZIP.match(head):
        return None
    with file.open() as (stream, _), _plain_damage(), zipfile.ZipFile(stream) as archive:
        members = archive.infolist()
    if len(members) > MAX_MEMBERS:
        raise Unusable(f"it holds more than {MAX_MEMBERS:,} files. Unpack it first")
    # zipfile reads no more of a member than is declared, so the declared sizes can be trusted.
    if too_dense(sum(member.file_size for member in members), file.size):
        raise Unusable(_TOO_DENSE)
    return _zip_members if _DOCUMENT_PARTS.isdisjoint(member.filename for member in members) else None


def _zip_members(stream: BinaryIO, scratch: Scratch, refuse: _Refuse) -> _Members:
    with zipfile.ZipFile(stream) as archive:
        for member in archive.infolist():
            if member.filename.endswith("/") or _is_hidden(member.filename):
                continue
            if member.flag_bits & 1:
                refuse(member.filename, "it is protected by a password. Unpack it first")
                continue
            try:
                content = archive.open(member)
            except (NotImplementedError, zipfile.BadZipFile) as error:
                refuse(member.filename, f"it cannot be unpacked: {error}")
                continue
            with content:
                yield member.filename, content


def _tar_members(stream: BinaryIO, scratch: Scratch, refuse: _Refuse) -> _Members:
    with tarfile.open(fileobj=stream, mode="r|", errors="replace") as archive:
        for member in archive:
            if member.isfile() and not _is_hidden(member.name) and (content := archive.extractfile(member)):
                yield member.name.removeprefix("./"), content
                continue
            scratch.count_member()
            if member.issym() or member.islnk():
                refuse(member.name, "it is a link, and links in archives are not followed")


def _is_hidden(name: str) -> bool:
    return any(part == "__MACOSX" or (part.startswith(".") and part != "..") for part in PurePosixPath(name).parts)


@contextmanager
def _plain_damage() -> Iterator[None]:
    try:
        yield
    except (*zip_errors.FAULTS, tarfile.TarError) as error:
        # bz2 and gzip report damage as an OSError without a number, and a wrong offset gives EINVAL.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise Unusable(f"its packing is damaged or cut short ({error})") from None


def display_name(path: Path) -> str:
    """A file name that is not valid Unicode could be neither printed nor stored."""
    return os.fsencode(path).decode(errors="replace")

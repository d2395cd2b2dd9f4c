"""Finding the files of a load, and telling each one's format from its content."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from .marc import iso2709, marcxml, mrk
from .marc.decoding import HEAD_BYTES, head_text
from .marc.mapping import is_authority
from .marc.record import Readings
from .report import Note, Report

Read = Callable[[BinaryIO, str | None], Readings]

_PACKED = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "zip", b"BZh": "bzip2", b"\xfd7zXZ": "xz"}
_NOT_MARC = "it is not MARC (ISO 2709, MARCXML or MarcEdit text)"


class _Unusable(Exception):
    pass


@dataclass(frozen=True, slots=True)
class Source:
    path: Path
    size: int
    read: Read
    starts_with_authority: bool

    @property
    def name(self) -> str:
        return display_name(self.path)


def display_name(path: Path) -> str:
    """A file name that is not valid Unicode could be neither printed nor stored."""
    return os.fsencode(path).decode(errors="replace")


def find_sources(paths: Iterable[Path], encoding: str | None, report: Report) -> list[Source]:
    """Authority files come first, which spares the records that use their headings a second pass.

    A file that was named and cannot be used is refused. One that merely lies in a named folder, such as a
    README, is passed over with a warning.
    """
    sources: list[Source] = []
    for path in paths:
        if not path.is_dir():
            sources += _examine(path, encoding, report.refused, report.refused)
            continue
        skipped: list[Note] = []
        found = [
            one for file in _files_under(path, report) for one in _examine(file, encoding, skipped, report.refused)
        ]
        if found:
            report.warnings += [Note(note.file, None, f"passed over: {note.message}") for note in skipped]
        else:
            report.refused.append(Note(display_name(path), None, "the folder has no MARC files"))
        sources += found
    return sorted(sources, key=lambda source: not source.starts_with_authority)


def _files_under(folder: Path, report: Report) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        report.refused.append(Note(display_name(Path(error.filename)), None, _cause(error)))

    for root, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (Path(root, name) for name in sorted(files) if not name.startswith("."))


def _examine(path: Path, encoding: str | None, not_marc: list[Note], unreadable: list[Note]) -> list[Source]:
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise _Unusable("it is not a regular file")
        with path.open("rb") as file:
            read = _reader_for(file.read(HEAD_BYTES))
            file.seek(0)
            first = next(read(file, encoding), None)
        if first is None:
            raise _Unusable("it is XML, but holds no MARC records")
        return [Source(path, size, read, bool(first.record and is_authority(first.record)))]
    except _Unusable as cause:
        not_marc.append(Note(display_name(path), None, str(cause)))
    except OSError as error:
        unreadable.append(Note(display_name(path), None, _cause(error)))
    return []


def _reader_for(head: bytes) -> Read:
    text = head_text(head)
    if not text.strip():
        raise _Unusable("the file is empty")
    for magic, packing in _PACKED.items():
        if head.startswith(magic):
            raise _Unusable(f"it is a {packing} file; unpack it first")
    if iso2709.looks_like(head):
        return iso2709.read
    if marcxml.looks_like(text):
        return marcxml.read
    if mrk.looks_like(text):
        return mrk.read
    if iso2709.looks_like(text.encode()):
        raise _Unusable("it is binary MARC that a text editor has saved as UTF-16; export it again")
    raise _Unusable(_NOT_MARC)


def _cause(error: OSError) -> str:
    return (error.strerror or "it cannot be read").lower()

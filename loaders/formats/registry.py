"""Every format that `load` reads. The first that recognises a file has it, so the least choosy come last."""

from collections.abc import Callable
from typing import BinaryIO

from ..marc import iso2709, marcxml, mrk
from ..marc.record import Readings
from .kinds import FileFormat, RecordFormat


def _format(
    name: str, recognises: Callable[[str], bool], read: Callable[[BinaryIO, str | None], Readings]
) -> RecordFormat:
    return RecordFormat(name, lambda head: recognises(head.text), lambda file, options: read(file, options.encoding))


ISO_2709 = RecordFormat(
    "ISO 2709", lambda head: iso2709.looks_like(head.data), lambda file, options: iso2709.read(file, options.encoding)
)
RECORD_FORMATS = (
    ISO_2709,
    _format("XML", marcxml.looks_like, marcxml.read),
    _format("MarcEdit text", mrk.looks_like, mrk.read),
)
FORMATS: tuple[FileFormat, ...] = (*RECORD_FORMATS,)

"""The two kinds of format: files of records, which the pipeline writes, and files that are imported whole."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import BinaryIO

from ...graph.store import Store
from ..options import LoadOptions
from ..report import Report
from .encodings.decoding import head_text
from .marc_record import Readings

UNKNOWN_FORMAT = "it is not MARC, nor any other format that opusgraph reads"


class Unusable(Exception):
    """A file, or the rest of one, that cannot be read. The message gives the cause, without the file's name."""


class Foreign(Unusable):
    """Not a catalogue file at all, as against one that is damaged. In a folder, it is only passed over."""


@dataclass(frozen=True)
class Head:
    """The start of a file, once it is unpacked. It may end in the middle of anything."""

    data: bytes

    @cached_property
    def text(self) -> str:
        return head_text(self.data)


@dataclass(frozen=True, slots=True)
class RecordFormat:
    name: str
    recognises: Callable[[Head], bool]
    read: Callable[[BinaryIO, LoadOptions], Readings]


@dataclass(frozen=True, slots=True)
class Importer:
    """`run` is given the store, the file's name, the unpacked file, the options and the report to add to.

    In a dry run the store forgets what is written to it. Whatever else an importer writes, it must hold back.
    """

    name: str
    recognises: Callable[[Head], bool]
    run: Callable[[Store, str, BinaryIO, LoadOptions, Report], None]
    after_records: bool = False  # for files that refer to what records make


FileFormat = RecordFormat | Importer


def cause_of(error: OSError | Unusable) -> str:
    return (error.strerror or "it cannot be read").lower() if isinstance(error, OSError) else str(error)

"""Reading the files of a reference, a record at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import BinaryIO

from ...names.authority.records import AuthorityRecord
from ..formats import RECORD_FORMATS, SPREADSHEETS
from ..map.description import Authority, Incoming, Listing
from ..map.lists import musicbrainz
from ..map.spreadsheets import rows, sheets
from ..map.syntaxes import map_reading
from ..names import indexing, mads, table
from ..options import LoadOptions
from ..read.files import InputFile
from ..read.format_kinds import FileFormat, Unusable, cause_of
from ..read.marc_record import Damaged, Reading
from ..report import Note, Report
from .entries import Entry, Withdrawal, entries_of, entries_of_name

_WORKBOOK, _DELIMITED = SPREADSHEETS
FORMATS = (
    mads.MADS,
    table.AUTHORITY_TABLE,
    *RECORD_FORMATS,
    _WORKBOOK,
    replace(_DELIMITED, read=sheets.read_delimited_in_pieces),
)
MOST_NOTES = 10_000

_NameReader = Callable[[str, BinaryIO, LoadOptions, Report], Iterator[indexing.Entry]]

_NAME_FILES: dict[FileFormat, _NameReader] = {mads.MADS: mads.read_entries, table.AUTHORITY_TABLE: table.read_entries}
_LISTS_WITH_ITEMS = (rows.SYNTAX, musicbrainz.SYNTAX)
_AN_ITEM = "it describes an item, which is no entry of a reference. Load it without --reference"


@dataclass(slots=True)
class Reader:
    """`report` counts a record that gave an entry as created, and a sound one that gave none as unchanged."""

    options: LoadOptions
    report: Report

    def entries(self, inputs: Sequence[InputFile]) -> Iterator[Entry]:
        for file in inputs:
            before = self.report.read
            try:
                for entries in self._names(file) if file.format in _NAME_FILES else self._records(file):
                    self.report.read += 1
                    yield from self._counted(entries)
            except (OSError, Unusable) as error:
                cause = f"reading stopped after record {self.report.read - before}: {cause_of(error)}"
                self.report.refused.append(Note(file.name, None, cause))

    def _counted(self, given: Iterable[Entry] | Note) -> list[Entry]:
        if isinstance(given, Note):
            self.report.refused.append(given)
            if len(self.report.refused) > MOST_NOTES:
                raise Unusable(f"more than {MOST_NOTES:,} records were refused")
            return []
        entries = list(given)
        self.report.created += bool(entries)
        self.report.unchanged += not entries
        return entries

    def _names(self, file: InputFile) -> Iterator[Iterable[Entry] | Note]:
        with file.file.open() as (stream, _):
            for one in _NAME_FILES[file.format](file.name, stream, self.options, self.report):
                if isinstance(one, AuthorityRecord):
                    yield entries_of_name(one)
                else:
                    yield [Withdrawal(one.key)] if isinstance(one, indexing.Withdrawn) else one

    def _records(self, file: InputFile) -> Iterator[Iterable[Entry] | Note]:
        for position, reading in enumerate(file.readings(self.options), 1):
            self._warn(Note(file.name, None, remark) for remark in reading.remarks)
            warnings = list(reading.warnings)
            try:
                incoming = None if reading.deleted else map_reading(reading, None, warnings)
                yield _entries(incoming)
            except Damaged as damage:
                message = f"{damage} (the record starts at {reading.place})"
                yield Note.on_record(file.name, position, message, _number(reading))
            else:
                self._warn(Note.on_record(file.name, position, one, _number(reading)) for one in warnings)

    def _warn(self, notes: Iterable[Note]) -> None:
        if len(self.report.warnings) < MOST_NOTES:
            self.report.warnings += notes


def _entries(incoming: Incoming | None) -> Iterable[Entry]:
    if incoming is None or incoming.says is None:
        return ()
    if not (isinstance(incoming.says, Authority | Listing) or incoming.syntax in _LISTS_WITH_ITEMS):
        raise Damaged(_AN_ITEM)
    return entries_of(incoming.says)


def _number(reading: Reading) -> str | None:
    return (reading.record and reading.record.control("001").strip()) or None

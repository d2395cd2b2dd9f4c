"""Finding the files of a load, and telling each one's format from its content."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..formats import FORMATS
from ..map.marc.mapping import is_authority
from ..options import LoadOptions
from ..report import Note, Report
from .encodings.decoding import HEAD_BYTES
from .format_kinds import UNKNOWN_FORMAT, FileFormat, Foreign, Head, Importer, RecordFormat, Unusable, cause_of
from .marc_record import Readings
from .unpacking import File, display_name, spooled, unpack

STANDARD_INPUT = Path("-")

_OLD_WORKBOOK, _OPEN_DOCUMENT_SHEET = b"\xd0\xcf\x11\xe0", b"opendocument.spreadsheet"


@dataclass(frozen=True, slots=True)
class InputFile:
    file: File
    format: FileFormat
    starts_with_authority: bool = False

    @property
    def name(self) -> str:
        return self.file.name

    @property
    def size(self) -> int:
        return self.file.size

    def readings(self, options: LoadOptions) -> Readings:
        """The records, for a caller that does not put them into the graph. An importer's file has none."""
        if isinstance(self.format, RecordFormat):
            with self.file.open() as (stream, _):
                yield from self.format.read(stream, options)


def find_inputs(
    paths: Iterable[Path],
    encoding: str | None,
    report: Report,
    columns: tuple[tuple[str, str], ...] = (),
    formats: Sequence[FileFormat] = FORMATS,
) -> list[InputFile]:
    """Authority files come first, which spares the records that use their headings a second pass.

    A file that was named and cannot be used is refused. One that merely lies in a named folder or archive,
    such as a README, is passed over with a warning.
    """
    options, inputs = LoadOptions(encoding=encoding, columns=columns), []
    for path in paths:
        search = _Search(options, formats, report)
        search.look_at(path)
        inputs += search.conclude("standard input" if path == STANDARD_INPUT else display_name(path))
    return sorted(inputs, key=lambda input_file: not input_file.starts_with_authority)


def inputs_in(name: str, data: bytes, options: LoadOptions, report: Report) -> list[InputFile]:
    """For what is not in a file, such as a page of a harvest."""
    search = _Search(options, FORMATS, report)
    search.examine(File(name, data), named=True)
    return search.conclude(name)


@dataclass(slots=True)
class _Search:
    """Through one path."""

    options: LoadOptions
    formats: Sequence[FileFormat]
    report: Report
    found: list[InputFile] = field(default_factory=list)
    skipped: list[Note] = field(default_factory=list)

    def look_at(self, path: Path) -> None:
        if path == STANDARD_INPUT or not path.is_dir():
            self._open(path, named=True)
            return
        before = len(self.report.refused)
        for file in self._files_under(path):
            self._open(file, named=False)
        if not (self.found or self.skipped or len(self.report.refused) > before):
            self._refuse(display_name(path), "the folder has no files")

    def examine(self, packed: File, named: bool) -> None:
        for file, archived in unpack(packed, self._refuse):
            try:
                self.found.append(_identify(file, self.formats, self.options))
            except Foreign as cause:
                notes = self.report.refused if named and not archived else self.skipped
                notes.append(Note(file.name, None, str(cause)))
            except Unusable as cause:
                self._refuse(file.name, str(cause))

    def conclude(self, name: str) -> list[InputFile]:
        if self.skipped and not self.found:
            self._refuse(name, "it has no MARC files, nor any others that opusgraph reads")
        self.report.warnings += [Note(note.file, None, f"passed over: {note.message}") for note in self.skipped]
        return self.found

    def _open(self, path: Path, named: bool) -> None:
        name = "standard input" if path == STANDARD_INPUT else display_name(path)
        try:
            if path == STANDARD_INPUT:
                self.examine(spooled(name, sys.stdin.buffer), named)
            elif named and path.is_fifo():  # as the shell's <(command) is
                with path.open("rb") as pipe:
                    self.examine(spooled(name, pipe), named)
            elif path.stat() and path.is_file():
                self.examine(File(name, path), named)
            else:
                (self.report.refused if named else self.skipped).append(Note(name, None, "it is not a regular file"))
        except (OSError, Unusable) as error:
            self._refuse(name, cause_of(error))

    def _files_under(self, folder: Path) -> Iterator[Path]:
        def refuse(error: OSError) -> None:
            self._refuse(display_name(Path(error.filename)), cause_of(error))

        for root, folders, files in os.walk(folder, onerror=refuse):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            yield from (Path(root, name) for name in sorted(files) if not name.startswith("."))

    def _refuse(self, name: str, cause: str) -> None:
        self.report.refused.append(Note(name, None, cause))


def _identify(file: File, formats: Sequence[FileFormat], options: LoadOptions) -> InputFile:
    with file.open() as (stream, _):
        head = Head(stream.read(HEAD_BYTES))
    format = _format_of(head, formats)
    if isinstance(format, Importer):
        return InputFile(file, format)
    first = next(InputFile(file, format).readings(options), None)
    if first is None:
        raise Foreign(f"it is {format.name}, but holds no MARC records, nor any others that opusgraph reads")
    return InputFile(file, format, bool(first.record and is_authority(first.record)))


def _format_of(head: Head, formats: Sequence[FileFormat]) -> FileFormat:
    if not head.text.strip():
        raise Foreign("the file is empty")
    if format := next((format for format in formats if format.recognises(head)), None):
        return format
    if head.data.startswith(_OLD_WORKBOOK) or _OPEN_DOCUMENT_SHEET in head.data[:100]:
        raise Foreign("it is not MARC. If it is a spreadsheet, save it as .xlsx or CSV")
    raise Foreign(UNKNOWN_FORMAT)

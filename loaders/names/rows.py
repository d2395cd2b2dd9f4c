"""The rows of a table of names, streamed, since one may have millions."""

import csv
import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ...music.text import fold, tidy
from ..read.encodings.decoding import TextFile
from ..read.format_kinds import Unusable
from ..read.marc_record import Damaged
from .indexing import MAX_LINE

_HEAD = 20_000  # characters in which the header is sought
_MOST_LINES = 20  # above the header, and in one row
_LINE_END = re.compile(r"\r\n|\r|\n")
_QUOTED = re.compile(r'"((?>[^"]|"")*+)"')


@dataclass(frozen=True, slots=True)
class Header:
    line: int = 0
    delimiter: str = ","
    columns: tuple[str, ...] = ()  # folded


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: dict[str, str]  # by folded header
    damage: str = ""


def header_of(text: str) -> Header:
    """The first line with a column `uri`. A title or a note may stand above it."""
    for number, line in enumerate(_LINE_END.split(text[:_HEAD])[:_MOST_LINES], 1):
        delimiter = max("\t,;|", key=line.count)
        if "uri" in (columns := tuple(map(fold, line.split(delimiter)))):
            return Header(number, delimiter, columns)
    return Header()


def read_header(file: TextFile) -> Header:
    header = header_of(file.stream.read(_HEAD))
    file.stream.seek(0)
    return header


def read_rows(file: TextFile) -> Iterator[Row]:
    header = read_header(file)
    for number, text in _whole_rows(islice(file.lines(), header.line, None), header.delimiter):
        if len(text) > MAX_LINE:
            raise Unusable(f"line {number} is longer than {MAX_LINE:,} characters")
        if text.strip(f' \t"{header.delimiter}'):
            yield _row(number, text, header, file)


def _whole_rows(lines: Iterator[tuple[int, str]], delimiter: str) -> Iterator[tuple[int, str]]:
    """A quoted cell may run over a few lines. A stray quote spoils one row, and not the rest of the file."""
    ahead: deque[tuple[int, str]] = deque()
    while line := ahead.popleft() if ahead else next(lines, None):
        number, text = line
        if text.count('"') % 2 and f'{delimiter}"' in delimiter + text:
            ahead.extend(islice(lines, _MOST_LINES - len(ahead)))
            closing = next((at for at, (_, later) in enumerate(ahead, 1) if later.count('"') % 2), 0)
            joined = " ".join([text, *(later for _, later in islice(ahead, closing))])
            if closing and _strict_cells(joined, delimiter):
                text, ahead = joined, deque(islice(ahead, closing, None))
        yield number, text


def _row(number: int, text: str, header: Header, file: TextFile) -> Row:
    try:
        text = file.mended(text, number, [])
    except Damaged as damage:
        return Row(number, {}, str(damage))
    cells = _tabbed(text) if header.delimiter == "\t" else _strict_cells(text, header.delimiter)
    if cells is None:
        return Row(number, {}, f"the quotation marks on line {number} do not pair up")
    if any(map(str.strip, cells[len(header.columns) :])):
        return Row(number, {}, f"line {number} has more cells than the header; put a cell with commas in quotes")
    return Row(number, {name: _clean(cell) for name, cell in zip(header.columns, cells, strict=False)})


def _strict_cells(text: str, delimiter: str) -> list[str] | None:
    try:
        return next(csv.reader([text], delimiter=delimiter, strict=True, skipinitialspace=True))
    except csv.Error:
        return None


def _tabbed(line: str) -> list[str]:
    """Most tab-separated files use no quoting, but spreadsheets add some."""
    return [found[1].replace('""', '"') if (found := _QUOTED.fullmatch(cell)) else cell for cell in line.split("\t")]


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\u200e", "").replace("\u200f", "")
    return tidy(cell)

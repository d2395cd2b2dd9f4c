"""The rows of a table of names, streamed, since one may have millions."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from ...schema.text import fold, tidy
from ..formats.kinds import Unusable
from ..marc.decoding import TextFile
from ..marc.record import Damaged
from .indexing import MAX_LINE

_HEADER = re.compile(r"(?:\s*sep=.[\r\n]+)?\s*([^\r\n]*)")
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: dict[str, str]  # by folded header
    damage: str = ""


def header_of(text: str) -> tuple[str, list[str]]:
    """The delimiter and the folded names of the columns, from the start of a file."""
    found = _HEADER.match(text)
    line = found[1] if found else ""
    delimiter = max("\t,;|", key=line.count)
    return delimiter, [fold(cell) for cell in line[:10_000].split(delimiter)]


def read_rows(file: TextFile) -> Iterator[Row]:
    text = file.stream
    delimiter, header = header_of(text.read(10_000))
    text.seek(0)
    is_past_header = False
    for number, line in enumerate(iter(lambda: text.readline(MAX_LINE), ""), 1):
        if len(line) >= MAX_LINE:
            raise Unusable(f"line {number} is longer than {MAX_LINE:,} characters")
        if not line.strip(f' \t\r\n"{delimiter}'):
            continue
        if is_past_header:
            yield _row(number, line.rstrip("\r\n"), delimiter, header, file)
        is_past_header = is_past_header or not line.lstrip().startswith("sep=")


def _row(number: int, line: str, delimiter: str, header: list[str], file: TextFile) -> Row:
    """Each line is a row, so that a stray quote spoils one row and not the rest of the file."""
    try:
        line = file.mended(line, number, [])
        cells = _tabbed(line) if delimiter == "\t" else next(csv.reader([line], delimiter=delimiter, strict=True))
    except Damaged as damage:
        return Row(number, {}, str(damage))
    except csv.Error:
        return Row(number, {}, f"the quotation marks on line {number} do not pair up")
    if any(map(str.strip, cells[len(header) :])):
        return Row(number, {}, f"line {number} has more cells than the header; put a cell with commas in quotes")
    return Row(number, {name: _clean(cell) for name, cell in zip(header, cells, strict=False)})


def _tabbed(line: str) -> list[str]:
    """Most tab-separated files use no quoting, but spreadsheets add some."""
    return [found[1].replace('""', '"') if (found := _QUOTED.fullmatch(cell)) else cell for cell in line.split("\t")]


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\u200e", "").replace("\u200f", "")
    return tidy(cell)

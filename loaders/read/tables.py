"""The cells of a CSV, TSV or .xlsx file, as text."""

import csv
import datetime
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import Any, BinaryIO, NamedTuple, TextIO

from .encodings.code_pages import scrambling_in, unscrambled
from .encodings.decoding import TextFile
from .format_kinds import Foreign, Unusable
from .marc_record import Damaged, composed

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CHARACTERS = 200_000_000
PIECE_CHARACTERS = 1_000_000
HEADER_WITHIN = 30  # rows that are not empty

_DELIMITERS = ",\t;|"
_STATED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*')


class Row(NamedTuple):
    number: int
    cells: Sequence[str]
    damage: str = ""


class Table(NamedTuple):
    name: str  # of the worksheet
    rows: list[Row]  # without the empty ones
    remarks: Sequence[str] = ()


def delimited_table(file: BinaryIO, encoding: str | None, score: Callable[[Sequence[str]], int]) -> Table:
    """The delimiter is the one under which some early row scores best as a header."""
    text_file = TextFile(file, encoding)
    start = text_file.stream.read(1 << 17)
    delimiter, best = _delimiter(start.split("\n"), score)
    text = start + (text_file.stream.read(MAX_CHARACTERS) if best else "")
    if len(text) > MAX_CHARACTERS:
        raise _too_large(MAX_CHARACTERS, "characters")
    remarks: list[str] = []
    rows = (_mended(row, text_file, remarks) for row in _rows(text.rstrip("\x1a").split("\n"), delimiter))
    return Table("", limited(rows), remarks[:1])


def delimited_pieces(file: BinaryIO, encoding: str | None, score: Callable[[Sequence[str]], int]) -> Iterator[Table]:
    """A table of any length, in pieces that end where no quoted cell is open. Only the first has the header."""
    text_file, delimiter, before = TextFile(file, encoding), "", 0
    while text := _next_piece(text_file.stream):
        lines = text.rstrip("\x1a").removesuffix("\n").split("\n")
        delimiter = delimiter or _delimiter(text[: 1 << 17].split("\n"), score)[0]
        rows = [row._replace(number=before + row.number) for row in _rows(lines, delimiter)]
        remarks: list[str] = []
        yield Table("", limited(_mended(row, text_file, remarks) for row in rows), remarks[:1])
        before += len(rows)


def _next_piece(stream: TextIO) -> str:
    """A stray quotation mark must not make the piece endless, so no more is added than a cell may hold."""
    text = stream.read(PIECE_CHARACTERS) + stream.readline(PIECE_CHARACTERS)
    quotes, more, size = text.count('"'), list[str](), 0
    while quotes % 2 and size < csv.field_size_limit() and (line := stream.readline(PIECE_CHARACTERS)):
        more.append(line)
        quotes, size = quotes + line.count('"'), size + len(line)
    return text + "".join(more)


def workbook_tables(file: BinaryIO, formulas: bool = False) -> Iterator[Table]:
    """With `formulas`, a cell has its formula and not the result."""
    import openpyxl  # slow to import, and seldom needed

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and the like, which are not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=not formulas, keep_links=False)
            tables = [Table(sheet.title, limited(_worksheet_rows(sheet))) for sheet in book.worksheets]
    except Unusable:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise Foreign(f"it is not MARC, nor an .xlsx workbook that can be read ({str(error)[:100]})") from None
    yield from tables


def _worksheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly, and rows would be lost
    rows = enumerate(sheet.iter_rows(values_only=True), 1)  # with an empty one for each number that is skipped
    for number, values in filter(itemgetter(1), islice(rows, 2 * MAX_ROWS)):
        beyond = values[MAX_COLUMNS:]  # a styled cell in Excel's last column makes a row of 16,384
        kept = values[:MAX_COLUMNS] if beyond.count(None) == len(beyond) else values
        yield Row(number, ["" if value is None else _cell_text(value) for value in kept])
    if next(rows, None):
        raise _too_large(MAX_ROWS, "rows")


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return composed(str(value).replace("_x000D_", "")).strip()


def limited(rows: Iterator[Row]) -> list[Row]:
    kept, size = [], 0
    for row in rows:
        if len(row.cells) > MAX_COLUMNS:
            if any(row.cells[MAX_COLUMNS:]):
                raise Unusable(f"row {row.number} has more than {MAX_COLUMNS:,} columns")
            row = row._replace(cells=row.cells[:MAX_COLUMNS])
        if (text := "".join(row.cells)) or row.damage:
            kept.append(row)
            size += len(text) + len(row.cells)
        if len(kept) > MAX_ROWS:
            raise _too_large(MAX_ROWS, "rows")
        if size > MAX_CHARACTERS:
            raise _too_large(MAX_CHARACTERS, "characters")
    return kept


def _too_large(limit: int, what: str) -> Unusable:
    return Unusable(f"it has more than {limit:,} {what}. Split it into several files")


def _delimiter(lines: list[str], score: Callable[[Sequence[str]], int]) -> tuple[str, int]:
    def merit(delimiter: str) -> tuple[int, int]:
        rows = islice((row.cells for row in _rows(lines, delimiter) if any(row.cells)), HEADER_WITHIN)
        return max(((score(cells[:MAX_COLUMNS]), len(cells)) for cells in rows), default=(0, 0))

    stated = _STATED_DELIMITER.fullmatch(lines[0].strip())
    merits = {delimiter: merit(delimiter) for delimiter in (stated[1] if stated and stated[1] != '"' else _DELIMITERS)}
    best = max(merits, key=merits.__getitem__)
    return best, merits[best][0]


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    """A quotation mark that is never closed spoils its own row, and does not swallow those below."""
    at = number = 0
    while at < len(lines):
        rest = (lines[index] + "\n" for index in range(at, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, strict=True, skipinitialspace=delimiter != " ")
        start = at
        try:
            for cells in reader:
                at, number = start + reader.line_num, number + 1
                yield Row(number, list(map(str.strip, cells)))
            return
        except csv.Error as error:
            at, number = at + 1, number + 1
            yield _unquoted(number, lines[at - 1], delimiter, "limit" in str(error))


def _unquoted(number: int, line: str, delimiter: str, too_long: bool) -> Row:
    """Tab-separated files mostly quote nothing, and then a title may well start with a quotation mark."""
    if too_long and len(line) > csv.field_size_limit():
        return Row(number, [], f"a cell has more than {csv.field_size_limit():,} characters")
    cells = line.split(delimiter)
    if delimiter == "\t" or all(cell.count('"') % 2 == 0 for cell in cells):
        return Row(number, [cell.strip() for cell in cells])
    return Row(number, [], "its quotation marks do not pair up")


def _mended(row: Row, file: TextFile, remarks: list[str]) -> Row:
    if all(map(str.isascii, row.cells)):
        return row
    try:
        cells = [composed(file.mended(cell, row.number, remarks)).strip().lstrip("\ufeff") for cell in row.cells]
    except Damaged as damage:
        return Row(row.number, [], str(damage))
    if warning := scrambling_in(" ".join(cells)):
        remarks.append(f"row {row.number} {warning}")
    return Row(row.number, list(map(unscrambled, cells)), row.damage)

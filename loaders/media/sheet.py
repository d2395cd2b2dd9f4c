"""A spreadsheet of pages, tracks or measure times, with a row for each."""

import re
from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import BinaryIO

from ...media.formats import BadFile
from ...media.layout import MAX_PAGE, FileLayout
from ...music.text import fold, tidy
from ...schema.files import Cue, Page
from ..read.tables import HEADER_WITHIN, Row, Table, delimited_table, workbook_tables

COLUMNS = {
    "file": ("file", "filename", "file name", "image"),
    "disc": ("disc", "disk", "cd", "volume"),
    "page": ("page", "page number"),
    "label": ("label", "page label", "orderlabel"),
    "milestone": ("milestone",),
    "hidden": ("hidden", "hide"),
    "title": ("title", "track title"),
    "performer": ("performer", "artist"),
    "start": ("start", "begin", "from", "time"),
    "end": ("end", "to"),
    "measure": ("measure", "bar"),
}
_BY_HEADER = {header: column for column, headers in COLUMNS.items() for header in headers}
_YES, _NO = ("yes", "y", "true", "x", "1", "ja", "oui", "si"), ("", "no", "n", "false", "0", "nein", "non")
_TIME = re.compile(r"(?:(?:(\d{1,3}):)?(\d{1,4}):)?(\d{1,6}(?:[.,]\d*)?)")


def read(file: BinaryIO, is_workbook: bool) -> list[FileLayout] | None:
    """None if no early row is a header with two of our columns."""
    for table in workbook_tables(file) if is_workbook else [delimited_table(file, None, _score)]:
        for at, row in enumerate(table.rows[:HEADER_WITHIN]):
            if _score(row.cells):
                return _layouts(table, at)
    return None


def _score(cells: Sequence[str]) -> int:
    count = len({_BY_HEADER.get(fold(cell)) for cell in cells} - {None})
    return count if count > 1 else 0


def _layouts(table: Table, header: int) -> list[FileLayout]:
    columns = [_BY_HEADER.get(fold(cell)) for cell in table.rows[header].cells]
    layouts: dict[str, FileLayout] = {}
    for row in table.rows[header + 1 :]:
        if row.damage:
            raise BadFile(f"row {row.number}: {row.damage}")
        cells = {column: tidy(cell) for column, cell in zip(columns, row.cells, strict=False) if column}
        if _is_remark(row, cells):
            continue
        name = PureWindowsPath(cells.get("file", "")).name
        layout = layouts.setdefault(name, FileLayout(name or None))
        layout.disc = cells.get("disc") or layout.disc
        _add(layout, _Cells(row, cells))
    return list(layouts.values())


def _is_remark(row: Row, cells: dict[str, str]) -> bool:
    """A sum under the table, or a stray line that would otherwise pass for a file's name."""
    filled = [cell for cell in row.cells if cell.strip()]
    is_of_pages = not cells.keys().isdisjoint(("label", "milestone", "hidden", "page"))
    is_stray = len(filled) == 1 and bool(cells.get("file")) and not is_of_pages
    return is_stray or fold(row.cells[0]) in ("total", "sum")


class _Cells:
    def __init__(self, row: Row, cells: dict[str, str]) -> None:
        self.row = row
        self._cells = cells

    def __getitem__(self, column: str) -> str:
        return self._cells.get(column, "")

    def seconds(self, column: str) -> float | None:
        if not self[column]:
            return None
        if not (match := _TIME.fullmatch(self[column])):
            raise self._bad(column, "a time like 83.5, 1:23.5 or 0:01:23")
        return round(3600 * int(match[1] or 0) + 60 * int(match[2] or 0) + float(match[3].replace(",", ".")), 3)

    def number(self, column: str) -> float:
        if not re.fullmatch(r"\d{1,6}([.,]\d*)?", self[column]):
            raise self._bad(column, "a number")
        return float(self[column].replace(",", "."))

    def flag(self, column: str) -> bool:
        if fold(self[column]) not in (*_YES, *_NO):
            raise self._bad(column, "yes or no")
        return fold(self[column]) in _YES

    def _bad(self, column: str, expected: str) -> BadFile:
        return BadFile(f"row {self.row.number}, column {column}: “{self[column][:40]}” is not {expected}")


def _add(layout: FileLayout, cells: _Cells) -> None:
    start, end = cells.seconds("start"), cells.seconds("end")
    if cells["measure"] and start is not None:
        if (number := cells.number("measure")).is_integer():
            layout.measures.append((int(number), start, end))
        elif layout.measures and number % 1 > 0.99:  # published tables close the last measure with a row like 64.999
            layout.measures[-1] = (*layout.measures[-1][:2], start)
    elif start is not None or cells["title"]:
        if start is None and layout.cues and layout.cues[-1].start:
            raise BadFile(f"row {cells.row.number}: the track “{cells['title'][:40]}” has no start")
        layout.cues.append(Cue(cells["title"] or cells["label"], start or 0, end, cells["performer"] or None))
    else:
        number = int(cells.number("page")) if cells["page"] else max(layout.pages, default=0) + 1
        if number > MAX_PAGE:
            raise BadFile(f"row {cells.row.number}: a file may have {MAX_PAGE:,} pages")
        layout.pages[number] = Page(cells["label"] or None, cells["milestone"] or None, cells.flag("hidden"))

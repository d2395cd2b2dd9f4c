"""The rows of a sheet that comes back, as CSV or .xlsx, however it was saved."""

import codecs
import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from io import BytesIO
from itertools import zip_longest

from ...music.text import fold
from ...schema.ids import ALPHABET
from ...schema.zip_errors import FAULTS
from ..read.encodings.code_pages import WINDOWS_1252
from ..read.format_kinds import Unusable
from ..read.tables import HEADER_WITHIN, Row, Table, delimited_table, workbook_tables
from .alterations import whole_number
from .checks import Check, read_check
from .columns import Cells, headers_of

MAX_SHEET_ROWS = 50_000
MAX_SHEET_BYTES = 40 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20

_ID = re.compile(f"[wicmp][{ALPHABET}]{{12}}")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_WITHOUT_RESULT = re.compile(rb"<c (?![^<>]*t=.str)[^<>]*><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>")
_UNWORKED = "\0formula"  # no workbook can hold this
_SAVE_AS = "Save it as .xlsx or as “CSV UTF-8”"


@dataclass(frozen=True, slots=True)
class SheetRow:
    line: int
    id: str
    version: int
    cells: Cells  # of the columns that a record may have
    check: Check | None
    kept_letters: bool  # false if it may have been through a code page
    knows_letters: bool = True  # false if that code page is not known


@dataclass(frozen=True, slots=True, order=True)
class Note:
    line: int
    message: str
    id: str = ""


@dataclass(slots=True)
class Sheet:
    rows: list[SheetRow] = field(default_factory=list)
    faults: list[Note] = field(default_factory=list)  # of the rows that cannot be used
    unread: list[str] = field(default_factory=list)  # headers


def read_sheet(data: bytes) -> Sheet:
    """Raises `Unusable`."""
    if data.startswith(_OLD_WORKBOOK):
        raise Unusable(f"it is an .xls workbook, or has a password. {_SAVE_AS}")
    if data.startswith(b"PK\x03\x04"):
        return _sheet(_worksheet(data), is_workbook=True)
    table = delimited_table(BytesIO(data), None, _score)
    if any(row.damage.startswith("byte ") for row in table.rows):  # ids are ASCII, and so are most edits
        in_ascii = data.removeprefix(codecs.BOM_UTF8).decode("ascii", "replace").encode()
        return _sheet(delimited_table(BytesIO(in_ascii), "utf-8", _score), knows_letters=False)
    return _sheet(table)


def _worksheet(data: bytes) -> Table:
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            if "[Content_Types].xml" not in archive.namelist():
                raise Unusable(f"it is an .ods file or an archive. {_SAVE_AS}")
            if sum(one.file_size for one in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise Unusable(f"it unpacks to more than {MAX_UNPACKED_BYTES >> 20} MiB. Split it into several files")
            worksheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            lacks_results = any(_WITHOUT_RESULT.search(archive.read(name)) for name in worksheets)
    except FAULTS:
        raise Unusable("it is a damaged workbook. Save it again") from None
    tables = [table for table in workbook_tables(BytesIO(data)) if _header_at(table) is not None]
    if len(tables) > 1:
        raise Unusable(f"the worksheets “{tables[0].name}” and “{tables[1].name}” both list records. Keep only one")
    if not tables:
        return Table("", [])
    return _with_unworked_formulas(tables[0], data) if lacks_results else tables[0]


def _with_unworked_formulas(table: Table, data: bytes) -> Table:
    """A script saves a formula without its result, which would read as an emptied cell."""
    written = next(one for one in workbook_tables(BytesIO(data), formulas=True) if one.name == table.name)
    formulas = {row.number: row.cells for row in written.rows}

    def marked(row: Row) -> Row:
        pairs = zip_longest(row.cells, formulas.get(row.number, ()), fillvalue="")
        return row._replace(cells=[cell or (formula and _UNWORKED) for cell, formula in pairs])

    at = (_header_at(table) or 0) + 1
    return table._replace(rows=[*table.rows[:at], *map(marked, table.rows[at:])])


def _header(cell: str) -> str:
    return fold(cell.removeprefix("ï»¿").replace("_", " "))


def _score(cells: Sequence[str]) -> int:
    return len({"id", "version"} & set(map(_header, cells)))


def _header_at(table: Table) -> int | None:
    return next((at for at, row in enumerate(table.rows[:HEADER_WITHIN]) if _score(row.cells) == 2), None)


def _sheet(table: Table, is_workbook: bool = False, knows_letters: bool = True) -> Sheet:
    if (at := _header_at(table)) is None:
        raise Unusable("it has no row of headers with “id” and “version”. Start from a list that you have downloaded")
    written, rows, known = table.rows[at].cells, table.rows[at + 1 :], set(headers_of())
    headers, read = list(map(_header, written)), known | {"id", "version", "check"}
    if twice := [header for header, count in Counter(headers).items() if count > 1 and header in read]:
        raise Unusable(f"it has two columns “{twice[0]}”. Delete or rename one")
    if len(rows) > MAX_SHEET_ROWS:
        raise Unusable(f"it has more than {MAX_SHEET_ROWS:,} rows. Split it into several files")
    sheet = Sheet(unread=[text for text, header in zip(written, headers, strict=True) if text and header not in read])
    is_unicode = is_workbook or (knows_letters and any(map(_is_past_a_code_page, rows)))
    for row in rows:
        cells = dict.fromkeys(headers, "") | dict(zip(headers, row.cells, strict=False))
        id, version, check = cells["id"].lower(), whole_number(cells["version"]), read_check(cells.get("check", ""))
        if _score(row.cells) == 2:
            continue
        if unworked := next((one for one, cell in cells.items() if cell == _UNWORKED and one in read), None):
            message = f"“{unworked}” holds a formula without its result. Open the file in a spreadsheet, and save it."
            sheet.faults.append(Note(row.number, message, id if _ID.fullmatch(id) else ""))
        elif fault := _fault(row, cells, version, check, len(headers) if not is_workbook else None):
            sheet.faults.append(Note(row.number, fault, id if _ID.fullmatch(id) else ""))
        else:
            own = {header: cell for header, cell in cells.items() if header in known}
            kept = check.kept_letters if check else is_unicode
            sheet.rows.append(SheetRow(row.number, id, version or 0, own, check, kept, knows_letters))
    return sheet


def _fault(row: Row, cells: Cells, version: int | None, check: Check | None, width: int | None) -> str | None:
    id = cells["id"].lower()
    if row.damage:
        return f"It cannot be read: {row.damage}."
    if not _ID.fullmatch(id):
        return f"“{cells['id'][:40]}” is not an id." if id else "It has no id. A sheet cannot add records."
    if "check" in cells and not check:
        return "Its check is missing or altered, as when cells have shifted."
    if check and not check.had(id, "id", id):
        return "Its check is another row’s, as when only some columns were sorted."
    if not check and width and (len(row.cells) < width or any(row.cells[width:])):
        return f"It has {len(row.cells)} cells, and the header has {width}."
    if version is None or not 0 < version < 2**31:
        return f"“{cells['version'][:40]}” is not a version."
    return None


def _is_past_a_code_page(row: Row) -> bool:
    text = "".join(row.cells)
    return len(text.encode(WINDOWS_1252, "ignore")) < len(text)

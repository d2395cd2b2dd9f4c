"""Finding what a person has changed in a sheet, as against what a program has altered or a colleague has changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...graph.log.history import require_unchanged
from ...graph.read.reader import Reader
from ...schema.entities import Entity
from ...schema.errors import Refusal
from ...schema.labels import quoted
from .alterations import is_altered, is_error, plain
from .columns import TOO_LONG, Cells, Column, cell_of, cells_of, columns_of, names_around, texts_in
from .editing import RowEdit
from .reading import Note, Sheet, SheetRow

_AT_ONCE = 500


@dataclass(slots=True)
class Comparison:
    edits: dict[str, RowEdit] = field(default_factory=dict)  # by id
    left_out: list[Note] = field(default_factory=list)
    passed_over: list[Note] = field(default_factory=list)  # cells that differ, and are not taken as edits
    outdated: list[Note] = field(default_factory=list)  # rows without an edit, whose records have changed
    unchanged: int = 0
    overtaken: list[RowEdit] = field(default_factory=list)  # left out for a later change, which may be this very edit
    lines: dict[str, list[int]] = field(default_factory=dict)  # of the rows in each edit, by id
    disputes: dict[str, str] = field(default_factory=dict)  # why rows of one record contradict each other, by id


class _Unusable(Exception):
    """Of a row."""


def compare_sheet(reader: Reader, sheet: Sheet) -> Comparison:
    found = Comparison(left_out=list(sheet.faults))
    for start in range(0, len(sheet.rows), _AT_ONCE):
        rows = sheet.rows[start : start + _AT_ONCE]
        records = reader.follow_several(row.id for row in rows)
        names = names_around(reader, records.values())
        for row in rows:
            record = records.get(row.id)
            if record and record.id == row.id:
                compare_row(found, row, record, names, _change_since(reader, record, row.version))
            else:
                gone = (
                    f"It has been merged into {quoted(record)}." if record else "It is not in the catalogue any more."
                )
                (found.outdated if _is_as_downloaded(row) else found.left_out).append(Note(row.line, gone, row.id))
    return found


def compare_row(found: Comparison, row: SheetRow, record: Entity, names: Mapping[str, str], since: str = "") -> None:
    """`since` says how the record has changed after the row's version, if it has."""
    try:
        present = cells_of(record, names)
        edited = _edited_cells(found, row, record, present, since)
        if edited and since:
            found.overtaken.append(RowEdit(row.line, row.id, record.version, edited))
            raise _Unusable(since)
        if edited:
            _add(found, row, edited)
        elif since and not _is_applied(row, record, present):
            found.outdated.append(Note(row.line, since, row.id))
        else:
            found.unchanged += 1
    except _Unusable as fault:
        found.left_out.append(Note(row.line, str(fault), row.id))


def _change_since(reader: Reader, record: Entity, version: int) -> str:
    try:
        require_unchanged(reader, record, version)
    except Refusal as refusal:
        return str(refusal).replace("you read it", "it was downloaded")
    return ""


def _is_as_downloaded(row: SheetRow) -> bool:
    check = row.check
    return check is not None and all(check.had(row.id, header, cell) for header, cell in row.cells.items() if cell)


def _is_applied(row: SheetRow, record: Entity, present: Cells) -> bool:
    """Whether a cell that was not so downloaded is what the record has now."""
    check, columns = row.check, columns_of(type(record))
    return check is not None and any(
        not check.had(row.id, header, cell) and _texts(column, cell) == _texts(column, present[header])
        for header, cell in row.cells.items()
        if (column := columns.get(header)) and column.is_editable
    )


def _edited_cells(found: Comparison, row: SheetRow, record: Entity, present: Cells, since: str) -> Cells:
    columns, edited = columns_of(type(record)), Cells()
    for header, cell in row.cells.items():
        column, original = columns.get(header), present.get(header, "")
        if cell == original or (row.check and row.check.had(row.id, header, cell)):
            continue
        texts, originals = (_texts(column, one) if column else [one] for one in (cell, original))
        restored = _restored(texts, originals, row.kept_letters)
        is_editable = column is not None and column.is_editable
        if texts == originals or (restored == originals and not is_editable):
            continue
        if restored == originals or not (column and is_editable):
            cause = "is taken for a spreadsheet’s way of writing" if is_editable else "is not read, and it stays"
            message = f"{header.capitalize()}: “{cell[:80]}” {cause} “{original[:80]}”."
            found.passed_over.append(Note(row.line, message, row.id))
            continue
        if row.check and not since and not row.check.had(row.id, header, original):
            raise _Unusable(f"Since the download, “{header}” has become “{original[:200]}”.")
        if not since:
            _require_intact(row, header, restored, originals)
        edited[header] = cell_of(column, restored)
    return edited


def _texts(column: Column, cell: str) -> list[str]:
    return list(map(plain, texts_in(column, cell)))


def _restored(texts: Sequence[str], originals: Sequence[str], kept_letters: bool) -> list[str]:
    """Each item that a program has altered, as it was."""
    missing, restored = [one for one in originals if one not in texts], list(texts)
    for at, text in enumerate(texts):
        altered = (one for one in missing if is_altered(text, one, kept_letters))
        if text not in originals and (original := next(altered, None)):
            restored[at] = original
            missing.remove(original)
    return restored


def _require_intact(row: SheetRow, header: str, texts: Sequence[str], originals: Sequence[str]) -> None:
    new = [text for text in texts if text not in originals]
    if TOO_LONG in originals:
        raise _Unusable(f"“{header}” was too long for a cell. Change it in the record’s form.")
    if error := next(filter(is_error, new), None):
        raise _Unusable(f"“{header}” holds the spreadsheet’s error {error}.")
    typed, replaced = "".join(new), "".join(one for one in originals if one not in texts)
    lost = not row.kept_letters and any(not letter.isascii() and letter not in typed for letter in replaced)
    if typed and (lost or not (row.knows_letters or typed.isascii())):
        advice = "Download it again, and save it as .xlsx or as “CSV UTF-8”."
        raise _Unusable(f"The sheet was saved in an encoding that may have spoilt letters in “{header}”. {advice}")


def _add(found: Comparison, row: SheetRow, cells: Cells) -> None:
    """A list may have a record in several rows. If they disagree, their order must not decide."""
    if row.id in found.disputes:
        raise _Unusable(found.disputes[row.id])
    lines = found.lines.setdefault(row.id, [])
    edit = found.edits.setdefault(row.id, RowEdit(row.line, row.id, row.version, {}))
    if header := next((header for header, cell in cells.items() if edit.cells.get(header, cell) != cell), None):
        values = f"“{edit.cells[header][:80]}” and “{cells[header][:80]}”"
        found.disputes[row.id] = dispute = f"Rows of the same record give “{header}” two values: {values}."
        found.left_out += [Note(line, dispute, row.id) for line in lines]
        del found.edits[row.id]
        raise _Unusable(dispute)
    lines.append(row.line)
    edit.cells.update(cells)

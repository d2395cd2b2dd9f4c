"""An edited sheet comes back: the preview of its differences, and the change."""

from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote_plus

import msgspec
from starlette.datastructures import FormData, UploadFile
from starlette.requests import Request
from starlette.responses import Response

from ...api.graphql.limits import MAX_BODY_BYTES
from ...graph.bulk.rows import MAX_ROWS
from ...loaders.read.format_kinds import Unusable
from ...loaders.round_trip.comparing import Comparison, compare_sheet
from ...loaders.round_trip.editing import RowEdit
from ...loaders.round_trip.reading import Note, read_sheet
from ...schema.labels import label
from ..editing.choices import Json
from ..editing.labels import label_of, worded
from ..editing.subjects import version_in
from ..editing.writing import done, invalid, mutate, status_for
from ..errors import PageError
from ..forms import text
from ..forms.confirming import Unconfirmed
from ..forms.unsent import Typed
from ..node_pages import reading
from ..rendering import render

_PREVIEW = "asOf rows { id changes refusal differences { field before after } records { ...Row } }"
_OUTCOMES = "rows { id changes refusal }"
_ROOM = MAX_BODY_BYTES * 9 // 10  # for the edits, which wait in the preview's form and not on the server


def upload_page(request: Request, problem: Json | None = None) -> Response:
    return render(request, "sheets/upload.html", status_for(problem) if problem else 200, problem=problem)


def preview(request: Request, form: FormData) -> Response:
    upload = form.get("sheet")
    if not (isinstance(upload, UploadFile) and upload.filename):
        return upload_page(request, invalid({"sheet": "Choose a file."}))
    name = upload.filename[:200]
    try:
        sheet = read_sheet(upload.file.read())
    except Unusable as fault:
        return upload_page(request, invalid({"sheet": f"“{name}” cannot be used: {fault}."}))
    with reading(request) as reader:
        found = compare_sheet(reader, sheet)
    return _preview_page(request, name, found, unread=sheet.unread)


def change(request: Request, form: FormData) -> Response:
    edits = _edits(form)
    if not edits:
        return upload_page(request, invalid({"row": "No row was ticked, so nothing was changed."}))
    payload = mutate(request, "updateFromSheet", rows=_inputs(edits), asOf=version_in(form, "asOf"))
    if not payload["problem"]:
        return done(request, "/sheets", payload)
    again = Comparison({edit.id: edit for edit in edits})
    raise Unconfirmed(_preview_page(request, text(form, "name"), again, payload["problem"]))


def typed(form: FormData) -> Typed:
    return [("Sheet", text(form, "name"))]


def _preview_page(
    request: Request, name: str, found: Comparison, problem: Json | None = None, unread: Sequence[str] = ()
) -> Response:
    applied = _applied_lines(request, found.overtaken)
    left_out = [note for note in found.left_out if note.line not in applied]
    rows, left_over, as_of = list[Json](), len(found.edits), None
    for edits in _batches(found.edits.values()):  # refused rows stay in the sheet, and must not bar those below
        seen = mutate(request, "updateFromSheet", _PREVIEW, rows=_inputs(edits.values()), preview=True)
        problem = problem or (None if seen["rows"] else seen["problem"])
        rows += [row | {"line": edits[row["id"]].line, "edit": _encoded(edits[row["id"]])} for row in seen["rows"]]
        left_over, as_of = left_over - len(edits), seen["asOf"]
        if not seen["rows"] or any(row["changes"] for row in seen["rows"]):
            break
    left_out += [Note(row["line"], worded(row["refusal"]), row["id"]) for row in rows if row["refusal"]]
    left_out.sort()
    noted = (note.id for notes in (left_out, found.outdated, found.passed_over) for note in notes[:MAX_ROWS])
    with reading(request) as reader:
        titles = {id: label(record) for id, record in reader.several(filter(None, noted)).items()}
    values = {
        "name": name,
        "changing": [row for row in rows if row["changes"]],
        "unchanged": found.unchanged + len(applied) + sum(not (row["changes"] or row["refusal"]) for row in rows),
        "left_out": left_out,
        "left_over": left_over,
        "outdated": found.outdated,
        "passed_over": found.passed_over,
        "titles": titles,
        "most": MAX_ROWS,
        "unread": unread,
        "as_of": as_of,
    }
    status = status_for(problem) if problem else 200
    return render(request, "sheets/preview.html", status, problem=problem, label_of=label_of, **values)


def _applied_lines(request: Request, overtaken: Iterable[RowEdit]) -> set[int]:
    """Rows that say in other words what their records have now, such as `Es-Dur` on a second upload."""
    lines = set[int]()
    for edits in _batches({edit.id: edit for edit in overtaken}.values()):
        seen = mutate(request, "updateFromSheet", _OUTCOMES, rows=_inputs(edits.values()), preview=True)
        lines |= {edits[row["id"]].line for row in seen["rows"] if not (row["changes"] or row["refusal"])}
    return lines


def _batches(edits: Iterable[RowEdit]) -> Iterator[dict[str, RowEdit]]:
    """As many as one change takes, by id."""
    batch, room = dict[str, RowEdit](), _ROOM
    for edit in edits:
        size = len(quote_plus(_encoded(edit))) + len("&row=")
        if batch and (len(batch) == MAX_ROWS or size >= room):
            yield batch
            batch, room = {}, _ROOM
        batch[edit.id], room = edit, room - size
    if batch:
        yield batch


def _encoded(edit: RowEdit) -> str:
    return msgspec.json.encode(edit).decode()


def _edits(form: FormData) -> list[RowEdit]:
    try:
        return [msgspec.json.decode(str(one), type=RowEdit) for one in form.getlist("row")]
    except (msgspec.DecodeError, UnicodeError):
        raise PageError(400, "The form is damaged. Upload the sheet again.") from None


def _inputs(edits: Iterable[RowEdit]) -> list[Json]:
    return [
        {
            "line": edit.line,
            "id": edit.id,
            "version": edit.version,
            "cells": [{"column": header, "text": cell} for header, cell in edit.cells.items()],
        }
        for edit in edits
    ]

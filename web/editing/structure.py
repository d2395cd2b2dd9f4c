"""A work's structure of parts and sections."""

import msgspec
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ...graph.edit.sections import MAX_SECTION_DEPTH
from ...graph.read.structure import parts_of, structure_of
from ...schema.entities import Work
from ..api_client import ask, document, store_of
from ..errors import PageError
from ..forms import text
from ..forms.unsent import Typed
from ..rendering import render
from .choices import Json
from .links import work_of
from .outlines import Line, combined, nested
from .subjects import version_in
from .writing import done, mutate, status_for


def structure_page(request: Request, form: FormData | None = None, problem: Json | None = None) -> Response:
    """After a conflict it shows the colleague's changes together with what was typed, and may be saved as it is."""
    work = work_of(request)
    lines = original = _stored_lines(request, work)
    version = work.version
    if form and problem and problem["code"] == "CONFLICT":
        lines = combined(_original_lines(form), _typed_lines(form), original)
    elif form:
        lines, original, version = _typed_lines(form), _original_lines(form), version_in(form)
    values = {
        "record": ask(request, document("editing/named"), id=work.id)["record"],
        "lines": [*lines, Line()],
        "labels": {line.id: line.label for line in original},
        "original": msgspec.json.encode(original).decode(),
        "version": version,
        "problem": problem,
    }
    return render(request, "editing/structure.html", status_for(problem) if problem else 200, **values)


def set_structure(request: Request, form: FormData) -> Response:
    work, lines = work_of(request), _typed_lines(form)
    arguments = {"work": work.id, "version": version_in(form), "sections": nested(lines)}
    if section := text(form, "promote"):
        unchanged = {"sections": None} if lines == _original_lines(form) else {}
        payload = mutate(request, "turnSectionIntoWork", section=section, **arguments | unchanged)
    else:
        payload = mutate(request, "setStructure", **arguments)
    if payload["problem"]:
        return structure_page(request, form, payload["problem"])
    return done(request, f"/edit/{work.id}/structure", payload)


def typed(form: FormData) -> Typed:
    lines = ["    " * (line.level - 1) + line.label for line in _typed_lines(form) if line.label]
    return [("Structure", "\n".join(lines))] if lines else []


def _stored_lines(request: Request, work: Work) -> list[Line]:
    with store_of(request).read() as reader:
        parts = parts_of(reader, [work]).get(work.id, [])
    lines, waiting = [], [(1, one) for one in reversed(structure_of(work, parts))]
    while waiting:
        level, one = waiting.pop()
        lines.append(Line(one.id, one.title if isinstance(one, Work) else one.label, level))
        waiting += [] if isinstance(one, Work) else [(level + 1, inner) for inner in reversed(one.sections)]
    return lines


def _typed_lines(form: FormData) -> list[Line]:
    """A section whose label was emptied keeps its line, so that it can be typed again if the form is refused."""
    rows = zip(*(map(str, form.getlist(name)) for name in ("id", "label", "level")), strict=False)
    return [Line(id, label.strip(), _level(level)) for id, label, level in rows if id or label.strip()]


def _original_lines(form: FormData) -> list[Line]:
    try:
        return msgspec.json.decode(text(form, "original") or "[]", type=list[Line])
    except msgspec.DecodeError:
        raise PageError(400, "The form does not say which structure it showed. Load it again.") from None


def _level(typed: str) -> int:
    return int(typed) if typed in map(str, range(1, MAX_SECTION_DEPTH + 1)) else 1

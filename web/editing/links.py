"""A work's links to other works, and its structure of parts and sections."""

from collections.abc import Sequence
from typing import Any

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ...graph.read.structure import parts_of, structure_of
from ...schema.entities import Work, uri
from ...schema.values import DerivativeKind
from ..api_client import ask, document, store_of
from ..errors import PageError
from ..forms import text
from ..node_pages import find_node
from ..relations import RELATIONS
from ..rendering import render
from .nodes import version_in
from .writing import Json, done, invalid, mutate, picked, status_for


def links_page(request: Request, typed: FormData | None = None, problem: Json | None = None) -> Response:
    record = ask(request, document("editing/links"), id=_work(request).id)["record"]
    values = {"record": record, "typed": typed or FormData(), "problem": problem}
    return render(request, "editing/links.html", status_for(problem) if problem else 200, **values)


def link(request: Request, form: FormData) -> Response:
    """`action` is link, unlink or kind."""
    work, relation, action = _work(request), RELATIONS.get(text(form, "relation")), text(form, "action") or "link"
    kind = text(form, "kind") or None
    if relation is None or action not in ("link", "unlink", "kind") or kind not in (None, *DerivativeKind.__members__):
        raise PageError(400, "The form does not say what kind of link it is about.")
    if not (other := picked(text(form, "other"))):
        return links_page(
            request, form, invalid({"other": "Choose a work from the suggestions, or paste its address."})
        )
    arguments: dict[str, Any] = {relation.this: work.id, relation.other: other}
    if relation.mutation == "Derivative" and action != "unlink":
        arguments["kind"] = kind
    elif relation.mutation == "Part" and action == "unlink":
        del arguments["whole"]
    is_kind = action == "kind" and relation.mutation == "Derivative"
    payload = mutate(
        request, "setDerivativeKind" if is_kind else action.replace("kind", "link") + relation.mutation, **arguments
    )
    if payload["problem"]:
        return links_page(request, form if action == "link" else None, payload["problem"])
    return done(request, uri("", work.id) if action == "link" else f"/edit/{work.id}/links", payload)


def structure_page(request: Request, lines: list[Json] | None = None, problem: Json | None = None) -> Response:
    work = _work(request)
    record = ask(request, document("editing/named"), id=work.id)["record"]
    values = {"record": record, "lines": _lines(request, work) if lines is None else lines, "problem": problem}
    return render(request, "editing/structure.html", status_for(problem) if problem else 200, **values)


def set_structure(request: Request, form: FormData) -> Response:
    work, version = _work(request), version_in(form)
    columns = [list(map(str, form.getlist(name))) for name in ("id", "label", "level")]
    rows = zip(*columns, strict=False)
    lines = [{"id": id, "label": label, "level": _level(level)} for id, label, level in rows if label.strip()]
    if section := text(form, "promote"):
        payload = mutate(request, "turnSectionIntoWork", work=work.id, section=section, version=version)
    else:
        payload = mutate(request, "setStructure", work=work.id, sections=_nested(lines), version=version)
    if payload["problem"]:
        return structure_page(request, lines, payload["problem"])
    return done(request, f"/edit/{work.id}/structure", payload)


def _work(request: Request) -> Work:
    if not isinstance(work := find_node(request, request.path_params["id"]), Work):
        raise PageError(404, "Only a work has links and a structure.")
    return work


def _lines(request: Request, work: Work) -> list[Json]:
    with store_of(request).read() as reader:
        parts = parts_of(reader, [work]).get(work.id, [])
    lines, waiting = [], [(1, one) for one in reversed(structure_of(work, parts))]
    while waiting:
        level, one = waiting.pop()
        lines.append({"id": one.id, "label": one.title if isinstance(one, Work) else one.label, "level": level})
        waiting += [] if isinstance(one, Work) else [(level + 1, inner) for inner in reversed(one.sections)]
    return lines


def _level(typed: str) -> int:
    return int(typed) if typed in map(str, range(1, 11)) else 1


def _nested(lines: Sequence[Json]) -> list[Json]:
    """A line lies within the nearest section above it that is less deep."""
    outline: list[Json] = []
    open_sections: list[tuple[int, list[Json]]] = [(0, outline)]
    for line in lines:
        if line["id"].startswith(Work.PREFIX):
            outline.append({"id": line["id"]})
            del open_sections[1:]
            continue
        while open_sections[-1][0] >= line["level"]:
            open_sections.pop()
        section = {"id": line["id"] or None, "label": line["label"], "sections": []}
        open_sections[-1][1].append(section)
        open_sections.append((line["level"], section["sections"]))
    return outline

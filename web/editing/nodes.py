"""Creating, changing and deleting a node of any of the five types."""

import msgspec
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ...graph.read.structure import all_sections
from ...schema.entities import Entity, Instantiation, Work, uri
from ...schema.ids import digest
from ...schema.roles import CODES
from ..api_client import ask, document, query_text, store_of, with_fragments
from ..errors import PageError
from ..forms import text
from ..node_pages import find_node
from ..rendering import render
from ..template_filters import label
from .fields import FIELDS
from .writing import Json, done, invalid, mutate, status_for

NEW = {"work": "Work", "contributor": "Contributor", "item": "Container", "holding": "Instantiation", "file": "Media"}


def new_page(request: Request, typed: Json | None = None, problem: Json | None = None) -> Response:
    kind, container = _new_kind(request)
    values = typed or {field.name: field.shown({"format": container and container["format"]}) for field in FIELDS[kind]}
    return _form(request, kind, values, problem, record=None, container=container, options=_options(request, container))


def create(request: Request, form: FormData) -> Response:
    kind, container = _new_kind(request)
    typed, errors = {field.name: field.typed(form) for field in FIELDS[kind]}, {}
    given = {field.name: field.as_input(typed[field.name], errors) for field in FIELDS[kind]}
    if errors:
        return new_page(request, typed, invalid(errors))
    filled = {name: value for name, value in given.items() if value is not None}
    within = {"container": container["id"]} if container else {}
    payload = mutate(request, f"create{kind}", f"change {{ id }} made: {kind.lower()} {{ id }}", input=filled | within)
    if payload["problem"]:
        return new_page(request, typed, payload["problem"])
    return done(request, uri("", payload["made"]["id"]), payload)


def edit_page(request: Request, changed: Json | None = None, problem: Json | None = None, **seen: str) -> Response:
    """`changed` holds the fields that the editor has typed over. The others show the node as it now is."""
    entity = find_node(request, request.path_params["id"])
    kind, record = type(entity).__name__, _read(request, entity)
    values = {field.name: field.shown(record) for field in FIELDS[kind]}
    container = record.get("container")
    shared = {
        "record": record,
        "container": None,
        "options": _options(request, container, entity),
        "present": values,
        "original": {name: seen.get(name) or _digest(value) for name, value in values.items()},
        "version": seen.get("version") or record["version"],
    }
    return _form(request, kind, values | (changed or {}), problem, **shared)


def update(request: Request, form: FormData) -> Response:
    """Only what was typed over is sent, so the rest stays open to later records and to colleagues."""
    entity = find_node(request, request.path_params["id"])
    fields, errors = FIELDS[kind := type(entity).__name__], {}
    seen = {name: text(form, f"original.{name}") for name in (field.name for field in fields)}
    changed = {field.name: typed for field in fields if _digest(typed := field.typed(form)) != seen[field.name]}
    given = {field.name: field.as_input(changed[field.name], errors) for field in fields if field.name in changed}
    if errors:
        return edit_page(request, changed, invalid(errors), version=text(form, "version"), **seen)
    revert = list(map(str, form.getlist("revert"))) or None
    payload = mutate(request, f"update{kind}", id=entity.id, version=version_in(form), input=given, revert=revert)
    if not (problem := payload["problem"]):
        return done(request, uri("", entity.id), payload)
    if problem["code"] == "CONFLICT":  # they have now seen the other's change, and may save over it
        return edit_page(request, changed, problem)
    return edit_page(request, changed, problem, version=text(form, "version"), **seen)


def delete(request: Request, form: FormData) -> Response:
    entity = find_node(request, request.path_params["id"])
    contents = {"withContents": True} if form.get("withContents") else {}
    payload = mutate(request, f"delete{type(entity).__name__}", id=entity.id, version=version_in(form), **contents)
    return edit_page(request, None, payload["problem"]) if payload["problem"] else done(request, "/edit", payload)


def version_in(form: FormData) -> int:
    version = text(form, "version")
    if not (version.isascii() and version.isdecimal() and len(version) < 10):
        raise PageError(400, "The form does not say which version of the record it shows. Load it again.")
    return int(version)


def _form(request: Request, kind: str, values: Json, problem: Json | None, **shared: object) -> Response:
    errors = dict(zip(problem["fields"], problem["messages"], strict=False)) if problem else {}
    more = {"kind": kind, "fields": FIELDS[kind], "values": values, "errors": errors, "roles": sorted(CODES)}
    return render(
        request, "editing/form.html", status_for(problem) if problem else 200, problem=problem, **more, **shared
    )


def _read(request: Request, entity: Entity) -> Json:
    kind = type(entity).__name__
    shown = " ".join(field.selection for field in FIELDS[kind] if field.kind != "place")
    query = with_fragments(query_text("editing/record"), f"fragment Editable on {kind} {{ {shown} }}")
    return ask(request, query, id=entity.id)["record"]


def _digest(value: object) -> str:
    return digest(msgspec.json.encode(value).decode())


def _new_kind(request: Request) -> tuple[str, Json | None]:
    """With the container that a holding or a file is to be in."""
    if (kind := NEW.get(request.path_params["kind"])) is None:
        raise PageError(404, f"A new record is one of: {', '.join(NEW)}.")
    if kind not in ("Instantiation", "Media"):
        return kind, None
    container = ask(request, document("editing/container"), id=request.query_params.get("in", ""))["container"]
    if container is None:
        raise PageError(404, "A holding or a file belongs to an item. Add it from that item’s page.")
    return kind, container


def _options(request: Request, container: Json | None, entity: Entity | None = None) -> Json:
    """The files and sections that a binding may name, with any that one names already."""
    files = {media["id"]: label(media) for media in container["media"]["nodes"]} if container else {}
    sections = []
    if isinstance(entity, Instantiation):
        files |= {one.media: one.media for one in entity.bindings if one.media not in files}
        with store_of(request).read() as reader:
            sections = [one for work in reader.get(Work, [entity.work]).values() for one in all_sections(work)]
    labelled = [(one.id, one.label) for one in sorted(sections, key=lambda one: one.order)]
    return {"media": [("", ""), *files.items()], "section": [("", "All of it"), *labelled]}

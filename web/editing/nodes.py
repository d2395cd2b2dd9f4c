"""Creating, changing and deleting a node of any of the five types."""

from collections.abc import Sequence
from typing import Any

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
from ..forms.unsent import Typed
from ..rendering import render
from ..template_filters import label
from .choices import Json
from .fields import FIELDS, Field
from .subjects import subject_of, version_in
from .writing import done, invalid, mutate, status_for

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


def edit_page(request: Request, form: FormData | None = None, problem: Json | None = None) -> Response:
    """The fields that were typed over are shown as typed, and the others as they now are.

    After a conflict the editor has seen the other's change, and may save over it. A list shows both their changes.
    """
    entity = subject_of(request)
    kind, record = type(entity).__name__, _read(request, entity)
    values = {field.name: field.shown(record) for field in FIELDS[kind]}
    changed = _changed(FIELDS[kind], form) if form else {}
    original, version = {name: _digest(value) for name, value in values.items()}, record["version"]
    listed = {field.name: " ".join(map(_digest, field.items_of(values[field.name]))) for field in FIELDS[kind]}
    if form and problem and problem["code"] == "CONFLICT":
        lists = (field for field in FIELDS[kind] if field.name in changed and field.kind in ("lines", "rows"))
        changed |= {one.name: _combined(one, form, changed[one.name], values[one.name]) for one in lists}
    elif form:
        original |= {name: text(form, f"original.{name}") for name in changed}
        listed |= {name: text(form, f"listed.{name}") for name in changed}
        version = version_in(form)
    shared = {
        "record": record,
        "container": None,
        "options": _options(request, record.get("container"), entity),
        "present": values,
        "original": original,
        "listed": listed,
        "version": version,
        "ticked": [*form.getlist("revert"), *form.getlist("withContents")] if form else [],
    }
    return _form(request, kind, values | changed, problem, **shared)


def update(request: Request, form: FormData) -> Response:
    """Only what was typed over is sent, so the rest stays open to later records and to colleagues."""
    entity = subject_of(request)
    fields, errors = FIELDS[kind := type(entity).__name__], {}
    changed = _changed(fields, form)
    given = {field.name: field.as_input(changed[field.name], errors) for field in fields if field.name in changed}
    if errors:
        return edit_page(request, form, invalid(errors))
    revert = list(map(str, form.getlist("revert"))) or None
    payload = mutate(request, f"update{kind}", id=entity.id, version=version_in(form), input=given, revert=revert)
    if payload["problem"]:
        return edit_page(request, form, payload["problem"])
    return done(request, uri("", entity.id), payload)


def delete(request: Request, form: FormData) -> Response:
    """The whole form comes with it, so that a refusal loses nothing."""
    entity = subject_of(request)
    contents = {"withContents": True} if form.get("withContents") else {}
    payload = mutate(request, f"delete{type(entity).__name__}", id=entity.id, version=version_in(form), **contents)
    return edit_page(request, form, payload["problem"]) if payload["problem"] else done(request, "/edit", payload)


def typed(form: FormData) -> Typed:
    """Of a new record all that was filled in, and of another what was typed over."""
    fields = FIELDS.get(text(form, "record"), [])
    changed = _changed(fields, form)
    entered = {field.name: value for field in fields if (value := field.typed(form))}
    shown = changed if "version" in form else entered
    return [(field.label, field.in_words(shown[field.name]) or "(emptied)") for field in fields if field.name in shown]


def _changed(fields: Sequence[Field], form: FormData) -> Json:
    """A field that the form did not show, as one of an earlier release may not, is left alone."""
    shown = (
        (field.name, field.typed(form)) for field in fields if {field.name, f"original.{field.name}"} & form.keys()
    )
    return {name: value for name, value in shown if _digest(value) != text(form, f"original.{name}")}


def _combined(field: Field, form: FormData, typed: Any, present: Any) -> Any:
    """What was typed, without the items that someone has taken out meanwhile, and with those that they added."""
    shown = set(text(form, f"listed.{field.name}").split())
    mine, theirs = ({_digest(item): item for item in field.items_of(value)} for value in (typed, present))
    kept = [item for key, item in mine.items() if key in theirs or key not in shown]
    added = [item for key, item in theirs.items() if key not in mine and key not in shown]
    return [*kept, *added] if field.kind == "rows" else "\n".join([*kept, *added])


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

"""Merging two works or contributors, and splitting one."""

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ...schema.entities import Contributor, Work, uri
from ..api_client import ask, document
from ..errors import PageError
from ..forms import text
from ..forms.unsent import Typed
from ..rendering import render
from ..template_filters import counted
from .choices import Json, choice_of, picked
from .subjects import seen_in, subject_of
from .writing import done, invalid, mutate, status_for


def merge_page(request: Request, problem: Json | None = None, other: str | None = None) -> Response:
    """Once the other record is chosen, the two stand side by side."""
    entity, typed = _mergeable(request), other or request.query_params.get("other", "")
    found = picked(typed)
    pair = ask(request, document("editing/pair"), id=entity.id, other=found or "")
    if pair["other"] and pair["other"]["id"] == entity.id:  # an old address of this very record, too
        pair["other"] = None
    if typed and not (pair["other"] and pair["other"]["__typename"] == type(entity).__name__):
        advice = f"Choose another {type(entity).__name__.lower()} from the suggestions, or paste its address."
        problem, pair["other"] = problem or invalid({"other": advice}), None
    shown = choice_of(pair["other"]) if pair["other"] else typed
    return render(
        request, "editing/merge.html", status_for(problem) if problem else 200, **pair, typed=shown, problem=problem
    )


def merge(request: Request, form: FormData) -> Response:
    entity, other = _mergeable(request), text(form, "other")
    keep, remove = (other, entity.id) if text(form, "keep") == other else (entity.id, other)
    payload = mutate(request, f"merge{type(entity).__name__}s", keep=keep, remove=remove, seen=seen_in(form))
    return (
        merge_page(request, payload["problem"], other) if payload["problem"] else done(request, uri("", keep), payload)
    )


def split_page(request: Request, typed: FormData | None = None, problem: Json | None = None) -> Response:
    record = ask(request, document("editing/split"), id=_mergeable(request).id)["record"]
    values = {"record": record, "typed": typed or FormData(), "problem": problem}
    return render(request, "editing/split.html", status_for(problem) if problem else 200, **values)


def split(request: Request, form: FormData) -> Response:
    entity = _mergeable(request)
    kind, moved, names = (
        ("Work", "instantiations", ["title"])
        if isinstance(entity, Work)
        else ("Contributor", "credits", ["name", "dates"])
    )
    if not form.getlist("moved"):
        return split_page(request, form, invalid({"moved": "Tick what goes to the new record."}))
    arguments = {moved: form.getlist("moved"), "input": {name: text(form, name) for name in names if text(form, name)}}
    payload = mutate(
        request,
        f"split{kind}",
        f"change {{ id }} made: {kind.lower()} {{ id }}",
        id=entity.id,
        seen=seen_in(form),
        **arguments,
    )
    if payload["problem"]:
        return split_page(request, form, payload["problem"])
    return done(request, uri("", payload["made"]["id"]), payload)


def typed_in_split(form: FormData) -> Typed:
    ticked = [("Ticked", counted(len(moved), "row"))] if (moved := form.getlist("moved")) else []
    return ticked + [(name.capitalize(), text(form, name)) for name in ("title", "name", "dates") if form.get(name)]


def _mergeable(request: Request) -> Work | Contributor:
    if not isinstance(entity := subject_of(request), Work | Contributor):
        raise PageError(404, "Only works and contributors can be merged and split.")
    return entity

"""Merging two works or contributors, splitting one, and the review queue."""

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ...schema.entities import Contributor, Work, uri
from ..api_client import ask, document, parameters_of
from ..errors import PageError
from ..forms import text
from ..node_pages import find_node
from ..rendering import render
from .writing import Json, done, invalid, mutate, picked, status_for


def merge_page(request: Request, problem: Json | None = None, other: str | None = None) -> Response:
    """Once the other record is chosen, the two stand side by side."""
    entity, typed = _mergeable(request), other or request.query_params.get("other", "")
    found = picked(typed)
    pair = ask(request, document("editing/pair"), id=entity.id, other=found or "")
    if typed and not (pair["other"] and pair["other"]["__typename"] == type(entity).__name__ and found != entity.id):
        advice = f"Choose another {type(entity).__name__.lower()} from the suggestions, or paste its address."
        problem, pair["other"] = problem or invalid({"other": advice}), None
    return render(
        request, "editing/merge.html", status_for(problem) if problem else 200, **pair, typed=typed, problem=problem
    )


def merge(request: Request, form: FormData) -> Response:
    entity, other = _mergeable(request), text(form, "other")
    keep, remove = (other, entity.id) if text(form, "keep") == other else (entity.id, other)
    payload = mutate(request, f"merge{type(entity).__name__}s", keep=keep, remove=remove)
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
    arguments = {moved: form.getlist("moved"), "input": {name: text(form, name) for name in names if text(form, name)}}
    payload = mutate(
        request, f"split{kind}", f"change {{ id }} made: {kind.lower()} {{ id }}", id=entity.id, **arguments
    )
    if payload["problem"]:
        return split_page(request, form, payload["problem"])
    return done(request, uri("", payload["made"]["id"]), payload)


def review_page(request: Request, problem: Json | None = None) -> Response:
    queue = ask(request, document("editing/review"), **parameters_of(request, "kind", "decision", "after"))[
        "reviewQueue"
    ]
    return render(request, "editing/review.html", status_for(problem) if problem else 200, queue=queue, problem=problem)


def decide(request: Request, form: FormData) -> Response:
    if form.get("reject"):
        payload = mutate(request, "rejectSuggestion", id=text(form, "id"))
    else:
        payload = mutate(request, "acceptSuggestion", id=text(form, "id"), keep=text(form, "keep") or None)
    if payload["problem"]:
        return review_page(request, payload["problem"])
    return done(request, "/review", payload, at=text(form, "at"), **parameters_of(request, "kind", "after"))


def _mergeable(request: Request) -> Work | Contributor:
    if not isinstance(entity := find_node(request, request.path_params["id"]), Work | Contributor):
        raise PageError(404, "Only works and contributors can be merged and split.")
    return entity

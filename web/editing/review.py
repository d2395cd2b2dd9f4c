"""The review queue."""

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response

from ..api_client import ask, document, parameters_of
from ..forms import text
from ..rendering import render
from .choices import Json
from .subjects import seen_in
from .writing import done, mutate, status_for


def review_page(request: Request, problem: Json | None = None, refused: str | None = None) -> Response:
    """`refused` is the suggestion that the problem is about."""
    data = ask(request, document("editing/review"), **parameters_of(request, "kind", "decision", "after"))
    values = {"queue": data["reviewQueue"], "refusal": problem, "refused": refused}
    return render(request, "editing/review.html", status_for(problem) if problem else 200, **values)


def decide(request: Request, form: FormData) -> Response:
    id = text(form, "id")
    if form.get("reopen"):
        payload = mutate(request, "reopenSuggestion", id=id)
    elif form.get("reject"):
        payload = mutate(request, "rejectSuggestion", id=id, seen=seen_in(form))
    else:
        payload = mutate(request, "acceptSuggestion", id=id, keep=text(form, "keep") or None, seen=seen_in(form))
    if payload["problem"]:
        return review_page(request, payload["problem"], id)
    return done(request, "/review", payload, at=text(form, "at"), **parameters_of(request, "kind", "decision", "after"))

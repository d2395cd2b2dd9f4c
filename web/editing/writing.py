"""Running a mutation for a form, and going on from it."""

from functools import cache
from typing import Any

from starlette.requests import Request
from starlette.responses import Response

from ...api.graphql.requests import argument_types
from ..api_client import submit, with_fragments
from ..forms import redirect
from ..urls import Urls
from .choices import Json
from .labels import with_labels


def mutate(request: Request, name: str, answer: str = "change { id }", /, **arguments: Any) -> Json:
    """The payload, with its `problem` in full. Users' text travels in variables only."""
    given = {key: value for key, value in arguments.items() if value is not None}
    payload = submit(request, _mutation(name, answer, tuple(given)), **given)[name]
    return payload | {"problem": payload["problem"] and with_labels(payload["problem"])}


def done(request: Request, path: str, payload: Json, **parameters: Any) -> Response:
    """The next page offers to undo the change."""
    return redirect(Urls(request)(path, done=(payload.get("change") or {}).get("id", "0"), **parameters))


def status_for(problem: Json) -> int:
    return 400 if problem["code"] in ("INVALID", "NOT_FOUND") else 409


def invalid(messages: dict[str, str]) -> Json:
    """A problem like those of GraphQL, for what a form can tell by itself."""
    listed = {"fields": list(messages), "messages": list(messages.values()), "works": [], "records": [], "changes": []}
    return {"code": "INVALID", "message": " ".join(messages.values())} | listed


@cache
def _mutation(name: str, answer: str, arguments: tuple[str, ...]) -> str:
    types = argument_types(name)
    declared = ", ".join(f"${argument}: {types[argument]}" for argument in arguments)
    passed = ", ".join(f"{argument}: ${argument}" for argument in arguments)
    problem = "code message fields messages works { ...Named } records { ...Named } changes { id author time summary }"
    return with_fragments(f"mutation ({declared}) {{ {name}({passed}) {{ {answer} problem {{ {problem} }} }} }}")

"""One box, and four things to look for with it: works, items, people, and works in other libraries."""

from collections.abc import Callable
from typing import NamedTuple

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from .api_client import ask, document, parameters_of
from .rendering import render


class Facet(NamedTuple):
    parameter: str
    field: str  # in GraphQL's SearchFilter and Facets
    heading: str


FACETS = (
    Facet("creator", "creators", "Creator"),
    Facet("format", "formats", "Held as"),
    Facet("scoring", "instrumentation", "Scoring"),
    Facet("key", "keys", "Key"),
    Facet("genre", "genres", "Genre"),
    Facet("decade", "decades", "Published"),
)


def works(request: Request) -> Response:
    given = request.query_params
    chosen = {facet.field: values for facet in FACETS if (values := [*filter(None, given.getlist(facet.parameter))])}
    if not (given.get("q", "").strip() or chosen):
        return _unasked(request)
    decades = {"decades": list(map(_whole_number, chosen["decades"]))} if "decades" in chosen else {}
    variables = {"filter": chosen | decades or None, "creators": chosen.get("creators")} | parameters_of(
        request, "after"
    )
    data = ask(request, document("search"), words=given.get("q", ""), **variables)
    return render(request, "search/works.html", facets=FACETS, chosen=chosen, **data)


def _plain_search(name: str, *parameters: str) -> Callable[[Request], Response]:
    def page(request: Request) -> Response:
        given = request.query_params
        if not given.get("q", "").strip():
            return _unasked(request)
        variables = parameters_of(request, *parameters)
        return render(request, f"search/{name}.html", **ask(request, document(name), words=given["q"], **variables))

    return page


def _unasked(request: Request) -> Response:
    return render(request, "search/unasked.html", **ask(request, "{ works { totalCount } }"))


def _whole_number(text: str) -> int | str:
    """What is not a number is passed on, for the API to refuse."""
    return int(text) if text.isdecimal() and len(text) < 10 else text


def routes() -> list[BaseRoute]:
    return [
        Route("/search", works),
        Route("/search/items", _plain_search("items", "format", "after")),
        Route("/search/people", _plain_search("people", "after")),
        Route("/search/libraries", _plain_search("libraries")),
    ]

"""Lists to leaf through."""

from collections.abc import Callable

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from .api_client import ask, document, parameters_of
from .errors import PageError
from .rendering import render


def _list(name: str, *parameters: str) -> Callable[[Request], Response]:
    """Each parameter of the address is a variable of the list's query."""

    def page(request: Request) -> Response:
        variables = parameters_of(request, *parameters, "after")
        return render(request, f"browse/{name}.html", **ask(request, document(f"browse_{name}"), **variables))

    return page


def numbers(request: Request) -> Response:
    creator = request.query_params.get("creator", "")
    data = ask(request, document("browse_numbers"), creator=creator, **parameters_of(request, "scheme", "after"))
    if not data["creator"]:
        raise PageError(404, "Works are listed by number for one composer at a time, from that composer’s page.")
    return render(request, "browse/numbers.html", **data)


def routes() -> list[BaseRoute]:
    return [
        Route("/browse", _list("creators", "start")),
        Route("/browse/titles", _list("titles", "start", "genre")),
        Route("/browse/genres", _list("genres", "start")),
        Route("/browse/numbers", numbers),
        Route("/browse/records", _list("records", "type", "status", "by")),
    ]

"""The graph browser and GraphiQL. The server gives their frames, and their scripts ask the API."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from .asking import ask, document, examples
from .negotiation import PageRoute
from .records import find_record
from .rendering import render


def graph(request: Request) -> Response:
    given = request.query_params
    ends = [given["from"], given["to"]] if given.get("from") and given.get("to") else []
    starts = ends or [id for id in (given.get("family") or given.get("focus"),) if id]
    if not starts:
        return render(request, "graph_start.html", **ask(request, document("families")))
    found = [find_record(request, id) for id in starts]
    return render(request, "graph.html", origin=found[0].id)


def console(request: Request) -> Response:
    return render(request, "console.html", examples=examples())


def routes() -> list[BaseRoute]:
    return [Route("/graph", graph), PageRoute("/graphql", console)]

"""The graph browser and GraphiQL. The server gives their frames, and their scripts ask the API."""

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import BaseRoute, Route

from .api_client import ask, document, examples
from .negotiation import PageRoute
from .node_pages import find_node
from .rendering import render
from .urls import Urls

# The parameters that a view starts from, in the order in which static/graph/view.js believes them.
_STARTS = (("from", "to"), ("family",), ("focus",))


def graph(request: Request) -> Response:
    given = request.query_params
    start = next((names for names in _STARTS if all(map(given.get, names))), None)
    if not start:
        return render(request, "graph_start.html", **ask(request, document("families")))
    ids = {name: find_node(request, given[name]).id for name in start}
    if any(given[name] != id for name, id in ids.items()):  # a cited view outlasts a merge
        return RedirectResponse(Urls(request).here(**ids))
    return render(request, "graph.html", origin=ids[start[0]])


def console(request: Request) -> Response:
    return render(request, "console.html", examples=examples())


def routes() -> list[BaseRoute]:
    return [Route("/graph", graph), PageRoute("/graphql", console)]

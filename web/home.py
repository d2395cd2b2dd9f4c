"""The home page."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute

from .api_client import ask, document
from .negotiation import PageRoute
from .rendering import render


def home(request: Request) -> Response:
    return render(request, "home.html", **ask(request, document("home")))


def routes() -> list[BaseRoute]:
    return [PageRoute("/", home)]

"""What a browser gets from the vocabulary and the SPARQL endpoint."""

from typing import Any

from starlette.requests import Request
from starlette.responses import Response


def page(request: Request, name: str, /, status: int = 200, **values: Any) -> Response:
    """The site lends its renderer, since the API may not import it. Call this from a worker thread."""
    return request.app.state.render(request, f"linked/{name}.html", status, **values)

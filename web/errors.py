"""Error pages."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from .negotiation import wants_html
from .rendering import render

FAILED = "The server failed; its log says why."

_HEADINGS = {
    400: "That cannot be asked for",
    401: "Sign in first",
    403: "Not allowed",
    404: "Nothing is at this address",
    410: "This record was removed",
    429: "Too many requests",
    503: "Not available just now",
}


class PageError(Exception):
    """Raise it in a view to answer with an error page. `message` is for people to read."""

    def __init__(
        self, status: int, message: str, heading: str | None = None, link: tuple[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.link = link  # the words and the address of what may help
        self.status = status
        self.heading = heading or _HEADINGS.get(status, "That did not work")


def error_page(request: Request, error: Exception) -> Response:
    """For a PageError, or for an OpusgraphError, which means that the store is in trouble."""
    known = error if isinstance(error, PageError) else PageError(503, str(error))
    request.state.cause = str(known)
    return render(request, "error.html", known.status, code=known.status, heading=known.heading, message=str(known))


def failed(request: Request, error: Exception) -> Response:
    """A fault of ours. The server logs it once this has been sent."""
    if wants_html(request.scope):
        return error_page(request, PageError(500, FAILED))
    return PlainTextResponse("Internal Server Error", 500)


def not_found(request: Request, error: Exception) -> Response:
    if wants_html(request.scope):
        return error_page(request, PageError(404, "The address may be mistyped or cut short."))
    return PlainTextResponse(error.detail if isinstance(error, HTTPException) else "Not Found", 404)

"""Reading a request's body within limits of size and pace."""

from collections.abc import AsyncIterator

from anyio import current_time, move_on_after
from starlette.exceptions import HTTPException
from starlette.requests import Request

MIN_BYTES_A_SECOND = 4_000


class BadBody(HTTPException):
    """A route that does not put it into a form of its own answers it as plain text."""


async def chunks_of(request: Request, limit: int, too_large: str) -> AsyncIterator[bytes]:
    """Waiting uses up the client's time, and each byte earns some back, so a trickle ends as a stall does."""
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared[:20]) > limit:
        raise BadBody(413, too_large)
    patience = seconds = request.app.state.store.settings.client_seconds
    more = True
    while more:
        message, began = None, current_time()
        with move_on_after(seconds):
            message = await request.receive()
        if message is None:
            raise BadBody(408, f"The request stalled, or came slower than {MIN_BYTES_A_SECOND:,} bytes a second.")
        if message["type"] == "http.disconnect":
            raise BadBody(400, "The request was cut short.")
        chunk, more = message.get("body", b""), message.get("more_body", False)
        if (limit := limit - len(chunk)) < 0:
            raise BadBody(413, too_large)
        seconds = min(patience, seconds - (current_time() - began) + len(chunk) / MIN_BYTES_A_SECOND)
        yield chunk


async def read_body(request: Request, limit: int, too_large: str = "") -> bytes:
    too_large = too_large or f"The request is past the limit of {limit:,} bytes."
    return b"".join([chunk async for chunk in chunks_of(request, limit, too_large)])

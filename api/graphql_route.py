"""GraphQL over HTTP: JSON by POST, or a query string by GET."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import msgspec
from anyio import CapacityLimiter, to_thread
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from ..graph.store import Store
from .accounts.identity import identify, identify_writer
from .errors import Code
from .execution import Operation, execute
from .limits import MAX_BODY_BYTES, MAX_CLIP_BODY_BYTES, MAX_CLIPS_AT_ONCE, MAX_REQUESTS_AT_ONCE
from .origin import origin_of

_WORKERS = 16
_TAKING_CLIPS = (b"searchHumming", b"searchAudio", b"searchPeersByMusic")


class _Body(msgspec.Struct, rename="camel"):
    query: str
    variables: dict[str, Any] | None = None
    operation_name: str | None = None


class _Rejected(Exception):
    def __init__(self, status: int, code: Code, message: str) -> None:
        self.response = json_response({"errors": [{"message": message, "extensions": {"code": code}}]}, status)


def json_response(content: object, status: int = 200) -> Response:
    headers = {"Retry-After": "1"} if status in (429, 503) else None
    return Response(msgspec.json.encode(content), status, headers, media_type="application/json")


class GraphQLRoute:
    def __init__(self, store: Store, base_url: str) -> None:
        self._store = store
        self._base_url = base_url
        self._workers = CapacityLimiter(_WORKERS)
        self._requests = _Places(MAX_REQUESTS_AT_ONCE, "requests")
        self._clips = _Places(MAX_CLIPS_AT_ONCE, "sound clips")

    async def respond(self, request: Request) -> Response:
        posted = request.method == "POST"
        try:
            with ExitStack() as held:
                operation = await self._posted(request, held) if posted else _from_query_string(request)
                held.enter_context(self._requests.place())
                operation = replace(operation, origin=origin_of(request, self._base_url))
                asker = identify_writer(request) if posted else identify(request)
                arguments = (self._store, self._base_url, operation, asker, not posted)
                return json_response((await to_thread.run_sync(execute, *arguments, limiter=self._workers)).response)
        except _Rejected as rejected:
            return rejected.response

    async def _posted(self, request: Request, held: ExitStack) -> Operation:
        """Only a search by sound may be large, and only a few of those at once."""
        declared, body = request.headers.get("content-length", ""), bytearray()
        if declared.isdecimal() and int(declared[:20]) > MAX_CLIP_BODY_BYTES:
            raise _too_large()
        try:
            async for chunk in request.stream():
                if len(body) <= MAX_BODY_BYTES < len(body) + len(chunk):
                    held.enter_context(self._clips.place())
                body += chunk
                if len(body) > MAX_CLIP_BODY_BYTES:
                    raise _too_large()
        except ClientDisconnect:
            raise _Rejected(400, Code.BAD_INPUT, "The request was cut short.") from None
        if len(body) > MAX_BODY_BYTES and not any(name in body for name in _TAKING_CLIPS):
            raise _too_large()
        return _from_body(bytes(body))


class _Places:
    def __init__(self, count: int, what: str) -> None:
        self._free = count
        self._message = f"{count} {what} are waiting. Try again soon."

    @contextmanager
    def place(self) -> Iterator[None]:
        if not self._free:
            raise _Rejected(429, Code.UNAVAILABLE, self._message)
        self._free -= 1
        try:
            yield
        finally:
            self._free += 1


def _too_large() -> _Rejected:
    limits = f"{MAX_BODY_BYTES:,} bytes, or {MAX_CLIP_BODY_BYTES:,} with a sound clip"
    return _Rejected(413, Code.TOO_COMPLEX, f"The request is past the limit of {limits}.")


def _from_body(data: bytes) -> Operation:
    body = _decoded(
        data.removeprefix(b"\xef\xbb\xbf"), _Body, 'The body must be JSON like {"query": "…", "variables": {}}'
    )
    return Operation(body.query, body.variables, body.operation_name)


def _from_query_string(request: Request) -> Operation:
    parameters = request.query_params
    if "query" not in parameters:
        raise _Rejected(400, Code.BAD_INPUT, 'POST {"query": "…"} here, or add ?query={works{totalCount}}.')
    variables = _decoded(
        parameters.get("variables") or "null", dict[str, Any] | None, "`variables` must be a JSON object"
    )
    return Operation(parameters["query"], variables, parameters.get("operationName") or None)


def _decoded(data: bytes | str, shape: Any, expected: str) -> Any:
    try:
        return msgspec.json.decode(data, type=shape)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise _Rejected(400, Code.BAD_INPUT, f"{expected}: {error}.") from None
    except RecursionError:
        raise _Rejected(400, Code.TOO_COMPLEX, "The JSON is nested too deeply.") from None

"""GraphQL over HTTP: JSON by POST, or a query string by GET."""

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
from .limits import MAX_BODY_BYTES, MAX_REQUESTS_AT_ONCE
from .origin import origin_of

_WORKERS = 16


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
        self._in_flight = 0

    async def respond(self, request: Request) -> Response:
        try:
            operation = _from_query_string(request) if request.method != "POST" else _from_body(await _body(request))
            if self._in_flight >= MAX_REQUESTS_AT_ONCE:
                raise _Rejected(429, Code.UNAVAILABLE, f"{MAX_REQUESTS_AT_ONCE} requests are waiting. Try again soon.")
        except _Rejected as rejected:
            return rejected.response
        asker = identify_writer(request) if request.method == "POST" else identify(request)
        self._in_flight += 1
        try:
            arguments = (
                self._store,
                self._base_url,
                replace(operation, origin=origin_of(request, self._base_url)),
                asker,
                request.method != "POST",
            )
            return json_response((await to_thread.run_sync(execute, *arguments, limiter=self._workers)).response)
        finally:
            self._in_flight -= 1


async def _body(request: Request) -> bytes:
    too_large = _Rejected(413, Code.TOO_COMPLEX, f"The request is past the limit of {MAX_BODY_BYTES:,} bytes.")
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared[:20]) > MAX_BODY_BYTES:
        raise too_large
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MAX_BODY_BYTES:
                raise too_large
    except ClientDisconnect:
        raise _Rejected(400, Code.BAD_INPUT, "The request was cut short.") from None
    return bytes(body)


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

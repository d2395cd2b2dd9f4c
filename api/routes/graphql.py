"""GraphQL over HTTP: JSON by POST, or a query string by GET."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import msgspec
from anyio import CapacityLimiter, to_thread
from starlette.requests import Request
from starlette.responses import Response

from ...graph.store import Store
from ..graphql.errors import Code
from ..graphql.limits import MAX_BODY_BYTES, MAX_CLIP_BODY_BYTES, MAX_CLIPS_AT_ONCE, MAX_REQUESTS_AT_ONCE
from ..graphql.repeats import KEY_HEADER, answered_once
from ..graphql.requests import Operation, execute
from ..middleware.identity import identify, identify_writer
from .bodies import BadBody, chunks_of
from .origin import origin_of
from .responses import graphql_refusal, json_response

_WORKERS = 16
_TAKING_CLIPS = (b"searchHumming", b"searchAudio", b"searchPeersByMusic")
_TOO_LARGE = f"The request is past the limit of {MAX_BODY_BYTES:,} bytes, or {MAX_CLIP_BODY_BYTES:,} with a sound clip."


class _Body(msgspec.Struct, rename="camel"):
    query: str
    variables: dict[str, Any] | None = None
    operation_name: str | None = None


class _Rejected(Exception):
    def __init__(self, status: int, code: Code, message: str) -> None:
        super().__init__(message)
        self.status = status
        self.code = code


class GraphQLRoute:
    def __init__(self, store: Store, base_url: str) -> None:
        self._store = store
        self._base_url = base_url
        self._workers = CapacityLimiter(_WORKERS)
        self._requests = _Capacity(MAX_REQUESTS_AT_ONCE, "requests")
        self._clips = _Capacity(MAX_CLIPS_AT_ONCE, "sound clips")

    async def respond(self, request: Request) -> Response:
        try:
            with ExitStack() as held:
                body = await self._posted(request, held) if request.method == "POST" else None
                held.enter_context(self._requests.place())
                return await to_thread.run_sync(self._answer, request, body, limiter=self._workers)
        except _Rejected as rejected:
            return graphql_refusal(request, rejected.status, rejected.code, str(rejected))
        except BadBody as bad:
            code = Code.TOO_COMPLEX if bad.status_code == 413 else Code.BAD_INPUT
            return graphql_refusal(request, bad.status_code, code, bad.detail)

    async def _posted(self, request: Request, held: ExitStack) -> bytearray:
        """Only a search by sound may be large, and only a few of those at once."""
        body = bytearray()
        async for chunk in chunks_of(request, MAX_CLIP_BODY_BYTES, _TOO_LARGE):
            if len(body) <= MAX_BODY_BYTES < len(body) + len(chunk):
                held.enter_context(self._clips.place())
            body += chunk
        return body

    def _answer(self, request: Request, body: bytearray | None) -> Response:
        operation = _from_query_string(request) if body is None else _from_body(body)
        operation = replace(operation, origin=origin_of(request, self._base_url))
        asker = identify(request) if body is None else identify_writer(request)
        run = partial(execute, self._store, self._base_url, operation, asker, body is None)
        key = request.headers.get(KEY_HEADER) if body else None
        response = answered_once(self._store, asker, key, operation, run) if key else run().response
        messages = {error["extensions"]["code"]: error["message"] for error in response.get("errors", ())}
        request.state.error_codes, request.state.cause = set(messages), messages.get(Code.UNAVAILABLE)
        return json_response(response)


class _Capacity:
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


def _from_body(data: bytearray) -> Operation:
    if len(data) > MAX_BODY_BYTES and not any(name in data for name in _TAKING_CLIPS):
        raise _Rejected(413, Code.TOO_COMPLEX, _TOO_LARGE)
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


def _decoded(data: bytearray | str, shape: Any, expected: str) -> Any:
    try:
        return msgspec.json.decode(data, type=shape)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise _Rejected(400, Code.BAD_INPUT, f"{expected}: {error}.") from None
    except RecursionError:
        raise _Rejected(400, Code.TOO_COMPLEX, "The JSON is nested too deeply.") from None

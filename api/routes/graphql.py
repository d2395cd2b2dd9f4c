"""GraphQL over HTTP: JSON by POST, or a query string by GET."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import msgspec
from anyio import CapacityLimiter, to_thread
from graphql import GraphQLError
from starlette.requests import Request
from starlette.responses import Response

from ...graph.store import Store
from ..graphql.errors import Code
from ..graphql.limits import MAX_BODY_BYTES, MAX_CLIP_BODY_BYTES, MAX_CLIPS_AT_ONCE, MAX_REQUESTS_AT_ONCE
from ..graphql.persisted import NOT_FOUND, PersistedQueries, PersistedQuery
from ..graphql.repeats import KEY_HEADER, answered_once
from ..graphql.requests import Operation, Outcome, execute
from ..middleware.identity import identify, identify_writer
from .bodies import BadBody, chunks_of
from .graphql_responses import graphql_response
from .origin import origin_of
from .responses import JSON, graphql_refusal

_WORKERS = 16
_TAKING_CLIPS = ("searchHumming", "searchAudio", "searchPeersByMusic")
_TOO_LARGE = f"The request is past the limit of {MAX_BODY_BYTES:,} bytes, or {MAX_CLIP_BODY_BYTES:,} with a sound clip."


class _Extensions(msgspec.Struct, rename="camel"):
    persisted_query: PersistedQuery | None = None


class _Body(msgspec.Struct, rename="camel"):
    query: str | None = None
    variables: dict[str, Any] | None = None
    operation_name: str | None = None
    extensions: _Extensions | None = None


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
        # Writers queue for the catalogue, and readers must not queue behind them.
        self._writers = CapacityLimiter(_WORKERS)
        self._requests = _Capacity(MAX_REQUESTS_AT_ONCE, "requests")
        self._clips = _Capacity(MAX_CLIPS_AT_ONCE, "sound clips")
        self._persisted = PersistedQueries()

    async def respond(self, request: Request) -> Response:
        try:
            with ExitStack() as held:
                body = await self._posted(request, held) if request.method == "POST" else None
                held.enter_context(self._requests.place())
                may_write = body and (b"mutation" in body or "mutation" in self._persisted.named_in(body))
                workers = self._writers if may_write else self._workers
                return await to_thread.run_sync(self._answer, request, body, limiter=workers)
        except _Rejected as rejected:
            return graphql_refusal(request, rejected.status, rejected.code, str(rejected))
        except BadBody as bad:
            code = Code.TOO_COMPLEX if bad.status_code == 413 else Code.BAD_INPUT
            return graphql_refusal(request, bad.status_code, code, bad.detail)

    async def _posted(self, request: Request, held: ExitStack) -> bytearray:
        """Only a search by sound may be large, and only a few of those at once."""
        is_plain = request.headers.get("content-type", "").lower().startswith("text/plain")
        if is_plain and "authorization" not in request.headers:  # as `fetch` sends a body of no stated type
            raise _Rejected(415, Code.BAD_INPUT, "Send the body with `Content-Type: application/json`.")
        body = bytearray()
        async for chunk in chunks_of(request, MAX_CLIP_BODY_BYTES, _TOO_LARGE):
            if len(body) <= MAX_BODY_BYTES < len(body) + len(chunk):
                held.enter_context(self._clips.place())
            body += chunk
        return body

    def _answer(self, request: Request, body: bytearray | None) -> Response:
        sent = _from_query_string(request) if body is None else _from_body(body)
        persisted = sent.extensions.persisted_query if sent.extensions else None
        query = self._document(sent.query, persisted)
        if query is None:  # Apollo's clients take it as the cue to send the document, and expect 200
            return Response(msgspec.json.encode(NOT_FOUND), 200, {"Cache-Control": "no-store"}, JSON)
        if body and len(body) > MAX_BODY_BYTES and not any(name in query for name in _TAKING_CLIPS):
            raise _Rejected(413, Code.TOO_COMPLEX, _TOO_LARGE)
        operation = Operation(query, sent.variables, sent.operation_name, origin_of(request, self._base_url))
        asker = identify(request) if body is None else identify_writer(request)
        run = partial(execute, self._store, self._base_url, operation, asker, body is None)
        key = request.headers.get(KEY_HEADER) if body else None
        outcome = Outcome(answered_once(self._store, asker, key, operation, run)) if key else run()
        response = outcome.response
        if persisted and sent.query and "data" in response:
            self._persisted.keep(query)
        messages = {error["extensions"]["code"]: error["message"] for error in response.get("errors", ())}
        request.state.error_codes, request.state.cause = set(messages), messages.get(Code.UNAVAILABLE)
        return graphql_response(request, outcome, self._store.settings.proxy_seconds)

    def _document(self, query: str | None, persisted: PersistedQuery | None) -> str | None:
        if not persisted and query is None:
            raise _Rejected(400, Code.BAD_INPUT, 'POST {"query": "…"} here, or add ?query={works{totalCount}}.')
        try:
            return self._persisted.document(persisted, query) if persisted else query
        except GraphQLError as error:
            raise _Rejected(400, Code.BAD_INPUT, error.message) from None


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


def _from_body(data: bytearray) -> _Body:
    if len(data) > MAX_BODY_BYTES and not any(name.encode() in data for name in (*_TAKING_CLIPS, "persistedQuery")):
        raise _Rejected(413, Code.TOO_COMPLEX, _TOO_LARGE)
    expected = 'The body must be JSON like {"query": "…", "variables": {}}'
    return _decoded(data.removeprefix(b"\xef\xbb\xbf"), _Body, expected)


def _from_query_string(request: Request) -> _Body:
    parameters = request.query_params

    def json(name: str, shape: Any) -> Any:
        return _decoded(parameters.get(name) or "null", shape | None, f"`{name}` must be a JSON object")

    name = parameters.get("operationName") or None
    return _Body(parameters.get("query"), json("variables", dict[str, Any]), name, json("extensions", _Extensions))


def _decoded(data: bytearray | str, shape: Any, expected: str) -> Any:
    try:
        return msgspec.json.decode(data, type=shape)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise _Rejected(400, Code.BAD_INPUT, f"{expected}: {error}.") from None
    except RecursionError:
        raise _Rejected(400, Code.TOO_COMPLEX, "The JSON is nested too deeply.") from None

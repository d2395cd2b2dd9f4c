"""The RDF dump over HTTP, written as fast as the client takes it and no faster."""

from collections.abc import Awaitable, Callable
from functools import partial

from anyio import create_task_group, from_thread, move_on_after, to_thread
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from ..graph.store import Store
from ..ontology.dump import Syntax, write_dump
from ..schema.errors import OpusgraphError
from .limits import MAX_DUMPS_AT_ONCE

_CHUNK_BYTES = 1 << 16
_STALLED_SECONDS = 120


class _Abandoned(Exception):
    """The client has gone, or has stopped reading."""


class _Outlet:
    """A file for the serializer's thread, whose bytes go out as the response. The status waits for the first."""

    def __init__(self, send: Send, headers: list[tuple[bytes, bytes]]) -> None:
        self.started = False
        self.abandoned = False
        self._send = send
        self._headers = headers
        self._buffer = bytearray()

    def write(self, data: bytes) -> int:
        self._buffer += data
        if len(self._buffer) >= _CHUNK_BYTES:
            from_thread.run(self.emit, True)
        return len(data)

    def flush(self) -> None:
        """Small pieces wait for a full chunk."""

    async def emit(self, more: bool) -> None:
        if not self.started:
            self.started = True
            await self._send({"type": "http.response.start", "status": 200, "headers": self._headers})
        body, self._buffer = bytes(self._buffer), bytearray()
        with move_on_after(_STALLED_SECONDS) as waiting:
            await self._send({"type": "http.response.body", "body": body, "more_body": more})
        if more and (self.abandoned or waiting.cancelled_caught):
            raise _Abandoned


class Dumps:
    def __init__(self, store: Store, base_url: str) -> None:
        self._store = store
        self._base_url = base_url
        self._running = 0

    def endpoint(self, syntax: Syntax) -> Callable[[Request], Awaitable[ASGIApp]]:
        async def respond(request: Request) -> ASGIApp:
            return partial(self._stream, syntax)

        return respond

    async def _stream(self, syntax: Syntax, scope: Scope, receive: Receive, send: Send) -> None:
        if self._running >= MAX_DUMPS_AT_ONCE:
            message = f"{MAX_DUMPS_AT_ONCE} dumps are being written. Try again soon.\n"
            await PlainTextResponse(message, 429, {"Retry-After": "30"})(scope, receive, send)
            return
        charset = "; charset=utf-8" if syntax.media_type.startswith("text/") else ""
        outlet = _Outlet(send, [(b"content-type", f"{syntax.media_type}{charset}".encode())])
        self._running += 1
        try:
            failure = None if scope["method"] == "HEAD" else await self._write(syntax, outlet, receive)
        finally:
            self._running -= 1
        if failure is None:
            await outlet.emit(more=False)
        elif not outlet.started:
            await PlainTextResponse(f"{failure}\n", 503)(scope, receive, send)
        # Otherwise the response stays unfinished, which tells the client that the dump is not whole.

    async def _write(self, syntax: Syntax, outlet: _Outlet, receive: Receive) -> Exception | None:
        async def watch() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass
            outlet.abandoned = True

        async with create_task_group() as tasks:
            tasks.start_soon(watch)
            try:
                await to_thread.run_sync(write_dump, self._store, self._base_url, syntax, outlet)
            except (_Abandoned, OpusgraphError) as failure:
                return failure
            finally:
                tasks.cancel_scope.cancel()
        return None

"""The RDF dump over HTTP, written as fast as the client takes it and no faster."""

from collections.abc import Awaitable, Callable
from functools import partial

from anyio import create_task_group, from_thread, to_thread
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from ... import __version__
from ...graph.store import Store
from ...ontology.change_discovery import STREAMS, Feed
from ...ontology.rdf.dump import GZIP_SUFFIX, SYNTAXES, Profile, Syntax, TermNamespace, is_fixed, write_dump
from ...ontology.rdf.mapping import MAPPING_VERSION
from ...schema.errors import OpusgraphError
from ...schema.ids import digest
from ..graphql.limits import MAX_DUMPS_AT_ONCE
from .linked.http import Refused, accepts_gzip, as_asked, choice, content_type, is_fresh, outage, plain

_CHUNK_BYTES = 1 << 16

_Write = Callable[["_ResponseFile"], None]


class _Abandoned(Exception):
    """The client has gone, or was dropped because it had stopped reading."""


class _ResponseFile:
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
        await self._send({"type": "http.response.body", "body": body, "more_body": more})
        if more and self.abandoned:
            raise _Abandoned


class Dumps:
    def __init__(self, store: Store, base_url: str) -> None:
        self._store = store
        self._base_url = base_url
        self._running = 0

    def routes(self) -> list[Route]:
        return [
            Route(f"/dump{syntax.suffix}{GZIP_SUFFIX * packed}", self.endpoint(syntax, packed))
            for syntax in SYNTAXES.values()
            for packed in (False, True)
        ]

    def endpoint(self, syntax: Syntax, packed: bool = False) -> Callable[[Request], Awaitable[ASGIApp]]:
        """A `packed` dump is a gzip file. Any other is compressed on the way, for a client that takes that."""

        async def respond(request: Request) -> ASGIApp:
            encoded = not packed and accepts_gzip(request.headers)
            shaped, placed = as_asked(request, syntax), "feed-position" in request.query_params
            try:
                profile = choice(request, "profile", Profile) or Profile.BIBFRAME
                namespace = choice(request, "namespace", TermNamespace)
                position = await to_thread.run_sync(self._position)
                page, time = await to_thread.run_sync(Feed(self._store, self._base_url).position)
            except Refused as refusal:
                return plain(refusal.status, str(refusal))
            except OpusgraphError as failure:
                return outage(request, failure)
            # Weak, because a write may come between this and the dump's own moment.
            edition = f"{MAPPING_VERSION} {shaped.name} {profile} {is_fixed(self._store.settings, namespace)}"
            tag = f'W/"{digest(__version__, edition, self._base_url, position)}"'
            headers = {
                "etag": tag,
                "vary": "Accept, Accept-Encoding" if syntax.name == "jsonld" else "Accept-Encoding",
                "cache-control": "no-cache",
                "link": f'<{page}>; rel="{STREAMS.last.value}"; updated="{time}"',
            }
            if is_fresh(request.headers, tag):
                return Response(None, 304, headers)
            headers["content-type"] = "application/gzip" if packed else content_type(shaped.media_type)
            headers |= {"content-encoding": "gzip"} if encoded else {}
            write = partial(
                write_dump,
                self._store,
                self._base_url,
                shaped,
                gzipped=packed or encoded,
                profile=profile,
                namespace=namespace,
                feed_position=placed,
            )
            return partial(self._stream, write, headers)

        return respond

    def _position(self) -> str:
        with self._store.read() as reader:
            return str(reader.position())

    async def _stream(self, write: _Write, headers: dict[str, str], scope: Scope, receive: Receive, send: Send) -> None:
        if self._running >= MAX_DUMPS_AT_ONCE:
            message = f"{MAX_DUMPS_AT_ONCE} dumps are being written. Try again soon."
            await plain(429, message, retry_after=30)(scope, receive, send)
            return
        outlet = _ResponseFile(send, [(name.encode(), value.encode()) for name, value in headers.items()])
        self._running += 1
        try:
            failure = None if scope["method"] == "HEAD" else await self._write(write, outlet, receive)
        finally:
            self._running -= 1
        if failure is None:
            await outlet.emit(more=False)
        elif not outlet.started:
            await outage(Request(scope), failure)(scope, receive, send)
        # Otherwise the response stays unfinished, which tells the client that the dump is not whole.

    async def _write(self, write: _Write, outlet: _ResponseFile, receive: Receive) -> Exception | None:
        async def watch() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass
            outlet.abandoned = True

        async with create_task_group() as tasks:
            tasks.start_soon(watch)
            try:
                await to_thread.run_sync(write, outlet)
            except (_Abandoned, OpusgraphError) as failure:
                return failure
            finally:
                tasks.cancel_scope.cancel()
        return None

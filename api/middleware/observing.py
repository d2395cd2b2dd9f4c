"""Giving each request an id, and counting and logging how it ended."""

import asyncio
import logging
import re
import secrets
import time

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..graphql.errors import Code
from ..routes.linked.http import plain
from .forwarding import address_of, route_path
from .logs import REQUEST_ID, REQUESTS
from .metrics import Metrics
from .route_templates import Templates

MONITORING = frozenset({"/health", "/health/live", "/health/ready", "/metrics"})

_HEADER = b"x-request-id"
_ID = re.compile(rb"[\w.=:-]{1,64}")
_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "OPTIONS"})
_LOGGED_PATH = 300


class Observing:
    def __init__(self, app: ASGIApp, metrics: Metrics, templates: Templates) -> None:
        self._app = app
        self._metrics = metrics
        self._templates = templates

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began, id, path = time.perf_counter(), _id_of(scope), route_path(scope)
        status = size = 0
        scope.setdefault("state", {})  # routes leave `error_codes` and `cause` here, and copies of the scope share it
        REQUEST_ID.set(id.decode())  # not reset: the server logs a failure after this returns, in the same task

        async def watched(message: Message) -> None:
            nonlocal status, size
            if message["type"] == "http.response.start":
                status = message["status"]
                message = {**message, "headers": [*message.get("headers", ()), (_HEADER, id)]}
            size += len(message.get("body", b""))
            await send(message)

        self._metrics.in_flight.inc()
        try:
            await self._app(scope, receive, watched)
        except asyncio.CancelledError:
            if not status:
                await plain(503, "The server stopped before it could answer.")(scope, receive, watched)
            raise
        finally:
            self._metrics.in_flight.dec()
            self._note(scope, path, status or 500, time.perf_counter() - began, size)

    def _note(self, scope: Scope, path: str, status: int, seconds: float, size: int) -> None:
        codes, cause = scope["state"].get("error_codes", ()), scope["state"].get("cause")
        method = scope["method"] if scope["method"] in _METHODS else "OTHER"
        route = self._templates.of(path) or "unmatched"
        self._metrics.count(method, route, status, seconds, codes)
        failed = status >= 500 or (Code.UNAVAILABLE in codes and status != 429)
        if failed or (REQUESTS.isEnabledFor(logging.INFO) and route not in MONITORING):
            fields = {"method": method, "path": path[:_LOGGED_PATH], "route": route, "status": status}
            fields |= {"ms": round(seconds * 1000, 1), "bytes": size, "client": address_of(scope)}
            fields |= {"errors": ",".join(sorted(codes))} if codes else {}
            fields |= {"cause": cause} if failed and cause else {}
            REQUESTS.log(logging.WARNING if failed else logging.INFO, "request", extra={"fields": fields})


def _id_of(scope: Scope) -> bytes:
    """The caller's, if it has one, so that a proxy's log and ours can be joined."""
    for name, value in scope["headers"]:
        if name == _HEADER and _ID.fullmatch(value):
            return value
    return secrets.token_hex(8).encode()

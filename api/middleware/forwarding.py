"""Seeing a request as the client made it, although it came through a proxy."""

from contextlib import suppress
from urllib.parse import quote

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from ...schema.errors import OpusgraphError
from ...schema.settings import Settings, checked_prefix
from .route_templates import Templates

_LOOPBACK = ("127.0.0.1", "::1")
_SIGNS_OF_A_PROXY = frozenset(
    b"forwarded via x-real-ip x-forwarded-for x-forwarded-host x-forwarded-prefix x-forwarded-proto".split()
)


class Forwarding:
    """Afterwards `path` starts with `root_path`, as ASGI has it, whether or not the proxy took the prefix off."""

    def __init__(self, app: ASGIApp, settings: Settings, templates: Templates) -> None:
        self._app = app
        self._with_address = ProxyHeadersMiddleware(app, list(settings.trusted_proxies))  # pyright: ignore[reportArgumentType]
        self._prefix = settings.prefix
        self._templates = templates

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        peer = (scope.get("client") or ("",))[0]
        forwarded = {name: value for name, value in scope["headers"] if name in _SIGNS_OF_A_PROXY}
        scope["local"] = peer in _LOOPBACK and not forwarded
        if forwarded and peer not in self._with_address.trusted_hosts:
            forwarded = {}
        if host := forwarded.get(b"x-forwarded-host"):
            others = (header for header in scope["headers"] if header[0] != b"host")
            scope["headers"] = [(b"host", host.partition(b",")[0].strip()), *others]
        prefix = _announced(forwarded.get(b"x-forwarded-prefix")) if self._prefix is None else self._prefix
        if prefix and not scope.get("root_path"):
            if scope["path"] == prefix and not self._templates.of(prefix):
                await RedirectResponse(f"{quote(prefix)}/")(scope, receive, send)
                return
            scope.update(root_path=prefix, path=prefix + self._below(prefix, scope["path"]))
        await (self._with_address if forwarded else self._app)(scope, receive, send)  # pyright: ignore[reportArgumentType]

    def _below(self, prefix: str, path: str) -> str:
        """A prefix may be a route too: under /music, the path /music/lyrics has already lost it."""
        if not path.startswith(f"{prefix}/"):
            return path
        rest = path.removeprefix(prefix)
        return path if self._templates.of(path) and not self._templates.of(rest) else rest


def is_local(scope: Scope) -> bool:
    """From this machine, and not through a proxy."""
    return scope["local"]


def address_of(scope: Scope) -> str:
    return (scope.get("client") or ("",))[0][:64]


def route_path(scope: Scope) -> str:
    return scope["path"].removeprefix(scope.get("root_path", ""))


def _announced(header: bytes | None) -> str:
    if header:
        with suppress(OpusgraphError):
            return checked_prefix(header.decode("latin-1"))
    return ""

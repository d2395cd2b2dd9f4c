"""Styles, scripts and fonts."""

from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from .urls import STATIC, assets_version

# Some systems' tables lack these or have them wrong, and a browser refuses a module of the wrong type.
_MEDIA_TYPES = {"js": "text/javascript; charset=utf-8", "css": "text/css; charset=utf-8", "woff2": "font/woff2"}


class _Assets(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        current = scope["path_params"]["version"] == assets_version()
        response.headers["Cache-Control"] = "public, max-age=31536000, immutable" if current else "no-cache"
        response.headers["X-Content-Type-Options"] = "nosniff"
        if media_type := _MEDIA_TYPES.get(path.rpartition(".")[2]):
            response.headers["Content-Type"] = media_type
        return response


def routes() -> list[BaseRoute]:
    gzip = Middleware(GZipMiddleware, compresslevel=4)
    return [Mount("/static/{version}", _Assets(directory=STATIC), middleware=[gzip])]

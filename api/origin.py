"""The address by which a client can reach this server."""

from starlette.requests import HTTPConnection

from ..schema.settings import DEFAULT_BASE_URL


def origin_of(request: HTTPConnection, base_url: str) -> str:
    """The base URL if one was set. The default names records, but may not be where this server listens."""
    return str(request.base_url).rstrip("/") if base_url == DEFAULT_BASE_URL else base_url

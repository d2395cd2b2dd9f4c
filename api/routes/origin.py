"""The address by which a client can reach this server."""

from starlette.requests import HTTPConnection

from ...schema.settings import DEFAULT_BASE_URL, path_of


def origin_of(request: HTTPConnection, base_url: str) -> str:
    """The base URL, unless it only names records: the default does, and so does one that lacks our prefix."""
    if base_url == DEFAULT_BASE_URL or request.scope.get("root_path", "") not in ("", path_of(base_url)):
        return str(request.base_url).rstrip("/")
    return base_url

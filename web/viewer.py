"""Who is looking at a page."""

from starlette.requests import Request

from ..api.middleware.identity import COOKIE, actor_or_none, identify
from ..schema.access import Actor


def viewer_of(request: Request) -> Actor | None:
    """It is looked up once. If that fails, the error page is shown as to the public."""
    if not hasattr(request.state, "viewer"):
        request.state.viewer = None
        if COOKIE in request.cookies or "authorization" in request.headers:
            with request.app.state.store.read() as reader:
                request.state.viewer = actor_or_none(identify(request), reader)
    return request.state.viewer

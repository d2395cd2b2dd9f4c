"""The cookies that forms set."""

import secrets

from starlette.requests import Request
from starlette.responses import Response

from ..api_client import store_of
from ..urls import Urls

# It ties the sign-in form to one browser, so that another site cannot sign a visitor in as someone else.
FORM_COOKIE = "opusgraph_form"


def form_secret(request: Request) -> str:
    return request.cookies.get(FORM_COOKIE) or secrets.token_urlsafe()


def set_cookie(request: Request, response: Response, name: str, value: str, seconds: int | None = None) -> None:
    """Behind a proxy that does not say so, only the base URL tells that the browser speaks HTTPS."""
    behind_tls = store_of(request).settings.base_url.startswith(f"https://{request.url.netloc}")
    secure = request.url.scheme == "https" or behind_tls
    response.set_cookie(name, value, seconds, path=Urls(request)("/"), secure=secure, httponly=True, samesite="lax")

"""Who a request is from: the holder of a bearer token, or of a sign-in cookie."""

import hashlib
import hmac
from collections.abc import Callable

from graphql import GraphQLError
from starlette.requests import HTTPConnection

from ...graph.accounts.tokens import authenticate
from ...graph.read.reader import Reader
from ...schema.access import Actor, Purpose
from ..graphql.errors import Code, refused

COOKIE = "opusgraph_session"
CSRF_HEADER = "X-CSRF-Token"

# It raises UNAUTHENTICATED where nobody is known.
Identify = Callable[[Reader], Actor]


def bearer(token: str | None) -> Identify:
    if token:
        return _holder(token, Purpose.BEARER, "The token is not known.")
    return _holder(None, Purpose.BEARER, "This needs the header `Authorization: Bearer <token>`.")


def identify(request: HTTPConnection) -> Identify:
    """For reading, and for writing once the request has shown its CSRF token."""
    if has_bearer_token(request):
        return bearer(request.headers["authorization"].partition(" ")[2].strip())
    if cookie := request.cookies.get(COOKIE):
        return _holder(cookie, Purpose.COOKIE, "Your sign-in has ended. Sign in again.")
    return bearer(None)


def identify_writer(request: HTTPConnection) -> Identify:
    """A browser sends its cookie for any site's page, so here it counts only beside the CSRF header."""
    by_cookie = COOKIE in request.cookies and not has_bearer_token(request)
    if not by_cookie or has_csrf_token(request, request.headers.get(CSRF_HEADER, "")):
        return identify(request)
    return _holder(None, Purpose.COOKIE, f"A sign-in cookie counts only with the header `{CSRF_HEADER}`.")


def has_bearer_token(request: HTTPConnection) -> bool:
    return request.headers.get("authorization", "").lower().startswith("bearer ")


def csrf_token(request: HTTPConnection, cookie: str = COOKIE) -> str:
    """Made from the cookie, which another site cannot read. Empty without one."""
    secret = request.cookies.get(cookie)
    return token_for(secret) if secret else ""


def token_for(secret: str) -> str:
    return hmac.new(secret.encode(errors="replace"), b"csrf", hashlib.sha256).hexdigest()


def has_csrf_token(request: HTTPConnection, shown: str, cookie: str = COOKIE) -> bool:
    expected = csrf_token(request, cookie)
    return bool(expected) and hmac.compare_digest(shown.encode(errors="replace"), expected.encode())


def actor_or_none(identify: Identify, reader: Reader) -> Actor | None:
    try:
        return identify(reader)
    except GraphQLError:
        return None


def _holder(secret: str | None, purpose: Purpose, problem: str) -> Identify:
    found: list[Actor | None] = []

    def look_up(reader: Reader) -> Actor:
        if not found:
            found.append(authenticate(reader, secret, purpose) if secret else None)
        if found[0] is None:
            raise refused(Code.UNAUTHENTICATED, problem)
        return found[0]

    return look_up

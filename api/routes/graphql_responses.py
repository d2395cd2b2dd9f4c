"""A GraphQL answer as HTTP: its media type, status, compression, and who may keep it."""

import gzip

import msgspec
from starlette.requests import Request
from starlette.responses import Response

from ..graphql.errors import Code
from ..graphql.requests import NEEDS_POST, Outcome
from ..middleware.identity import COOKIE
from .linked.http import accepts_gzip, entity_tag, is_fresh
from .responses import GRAPHQL_RESPONSE, graphql_media_type

_SMALLEST_COMPRESSED = 1_000  # bytes
_COMPRESSION_LEVEL = 3
_VARY = "Accept, Accept-Encoding, Authorization, Cookie, Origin"


def graphql_response(request: Request, outcome: Outcome, proxy_seconds: int) -> Response:
    media_type, body = graphql_media_type(request), msgspec.json.encode(outcome.response)
    status = _status(outcome) if media_type == GRAPHQL_RESPONSE else 200
    headers = {"Vary": _VARY, "Cache-Control": "private, no-store", "X-Content-Type-Options": "nosniff"}
    if outcome.sequence is not None and "errors" not in outcome.response and not _has_credentials(request):
        # The digest keeps the tag true of what changes without a sequence number, and across upgrades.
        tag = 'W/"{}-{}"'.format(outcome.sequence, entity_tag(body).strip('"'))
        shared = f"public, max-age=0, s-maxage={proxy_seconds}" if proxy_seconds else "public, no-cache"
        headers |= {"ETag": tag, "Cache-Control": shared if outcome.lasting else "private, no-cache"}
        if is_fresh(request.headers, tag):
            return Response(None, 304, headers)
    if len(body) >= _SMALLEST_COMPRESSED and accepts_gzip(request.headers) and not _may_be_forged(request):
        body, headers["Content-Encoding"] = gzip.compress(body, _COMPRESSION_LEVEL, mtime=0), "gzip"
    headers |= {405: {"Allow": "POST"}, 503: {"Retry-After": "1"}}.get(status, {})
    return Response(body, status, headers, media_type)


def _status(outcome: Outcome) -> int:
    """With `application/graphql-response+json`, only a request that was run has 200."""
    if "data" in outcome.response:
        return 200
    error = outcome.response["errors"][0]
    return 405 if error["message"] == NEEDS_POST else 503 if error["extensions"]["code"] == Code.UNAVAILABLE else 400


def _has_credentials(request: Request) -> bool:
    """Even ones that are unknown today."""
    return "authorization" in request.headers or COOKIE in request.cookies


def _may_be_forged(request: Request) -> bool:
    """Another site can make a browser send such a request, and could learn an answer from its compressed size."""
    return request.method != "POST" and COOKIE in request.cookies

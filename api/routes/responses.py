"""Answers in JSON."""

import msgspec
from starlette.requests import Request
from starlette.responses import Response

from ..graphql.errors import Code
from .linked.http import negotiate

JSON = "application/json"
GRAPHQL_RESPONSE = "application/graphql-response+json"


def json_response(content: object, status: int = 200, retry_after: int = 1, media_type: str = JSON) -> Response:
    headers = {"Retry-After": str(retry_after)} if status in (429, 503) else None
    return Response(msgspec.json.encode(content), status, headers, media_type)


def unavailable(request: Request, error: Exception) -> Response:
    request.state.cause = str(error)
    return json_response({"status": "unavailable", "message": str(error)}, 503)


def graphql_refusal(request: Request, status: int, code: Code, message: str, retry_after: int = 1) -> Response:
    request.state.error_codes = {code.value}
    refusal = {"errors": [{"message": message, "extensions": {"code": code}}]}
    return json_response(refusal, status, retry_after, graphql_media_type(request))


def graphql_media_type(request: Request) -> str:
    """The newer type changes what a status means, so it is only for a client that names it."""
    accept = request.headers.get("accept", "")
    is_wanted = GRAPHQL_RESPONSE in accept.lower() and negotiate(accept, [GRAPHQL_RESPONSE, JSON]) == GRAPHQL_RESPONSE
    return GRAPHQL_RESPONSE if is_wanted else JSON

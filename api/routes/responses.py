"""Answers in JSON."""

import msgspec
from starlette.requests import Request
from starlette.responses import Response

from ..graphql.errors import Code


def json_response(content: object, status: int = 200, retry_after: int = 1) -> Response:
    headers = {"Retry-After": str(retry_after)} if status in (429, 503) else None
    return Response(msgspec.json.encode(content), status, headers, media_type="application/json")


def unavailable(request: Request, error: Exception) -> Response:
    request.state.cause = str(error)
    return json_response({"status": "unavailable", "message": str(error)}, 503)


def graphql_refusal(request: Request, status: int, code: Code, message: str, retry_after: int = 1) -> Response:
    request.state.error_codes = {code.value}
    return json_response({"errors": [{"message": message, "extensions": {"code": code}}]}, status, retry_after)

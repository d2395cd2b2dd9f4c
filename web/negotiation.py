"""Two addresses serve both people and programs: `/` and `/graphql`."""

import re

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.routing import Match, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HTML = re.compile(r"(?:^|,)\s*text/html\s*(?:,|$|;(?![^,]*\bq=0(?:\.0*)?\s*(?:,|$)))", re.IGNORECASE)


def wants_html(scope: Scope) -> bool:
    """Browsers name text/html. A program that accepts anything does not."""
    return bool(_HTML.search(Headers(scope=scope).get("accept", "")))


class PageRoute(Route):
    """It answers browsers, and leaves other requests, and any with a GraphQL query, to the API's route."""

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        match, child = super().matches(scope)
        if match is Match.FULL and wants_html(scope) and "query" not in QueryParams(scope["query_string"]):
            return match, child
        scope["negotiated"] = scope.get("negotiated") or match is Match.FULL
        return Match.NONE, {}


def vary_by_accept(app: ASGIApp) -> ASGIApp:
    """Middleware that keeps a cache from giving a browser the JSON that a program got."""

    async def respond(scope: Scope, receive: Receive, send: Send) -> None:
        async def mark(message: Message) -> None:
            if message["type"] == "http.response.start" and scope.get("negotiated"):
                MutableHeaders(scope=message).add_vary_header("Accept")
            await send(message)

        await app(scope, receive, mark)

    return respond

"""The web application and its routes."""

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from .. import __version__
from ..graph.store import Store
from ..ontology.dump import SYNTAXES
from ..schema.errors import OpusgraphError
from ..schema.settings import Settings
from .content import engravings
from .execution import schema
from .graphql_route import GraphQLRoute, json_response
from .linked import routing as linked
from .media import routing as media
from .names import routing as names


def create_app(store: Store, settings: Settings) -> Starlette:
    dump_paths = [f"/dump{syntax.suffix}" for syntax in SYNTAXES.values()]

    def index(request: Request) -> Response:
        return json_response({"opusgraph": __version__, "graphql": "/graphql", "dumps": dump_paths})

    def health(request: Request) -> Response:
        try:
            with store.read() as reader:
                reader.state()
        except OpusgraphError as error:
            return _unavailable(request, error)
        return json_response({"status": "ok"})

    schema()  # built now, so that the first request does not wait for it
    routes = [
        Route("/", index),
        Route("/health", health),
        Route("/graphql", GraphQLRoute(store, settings.base_url).respond, methods=["GET", "POST"]),
        *linked.routes(store),
        *engravings.routes(store),
        *media.routes(store),
        *names.routes(store),
    ]
    # Credentials are not allowed across origins, so another site's page reads only what the public may.
    cors = Middleware(
        CORSMiddleware,
        allow_origins=settings.cors_origins,
        allow_methods=["GET", "POST"],
        allow_headers=["*"],
        expose_headers=["ETag", "Link"],
    )
    return Starlette(
        routes=routes, exception_handlers={OpusgraphError: _unavailable}, middleware=[cors, *linked.middleware(store)]
    )


def _unavailable(request: Request, error: Exception) -> Response:
    return json_response({"status": "unavailable", "message": str(error)}, 503)

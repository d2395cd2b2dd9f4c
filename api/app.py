"""The web application and its routes."""

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from .. import __version__
from ..graph.database.deadlines import waiting_at_most
from ..graph.store import Store
from ..ontology.rdf.dump import SYNTAXES
from ..schema.errors import OpusgraphError
from ..schema.settings import Settings
from .graphql.requests import schema
from .middleware.forwarding import Forwarding
from .middleware.metrics import Metrics
from .middleware.observing import Observing
from .middleware.rates import RateLimit
from .middleware.route_templates import Templates
from .routes import engravings
from .routes.graphql import GraphQLRoute
from .routes.linked import routing as linked
from .routes.linked.sparql import BEHIND_HEADER
from .routes.media import routing as media
from .routes.probes import Probes
from .routes.reconciliation import routing as names
from .routes.responses import json_response, unavailable


class App(Starlette):
    def __init__(self, store: Store, settings: Settings) -> None:
        self.settings = settings
        self.probes = Probes(store)
        self.metrics = Metrics(store, self.probes, settings.metrics_token)
        routes = [
            Route("/", _index),
            *self.probes.routes(),
            Route("/metrics", self.metrics.respond),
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
            expose_headers=["ETag", "Link", "Retry-After", "X-Request-ID", BEHIND_HEADER],
        )
        super().__init__(
            routes=routes,
            exception_handlers={OpusgraphError: unavailable},
            middleware=[cors, Middleware(RateLimit, store, settings.rate_limit), *linked.middleware(store)],
        )
        self.state.store = store

    def build_middleware_stack(self) -> ASGIApp:
        """These two stand outside Starlette's own, so that the page of a failure has its prefix and its id too."""
        inner, templates = super().build_middleware_stack(), Templates(self.routes)
        outer = Forwarding(Observing(inner, self.metrics, templates), self.settings, templates)

        async def respond(scope: Scope, receive: Receive, send: Send) -> None:
            with waiting_at_most(self.settings.database_seconds):
                await (outer if scope["type"] == "http" else inner)(scope, receive, send)

        return respond


def create_app(store: Store, settings: Settings) -> App:
    schema()  # built now, so that the first request does not wait for it
    return App(store, settings)


def _index(request: Request) -> Response:
    root = request.scope.get("root_path", "")
    dumps = [f"{root}/dump{syntax.suffix}" for syntax in SYNTAXES.values()]
    return json_response({"opusgraph": __version__, "graphql": f"{root}/graphql", "dumps": dumps})

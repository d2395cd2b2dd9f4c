"""The SPARQL 1.1 protocol, for queries alone."""

import json

from anyio import CapacityLimiter, to_thread
from pyoxigraph import RdfFormat, parse
from starlette.requests import Request
from starlette.responses import Response

from ....graph.log.catching_up import BeingBuilt
from ....graph.store import Store
from ....ontology.rdf.concepts import CONCEPT_PATH, CONCEPTS
from ....ontology.rdf.dump import Syntax
from ....ontology.rdf.namespaces import prefixes
from ....ontology.rdf.void import describe_service, description_prefixes
from ....ontology.sparql.examples import EXAMPLES
from ....ontology.sparql.querying import READ_ONLY, Answer, Endpoint, PastLimit, QueryRefused
from . import pages
from .http import (
    BY_MEDIA_TYPE,
    FORM,
    HTML,
    Refused,
    as_asked,
    body_of,
    document,
    media_type_of,
    negotiate,
    parameters_of,
    rdf,
    rdf_type,
    suffix_of,
)

MAX_QUERIES_AT_ONCE = 3
MAX_QUERIES_WAITING = 30
BEHIND_HEADER = "X-Index-Behind"
_SHOWN_ROWS = 1_000
_JSON = "application/sparql-results+json"
_TABLES = (_JSON, "application/sparql-results+xml", "text/csv", "text/tab-separated-values")
_LINES = RdfFormat.N_TRIPLES.media_type
_GRAPHS = tuple(BY_MEDIA_TYPE)


class SparqlRoute:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._prefixes = prefixes(store.settings.base_url, store.settings.fixed_namespace)
        self._workers = CapacityLimiter(MAX_QUERIES_AT_ONCE)
        self._in_flight = 0

    async def respond(self, request: Request) -> Response:
        accept, query = request.headers.get("accept", ""), await _query_of(request)
        chosen = negotiate(accept, (*_TABLES, *_GRAPHS, HTML))
        if chosen == HTML:
            return await self._for_a_browser(request, query)
        if query is None and request.method == "POST":
            raise Refused(400, "Send a query, as the parameter `query` or as application/sparql-query.")
        if query is None:
            base_url, syntax = self._store.settings.base_url, BY_MEDIA_TYPE[negotiate(accept, _GRAPHS) or _GRAPHS[0]]
            described = describe_service(base_url)
            return await to_thread.run_sync(rdf, request, described, syntax, description_prefixes(self._store.settings))
        if chosen is None:
            raise Refused(406, f"Accept one of: {', '.join((*_TABLES, *_GRAPHS))}.")
        syntax = as_asked(request, BY_MEDIA_TYPE[negotiate(accept, _GRAPHS) or _GRAPHS[0]])
        answer = await self._run(
            query, negotiate(accept, _TABLES) or _JSON, _LINES if syntax.compact else syntax.media_type
        )
        if syntax.compact and answer.media_type == _LINES:
            return await to_thread.run_sync(self._rewritten, request, answer, syntax)
        return await to_thread.run_sync(document, request, answer.body, answer.media_type, _headers(answer))

    async def concept(self, request: Request) -> Response:
        """Only the index knows which concepts are in use."""
        path = (
            f"{CONCEPTS}{request.path_params['scheme']}/{request.path_params['name'].removesuffix(suffix_of(request))}"
        )
        syntax, query = BY_MEDIA_TYPE[rdf_type(request)], f"DESCRIBE <{self._store.settings.base_url}{path}>"
        if not CONCEPT_PATH.fullmatch(path) or not (answer := await self._run(query, _JSON, _LINES)).body:
            raise Refused(404, "Nothing in the catalogue has this concept.")
        return await to_thread.run_sync(self._rewritten, request, answer, syntax)

    def _rewritten(self, request: Request, answer: Answer, syntax: Syntax) -> Response:
        triples = (quad.triple for quad in parse(answer.body, RdfFormat.N_TRIPLES, lenient=True))
        try:
            return rdf(request, triples, syntax, self._prefixes, _headers(answer))
        except ValueError as error:
            raise Refused(406, f"{error}. Accept Turtle.") from None

    async def _run(self, query: str, table_type: str, graph_type: str) -> Answer:
        if self._in_flight >= MAX_QUERIES_AT_ONCE + MAX_QUERIES_WAITING:
            raise Refused(429, f"{MAX_QUERIES_WAITING} queries are waiting. Try again soon.")

        def ask() -> Answer:
            return self._store.service(Endpoint).query(query, table_type, graph_type)

        self._in_flight += 1
        try:
            return await to_thread.run_sync(ask, limiter=self._workers, abandon_on_cancel=True)
        except BeingBuilt as building:
            raise Refused(503, str(building)) from None
        except QueryRefused as refusal:
            # The protocol keeps 400 for bad syntax, and gives 500 for a query that the service will not finish.
            raise Refused(500 if isinstance(refusal, PastLimit) else 400, str(refusal)) from None
        finally:
            self._in_flight -= 1

    async def _for_a_browser(self, request: Request, query: str | None) -> Response:
        try:
            answer = await self._run(query, _JSON, _GRAPHS[0]) if query else None
        except Refused as refusal:
            return await to_thread.run_sync(self._page, request, query, None, refusal)
        if answer and answer.media_type != _JSON:
            return await to_thread.run_sync(document, request, answer.body, "text/plain")
        return await to_thread.run_sync(self._page, request, query, answer, None)

    def _page(self, request: Request, query: str | None, answer: Answer | None, refusal: Refused | None) -> Response:
        return pages.page(
            request,
            "sparql",
            refusal.status if refusal else 200,
            prefixes=self._prefixes,
            query=query or next(iter(EXAMPLES.values())),
            examples=EXAMPLES,
            answer=answer and json.loads(answer.body),
            problem=refusal and str(refusal),
            shown=_SHOWN_ROWS,
        )


def _headers(answer: Answer) -> dict[str, str]:
    return {} if answer.is_current else {BEHIND_HEADER: "true"}


async def _query_of(request: Request) -> str | None:
    posted = media_type_of(request) if request.method == "POST" else FORM
    parameters = await parameters_of(request)
    if posted == "application/sparql-update" or any(name == "update" for name, _ in parameters):
        raise Refused(403, READ_ONLY)
    if any(value for name, value in parameters if name in ("default-graph-uri", "named-graph-uri")):
        raise Refused(400, "The catalogue is one default graph. Leave out default-graph-uri and named-graph-uri.")
    queries = [value for name, value in parameters if name == "query"]
    if posted == "application/sparql-query":
        try:
            queries.append((await body_of(request)).decode())
        except UnicodeError:
            raise Refused(400, "The query must be in UTF-8.") from None
    elif posted != FORM:
        raise Refused(415, f"POST application/sparql-query or {FORM}.")
    if len(queries) > 1:
        raise Refused(400, "Send one query at a time.")
    return queries[0].removeprefix("\ufeff") if queries else None

"""Prometheus metrics. Every label has a fixed set of values."""

import hmac
import os
import threading
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache
from types import SimpleNamespace
from typing import Any

import psutil
from anyio import CapacityLimiter, to_thread
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, disable_created_metrics, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from prometheus_client.multiprocess import MultiProcessCollector
from starlette.requests import Request
from starlette.responses import Response

from ... import __version__
from ...content.index import ContentIndex
from ...graph.database.embedded_engine import EmbeddedEngine
from ...graph.log.following import Position
from ...graph.store import Store
from ...schema.errors import Unavailable
from ...search.index.text_index import TextIndex
from ..graphql.errors import Code
from ..routes.linked.http import plain
from ..routes.probes import Probes
from .forwarding import is_local

# prometheus_client reads it on import, and then keeps each process's values in a file there.
SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"

_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)


class Metrics:
    def __init__(self, store: Store, probes: Probes, token: str | None) -> None:
        disable_created_metrics()
        self._store = store
        self._probes = probes
        self._token = token
        self._scraping = CapacityLimiter(1)
        self._sampling = threading.Lock()
        self._sampled = {"statements": 0.0, "cpu": 0.0}
        self._process = psutil.Process()
        self._registry = CollectorRegistry()
        ours: dict[str, Any] = {"registry": self._registry, "namespace": "opusgraph"}
        summed: dict[str, Any] = {"registry": self._registry, "multiprocess_mode": "livesum"}
        requests = Counter("http_requests", "Requests answered.", ("method", "route", "status"), **ours)
        seconds = Histogram("http_request_duration_seconds", "Time to answer.", ("route",), buckets=_BUCKETS, **ours)
        errors = Counter("graphql_errors", "Answers of /graphql with an error of this code.", ("code",), **ours)
        self._requests, self._seconds = cache(requests.labels), cache(seconds.labels)
        self._errors = {code.value: errors.labels(code.value) for code in Code}
        self._statements = Counter("database_statements", "Cypher statements sent.", **ours)
        self._cpu = Counter("process_cpu_seconds", "CPU time of the server's processes.", registry=self._registry)
        self._memory = Gauge("process_resident_memory_bytes", "Memory of the server's processes.", **summed)
        self.in_flight = Gauge("opusgraph_http_requests_in_flight", "Requests being answered.", **summed)
        Gauge("opusgraph_workers", "Processes that answer requests.", **summed).set(1)

    def count(self, method: str, route: str, status: int, seconds: float, codes: Collection[str]) -> None:
        self._requests(method, route, status).inc()
        self._seconds(route).observe(seconds)
        for code in self._errors.keys() & codes:
            self._errors[code].inc()

    def sample(self) -> None:
        """Each worker calls it now and then, since a scrape reaches only one of them."""
        with self._sampling:
            now = {"statements": self._store.connection.statements, "cpu": sum(os.times()[:2])}
            self._statements.inc(max(0, now["statements"] - self._sampled["statements"]))
            self._cpu.inc(max(0, now["cpu"] - self._sampled["cpu"]))
            self._sampled = now
            self._memory.set(self._process.memory_info().rss)

    async def respond(self, request: Request) -> Response:
        if refusal := self._refusal(request):
            return refusal
        before = self._store.connection.answers
        position = await self._probes.position()
        up = self._store.connection.answers != before or position is not None
        body = await to_thread.run_sync(self._exposition, up, position, limiter=self._scraping)
        return Response(body, headers={"Content-Type": CONTENT_TYPE_PLAIN_0_0_4, "Cache-Control": "no-store"})

    def _refusal(self, request: Request) -> Response | None:
        """The token is a setting and not the catalogue's, so that metrics can be read while the database is down."""
        token = self._token
        if not token:
            advice = "Metrics are for this machine alone, until OPUSGRAPH_METRICS_TOKEN is set."
            return None if is_local(request.scope) else plain(403, advice)
        scheme, _, shown = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer" and hmac.compare_digest(shown.strip().encode(), token.encode()):
            return None
        refusal = plain(401, "Metrics need the header `Authorization: Bearer <OPUSGRAPH_METRICS_TOKEN>`.")
        refusal.headers["WWW-Authenticate"] = "Bearer"
        return refusal

    def _exposition(self, up: bool, position: Position | None) -> bytes:
        self.sample()
        counted = MultiProcessCollector(None) if SHARED_FOLDER in os.environ else self._registry
        families = [*counted.collect(), *_state_of(self._store, up, position)]
        return generate_latest(SimpleNamespace(collect=lambda: families))  # pyright: ignore[reportArgumentType]


def _state_of(store: Store, up: bool, position: Position | None) -> Iterator[Metric]:
    """What is the same for every worker, and so is read at the scrape."""
    yield _by_label("opusgraph_build_info", "The release.", "version", {__version__: 1})
    yield GaugeMetricFamily("opusgraph_database_up", "Whether the database answers.", int(up))
    if position is not None:
        epoch, sequence = position
        yield GaugeMetricFamily("opusgraph_catalogue_sequence", "The number of the latest change.", sequence)
        lags = {name: max(0, sequence - reached) for name, reached in _indexes(store, epoch)}
        yield _by_label("opusgraph_index_lag_changes", "Changes that an index has yet to take in.", "index", lags)
    if store.embedded and (engine := EmbeddedEngine(store.settings.data).process()):
        with suppress(psutil.Error):
            memory = engine.memory_info().rss
            yield GaugeMetricFamily("opusgraph_engine_resident_memory_bytes", "The embedded database's.", memory)


def _indexes(store: Store, epoch: str) -> Iterator[tuple[str, int]]:
    """How far each has come. One from before a restore must begin again."""
    text = store.service(TextIndex).reached()
    yield "search", text.sequence if text and text.epoch == epoch else 0
    with suppress(OSError, Unavailable), store.service(ContentIndex).feature_store() as feature_store:
        content = feature_store.position()
        yield "content", content[1] if content and content[0] == epoch else 0


def _by_label(name: str, description: str, label: str, values: dict[str, int]) -> Metric:
    family = GaugeMetricFamily(name, description, labels=[label])
    for labelled, value in values.items():
        family.add_metric([labelled], value)
    return family

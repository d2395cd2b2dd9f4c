"""Running a query within its limits."""

import json
import re
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...graph.store import Store
from ...schema.child_processes import PYTHON, Child
from ...schema.errors import OpusgraphError, Unavailable
from ..rdf.concepts import CONCEPTS
from ..rdf.namespaces import prefixes
from .projection import Projection

MAX_RESULT_BYTES = 100_000_000
MAX_MEMORY_BYTES = 2 << 30
IDLE_SECONDS = 20  # or a server would keep a process for each query of its busiest moment
READ_ONLY = "This endpoint is read-only. It answers SELECT, ASK, CONSTRUCT and DESCRIBE."

# These two only choose the words for a query that the parser has already refused.
_UPDATE = re.compile(r"(?im)(?:^|[>;])[ \t]*(?:insert|delete|load|clear|create|drop|copy|move|add|with)\b")
_SERVICE = re.compile(r"(?i)(?<![?$:/#_\"'])service\s*(?:silent)?\s*(?:[<?$]|[\w.-]{0,100}:)")


class QueryRefused(OpusgraphError):
    """The query is wrong, or asks for too much."""


class PastLimit(QueryRefused):
    """The query is sound, and could not be finished."""


@dataclass(frozen=True, slots=True)
class Answer:
    media_type: str
    body: bytes
    is_current: bool  # False while the index is catching up with a large change


class _Worker:
    def __init__(self) -> None:
        self.process: Any = Child([*PYTHON, "-m", f"{__package__}.worker", str(MAX_MEMORY_BYTES)])
        self.timed_out = False

    def ask(self, request: dict[str, Any]) -> tuple[dict[str, Any], bytes] | None:
        """None if the process died, or was killed for taking too long."""
        timer = threading.Timer(request["seconds"], self._time_out)
        timer.start()
        try:
            self.process.stdin.write(json.dumps(request).encode() + b"\n")
            self.process.stdin.flush()
            head = json.loads(self.process.stdout.readline())
            body = self.process.stdout.read(head["length"])
        except (OSError, ValueError):
            return None
        finally:
            timer.cancel()
            timer.join()
        return None if self.timed_out or len(body) < head["length"] else (head, body)

    def _time_out(self) -> None:
        self.timed_out = True
        self.process.kill()


class Endpoint:
    """Each query at a time has a worker to itself. One that ends well waits a while for the next."""

    def __init__(self, store: Store) -> None:
        self._settings = store.settings
        self._projection = store.service(Projection)
        self._idle: dict[_Worker, threading.Timer] = {}
        self._workers: set[_Worker] = set()
        store.closing.callback(self._close)

    def query(self, query: str, table_type: str, graph_type: str) -> Answer:
        """The answer has one of the two media types, whichever suits the form of the query."""
        settings = self._settings
        request = {"query": query, "table_type": table_type, "graph_type": graph_type}
        request |= {"prefixes": prefixes(settings.base_url, settings.fixed_namespace), "base": f"{settings.base_url}/"}
        request["concepts"] = settings.base_url + CONCEPTS
        limits = {"seconds": settings.sparql_seconds, "rows": settings.sparql_rows, "bytes": MAX_RESULT_BYTES}
        with self._projection.current() as (path, is_current):
            head, body = self._ask({**request, **limits, "store": str(path)})
        if head["outcome"] == "answered":
            return Answer(head["detail"], body, is_current)
        if head["outcome"] == "unavailable":
            raise Unavailable("The SPARQL index cannot be read. Delete the folder `sparql` to have it rebuilt.")
        refusal = PastLimit if head["outcome"] in ("rows", "bytes") else QueryRefused
        raise refusal(self._cause(head["outcome"], head["detail"][:500], query))

    def _ask(self, request: dict[str, Any]) -> tuple[dict[str, Any], bytes]:
        worker = self._worker()
        if reply := worker.ask(request):
            self._keep(worker)
            return reply
        self._discard(worker)
        if worker.timed_out:
            raise PastLimit(f"The query was stopped at the time limit of {request['seconds']:g} seconds.")
        raise PastLimit(f"The query is nested too deeply, or needs over {MAX_MEMORY_BYTES >> 30} GiB of memory.")

    def _worker(self) -> _Worker:
        """The latest to have answered, so that the others stay idle."""
        with suppress(KeyError):
            while True:
                worker, retiring = self._idle.popitem()
                retiring.cancel()
                if worker.process.poll() is None:
                    return worker
                self._discard(worker)
        self._workers.add(worker := _Worker())
        return worker

    def _keep(self, worker: _Worker) -> None:
        retiring = threading.Timer(IDLE_SECONDS, lambda: self._idle.pop(worker, None) and self._discard(worker))
        retiring.daemon = True
        self._idle[worker] = retiring
        retiring.start()

    def _discard(self, worker: _Worker) -> None:
        self._workers.discard(worker)
        worker.process.close()

    def _cause(self, outcome: str, detail: str, query: str) -> str:
        advice = "Page it with ORDER BY, LIMIT and OFFSET, or download the dump."
        if outcome == "rows":
            return f"The answer is past the limit of {self._settings.sparql_rows:,} rows. {advice}"
        if outcome == "bytes":
            return f"The answer is past the limit of {MAX_RESULT_BYTES:,} bytes. {advice}"
        if outcome == "failed":
            return f"The query cannot be run: {detail}"
        if outcome == "service" and _SERVICE.search(query):
            return "SERVICE is refused: this endpoint contacts no other."
        return READ_ONLY if _UPDATE.search(query) else f"The query is not valid SPARQL 1.1: {detail}"

    def _close(self) -> None:
        for retiring in list(self._idle.values()):
            retiring.cancel()
        for worker in list(self._workers):
            self._discard(worker)

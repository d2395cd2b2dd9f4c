"""The speed of reads and single edits. Each function times both sides of a ratio in one run, and prints nothing."""

import statistics
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from harness.servers import Server
from harness.workload import Workload

from opusgraph.api.graphql.requests import Operation, Outcome, bearer, execute
from opusgraph.graph.store import Store

PAGES = 600
WARMING_PASSES = 2
REQUESTS = 250
WARMING_REQUESTS = 80
READS = 600
EDITORS = 8
BY_HAND = (Path(__file__).parent / "page.cypher").read_text()
PAGE = """
query ($first: Int, $after: String) {
  works(first: $first, after: $after) {
    pageInfo { endCursor }
    nodes {
      id title
      parent { id title }
      sources { nodes { id title } }
      creators { role contributor { name } }
      derivatives { totalCount }
    }
  }
}
"""
# Links come last, because the search after an edit also waits for the index to follow it.
REQUEST_KINDS: Mapping[str, Callable[[Workload], float]] = {
    "search, GraphQL": Workload.search,
    "search, HTML": Workload.search_page,
    "work page, HTML": Workload.work_page,
    "prolific composer's first page, GraphQL": Workload.composers_works,
    "prolific composer's first page, HTML": Workload.composers_page,
    "link with its loop check": Workload.link,
}


class Times(NamedTuple):
    """In seconds."""

    measured: float
    baseline: float

    @property
    def ratio(self) -> float:
        return self.measured / self.baseline


def page_times(store: Store) -> Times:
    """The median of a GraphQL page of 20 works, and of the same data by hand. Each page is read both ways in turn."""
    if store.settings.cache_megabytes:
        raise ValueError("Open the store with cache_megabytes=0: the page is to be measured uncached.")
    for _ in range(WARMING_PASSES):
        _pass_over_pages(store)
    return _pass_over_pages(store)


def page_statements(store: Store, first: int) -> int:
    return _page(store, first, None).statements


def p95_by_size(small: Server, large: Server, requests: int = REQUESTS) -> dict[str, Times]:
    """For each kind of request, the large catalogue against the small. The two servers are asked in turn."""
    workloads, found = (Workload(large), Workload(small)), {}
    for name, request in REQUEST_KINDS.items():
        pairs = [[request(workload) for workload in workloads] for _ in range(WARMING_REQUESTS + requests)]
        found[name] = Times(*(_p95(times) for times in zip(*pairs[WARMING_REQUESTS:], strict=True)))
    return found


def p95_of_find(server: Server, requests: int = REQUESTS) -> Times:
    workload = Workload(server)
    pairs = [(workload.find(), workload.search()) for _ in range(WARMING_REQUESTS + requests)]
    return Times(*(_p95(times) for times in zip(*pairs[WARMING_REQUESTS:], strict=True)))


def p95_under_load(server: Server, start_load: Callable[[], subprocess.Popen[Any]], reads: int = READS) -> Times:
    """A mix of reads while a load runs and editors write, against the same mix just before.

    Nobody pauses, from the load's first commit to the end of its process.
    """
    workload, editor = Workload(server), Workload(server, seed=2)
    idle = [workload.any_read() for _ in range(2 * reads)][reads:]
    held, busy = _containers(server), []

    def keep_editing() -> int:
        edits = 0
        while load.poll() is None:
            editor.edit()
            edits += 1
        return edits

    with start_load() as load, ThreadPoolExecutor(EDITORS) as editors:
        while load.poll() is None and _containers(server) == held:
            time.sleep(0.1)
        editing = [editors.submit(keep_editing) for _ in range(EDITORS)]
        while load.poll() is None:
            busy.append(workload.any_read())
    print(
        f"{len(busy):,} reads, the longest {max(busy, default=0):.1f} s; {sum(one.result() for one in editing):,} edits"
    )
    if load.returncode or len(busy) < reads / 4:
        raise RuntimeError(f"The load ended with status {load.returncode} after {len(busy)} reads. Give it more.")
    return Times(_p95(busy), _p95(idle))


def _pass_over_pages(store: Store) -> Times:
    cursor, last_id, ours, theirs = None, "", [], []
    for _ in range(PAGES):
        start = time.perf_counter()
        works = _page(store, 20, cursor).response["data"]["works"]
        middle = time.perf_counter()
        with store.read() as reader:
            rows = reader.runner.rows(BY_HAND, after=last_id, limit=20)
        theirs.append(time.perf_counter() - middle)
        ours.append(middle - start)
        if [row[0] for row in rows] != [work["id"] for work in works["nodes"]]:
            raise RuntimeError("The two ways of reading a page disagree.")
        cursor, last_id = (works["pageInfo"]["endCursor"], rows[-1][0]) if len(rows) == 20 else (None, "")
    return Times(statistics.median(ours), statistics.median(theirs))


def _page(store: Store, first: int, after: str | None) -> Outcome:
    outcome = execute(store, "http://localhost", Operation(PAGE, {"first": first, "after": after}), bearer(None))
    if "errors" in outcome.response:
        raise RuntimeError(outcome.response["errors"])
    return outcome


def _containers(server: Server) -> int:
    return server.ask("{ containers { totalCount } }")["totalCount"]


def _p95(times: Sequence[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]

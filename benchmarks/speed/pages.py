"""How long pages take, and whether the graph browser opens a prolific composer as quickly as a minor one.

python benchmarks/measure.py pages [DATA]

With DATA, a data folder, it also times each kind of page there. It needs Chromium on the PATH.
"""

import shutil
import socket
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import httpx
import uvicorn
from playwright.sync_api import Page, sync_playwright

from opusgraph.graph.edit import creating
from opusgraph.graph.store import Store, open_store
from opusgraph.graph.write.unit import Unit
from opusgraph.schema.settings import Settings
from opusgraph.schema.values import Contribution
from opusgraph.web.app import create_app

OEUVRES = (20, 5_000)
RUNS = 15
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--no-first-run"]


@contextmanager
def site(data: Path) -> Iterator[tuple[Store, str]]:
    uncached = Settings(data=data, cache_megabytes=0)
    with open_store(uncached) as store, socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        server = uvicorn.Server(uvicorn.Config(create_app(store, store.settings), log_level="warning", lifespan="off"))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield store, f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


def median_ms(visit: Callable[[str], object], paths: list[str]) -> float:
    """Each path is visited once beforehand, to warm the engine."""
    times = []
    for path in paths * 2:
        started = time.perf_counter()
        visit(path)
        times.append(time.perf_counter() - started)
    return 1_000 * statistics.median(times[len(paths) :])


def compose(works: int, unit: Unit) -> str:
    composer = creating.create_contributor(unit, {"name": f"Composer of {works}"})
    for number in range(works):
        creating.create_work(unit, {"title": f"Cantata no. {number}", "creators": [Contribution(composer, "composer")]})
    return composer


def open_graph(page: Page, address: str) -> None:
    page.goto(address)
    page.wait_for_function("() => document.querySelector('#outline .more')")


def time_the_graph_browser() -> None:
    with tempfile.TemporaryDirectory() as folder, site(Path(folder)) as (store, address), sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET).new_page()
        composers = [store.write("benchmark", "Compose", partial(compose, works)) for works in OEUVRES]
        times = [median_ms(partial(open_graph, page), [f"{address}/graph?focus={id}"] * RUNS) for id in composers]
    for works, took in zip(OEUVRES, times, strict=True):
        print(f"graph of a composer of {works:,} works: {took:.0f} ms ({took / times[0]:.2f} of the first)")


def time_the_pages(data: Path) -> None:
    with site(data) as (_, address), httpx.Client(base_url=address, trust_env=False, timeout=600) as client:

        def records(kind: str) -> list[str]:
            answer = client.post("/graphql", json={"query": f"{{ {kind}(first: {RUNS}) {{ nodes {{ id }} }} }}"})
            return [f"/{kind}/{node['id']}" for node in answer.json()["data"][kind]["nodes"]]

        pages = {kind: records(kind) for kind in ("works", "containers", "contributors")}
        pages |= {path: [path] * RUNS for path in ("/", "/search?q=piano", "/find?creator=bach", "/browse/titles")}
        for name, paths in pages.items():
            took = median_ms(lambda path: client.get(path, headers={"Accept": "text/html"}).raise_for_status(), paths)
            print(f"{name}: {took:.0f} ms")


if __name__ == "__main__":
    time_the_graph_browser()
    if sys.argv[1:]:
        time_the_pages(Path(sys.argv[1]))

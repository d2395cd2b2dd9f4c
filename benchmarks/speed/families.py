"""`descendants` and `allDerivatives` on a ladder of diamonds, against a plain page of works."""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from harness.engines import ENGINES

from opusgraph.api.graphql.requests import Operation, bearer, execute
from opusgraph.graph.store import Store, open_store
from opusgraph.schema.entities import Work

DIAMONDS = 40
ROUNDS = 100
TARGET = 3
PAGE = "{ totalCount nodes { id title } }"
PLAIN = f"{{ works {PAGE} }}"
FIELDS = ("descendants", "allDerivatives", "allDerivatives(includeParts: true)")


def ladder() -> Iterator[Work]:
    """2 ** 40 ways lead from its foot to its top. Each work is also a part of its first source."""

    def work(id: str, *sources: str) -> Work:
        return Work(id=id, title=id, sources=sources, parent=sources[0], order=1.0)

    yield Work(id="wtop0")
    for step in range(DIAMONDS):
        yield from (work(f"w{side}{step}", f"wtop{step}") for side in "lr")
        yield work(f"wtop{step + 1}", f"wl{step}", f"wr{step}")


def seconds(store: Store, query: str) -> float:
    start = time.perf_counter()
    response = execute(store, "http://localhost", Operation(query), bearer(None)).response
    if "errors" in response:
        raise RuntimeError(response["errors"])
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", choices=ENGINES, default="embedded")
    engine = ENGINES[parser.parse_args().engine]
    queries = [PLAIN, *(f'{{ work(id: "wtop0") {{ {field} {PAGE} }} }}' for field in FIELDS)]
    with (
        tempfile.TemporaryDirectory() as folder,
        engine(Path(folder, "data")) as settings,
        open_store(settings) as store,
    ):
        store.write("Benchmark", "Make a ladder", lambda unit: [unit.put(work) for work in ladder()])
        rounds = [[seconds(store, query) for query in queries] for _ in range(2 * ROUNDS)][ROUNDS:]
    plain, *times = map(statistics.median, zip(*rounds, strict=True))
    for field, took in zip(FIELDS, times, strict=True):
        print(f"{field}: {took / plain:.2f} ({took * 1000:.1f} / {plain * 1000:.1f} ms)")
    return int(max(times) > TARGET * plain)


if __name__ == "__main__":
    sys.exit(main())

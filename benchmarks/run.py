"""Speed targets, as ratios within one run. Exits 1 if any is missed.

python benchmarks/run.py [MARC_FILE ...]
"""

import logging
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import pymarc
from catalogue import write_catalogue

from opusgraph.api.execution import Operation, Outcome, bearer, execute
from opusgraph.graph.store import Store, open_store
from opusgraph.loaders.files import find_sources
from opusgraph.loaders.pipeline import LoadOptions, load
from opusgraph.loaders.report import Report
from opusgraph.schema.settings import Settings

LOAD_TARGET = 15
PAGE_TARGET = 5
MADE_UP_RECORDS = 20_000
LOADS = 5
PARSES = 2
PAGES = 300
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


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def parse_with_pymarc(paths: list[Path]) -> None:
    for path in paths:
        with path.open("rb") as file:
            if file.read(200).lstrip().startswith(b"<"):
                pymarc.map_xml(lambda record: None, str(path))
            else:
                file.seek(0)
                for _ in pymarc.MARCReader(file, hide_utf8_warnings=True):
                    pass


def time_one_load(data: Path, paths: list[Path]) -> tuple[float, float]:
    """Seconds to load into a new engine, and to parse. Parses go before and after, since a machine's speed drifts."""
    with open_store(Settings(data=data)) as store:
        report = Report()
        before = [seconds(lambda: parse_with_pymarc(paths)) for _ in range(PARSES)]
        loading = seconds(lambda: load(store, find_sources(paths, None, report), report, LoadOptions()))
        after = [seconds(lambda: parse_with_pymarc(paths)) for _ in range(PARSES)]
    if not report.created:
        sys.exit("No record was loaded.")
    return loading, statistics.median(before + after)


def measure_load(folders: list[Path], paths: list[Path]) -> bool:
    rounds = sorted((time_one_load(data, paths) for data in folders), key=lambda times: times[0] / times[1])
    ratios = ", ".join(f"{loading / parsing:.1f}" for loading, parsing in rounds)
    loading, parsing = rounds[len(rounds) // 2]
    return verdict(
        f"Load: {loading:.1f} s; pymarc {parsing:.2f} s (median of {ratios})", loading / parsing, LOAD_TARGET
    )


def ask(store: Store, first: int, after: str | None) -> Outcome:
    outcome = execute(store, "http://localhost", Operation(PAGE, {"first": first, "after": after}), bearer(None))
    if "errors" in outcome.response:
        sys.exit(str(outcome.response))
    return outcome


def measure_page(store: Store) -> bool:
    """Each page is read both ways in turn, twice over: the first pass only warms the engine."""
    for _ in range(2):
        cursor, last_id, ours, theirs = None, "", [], []
        for _ in range(PAGES):
            start = time.perf_counter()
            works = ask(store, 20, cursor).response["data"]["works"]
            middle = time.perf_counter()
            with store.read() as reader:
                rows = reader.runner.rows(BY_HAND, after=last_id, limit=20)
            ours.append(middle - start)
            theirs.append(time.perf_counter() - middle)
            if [row[0] for row in rows] != [work["id"] for work in works["nodes"]]:
                sys.exit("The two ways of reading a page disagree.")
            cursor, last_id = (works["pageInfo"]["endCursor"], rows[-1][0]) if len(rows) == 20 else (None, "")
    graphql, cypher = statistics.median(ours), statistics.median(theirs)
    return verdict(
        f"Page of 20 works: {graphql * 1000:.1f} ms; Cypher {cypher * 1000:.1f} ms", graphql / cypher, PAGE_TARGET
    )


def measure_statements(store: Store) -> bool:
    few, many = (ask(store, first, None).statements for first in (20, 100))
    return verdict(f"Statements: {many} for 100 works; {few} for 20", many / few, 1)


def verdict(what: str, ratio: float, target: float) -> bool:
    print(f"{what}. Ratio {ratio:.1f}, target {target}: {'met' if ratio <= target else 'MISSED'}", flush=True)
    return ratio <= target


def main(paths: list[Path]) -> int:
    logging.getLogger("pymarc").setLevel(logging.CRITICAL)
    warnings.simplefilter("ignore", pymarc.exceptions.BadSubfieldCodeWarning)
    with tempfile.TemporaryDirectory() as folder:
        if not paths:
            paths = [Path(folder, "made-up.mrc")]
            write_catalogue(paths[0], MADE_UP_RECORDS)
        folders = [Path(folder, str(number)) for number in range(LOADS)]
        loaded_in_time = measure_load(folders, paths)
        with open_store(Settings(data=folders[-1])) as store:
            return 0 if all([loaded_in_time, measure_page(store), measure_statements(store)]) else 1


if __name__ == "__main__":
    sys.exit(main([Path(argument) for argument in sys.argv[1:]]))

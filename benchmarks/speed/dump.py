"""The dump's speed and memory targets, as ratios within one run. Exits 1 if either is missed.

python benchmarks/measure.py dump [FILE_OR_FOLDER ...]

Speed is measured on these records, else on made-up ones. Memory needs two sizes, and so always uses made-up ones.
rdflib's time grows with the square of the number of nodes, so a small catalogue is the harder test: give it a few
thousand records at most.
"""

import io
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil
from harness.catalogue import write_catalogue

from opusgraph.graph.store import Store, open_store
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.pipeline import load
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.report import Report
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from opusgraph.ontology.rdf.rdflib_graph import graph_of
from opusgraph.schema.settings import DEFAULT_BASE_URL, Settings

SPEED_TARGET = 2
MEMORY_TARGET = 1.5
SMALL, LARGE = 2_000, 20_000  # records
ROUNDS = 3


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def fill(store: Store, paths: list[Path]) -> None:
    report = Report()
    if not load(store, find_inputs(paths, None, report), report, LoadOptions()).created:
        sys.exit("No record was loaded.")


def measure_speed(store: Store) -> bool:
    """The two take turns, since a machine's speed drifts."""
    graph = graph_of(store, DEFAULT_BASE_URL)
    rounds = [
        (
            seconds(lambda: write_dump(store, DEFAULT_BASE_URL, SYNTAXES["turtle"], io.BytesIO())),
            seconds(lambda: graph.serialize(io.BytesIO(), format="turtle")),
        )
        for _ in range(ROUNDS)
    ]
    ours, theirs = (statistics.median(times) for times in zip(*rounds, strict=True))
    what = f"Turtle, {len(graph):,} triples: {ours:.1f} s from the store; rdflib {theirs:.1f} s from memory"
    return verdict(what, theirs / ours, f"at least {SPEED_TARGET}", theirs / ours >= SPEED_TARGET)


def peak_megabytes(store: Store, output: Path) -> float:
    """Of the `export` command's process. The engine is another, with a heap of its own."""
    arguments = ["export", "--data", str(store.settings.data), "-o", str(output)]
    process, peak = psutil.Popen([sys.executable, "-P", "-m", "opusgraph", *arguments]), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.005)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, arguments)
    return peak / 1e6


def verdict(what: str, ratio: float, target: str, met: bool) -> bool:
    print(f"{what}. Ratio {ratio:.2f}, target {target}: {'met' if met else 'MISSED'}", flush=True)
    return met


def main(paths: list[Path]) -> int:
    peaks, verdicts = [], []
    with tempfile.TemporaryDirectory() as folder:
        for records in (SMALL, LARGE):
            write_catalogue(made_up := Path(folder, f"{records}.mrc"), records)
            with open_store(Settings(data=Path(folder, str(records)))) as store:
                fill(store, [made_up])
                peaks.append(peak_megabytes(store, Path(folder, "dump.ttl")))
                if records == SMALL and not paths:
                    verdicts.append(measure_speed(store))
        what = f"Peak memory: {peaks[0]:.0f} MB for {SMALL:,} records; {peaks[1]:.0f} MB for {LARGE:,}"
        verdicts.append(verdict(what, ratio := peaks[1] / peaks[0], f"at most {MEMORY_TARGET}", ratio <= MEMORY_TARGET))
        if paths:
            with open_store(Settings(data=Path(folder, "given"))) as store:
                fill(store, paths)
                verdicts.append(measure_speed(store))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main([Path(argument) for argument in sys.argv[1:]]))

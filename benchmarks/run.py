"""The speed and memory targets, each as a ratio of two measurements in one run. Exits 1 if any is missed."""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from harness.catalogue import write_catalogue
from harness.engines import ENGINES
from harness.results import Result, plot, table
from harness.servers import serving
from speed import reading
from speed.loading import parsing_seconds, run_check, run_load, start_load

from opusgraph.graph.store import open_store
from opusgraph.schema.entities import Container
from opusgraph.schema.settings import Settings

LARGE = 425_000
SMALLER_BY = 10
ADDED_RECORDS = 5_000  # by the load that reads are timed against
SINGLE_RECORDS = 3
BY_SIZE = {"search, GraphQL": 1.3, "work page, HTML": 1.3}
_MEGABYTE = 1 << 20


@dataclass(frozen=True, slots=True)
class Run:
    engine: str
    folder: Path

    def on_real_records(self, paths: Sequence[Path], rounds: int) -> Iterator[Result]:
        """Each load is set against parses just before and after it, since a machine's speed drifts."""
        loads = []
        for number in range(rounds):
            with self._catalogue(f"real-{number}") as settings:
                before = parsing_seconds(paths)
                seconds = run_load(settings, paths).seconds
                parsing = statistics.mean([before, parsing_seconds(paths)])
                loads.append(Result(self.engine, "Load of real MARC, against pymarc", 8, seconds, parsing, "s"))
                if len(loads) == rounds:
                    yield sorted(loads, key=lambda load: load.ratio)[rounds // 2]
                    yield self._page(settings, "real")

    def at_scale(self, records: int, requests: int) -> Iterator[Result]:
        """Catalogues that an earlier run has kept are not loaded again."""
        with self._catalogue("small") as small, self._catalogue("large") as large:
            if not large.data.exists():
                yield from self._loads(small, large, records)
            yield self._page(large, "large")
            yield from self._served(small, large, requests)
            yield self._one_more(small, large)
            print(f"{self.engine}: {run_check(large)}", flush=True)

    def _loads(self, small: Settings, large: Settings, records: int) -> Iterator[Result]:
        fewer = records // SMALLER_BY
        files = [_generated(self.folder, count) for count in (fewer, records)]
        short, long = run_load(small, files[:1]), run_load(large, files[1:])
        each = reading.Times(long.seconds / records, short.seconds / fewer)
        yield self._in_milliseconds("Load time per record, large against small", 1.15, each)
        peaks = (long.peak_bytes / _MEGABYTE, short.peak_bytes / _MEGABYTE)
        yield Result(self.engine, "Peak memory of the loader, large against small", 1.3, *peaks, "MiB")

    def _one_more(self, small: Settings, large: Settings) -> Result:
        """The same records go into both, one to a command."""
        first = _first_unloaded(large)
        files = [_generated(self.folder, 1, number) for number in range(first, first + SINGLE_RECORDS)]
        pairs = [[run_load(settings, [file]).seconds for settings in (large, small)] for file in files]
        times = map(statistics.median, zip(*pairs, strict=True))
        return Result(self.engine, "One new record loaded, large against small", 1.5, *times, "s")

    def _catalogue(self, name: str) -> AbstractContextManager[Settings]:
        return ENGINES[self.engine](self.folder / f"{self.engine}-{name}")

    def _page(self, settings: Settings, catalogue: str) -> Result:
        with open_store(settings) as store:
            if reading.page_statements(store, 100) != reading.page_statements(store, 20):
                raise SystemExit("A longer page takes more statements.")
            times = reading.page_times(store)
        return self._in_milliseconds(f"Page of 20 works, against Cypher, {catalogue} catalogue", 2, times)

    def _served(self, small: Settings, large: Settings, requests: int) -> Iterator[Result]:
        with serving(large) as large_server:
            with serving(small) as small_server:
                for name, times in reading.p95_by_size(small_server, large_server, requests).items():
                    yield self._in_milliseconds(f"p95, large against small: {name}", BY_SIZE.get(name, 1.5), times)
            times = reading.p95_of_find(large_server, requests)
            yield self._in_milliseconds("p95 of `find`, against a search, large catalogue", 3, times)
            more = _generated(self.folder, ADDED_RECORDS, _first_unloaded(large))
            times = reading.p95_under_load(large_server, lambda: start_load(large, more))
            yield self._in_milliseconds(
                f"p95 of reads during a load with {reading.EDITORS} editors, against idle", 3, times
            )

    def _in_milliseconds(self, measure: str, target: float, times: reading.Times) -> Result:
        return Result(self.engine, measure, target, times.measured * 1000, times.baseline * 1000, "ms")


def _first_unloaded(settings: Settings) -> int:
    with open_store(settings) as store, store.read() as reader:
        return reader.count(Container)


def _generated(folder: Path, records: int, first: int = 0) -> Path:
    path = folder / f"{first}-{records}.mrc"
    if not path.exists():
        write_catalogue(unfinished := path.with_suffix(".part"), records, first=first)
        unfinished.rename(path)
    return path


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("marc", nargs="*", type=Path, help="real files or folders, in ISO 2709 or MARCXML")
    parser.add_argument("--engine", choices=ENGINES, action="append", help="default: both")
    parser.add_argument("--records", type=int, default=LARGE, help="in the large catalogue; 0 does without")
    parser.add_argument("--rounds", type=int, default=3, help="loads of the real files, of which the median counts")
    parser.add_argument("--requests", type=int, default=reading.REQUESTS, help="behind each p95")
    parser.add_argument("--plot", type=Path, default=Path("benchmarks.png"))
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="make the files and catalogues here, and keep them")
    return parser.parse_args()


def _measure(arguments: argparse.Namespace, folder: Path) -> Iterator[Result]:
    for run in (Run(engine, folder) for engine in arguments.engine or ENGINES):
        if arguments.marc and (kept := [*folder.glob(f"{run.engine}-real-*")]):
            raise SystemExit(f"{kept[0]} is of an earlier run, and cannot be used again. Remove it.")
        yield from run.on_real_records(arguments.marc, arguments.rounds) if arguments.marc else ()
        yield from run.at_scale(arguments.records, arguments.requests) if arguments.records else ()


def main() -> int:
    arguments, results = _arguments(), []
    with tempfile.TemporaryDirectory(prefix="opusgraph-") as scratch:
        (folder := (arguments.keep or Path(scratch)).resolve()).mkdir(parents=True, exist_ok=True)
        for result in _measure(arguments, folder):
            print(f"{result.engine}: {result.measure}: {result}", flush=True)
            results.append(result)
    if not results:
        sys.exit("There is nothing to measure. Name some MARC files, or leave out --records 0.")
    plot(results, arguments.plot)
    print(f"\n{table(results)}\n\nThe plot is in {arguments.plot}.")
    return 0 if all(result.is_met for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())

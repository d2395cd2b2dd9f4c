"""How long the merge of a work with very many parts holds up other writes, against the making of those parts."""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from harness.engines import ENGINES

from opusgraph.graph.edit.merging import merge_works
from opusgraph.graph.log.undo import undo
from opusgraph.graph.store import Store, open_store
from opusgraph.graph.write.unit import Unit
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.pipeline import load_bytes

from .editing import faults

TARGET = 1


def record(whole: str, part: int) -> str:
    heading = f"=100  1\\$aZimmer, Ada,$d1800-1870\n=240  10$a{whole}.$pCanto {part}\n=245  10$aCanto {part}"
    return f"=LDR  00000ncm\\a2200000\\i\\4500\n=001  {whole}-{part}\n{heading}\n\n"


def seconds(store: Store, work: Callable[[Unit], object]) -> float:
    started = time.perf_counter()
    store.write("Benchmark", "Edit", work)
    return time.perf_counter() - started


def measure(store: Store, parts: int) -> bool:
    """Every tenth part has a twin in the work that is kept."""
    records = [*(record("Hymnal", n) for n in range(parts)), *(record("Psalter", n) for n in range(0, parts, 10))]
    started = time.perf_counter()
    load_bytes(store, "parts.mrk", "".join(records).encode(), LoadOptions())
    loading = time.perf_counter() - started
    with store.read() as reader:
        ids = dict(reader.runner.rows("MATCH (w:Work) WHERE w.title IN ['Hymnal', 'Psalter'] RETURN w.title, w.id"))
    merging = seconds(store, lambda unit: merge_works(unit, ids["Psalter"], ids["Hymnal"]))
    found = faults(store)
    undoing = seconds(store, lambda unit: undo(unit, str(unit.sequence - 1)))
    print(f"Loading {loading:.1f} s; merging {merging:.1f} s ({merging / loading:.2f}); undoing {undoing:.1f} s")
    print(f"Faults: {found[:10]}")
    return not found and merging / loading <= TARGET


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", choices=ENGINES, default="embedded")
    parser.add_argument("--parts", type=int, default=5_000)
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        ENGINES[options.engine](Path(folder, "data")) as settings,
        open_store(settings) as store,
    ):
        return 0 if measure(store, options.parts) else 1


if __name__ == "__main__":
    sys.exit(main())

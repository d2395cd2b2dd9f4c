"""A page of the feed when it is as long as that of 425,000 records, against a page of a short one."""

import argparse
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from harness.engines import ENGINES

from opusgraph.graph.feed.entries import PAGE_SIZE, Act, Activity, append
from opusgraph.graph.store import Store, open_store
from opusgraph.ontology.change_discovery import Feed
from opusgraph.schema.entities import Work

SHORT, LONG = 10, 8_500  # pages: ten activities for each record
PAGES_AT_ONCE = 170
ROUNDS = 40
TARGET = 2


def lengthen(store: Store, pages: int) -> None:
    page = [Activity(Act.UPDATE, Work.new_id()) for _ in range(PAGE_SIZE)]
    for done in range(0, pages, PAGES_AT_ONCE):
        store.write_unlogged(partial(append, activities=page * min(PAGES_AT_ONCE, pages - done)))


def seconds(feed: Feed, pages: int) -> float:
    """The median for pages from all over the feed, once the engine is warm."""
    times = []
    for turn in range(2 * ROUNDS):
        start = time.perf_counter()
        page = feed.page(turn * 997 % pages)
        times.append(time.perf_counter() - start)
        if not page or len(page["orderedItems"]) != PAGE_SIZE:
            raise RuntimeError("A page is not whole.")
    return statistics.median(times[ROUNDS:])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", choices=ENGINES, default="embedded")
    engine = ENGINES[parser.parse_args().engine]
    with (
        tempfile.TemporaryDirectory() as folder,
        engine(Path(folder, "data")) as settings,
        open_store(settings) as store,
    ):
        feed = Feed(store, settings.base_url)
        lengthen(store, SHORT)
        short = seconds(feed, SHORT)
        lengthen(store, LONG - SHORT)
        long = seconds(feed, LONG)
    print(f"{LONG * PAGE_SIZE:,} activities: {long / short:.2f} ({long * 1000:.1f} / {short * 1000:.1f} ms)")
    return int(long > TARGET * short)


if __name__ == "__main__":
    sys.exit(main())

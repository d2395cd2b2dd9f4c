"""How often a known work is in the top five. Exits 1 if the target is missed.

python benchmarks/measure.py search_known_items (MARC_PATH ... | DATA_FOLDER) [--misses] [--seed N]
"""

import argparse
import sys
from pathlib import Path

from harness.search_catalogue import KnownItems, ask, catalogue_of

from opusgraph.graph.store import Store
from opusgraph.schema.entities import Work
from opusgraph.search.index.fields import all_of, has
from opusgraph.search.index.text_index import TextIndex
from opusgraph.search.query.works import WorkSearch

TARGET = 0.95
WORKS = 500
TOP = "query ($text: String!) { search(query: $text, first: 5) { totalCount nodes { work { id title } } } }"


def standing_for(store: Store, items: KnownItems, work: Work, text: str) -> set[str]:
    """The work if it is a hit, else the hits above it through matching parents and sources."""
    with store.read(public=True) as reader:
        search = WorkSearch(store.service(TextIndex).lookup(reader), text)
    hits, met, waiting = set(), set(), [work.id]
    while waiting:
        for id in search.matching([waiting.pop()]) - met:
            met.add(id)
            if search.lookup.count(all_of([search.hits, has("id", id)])):
                hits.add(id)
            else:
                waiting += filter(None, [items.works[id].parent, *items.works[id].sources])
    return hits


def measure(store: Store, items: KnownItems, sample: list[tuple[Work, str]], show_misses: bool) -> tuple[float, float]:
    """The shares of the sample that come in the top five, and first."""
    in_top = first = 0
    for work, text in sample:
        found, wanted = ask(store, TOP, text=text), standing_for(store, items, work, text)
        right = [hit["work"]["id"] in wanted for hit in found["nodes"]]
        in_top, first = in_top + any(right), first + any(right[:1])
        if show_misses and not any(right):
            print(
                f"  {text!r} misses {work.title[:70]!r}{'' if wanted else ', unmatched,'} among {found['totalCount']}"
            )
    return in_top / len(sample), first / len(sample)


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--misses", action="store_true")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with catalogue_of(options.paths) as store:
        items = KnownItems(store)
        top, first = measure(store, items, items.sample(WORKS, options.seed, with_composer=True), options.misses)
        verdict = "met" if top >= TARGET else "MISSED"
        print(f"Works with a composer: {top:.1%} in the top five, {first:.1%} first. Target {TARGET:.0%}: {verdict}")
        every, first = measure(store, items, items.sample(WORKS, options.seed, with_composer=False), options.misses)
        print(f"All works, anonymous ones too: {every:.1%} in the top five, {first:.1%} first.")
    return 0 if top >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())

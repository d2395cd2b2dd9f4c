"""Each kind of search in a large catalogue against a small one, at p95, and what bounds the ratio.

python benchmarks/measure.py search_scale SMALL_DATA_FOLDER LARGE_DATA_FOLDER [--cpu]
"""

import argparse
import random
import statistics
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from harness.search_catalogue import ask, catalogue_of

from opusgraph.graph.store import Store
from opusgraph.schema.entities import Contributor, Work
from opusgraph.search.index.fields import among, has
from opusgraph.search.index.text_index import TextIndex
from speed.search_speed import FIELDS, SEARCH

QUERIES = 20  # of each kind, all different
KNOWN_ITEMS = 50
PASSES = 2

Clock = Callable[[], float]

_VALUES = " ".join(f"{name} {{ label count }}" for name in ("creators", "formats", "keys", "genres", "decades"))
_WORKS = f"totalCount nodes {{ work {{ {FIELDS} }} }}"
_FACETS = f"search(query: $text) {{ {_WORKS} facets {{ {_VALUES} }} }}"
_FOUND = f"step candidates {{ nodes {{ roles }} }} works {{ {_WORKS} }} holdings {{ totalCount }}"


def _query(field: str) -> str:
    return f"query ($text: String!) {{ {field} }}"


def _find(field: str) -> str:
    return _query(f"find(query: {{{field}: $text}}) {{ {_FOUND} }}")


class Questions:
    """Drawn from a catalogue's own index."""

    def __init__(self, store: Store) -> None:
        with store.read(public=True) as reader:
            self._lookup = lookup = store.service(TextIndex).lookup(reader)
        common = (word for word, _ in lookup.searcher.terms_with_prefix("text", "", limit=20 * QUERIES))
        self.words = [word for word in common if word.isalpha() and len(word) > 3][:QUERIES]
        prolific = list(lookup.tallies(lookup.every(Work), ["creator"], QUERIES)[0])
        self.composers = [self._surname(id) for id in prolific]
        works = [one for id in prolific for one in lookup.outlines(lookup.every(Work, has("creator", id)), 100)]
        drawn = random.Random(1).sample([work for work in works if work.creators], KNOWN_ITEMS)
        self.known = [self._known_item(work) for work in drawn]

    def bare_count(self, clock: Clock, word: str) -> float:
        """The seconds in which Tantivy counts one word's works, with no prefix, folding or ranking."""
        return _seconds(clock, lambda: self._lookup.count(self._lookup.every(Work, has("text", word))))

    def _surname(self, id: str) -> str:
        return self._lookup.outlines(self._lookup.every(Contributor, among("id", [id])), 1)[0].names[0].split(",")[0]

    def _known_item(self, work: Any) -> str:
        surname = self._surname(work.creators[0].contributor)
        return " ".join([surname, *work.title.split()[:2], *map(str, work.numbers[:1])])


KINDS: dict[str, tuple[str, Callable[[Questions], Sequence[str]]]] = {
    "Known items of prolific composers": (SEARCH, lambda asked: asked.known),
    "A prolific composer's surname": (SEARCH, lambda asked: asked.composers),
    "The commonest words": (SEARCH, lambda asked: asked.words),
    "The same, with facets": (_query(_FACETS), lambda asked: asked.words),
    "A misspelt surname": (
        _query("search(query: $text) { correction }"),
        lambda asked: [name[:2] + "q" + name[3:] for name in asked.composers],
    ),
    "`suggest`, one letter": (_query("suggest(text: $text) { label }"), lambda _: ascii_lowercase),
    "`browseTitles` from a letter": (
        _query(f"browseTitles(startAt: $text) {{ totalCount nodes {{ {FIELDS} }} }}"),
        lambda _: ascii_lowercase,
    ),
    "`find`, a prolific creator": (
        _find("creator"),
        lambda asked: asked.composers,
    ),
    "`find`, a common word of works": (_find("work"), lambda asked: asked.words),
    "`find`, a common keyword": (
        _find("keyword"),
        lambda asked: asked.words[:3],
    ),
}


def _seconds(clock: Clock, work: Callable[[], object]) -> float:
    """The quickest of a few tries, so that what else the machine does counts little."""
    times = []
    for _ in range(PASSES):
        started = clock()
        work()
        times.append(clock() - started)
    return min(times)


def _row(name: str, pairs: Sequence[Sequence[float]]) -> str:
    sides = zip(*pairs, strict=True)
    small, large = (statistics.quantiles(times, n=20, method="inclusive")[-1] * 1000 for times in sides)
    return f"| {name} | {small:,.1f} ms | {large:,.1f} ms | {large / small:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("folders", type=Path, nargs=2)
    parser.add_argument("--cpu", action="store_true", help="time this process's CPU, which leaves out the engine")
    options = parser.parse_args()
    folders, clock = options.folders, time.process_time if options.cpu else time.perf_counter
    with catalogue_of(folders[:1]) as small, catalogue_of(folders[1:]) as large:
        stores = (small, large)
        questions = [Questions(store) for store in stores]
        print("| Search | Small | Large | Ratio |\n| --- | --- | --- | --- |")
        for name, (query, texts_of) in KINDS.items():
            pairs = [
                [_seconds(clock, partial(ask, one, query, text=text)) for one, text in zip(stores, texts, strict=True)]
                for texts in zip(*map(texts_of, questions), strict=False)
            ]
            print(_row(name, pairs), flush=True)
        counts = zip(*([asked.bare_count(clock, word) for word in asked.words] for asked in questions), strict=False)
        print(_row("Tantivy's bare count of the commonest words", list(counts)))


if __name__ == "__main__":
    main()

"""The time of a search over that of a plain page with the same fields, at p95. Exits 1 if the target is missed.

python benchmarks/measure.py search_speed [MARC_PATH ... | DATA_FOLDER]
"""

import statistics
import sys
import time
from collections import Counter
from itertools import cycle, islice
from pathlib import Path

from harness.search_catalogue import KnownItems, ask, catalogue_of

from opusgraph.graph.store import Store
from opusgraph.music.text import words

TARGET = 2
ROUNDS = 300
FIELDS = """
    id title creators { role contributor { name } } derivatives { totalCount }
    parent { id title } sources { nodes { id title } }
"""
PAGE = (
    f"query ($after: String) {{ works(first: 20, after: $after) {{ pageInfo {{ endCursor }} nodes {{ {FIELDS} }} }} }}"
)
SEARCH = (
    f"query ($text: String!) {{ search(query: $text, first: 20) {{ totalCount nodes {{ work {{ {FIELDS} }} }} }} }}"
)


def query_groups(items: KnownItems) -> dict[str, list[str]]:
    works = list(items.works.values())
    surnames = Counter(name.partition(",")[0] for work in works if (name := items.composer(work)))
    title_words = Counter(word for work in works for word in words(work.title) if len(word) > 3)
    pairs = Counter(
        f"{items.composer(work).partition(',')[0]} {work.title.split()[0]}" for work in works if work.creators
    )
    return {
        "`bach`": ["bach"],
        "The 10 commonest surnames": [name for name, _ in surnames.most_common(10)],
        "The 10 commonest title words": [word for word, _ in title_words.most_common(10)],
        "The 10 commonest pairs of the two": [pair for pair, _ in pairs.most_common(10)],
        "Known items": [text for _, text in items.sample(ROUNDS, 1, with_composer=True)],
    }


def measure(store: Store, name: str, texts: list[str]) -> bool:
    """Searches and pages take turns, twice over: the first pass only warms the engine. No answer is cached."""
    searches, pages, totals = [], [], []
    for _ in range(2):
        searches, pages, totals, cursor = [], [], [], None
        for text in islice(cycle(texts), ROUNDS):
            start = time.perf_counter()
            totals.append(ask(store, SEARCH, text=text)["totalCount"])
            middle = time.perf_counter()
            page = ask(store, PAGE, after=cursor)
            pages.append(time.perf_counter() - middle)
            searches.append(middle - start)
            cursor = page["pageInfo"]["endCursor"] if len(page["nodes"]) == 20 else None
    search, page = (statistics.quantiles(times, n=20)[-1] * 1000 for times in (searches, pages))
    median = statistics.median(searches) / statistics.median(pages)
    print(
        f"{name} (up to {max(totals):,} hits): {search:.1f} ms; page {page:.1f} ms. Ratio {search / page:.2f} "
        f"({median:.2f} of the medians), target {TARGET}: {'met' if search <= TARGET * page else 'MISSED'}",
        flush=True,
    )
    return search <= TARGET * page


def main(paths: list[Path]) -> int:
    with catalogue_of(paths) as store:
        met = [measure(store, name, texts) for name, texts in query_groups(KnownItems(store)).items()]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main([Path(argument) for argument in sys.argv[1:]]))

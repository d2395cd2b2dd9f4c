"""Send a catalogue's own uniform titles to the reconciliation service, each with its creator's name.

Usage: measure.py reconciliation DATA_FOLDER [HOW_MANY] [SEED]
"""

import random
import sys
import time
from collections import Counter
from pathlib import Path

from opusgraph.api.routes.reconciliation.entities import Entities
from opusgraph.api.routes.reconciliation.protocol import MAX_LIMIT, Candidate, Condition, Query
from opusgraph.api.routes.reconciliation.service import Reconciler
from opusgraph.graph.read.reader import Reader
from opusgraph.graph.store import open_store
from opusgraph.music.text import words
from opusgraph.schema.entities import Work
from opusgraph.schema.settings import Settings


def main(folder: str, count: str = "400", seed: str = "1") -> None:
    outcomes, start = Counter[str](), time.monotonic()
    with open_store(Settings(data=Path(folder))) as store, store.read(public=True) as reader:
        works = credited_works(reader)
        sample = random.Random(int(seed)).sample(works, min(int(count), len(works)))
        entities, reconciler = Entities(reader, sample), Reconciler(store, reader)
        for work in sample:
            title, creator = entities.named(work).name, entities.creators(work)[0].name
            query = Query(title, "Work", MAX_LIMIT, [Condition("creator", creator)])
            found = reconciler.reconcile({"q": query})["q"]["result"]
            if match := next((one.id for one in found if one.match), None):
                outcome = "itself" if match == work.id else "another work"
            else:
                outcome = "none, as several have the title" if count_of(title, found) > 1 else "none"
            outcomes[outcome] += 1
            if outcome != "itself":
                print(f"{outcome}: {creator}. {title}", file=sys.stderr)
    print(f"{dict(outcomes)} in {time.monotonic() - start:.0f} s")


def count_of(title: str, candidates: list[Candidate]) -> int:
    return sum(words(one.name) == words(title) for one in candidates)


def credited_works(reader: Reader) -> list[Work]:
    works, last = list[Work](), ""
    while page := reader.page(Work, last, 2_000):
        works += [work for work in page if work.creators]
        last = page[-1].id
    return works


if __name__ == "__main__":
    main(*sys.argv[1:])

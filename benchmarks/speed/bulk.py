"""500 accepts as one change against a single accept, and their undo. Exits 1 if it is slow, or the RDF differs.

python benchmarks/measure.py bulk DATA_FOLDER

A review queue of under 700 is filled up with pairs of one creator's works, so use a copy of the folder.
"""

import json
import random
import statistics
import sys
from functools import partial
from pathlib import Path

from opusgraph.graph.log.snapshot import Snapshot
from opusgraph.graph.queues.suggestions import proposal, suggest
from opusgraph.graph.store import Store, open_store
from opusgraph.schema.entities import Work
from opusgraph.schema.settings import Settings
from opusgraph.schema.suggestions import SuggestionKind

from .editing import Editor, faults, triples

QUEUED = 700
MANY, SINGLES, ROUNDS, TARGET = 500, 15, 3, 10
QUEUE = "{ reviewQueue(first: 500, after: %s) { pageInfo { hasNextPage endCursor } nodes { id } } }"


def queued(editor: Editor) -> list[str]:
    ids, page = [], {"hasNextPage": True, "endCursor": None}
    while page["hasNextPage"]:
        found = editor.ask("queue", QUEUE % json.dumps(page["endCursor"]))
        ids, page = [*ids, *(one["id"] for one in found["nodes"])], found["pageInfo"]
    return ids


def fill_queue(store: Store, wanted: int) -> None:
    with store.read() as reader:
        works = (one for one in Snapshot(reader).entities(Work) if one.creators and not (one.parent or one.sources))
        ordered = sorted((one.creators[0].contributor, one.title, one.id) for one in works)
    pairs = [(one[2], other[2]) for one, other in zip(ordered[::2], ordered[1::2], strict=False) if one[0] == other[0]]
    proposals = [proposal(SuggestionKind.SAME_WORK, *pair, 0.5) for pair in random.Random(1).sample(pairs, wanted)]
    store.write("Benchmark", "Suggest", partial(suggest, proposals=proposals))


def acceptable(editor: Editor, ids: list[str]) -> list[str]:
    query = f"mutation {{ decideSuggestions(decision: ACCEPTED, ids: {json.dumps(ids)}, preview: true) "
    return [row["id"] for row in editor.ask("preview", query + "{ rows { id changes } } }")["rows"] if row["changes"]]


def undo_last(editor: Editor, name: str) -> None:
    if problem := editor.ask(
        name, f'mutation {{ undo(change: "{editor.changes.pop()}") {{ problem {{ message }} }} }}'
    )["problem"]:
        sys.exit(problem["message"])


def measure(editor: Editor) -> bool:
    fill_queue(editor.store, max(0, QUEUED - len(queued(editor))))
    ids = queued(editor)
    chosen = acceptable(editor, random.Random(1).sample(ids, min(len(ids), MANY + 100)))[:MANY]
    if len(chosen) < MANY:
        sys.exit(f"Only {len(chosen)} suggestions can be accepted together.")
    before, found = triples(editor.store), []
    for round in range(ROUNDS):
        for id in chosen[round::ROUNDS][: SINGLES // ROUNDS]:
            editor.mutate("acceptSuggestion", f'id: "{id}"')
            undo_last(editor, "undo of one")
        editor.mutate("decideSuggestions", f"decision: ACCEPTED, ids: {json.dumps(chosen)}")
        if editor.refusals:
            sys.exit(f"Refused: {dict(editor.refusals)}")
        found = faults(editor.store) if round == ROUNDS - 1 else []
        undo_last(editor, f"undo of {MANY}")
    medians = {name: statistics.median(times) for name, times in editor.times.items()}
    for name, seconds in medians.items():
        print(f"{name}: median {seconds * 1000:,.0f} ms of {len(editor.times[name])}")
    ratio, same = medians["decideSuggestions"] / medians["acceptSuggestion"], triples(editor.store) == before
    print(f"{MANY} accepts take {ratio:.1f} times as long as one. The target is {TARGET}.")
    print(f"Faults: {found[:10]}\nThe same RDF after the undo: {same}")
    return same and not found and ratio <= TARGET


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with open_store(Settings(data=Path(sys.argv[1]))) as store:
        return 0 if measure(Editor(store)) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Edits on a loaded catalogue: how long they take, and that undoing them all gives the same RDF. Exits 1 if not.

python benchmarks/measure.py editing [MARC_FILE ...]
"""

import io
import random
import statistics
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from harness.catalogue import write_catalogue

from opusgraph.api.graphql.requests import Operation, execute
from opusgraph.graph.integrity.check import check
from opusgraph.graph.log.snapshot import Snapshot
from opusgraph.graph.store import Store, open_store
from opusgraph.loaders.pipeline import LoadOptions, load
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.report import Report
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from opusgraph.schema.access import Actor, Role
from opusgraph.schema.entities import Instantiation, Work
from opusgraph.schema.settings import Settings

MADE_UP_RECORDS = 20_000
ROUNDS = 20
BASE_URL = "https://example.org"
HISTORY = "history { totalCount nodes { author time summary %s } }"


class Editor:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.times: defaultdict[str, list[float]] = defaultdict(list)
        self.changes: list[str] = []
        self.refusals: Counter[str] = Counter()

    def ask(self, name: str, query: str) -> Any:
        start = time.perf_counter()
        response = execute(self.store, BASE_URL, Operation(query), lambda _: Actor("Benchmark", Role.EDITOR)).response
        self.times[name].append(time.perf_counter() - start)
        if "errors" in response:
            sys.exit(f"{query}: {response['errors']}")
        return next(iter(response["data"].values()))

    def mutate(self, mutation: str, arguments: str) -> None:
        payload = self.ask(mutation, f"mutation {{ {mutation}({arguments}) {{ change {{ id }} problem {{ code }} }} }}")
        if payload["problem"]:
            self.refusals[f"{mutation} {payload['problem']['code']}"] += 1
            self.times[mutation].pop()
        elif payload["change"]:
            self.changes.append(payload["change"]["id"])


def triples(store: Store) -> bytes:
    write_dump(store, BASE_URL, SYNTAXES["ntriples"], output := io.BytesIO())
    return output.getvalue()


def faults(store: Store) -> list[str]:
    with store.read() as reader:
        return check(reader).faults


def edit(editor: Editor) -> str:
    """Returns the contributor with the most works, whom nearly every batch of the load has touched."""
    with editor.store.read() as reader:
        works, holdings = list(Snapshot(reader).entities(Work)), list(Snapshot(reader).entities(Instantiation))
    credits = Counter(one.contributor for work in works for one in work.creators)
    chance, held = random.Random(1), Counter(one.work for one in holdings)
    wholes = sorted({work.parent for work in works if work.parent})
    shared = [one for one in holdings if held[one.work] > 1]
    for _ in range(ROUNDS):
        work, holding = chance.choice(works), chance.choice(shared)
        editor.mutate("updateWork", f'id: "{work.id}", version: {work.version}, input: {{ title: "Retitled" }}')
        editor.mutate("mergeWorks", 'keep: "{}", remove: "{}"'.format(*chance.sample(wholes, 2)))
        editor.mutate("mergeContributors", 'keep: "{}", remove: "{}"'.format(*chance.sample(sorted(credits), 2)))
        editor.mutate("splitWork", f'id: "{holding.work}", instantiations: ["{holding.id}"]')
        editor.mutate("setStatus", f'id: "{chance.choice(wholes)}", status: DRAFT')
        editor.mutate("deleteContainer", f'id: "{chance.choice(holdings).container}", withContents: true')
    return credits.most_common(1)[0][0]


def read_history(editor: Editor, id: str) -> None:
    selections = {"the record alone": "name", "history": HISTORY % ""}
    selections["history with differences"] = HISTORY % "differences { field before after }"
    for _ in range(ROUNDS):
        for name, selection in selections.items():
            editor.ask(name, f'{{ contributor(id: "{id}") {{ {selection} }} }}')


def measure(store: Store) -> bool:
    editor, before = Editor(store), triples(store)
    read_history(editor, edit(editor))
    found = faults(store)
    for change in editor.changes[::-1]:
        editor.mutate("undo", f'change: "{change}"')
    found += faults(store)
    for name, times in editor.times.items():
        median, longest = statistics.median(times) * 1000, max(times) * 1000
        print(f"{name}: median {median:.0f} ms, longest {longest:.0f} ms of {len(times)}")
    same = triples(store) == before
    print(f"Refused: {dict(editor.refusals)}\nFaults: {found[:10]}\nThe same RDF after undoing everything: {same}")
    return same and not found


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(argument) for argument in sys.argv[1:]]
        if not paths:
            paths.append(Path(folder) / "made-up.mrc")
            write_catalogue(paths[0], MADE_UP_RECORDS)
        with open_store(Settings(data=Path(folder) / "data")) as store:
            report, options = Report(), LoadOptions()
            load(store, find_inputs(paths, None, report), report, options)
            print(f"{report.created:,} records")
            return 0 if measure(store) else 1


if __name__ == "__main__":
    sys.exit(main())

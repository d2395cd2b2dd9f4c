"""How far two data folders agree in ids, dump and grouping, and how often the second wrote each node."""

import argparse
import hashlib
import io
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from opusgraph.graph.log.changes import read_touched
from opusgraph.graph.log.snapshot import Snapshot
from opusgraph.graph.store import open_store
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from opusgraph.schema.entities import NODE_TYPES, Container, Instantiation
from opusgraph.schema.settings import Settings

_TIME = re.compile(rb'"\d{4}-\d\d-\d\dT[\d:]+Z"')


@dataclass
class Contents:
    ids: dict[str, set[str]]  # by type
    containers: dict[tuple[object, ...], str]  # by source, control number and title
    companions: dict[tuple[object, ...], frozenset[tuple[object, ...]]]  # the instantiations of one work
    writes: Counter[str]  # by id
    dump: str


def read(data: Path, with_dump: bool) -> Contents:
    with open_store(Settings(data=data)) as store, store.read() as reader:
        snapshot, dump = Snapshot(reader), io.BytesIO()
        nodes = {kind: list(snapshot.entities(kind)) for kind in NODE_TYPES}
        changes = (read_touched(reader.runner, [one]) for one in range(1, snapshot.sequence + 1))
        writes = Counter(id for change in changes for ids in change.values() for id in ids)
        if with_dump:
            write_dump(store, store.settings.base_url, SYNTAXES["ntriples"], dump)
    keys = {
        one.id: (one.source, one.control_number, one.title) for one in nodes[Container] if isinstance(one, Container)
    }
    held = defaultdict[str, set[tuple[object, ...]]](set)
    for one in nodes[Instantiation]:
        if isinstance(one, Instantiation):
            held[one.work].add((*keys[one.container], one.order))
    return Contents(
        {kind.__name__: {one.id for one in some} for kind, some in nodes.items()},
        {key: id for id, key in keys.items()},
        {one: group for group in map(frozenset, held.values()) for one in group},
        writes,
        hashlib.sha256(_TIME.sub(b"", dump.getvalue())).hexdigest(),
    )


def share(part: int, whole: int) -> str:
    return f"{part:,} of {whole:,} ({part / (whole or 1):.2%})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs=2)
    parser.add_argument("--dump", action="store_true", help="also compare their dumps, but for times")
    arguments = parser.parse_args()
    first, second = (read(folder, arguments.dump) for folder in arguments.folders)
    for kind, ids in first.ids.items():
        print(f"{kind} ids in both: {share(len(ids & second.ids[kind]), len(ids))}")
    moved = [key for key, id in first.containers.items() if second.containers.get(key, id) != id]
    numbers = Counter(key[:2] for key in first.containers)
    print(f"Containers with another id: {len(moved)}; {sum(numbers[key[:2]] > 1 for key in moved)} of them collide")
    same = sum(second.companions.get(one) == group for one, group in first.companions.items())
    print(f"Instantiations grouped alike: {share(same, len(first.companions))}")
    for folder, contents in zip(arguments.folders, (first, second), strict=True):
        prefixes = tuple(kind.PREFIX for kind in NODE_TYPES)
        writes = sum(count for id, count in contents.writes.items() if id.startswith(prefixes))
        print(f"Writes for each node of {folder}: {writes / sum(map(len, contents.ids.values())):.3f}")
    if arguments.dump:
        print(f"The dumps {'are the same' if first.dump == second.dump else 'differ'}, times aside.")


if __name__ == "__main__":
    main()

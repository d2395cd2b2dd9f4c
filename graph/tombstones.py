"""The ids that merges have retired, and the nodes that they now stand for."""

from collections.abc import Iterable, Mapping

from ..cypher import statement
from ..schema.entities import Entity
from ..schema.provenance import Tombstone
from .changes import read_changes
from .reader import Reader


def mergers(reader: Reader, sequence: int) -> list[Tombstone]:
    """The merges made up to a change, in order of id. Each leads straight to a node that the reader can see."""
    successors = dict(reader.runner.collected(statement("read_mergers")))
    if not successors:
        return []
    present = set(reader.several(_last(successors, id) for id in successors))
    earlier: dict[str, Entity | None] = {}
    for change in reversed(read_changes(reader.runner, sequence, reader.sequence())):
        earlier |= change.before
    for id, entity in earlier.items():
        (present.add if entity and not (reader.public and entity.hidden) else present.discard)(id)
        if entity:
            successors.pop(id, None)
    return [Tombstone(id, heir) for id in sorted(successors) if (heir := _last(successors, id)) in present]


def merged_into(reader: Reader, id: str) -> list[Tombstone]:
    text = statement("read_properties", Label="Tombstone", property="successor")
    found: set[str] = set()
    newest = [id]
    while newest:
        newest = [row["id"] for row in reader.runner.collected(text, values=newest) if row["id"] not in found]
        found.update(newest)
    return [Tombstone(old, id) for old in sorted(found)]


def _last(successors: Mapping[str, str], id: str) -> str:
    passed = set()
    while id in successors and id not in passed:
        passed.add(id)
        id = successors[id]
    return id


def retired(reader: Reader, ids: Iterable[str]) -> set[str]:
    """Those of these ids that were removed or merged away."""
    text = statement("read_properties", Label="Tombstone", property="id")
    return {row["id"] for row in reader.runner.collected(text, values=list(ids))}

"""The ids that merges have retired, and the nodes that they now stand for."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from ..cypher import statement
from ..schema.entities import NODE_TYPES, Entity
from ..schema.provenance import Tombstone
from .changes import read_changes
from .reader import Reader

_AT_ONCE = 1_000


def nodes(reader: Reader, ids: Iterable[str]) -> dict[str, Entity]:
    """Those of the five node types, whichever each id belongs to."""
    by_prefix: defaultdict[str, list[str]] = defaultdict(list)
    for id in ids:
        by_prefix[id[:1]].append(id)
    found: dict[str, Entity] = {}
    for kind in NODE_TYPES:
        wanted = by_prefix[kind.PREFIX]
        for start in range(0, len(wanted), _AT_ONCE):
            found |= reader.get(kind, wanted[start : start + _AT_ONCE])
    return found


def mergers(reader: Reader, sequence: int) -> list[Tombstone]:
    """The merges made up to a change, in order of id. Each leads straight to a node that the reader can see."""
    successors = dict(reader.runner.collected(statement("read_mergers")))
    if not successors:
        return []
    heirs = {id: _last(successors, id) for id in successors}
    present = set(nodes(reader, {*heirs.values()}))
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

"""The ids that merges have retired, and the nodes that they now stand for."""

from collections.abc import Iterable, Mapping

from ...cypher import statement
from ...schema.provenance import Tombstone
from ..log.snapshot import Snapshot
from ..read.reader import Reader


def mergers(snapshot: Snapshot) -> list[Tombstone]:
    """In order of id. Each leads straight to the last of its successors, which may be hidden or removed."""
    successors = {id: successor for id, successor in snapshot.tombstones().items() if successor}
    return [Tombstone(id, _last(successors, id)) for id in sorted(successors)]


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

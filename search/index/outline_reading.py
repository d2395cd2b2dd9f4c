"""Where outlines come from: the whole graph, some nodes of it, or a write of this process."""

from collections.abc import Iterable, Iterator
from itertools import islice

from ...graph.database.codec import decode
from ...graph.read.reader import Reader
from ...graph.write.unit import Unit
from ...schema.entities import NODE_TYPES, Work
from .indexed_graph import IndexedGraph
from .outline_queue import OutlineQueue
from .outlines import Outline, outline_of

Outlined = Iterator[tuple[str, Outline | None]]  # None for a node that is gone

_NODES_AT_ONCE = 2_000
_NOT_OUTLINED = ("claims", "incipits")  # most of what a work takes to decode


def every_outline(reader: Reader) -> Outlined:
    for kind in NODE_TYPES:
        after = ""
        while page := reader.stored_page(kind, after, _NODES_AT_ONCE):
            for properties, links in page:
                for name in _NOT_OUTLINED if kind is Work else ():
                    properties.pop(name, None)
                yield (after := properties["id"]), outline_of(decode(kind, properties, links))


def as_they_are(reader: Reader, ids: Iterable[str]) -> Outlined:
    waiting = iter(sorted(ids))
    while some := list(islice(waiting, _NODES_AT_ONCE)):
        nodes = reader.several(some)
        yield from ((id, outline_of(nodes[id]) if id in nodes else None) for id in some)


def as_written(unit: Unit) -> Outlined:
    """What reading them back would give, at a fraction of the cost."""
    for old, new in unit.changed():
        if isinstance(new, NODE_TYPES):
            yield new.id, outline_of(new, changed=(unit.keeps_times and new.changed) or unit.time)
        elif isinstance(old, NODE_TYPES):
            yield old.id, None


def add_missing_targets(queue: OutlineQueue, reader: Reader, index: IndexedGraph) -> None:
    """An edit may link to what a running load has made. Its words then belong to the edit's documents."""
    ids = set(queue.ids())
    while ids:
        targets = {target for outline in map(queue.get, ids) if outline for target in outline.links() if target}
        ids = {id for id in targets if id not in queue and not index.stored(id)}
        queue.put(as_they_are(reader, ids))

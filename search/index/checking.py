"""Comparing the index with the graph, node by node."""

from collections.abc import Iterator
from sys import maxsize

from ...graph.log.following import touched_by
from ...graph.read.reader import Reader
from ...schema.entities import NODE_TYPES
from ..query.lookup import Lookup
from .index_files import Build, Position
from .indexed_graph import IndexedGraph
from .outline_reading import as_they_are, every_outline


def disagreements(build: Build, position: Position, reader: Reader) -> Iterator[str]:
    """A node that has changed since the index's `position` is excused, so others may write meanwhile."""
    indexed, lookup = IndexedGraph(build.searcher), Lookup(build, public=False)
    problems: dict[str, str] = {}
    unmet = sum(lookup.count(lookup.every(kind)) for kind in NODE_TYPES)
    for id, outline in every_outline(reader):
        if (stored := indexed.stored(id)) != outline:
            problems[id] = "differs in" if stored else "is missing from"
        unmet -= stored is not None
    if unmet:
        problems |= dict.fromkeys(_strays(lookup, reader), "is gone or doubled, but still in")
    later = set(range(position.sequence + 1, reader.sequence() + 1))
    excused = (touched_by(reader, later, maxsize) or set()) if problems else set()
    return (f"{id} {fault} the search index." for id, fault in problems.items() if id not in excused)


def _strays(lookup: Lookup, reader: Reader) -> Iterator[str]:
    for kind in NODE_TYPES:
        counts = lookup.tally(lookup.every(kind), "id")
        yield from (id for id, outline in as_they_are(reader, counts) if outline is None or counts[id] > 1)

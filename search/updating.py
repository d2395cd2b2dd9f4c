"""Writing the index: afresh from the whole graph, or from the change log."""

from collections.abc import Iterable, Iterator
from itertools import islice

from tantivy import Document

from ..graph.changes import read_changes
from ..graph.codec import kind_of
from ..graph.reader import Reader
from ..schema.entities import NODE_TYPES, Entity
from .documents import Documents
from .fields import SCHEMA
from .folder import Build, Position, record_position
from .mirror import Mirror
from .outlines import outline_of
from .reach import ringed_above, stale_after

_NODES_AT_ONCE = 2_000
_CHANGES_AT_ONCE = 50
_WRITER_BYTES = 96_000_000


def fill(build: Build, nodes: Iterable[Entity], position: Position) -> None:
    """The graph may move on meanwhile. What moves is in the log after `position`, and the next update mends it."""
    mirror = Mirror(None)
    for node in nodes:
        mirror.put(node.id, outline_of(node))
    ids = mirror.new_ids()
    _write(build, Documents(mirror, ringed_above(mirror, ids)), ids, position)


def update(build: Build, touched: Iterable[tuple[str, Entity | None]], position: Position) -> None:
    """`touched` has None for a node that is gone."""
    mirror = Mirror(build.searcher)
    for id, node in touched:
        mirror.put(id, node and outline_of(node))
    stale = stale_after(mirror)
    ringed = ringed_above(mirror, stale)
    _write(build, Documents(mirror, ringed), stale | ringed, position)


def touched_between(reader: Reader, after: int, until: int, most: int) -> set[str] | None:
    """The nodes that the log names, or None if they are more than `most` or the log has a gap."""
    touched: set[str] = set()
    for start in range(after, until, _CHANGES_AT_ONCE):
        end = min(start + _CHANGES_AT_ONCE, until)
        changes = read_changes(reader.runner, start, end)
        touched.update(id for change in changes for id in change.before if kind_of(id) in NODE_TYPES)
        if len(changes) < end - start or len(touched) > most:
            return None
    return touched


def every_node(reader: Reader) -> Iterator[Entity]:
    for kind in NODE_TYPES:
        after = ""
        while page := reader.page(kind, after, _NODES_AT_ONCE):
            yield from page
            after = page[-1].id


def as_they_are(reader: Reader, ids: Iterable[str]) -> Iterator[tuple[str, Entity | None]]:
    waiting = iter(sorted(ids))
    while some := list(islice(waiting, _NODES_AT_ONCE)):
        nodes = reader.several(some)
        yield from ((id, nodes.get(id)) for id in some)


def _write(build: Build, documents: Documents, ids: Iterable[str], position: Position) -> None:
    writer = build.index.writer(_WRITER_BYTES, num_threads=1)
    try:
        for id in ids:
            if build.position:
                writer.delete_documents_by_term("id", id)
            for fields in documents.of(id):
                writer.add_document(Document.from_dict(fields, SCHEMA))
        record_position(writer, position)
        writer.commit()
    finally:
        writer.wait_merging_threads()  # which also lets go of Tantivy's own lock

"""Writing the index: afresh from the whole graph, or from the change log."""

from collections.abc import Collection, Iterable, Iterator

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


def fill(build: Build, reader: Reader, position: Position) -> None:
    """The graph may move on meanwhile. What moves is in the log after `position`, and the next update mends it."""
    mirror = Mirror(None)
    for kind in NODE_TYPES:
        for node in _every(reader, kind):
            mirror.put(node.id, outline_of(node))
    ids = mirror.new_ids()
    _write(build, Documents(mirror, ringed_above(mirror, ids)), ids, position)


def update(build: Build, reader: Reader, touched: Collection[str], position: Position) -> None:
    mirror = Mirror(build.searcher)
    for kind in NODE_TYPES:
        ids = [id for id in touched if kind_of(id) is kind]
        for start in range(0, len(ids), _NODES_AT_ONCE):
            nodes = reader.get(kind, some := ids[start : start + _NODES_AT_ONCE])
            for id in some:
                mirror.put(id, outline_of(nodes[id]) if id in nodes else None)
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


def _every(reader: Reader, kind: type[Entity]) -> Iterator[Entity]:
    after = ""
    while page := reader.page(kind, after, _NODES_AT_ONCE):
        yield from page
        after = page[-1].id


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

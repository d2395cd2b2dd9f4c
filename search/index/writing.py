"""Writing the index from a queue of outlines: afresh, or over what it has."""

from collections.abc import Iterable

from tantivy import Document

from .documents import Documents, Fields
from .fields import SCHEMA
from .index_files import Build, Position, record_position
from .indexed_graph import IndexedGraph
from .outline_queue import OutlineQueue
from .second_half import every_document
from .stale_documents import cycles_above, stale_after

# A segment is written whenever they are full, and eight are merged. 450,000 records stay short of that.
_BUILD_BYTES = 272_000_000
_UPDATE_BYTES = 32_000_000


def fill(build: Build, queue: OutlineQueue, position: Position) -> None:
    """The graph may move on meanwhile. What moves is in the log after `position`, and the next update mends it."""
    queue.seal()
    with every_document(queue) as documents:
        _write(build, (), documents, position, _BUILD_BYTES)


def update(build: Build, queue: OutlineQueue, position: Position) -> None:
    queue.seal()
    indexed = IndexedGraph(build.searcher, queue)
    stale = stale_after(indexed, queue.ids())
    if not stale and position == build.position:
        return
    in_cycles = cycles_above(indexed, stale)
    stale |= in_cycles
    documents = Documents(indexed, in_cycles)
    fresh = (fields for outline in map(indexed.outline, stale) if outline for fields in documents.of(outline))
    _write(build, stale, fresh, position, _UPDATE_BYTES)


def _write(build: Build, stale: Iterable[str], fresh: Iterable[Fields], position: Position, memory: int) -> None:
    writer = build.index.writer(memory, num_threads=1)
    try:
        for id in stale:
            writer.delete_documents_by_term("id", id)
        for fields in fresh:
            writer.add_document(Document.from_dict(fields, SCHEMA))
        record_position(writer, position)
        writer.commit()
    finally:
        writer.wait_merging_threads()  # which also lets go of Tantivy's own lock

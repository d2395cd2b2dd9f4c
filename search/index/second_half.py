"""Making the later documents of a large build in a child process, on another core.

The child is this module, run as a program. It reads the queue's file and leaves the documents in one beside it.
"""

import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ...schema.child_processes import PYTHON, Child
from .documents import Documents, Fields
from .indexed_graph import IndexedGraph
from .outline_queue import OutlineQueue
from .stale_documents import cycles_above

WORTH_A_PROCESS = 20_000  # outlines; fewer are done before a child would have started
_OWN_SHARE = 0.45  # this process also gives every document to the index


@contextmanager
def every_document(queue: OutlineQueue) -> Iterator[Iterator[Fields]]:
    """In the queue's order, whichever process makes them. The queue must be sealed."""
    if not queue.path or len(queue) < WORTH_A_PROCESS or (os.cpu_count() or 1) < 2:
        yield (fields for some in _documents(queue) for fields in some)
        return
    own = int(len(queue) * _OWN_SHARE)
    with closing(Child([*PYTHON, "-m", __name__, str(queue.path), str(own), str(os.getpid())], silent=True)) as child:
        yield (fields for some in _both_halves(queue, own, child) for fields in some)


def _both_halves(queue: OutlineQueue, own: int, child: Child) -> Iterator[list[Fields]]:
    """If the child fails, its work is done here, where the cause is then reported."""
    yield from _documents(queue, limit=own)
    if child.wait() or not queue.path:
        yield from _documents(queue, offset=own)
        return
    with _output_of(queue.path).open("rb") as file, suppress(EOFError):
        while True:
            yield pickle.load(file)


def _documents(queue: OutlineQueue, offset: int = 0, limit: int = -1) -> Iterator[list[Fields]]:
    indexed = IndexedGraph(None, queue)
    documents = Documents(indexed, cycles_above(indexed, queue.derived_origins()))
    for batch in queue.batches(offset, limit):
        indexed.expect(batch)
        yield [fields for outline in batch for fields in documents.of(outline)]


def _output_of(queue: Path) -> Path:
    return queue.with_suffix(".documents")


def _main(path: Path, offset: int, parent: int) -> None:
    with closing(OutlineQueue(path, sealed=True)) as queue, _output_of(path).open("wb") as file:
        for some in _documents(queue, offset):
            if os.name != "nt" and os.getppid() != parent:
                sys.exit(1)
            pickle.dump(some, file, pickle.HIGHEST_PROTOCOL)


if __name__ == "__main__":
    _main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))

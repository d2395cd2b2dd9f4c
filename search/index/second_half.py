"""Making the later documents of a large build in a child process, on another core.

The child is this module, run as a program. It reads the queue's file from the end, and leaves the documents of each
batch in a file beside it. This process works from the beginning until it meets those, so neither waits for the other.
"""

import gc
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...schema.child_processes import PYTHON, Child
from .documents import Documents, Fields
from .indexed_graph import IndexedGraph
from .outline_queue import OutlineQueue
from .outlines import Outline
from .stale_documents import cycles_above

WORTH_A_PROCESS = 20_000  # outlines; fewer are done before a child would have started


@contextmanager
def every_document(queue: OutlineQueue) -> Iterator[Iterator[Fields]]:
    """In the queue's order, whichever process makes them. The queue must be sealed."""
    if not queue.path or len(queue) < WORTH_A_PROCESS or (os.cpu_count() or 1) < 2:
        yield (fields for some in map(_maker(queue), queue.batches()) for fields in some)
        return
    with closing(Child([*PYTHON, "-m", __name__, str(queue.path), str(os.getpid())], silent=True)) as child:
        yield (fields for some in _both_halves(queue, queue.path, child) for fields in some)


def _both_halves(queue: OutlineQueue, path: Path, child: Child) -> Iterator[list[Fields]]:
    """If the child fails, its work is done here, where the cause is then reported."""
    make, met = _maker(queue), 0
    for batch in queue.batches():
        if _output_of(path, met).exists():
            break
        yield make(batch)
        met += 1
    child.kill()
    while (output := _output_of(path, met)).exists():
        yield pickle.loads(output.read_bytes())
        output.unlink()
        met += 1


def _maker(queue: OutlineQueue) -> Callable[[list[Outline]], list[Fields]]:
    indexed = IndexedGraph(None, queue)
    documents = Documents(indexed, cycles_above(indexed, queue.derived_origins()))

    def make(batch: list[Outline]) -> list[Fields]:
        indexed.expect(batch)
        return [fields for outline in batch for fields in documents.of(outline)]

    return make


def _output_of(queue: Path, batch: int) -> Path:
    return queue.with_suffix(f".documents-{batch}")


def _main(path: Path, parent: int) -> None:
    gc.set_threshold(100_000)  # documents have no cycles
    draft = path.with_suffix(".draft")
    with closing(OutlineQueue(path, sealed=True)) as queue:
        make = _maker(queue)
        for number, batch in queue.batches_from_the_end():
            if os.name != "nt" and os.getppid() != parent:
                sys.exit(1)
            draft.write_bytes(pickle.dumps(make(batch), pickle.HIGHEST_PROTOCOL))
            draft.replace(_output_of(path, number))


if __name__ == "__main__":
    _main(Path(sys.argv[1]), int(sys.argv[2]))

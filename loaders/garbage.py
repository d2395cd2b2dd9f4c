"""When a load looks for garbage, and empties its caches."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from ..schema.memory import clear_large_caches, return_freed_memory

_OBJECTS_BETWEEN_COLLECTIONS = 300_000  # more than a batch holds at once


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """A load makes many objects and few cycles. Looking for those would take a fifth of its time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def free_garbage() -> None:
    """Between batches, when little is alive. The driver's results are cycles, and hold on to all that was sent."""
    gc.collect(1)


def free_old_garbage() -> None:
    """What has lived through several batches is otherwise never looked at again."""
    gc.collect()


def end_phase() -> None:
    """Reading, matching, writing and indexing each fill their own caches, which would otherwise add up."""
    clear_large_caches()
    free_old_garbage()
    return_freed_memory()

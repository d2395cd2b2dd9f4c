"""Which nodes some changes touched, for projections that then read those nodes as they are."""

from collections.abc import Iterable
from itertools import islice

from ...schema.entities import NODE_TYPES
from ..read.reader import Reader
from .changes import read_touched

_CHANGES_AT_ONCE = 10  # a batch of a load can be a megabyte
_NODE_PREFIXES = frozenset(kind.PREFIX for kind in NODE_TYPES)


def touched_by(reader: Reader, sequences: Iterable[int], most: int) -> set[str] | None:
    """The ids, or None if they are more than `most` or the log lacks one of the changes."""
    touched: set[str] = set()
    waiting = iter(sequences)
    while some := list(islice(waiting, _CHANGES_AT_ONCE)):
        changes = read_touched(reader.runner, some)
        touched.update(id for ids in changes.values() for id in ids if id[0] in _NODE_PREFIXES)
        if len(changes) < len(some) or len(touched) > most:
            return None
    return touched

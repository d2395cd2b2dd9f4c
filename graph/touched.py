"""Which nodes some changes touched, for projections that then read those nodes as they are."""

from collections.abc import Iterable
from itertools import islice

import msgspec

from ..cypher import statement
from ..schema.entities import NODE_TYPES
from .reader import Reader

_CHANGES_AT_ONCE = 10  # a batch of a load can be a megabyte
_NODE_PREFIXES = frozenset(kind.PREFIX for kind in NODE_TYPES)
_undecoded_images = msgspec.json.Decoder(dict[str, msgspec.Raw]).decode


def touched_by(reader: Reader, sequences: Iterable[int], most: int) -> set[str] | None:
    """The ids, or None if they are more than `most` or the log lacks one of the changes."""
    touched: set[str] = set()
    waiting = iter(sequences)
    while some := list(islice(waiting, _CHANGES_AT_ONCE)):
        befores = reader.runner.collected(statement("read_befores"), sequences=some)
        touched.update(id for before in befores for id in _undecoded_images(before) if id[0] in _NODE_PREFIXES)
        if len(befores) < len(some) or len(touched) > most:
            return None
    return touched

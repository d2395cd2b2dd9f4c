"""Reading the change log in pieces, as a projection must after a long load."""

from collections.abc import Iterator

from ..graph.log.changes import Change, read_changes
from ..graph.read.reader import Reader

_CHANGES_AT_ONCE = 10  # one change of a load touches some thousands of nodes


def changes_between(reader: Reader, after: int, until: int) -> Iterator[list[Change]]:
    for start in range(after, until, _CHANGES_AT_ONCE):
        yield read_changes(reader.runner, start, min(start + _CHANGES_AT_ONCE, until))

"""Following the change log: what a projection must apply to become current, and how far it has then come."""

import threading
import time
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from cachetools import LRUCache

from ...schema.entities import NODE_TYPES, Entity
from ..read.reader import Reader
from ..store import Store
from .changes import Change, read_changes, read_touched

# Neither engine shows a commit to readers all at once: its sequence number may be seen a moment before the rest.
VISIBLE_AFTER_SECONDS = 0.25
_POLL_SECONDS = 0.005
_REMEMBERED_IDS = 100_000
_IDS_FOR_AN_ENTRY = 10  # the room that a change takes besides its ids
_CHANGES_AT_ONCE = 10  # one change of a load can be a megabyte

Position = tuple[str, int]  # the epoch, and a sequence number
_Kinds = Collection[type[Entity]] | None
_ReadTouched = Callable[[list[int]], dict[int, tuple[str, ...]]]


@dataclass(frozen=True, slots=True)
class Backlog:
    """What a projection lacks. It reads the touched nodes as they are now, so it may apply a change twice."""

    sequences: range | None  # None for one that is new, of another epoch or ahead of the graph: it starts afresh
    reached: Position  # the position to keep afterwards. It stops short of a change that may not be visible whole.
    _reader: Reader
    _read_touched: _ReadTouched

    def touched(self, most: int, kinds: _Kinds = None, but: Collection[int] = ()) -> set[str] | None:
        """The ids that the changes name, or None if the projection must start afresh: see `touched_by`."""
        if self.sequences is None:
            return None
        return _touched(self._read_touched, (one for one in self.sequences if one not in but), most, kinds)

    def changes(self) -> Iterator[list[Change]]:
        """With their earlier states, a few at a time. For a projection that starts afresh, the whole log."""
        wanted = range(1, self.reached[1] + 1) if self.sequences is None else self.sequences
        for first in wanted[::_CHANGES_AT_ONCE]:
            yield read_changes(self._reader.runner, first - 1, min(first + _CHANGES_AT_ONCE, wanted.stop) - 1)


class ChangeLog:
    """Get it with `store.service(ChangeLog)`."""

    def __init__(self, store: Store) -> None:
        self._lock = threading.Lock()
        self._first_seen = LRUCache[Position, float](16)
        self._touched = LRUCache[Position, tuple[str, ...]](_REMEMBERED_IDS, lambda ids: len(ids) + _IDS_FOR_AN_ENTRY)
        self._last_written = 0  # by this process, which has seen that commit end
        store.after_commit.append(lambda unit: setattr(self, "_last_written", unit.sequence))

    def since(
        self, reader: Reader, held: Position | None, until: Position | None = None, wait: bool = False
    ) -> Backlog:
        """Ask before reading any node. With `wait`, no change comes twice, at the price of a moment's delay."""
        epoch, last = position = until or reader.position()
        visible = self.wait_for if wait else self.last_visible
        reached = position if held == position else visible(position)
        sequences = range(held[1] + 1, last + 1) if held and held[0] == epoch and held[1] <= last else None
        return Backlog(sequences, reached, reader, partial(self._recalled, reader, epoch))

    def is_visible(self, position: Position) -> bool:
        """Whether all that is read from now on shows the whole of this change. Earlier ones always are."""
        now = time.monotonic()
        with self._lock:
            seen_for = now - self._first_seen.setdefault(position, now)
        return position[1] == self._last_written or seen_for >= VISIBLE_AFTER_SECONDS

    def last_visible(self, position: Position) -> Position:
        return position if self.is_visible(position) else (position[0], position[1] - 1)

    def wait_for(self, position: Position) -> Position:
        while not self.is_visible(position):
            time.sleep(_POLL_SECONDS)
        return position

    def _recalled(self, reader: Reader, epoch: str, sequences: list[int]) -> dict[int, tuple[str, ...]]:
        with self._lock:
            known = {one: self._touched[epoch, one] for one in sequences if (epoch, one) in self._touched}
        if missing := [one for one in sequences if one not in known]:
            read = read_touched(reader.runner, missing)
            with self._lock:
                self._touched.update({(epoch, one): ids for one, ids in read.items() if len(ids) < _REMEMBERED_IDS})
            known |= read
        return known


def touched_by(reader: Reader, sequences: Iterable[int], most: int) -> set[str] | None:
    """The nodes of the five types that these changes name, or None if they are more than `most` or one is missing."""
    return _touched(partial(read_touched, reader.runner), sequences, most, NODE_TYPES)


def _touched(read: _ReadTouched, sequences: Iterable[int], most: int, kinds: _Kinds) -> set[str] | None:
    prefixes = tuple(kind.PREFIX for kind in kinds) if kinds else ""
    found: set[str] = set()
    waiting, step = iter(sequences), 1  # it doubles while the changes are edits, and not the batches of a load
    while some := list(islice(waiting, step)):
        changes = read(some)
        found.update(id for ids in changes.values() for id in ids if id.startswith(prefixes))
        if len(changes) < len(some) or len(found) > most:
            return None
        step = min(2 * step, 10 * _CHANGES_AT_ONCE) if sum(map(len, changes.values())) < 20 * step else 1
    return found

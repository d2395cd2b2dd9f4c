"""What this process remembers of recent changes: whether they can be seen whole, and which nodes they touched."""

import threading
import time

from cachetools import LRUCache

from ..read.reader import Reader
from ..store import Store
from .changes import read_touched

# Neither engine shows a commit to readers all at once: its sequence number may be seen a moment before the rest.
VISIBLE_AFTER_SECONDS = 0.25
_REMEMBERED_IDS = 100_000

Position = tuple[str, int]


class Commits:
    """Get it with `store.service(Commits)`."""

    def __init__(self, store: Store) -> None:
        self._lock = threading.Lock()
        self._first_seen = LRUCache[Position, float](16)
        self._touched = LRUCache[Position, tuple[str, ...]](_REMEMBERED_IDS, lambda ids: len(ids) + 1)

    def is_visible(self, position: Position) -> bool:
        """Whether all that is read from now on shows the whole of this change. Earlier ones always are."""
        now = time.monotonic()
        with self._lock:
            return now - self._first_seen.setdefault(position, now) >= VISIBLE_AFTER_SECONDS

    def shown_whole(self, position: Position) -> Position:
        """How far what is read from now on is sure to reach. A follower then applies an unsettled change again."""
        return position if self.is_visible(position) else (position[0], position[1] - 1)

    def touched(self, reader: Reader, after: int, until: Position, most: int) -> set[str] | None:
        """The ids that these changes name, or None if they are more than `most` or the log has a gap."""
        epoch, last = until
        found: set[str] = set()
        step = 1  # it doubles, since a change may be one edit or a load's batch
        while after < last:
            wanted = [(epoch, sequence) for sequence in range(after + 1, min(after + step, last) + 1)]
            changes = self._recalled(reader, wanted)
            found.update(*changes)
            if len(changes) < len(wanted) or len(found) > most:
                return None
            after, step = after + step, 2 * step if len(found) < 20 * step else 1
        return found

    def _recalled(self, reader: Reader, positions: list[Position]) -> list[tuple[str, ...]]:
        with self._lock:
            known = {position: self._touched[position] for position in positions if position in self._touched}
        if missing := [sequence for epoch, sequence in positions if (epoch, sequence) not in known]:
            read = {(positions[0][0], sequence): ids for sequence, ids in read_touched(reader.runner, missing).items()}
            with self._lock:
                self._touched.update({key: ids for key, ids in read.items() if len(ids) < _REMEMBERED_IDS})
            known |= read
        return list(known.values())

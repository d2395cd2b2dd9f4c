"""Slowing down those who guess passwords."""

import math
import threading
import time
from collections import OrderedDict
from collections.abc import Callable

from ...schema.access import id_for

WINDOW_SECONDS = 900
# The narrow limit is the low one, so that a stranger's guesses do not soon lock an account's owner out.
TRIES_AT_A_NAME_FROM_AN_ADDRESS = 5
TRIES_FROM_AN_ADDRESS = 50
TRIES_AT_A_NAME = 100
_KEYS = 100_000


class Throttle:
    """A try is counted before the password is checked, so many at once gain nothing. A right one is given back."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._tries: OrderedDict[tuple[str, str], list[float]] = OrderedDict()
        self._lock = threading.Lock()

    def admit(self, name: str, address: str) -> int:
        """Count a try and return 0, or return the seconds to wait."""
        now, limits = self._clock(), _limits(name, address)
        with self._lock:
            recent = {key: [t for t in self._tries.get(key, ()) if t > now - WINDOW_SECONDS] for key in limits}
            if blocking := [recent[key][-limit] for key, limit in limits.items() if len(recent[key]) >= limit]:
                return math.ceil(max(blocking) + WINDOW_SECONDS - now)
            for key, times in recent.items():
                self._tries[key] = [*times, now]
                self._tries.move_to_end(key)
            while len(self._tries) > _KEYS:
                self._tries.popitem(last=False)
        return 0

    def forgive(self, name: str, address: str) -> None:
        narrow, *wide = _limits(name, address)
        with self._lock:
            self._tries.pop(narrow, None)
            for key in wide:
                del self._tries.get(key, [])[-1:]


def _limits(name: str, address: str) -> dict[tuple[str, str], int]:
    account = id_for(name)
    return {
        (account, f"from {address}"): TRIES_AT_A_NAME_FROM_AN_ADDRESS,
        ("", f"from {address}"): TRIES_FROM_AN_ADDRESS,
        (account, ""): TRIES_AT_A_NAME,
    }

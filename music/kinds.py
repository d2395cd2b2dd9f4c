"""The kind of popular music that an item holds, as its subjects give it."""

import re
from collections.abc import Iterable

from .text import fold
from .vocabulary import CUES

JAZZ = "jazz"
KINDS = (JAZZ, "blues", "country music", "folk music", "popular music", "rock music")

_PATTERNS = {kind: re.compile(rf"\b{CUES.pattern(kind)}\b") for kind in KINDS}


def kinds_of_music(subjects: Iterable[str]) -> tuple[str, ...]:
    """None for art music, whose subjects are forms and forces."""
    said = " ; ".join(map(fold, subjects))
    return tuple(kind for kind, pattern in _PATTERNS.items() if pattern.search(said)) if said else ()

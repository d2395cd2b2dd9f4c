"""The outline of a tune's opening, read from Plaine & Easie code, for telling whether two works begin alike."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from ...schema.details import Incipit

_STEPS_COMPARED = 8
_SCALE = "CDEFGAB"
# Grace notes, the lower notes of chords, and changes of clef, key or time: copies differ in these.
_ORNAMENT = re.compile(r"qq.*?r|[gq][^A-G]*[A-G]|\^[^A-G]*[A-G]|%[A-Gg][-+]\d|\$[xbn\[\]A-G]*")
_SIGN = re.compile(r"'+|,+|[A-G]")

Outline = tuple[int, ...]


def openings(incipits: Iterable[Incipit]) -> frozenset[Outline]:
    """Those of the first movement that has notes, in each of its voices."""
    notated = [(one.number.rpartition(".")[0], one.notation) for one in incipits if one.notation]
    return frozenset(filter(None, (outline(notation) for movement, notation in notated if movement == notated[0][0])))


@lru_cache(maxsize=20_000)
def outline(notation: str) -> Outline | None:
    """The first steps up and down the scale, whatever the key and rhythm. None if they are too few or too plain."""
    octave, pitches = 4, []
    for sign in _SIGN.findall(_ORNAMENT.sub("", notation[:400].replace("’", "'"))):
        if sign in _SCALE:
            pitches.append(7 * octave + _SCALE.index(sign))
        else:
            octave = 3 + len(sign) if sign[0] == "'" else 4 - len(sign)
    steps = tuple(step for earlier, later in pairwise(pitches) if (step := later - earlier))[:_STEPS_COMPARED]
    return steps if len(steps) == _STEPS_COMPARED and len(set(steps)) > 2 else None

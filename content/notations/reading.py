"""From what was typed to a melody that can be searched for."""

from enum import StrEnum

from ..hits import BadQuery
from .abc import read_abc
from .names import read_names, read_parsons, read_values
from .plaine_easie import read_plaine_easie
from .tones import Aspect, Melody

MAX_CHARACTERS = 2_000
MIN_NOTES = 3
MAX_NOTES = 100


class Notation(StrEnum):
    NAMES = "names"
    PLAINE_EASIE = "plaine & easie"
    ABC = "abc"
    PARSONS = "parsons"
    VALUES = "values"


_READERS = {
    Notation.NAMES: read_names,
    Notation.PLAINE_EASIE: lambda text: Melody(
        tones := read_plaine_easie(text), len({one.length for one in tones}) > 1
    ),
    Notation.ABC: read_abc,
    Notation.PARSONS: read_parsons,
    Notation.VALUES: read_values,
}
_ONLY = {Notation.PARSONS: Aspect.CONTOUR, Notation.VALUES: Aspect.RHYTHM}


def read_melody(text: str, notation: Notation, aspect: Aspect) -> tuple[Melody, Aspect]:
    """A notation that has only a contour or only a rhythm is compared by that."""
    if len(text) > MAX_CHARACTERS:
        raise BadQuery(f"The melody is past the limit of {MAX_CHARACTERS:,} characters.")
    melody, aspect = _READERS[notation](text), _ONLY.get(notation, aspect)
    if not MIN_NOTES <= len(melody.tones) <= MAX_NOTES:
        raise BadQuery(f"Give from {MIN_NOTES} to {MAX_NOTES} notes, not {len(melody.tones)}.")
    if aspect is Aspect.RHYTHM and notation is Notation.NAMES and not melody.timed:
        raise BadQuery("A search by rhythm needs note values, as in C4:4 D4:8 E4:8.")
    return melody, aspect

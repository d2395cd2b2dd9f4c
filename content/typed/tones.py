"""What every notation is read into."""

from typing import NamedTuple

from ...media.notation.score import STEPS

SHARPS = "FCGDAEB"  # in the order of key signatures


class Tone(NamedTuple):
    pitch: int
    start: float  # in quarter notes
    length: float
    measure: int
    name: str


def pitch_of(letter: str, alteration: int, octave: int) -> int:
    return 12 * (octave + 1) + STEPS[letter.lower()] + alteration


def name_of(letter: str, alteration: int, octave: int) -> str:
    return f"{letter.upper()}{'#' * alteration}{'b' * -alteration}{octave}"


def plain_name(pitch: int) -> str:
    """For MIDI, which does not spell its notes."""
    return f"{('C', 'C#', 'D', 'Eb', 'E', 'F', 'F#', 'G', 'Ab', 'A', 'Bb', 'B')[pitch % 12]}{pitch // 12 - 1}"

"""What every notation is read into."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ...media.notation.score import STEPS

SHARPS = "FCGDAEB"  # in the order of key signatures


class Tone(NamedTuple):
    pitch: int
    start: float  # in quarter notes
    length: float
    measure: int
    name: str


@dataclass(slots=True)
class Event:
    length: float
    measure: int
    pitch: int | None = None  # None for a rest
    name: str = ""
    tied: bool = False  # to the note before


class Melody(NamedTuple):
    tones: Sequence[Tone]
    timed: bool = True  # its lengths were given


class Aspect(StrEnum):
    PITCH = "pitch"
    CONTOUR = "contour"
    RHYTHM = "rhythm"


def pitch_of(letter: str, alteration: int, octave: int) -> int:
    return 12 * (octave + 1) + STEPS[letter.lower()] + alteration


def name_of(letter: str, alteration: int, octave: int) -> str:
    return f"{letter.upper()}{'#' * alteration}{'b' * -alteration}{octave}"


def plain_name(pitch: int) -> str:
    """For MIDI, which does not spell its notes."""
    return f"{('C', 'C#', 'D', 'Eb', 'E', 'F', 'F#', 'G', 'Ab', 'A', 'Bb', 'B')[pitch % 12]}{pitch // 12 - 1}"


def tones_of(events: list[Event]) -> list[Tone]:
    tones: list[Tone] = []
    time = 0.0
    for event in events:
        if event.tied and tones:
            tones[-1] = tones[-1]._replace(length=tones[-1].length + event.length)
        elif event.pitch is not None:
            tones.append(Tone(event.pitch, time, event.length, event.measure, event.name))
        time += event.length
    return tones

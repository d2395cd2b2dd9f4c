"""An encoded score as plain notes, whatever its format. Repeats are written out."""

from dataclasses import dataclass

STEPS = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}


@dataclass(frozen=True, slots=True)
class Syllable:
    verse: int
    text: str
    continues: bool = False  # its word goes on in the next syllable


@dataclass(frozen=True, slots=True)
class Note:
    """Tied notes are one. `id` is that of its element in the engraving, and empty for MIDI."""

    id: str
    pitch: int  # as it sounds; 60 is middle C
    start: float  # in quarter notes
    length: float  # 0 for a grace note
    seconds: float  # its start, at the score's own tempo
    end_seconds: float
    measure: int  # a place in `Score.measures`
    staff: int = 1  # for MIDI, the track and channel
    layer: int = 1
    clef: str = ""  # `G2`, `F4`
    name: str = ""  # as written: `F#4`
    syllables: tuple[Syllable, ...] = ()


@dataclass(frozen=True, slots=True)
class Measure:
    id: str
    number: int  # as the score counts; an upbeat is often 0
    start: float
    seconds: float
    time: int = 1  # 2 when it is played again


@dataclass(frozen=True, slots=True)
class Score:
    """One piece. Notes are in order of time."""

    notes: tuple[Note, ...]
    measures: tuple[Measure, ...]
    staves: tuple[tuple[int, str], ...] = ()  # each staff's label, where it has one

"""Note names (`E4 D#4 E4:8`), note values alone (`4. 8 2`), and Parsons code (`*UUDR`)."""

import re
from collections.abc import Iterator

from ..hits import BadQuery
from .tones import Melody, Tone, name_of, pitch_of

_SIGNS = {"#": 1, "♯": 1, "x": 2, "𝄪": 2, "b": -1, "♭": -1, "-": -1, "𝄫": -2, "n": 0, "♮": 0}
_PITCH = re.compile(r"([A-Ga-g])([#♯]{1,2}|[b♭-]{1,2}|[x𝄪𝄫n♮])?([0-9])?")
_VALUE = re.compile(r"(1|2|4|8|16|32|64|3|6|12|24)(\.{0,2})")
_PARSONS = {"U": 1, "D": -1, "R": 0, "S": 0}
_VALUES = "1, 2, 4, 8, 16, 32 or 64, perhaps with dots, or 3, 6, 12 or 24 in a triplet"

Spelling = tuple[str, int, int | None]  # letter, alteration and octave


def spelling(text: str) -> Spelling | None:
    match = _PITCH.fullmatch(text)
    return match and (match[1], sum(_SIGNS[sign] for sign in match[2] or ""), int(match[3]) if match[3] else None)


def quarters(value: str) -> float | None:
    match = _VALUE.fullmatch(value)
    return match and 4 / int(match[1]) * (2 - 0.5 ** len(match[2]))


def read_names(text: str) -> Melody:
    """A note without an octave is the nearest to the one before. One without a value has that of the one before."""
    tones: list[Tone] = []
    time, length = 0.0, 1.0
    for word, position in _words(text):
        name, colon, value = word.partition(":")
        length = _length(value, position + len(name) + 1) if colon else length
        if name.upper() != "R":
            if not (spelt := spelling(name)):
                raise BadQuery(f"“{name[:20]}” is not a note. Write notes like C4, F#4 or Bb3, with spaces.", position)
            tones.append(_tone(spelt, tones[-1].pitch if tones else 65, time, length))
        time += length
    return Melody(tones, ":" in text)


def read_values(text: str) -> Melody:
    tones: list[Tone] = []
    for word, position in _words(text):
        tones.append(Tone(60, tones[-1].start + tones[-1].length if tones else 0, _length(word, position), 1, ""))
    return Melody(tones)


def read_parsons(text: str) -> Melody:
    tones = [Tone(60, 0, 1, 1, "")]
    for position, letter in enumerate(text, 1):
        if letter.upper() in _PARSONS:
            tones.append(Tone(tones[-1].pitch + _PARSONS[letter.upper()], len(tones), 1, 1, ""))
        elif not (letter.isspace() or (letter == "*" and len(tones) == 1)):
            raise BadQuery(f"“{letter}” is not U for up, D for down or R for a repeated note.", position)
    return Melody(tones, timed=False)


def _words(text: str) -> Iterator[tuple[str, int]]:
    return ((word[0], word.start() + 1) for word in re.finditer(r"[^\s,;|]+", text))


def _length(value: str, position: int) -> float:
    if length := quarters(value):
        return length
    raise BadQuery(f"“{value[:20]}” is not a note value: {_VALUES}.", position)


def _tone(spelt: Spelling, previous: int, start: float, length: float) -> Tone:
    letter, alteration, octave = spelt
    if octave is None:
        octave = min(range(10), key=lambda one: abs(pitch_of(letter, alteration, one) - previous))
    return Tone(pitch_of(letter, alteration, octave), start, length, 1, name_of(letter, alteration, octave))

"""Musical keys, read as catalogues spell them and written one way: `C minor`, `E-flat major`."""

import re
from collections.abc import Sequence
from functools import lru_cache

from .text import fold

_MODES = {
    "major": "major maj dur majeur maggiore mayor",
    "minor": "minor min moll mol mineur minore menor",
}
_ACCIDENTALS = {"-flat": "flat b bemol bemolle", "-sharp": "sharp diese diesis sostenido"}
_MODE = {word: mode for mode, spellings in _MODES.items() for word in spellings.split()}
_ACCIDENTAL = {word: sign for sign, spellings in _ACCIDENTALS.items() for word in spellings.split()}
KEY_WORDS = frozenset({*_MODE, *_ACCIDENTAL})  # a key that is spelled out has one of them
_SOLFEGE = {"do": "C", "ut": "C", "re": "D", "mi": "E", "fa": "F", "sol": "G", "la": "A", "si": "B"}
_GERMAN = {"h": "B", "his": "B-sharp", "b": "B-flat", "es": "E-flat", "as": "A-flat"}
_GERMAN |= {note + "is": note.upper() + "-sharp" for note in "cdefga"}
_GERMAN |= {note + "es": note.upper() + "-flat" for note in "cdfg"}
_GERMAN_MODES = {"dur", "moll", "mol"}

_SPELLED = re.compile(rf"(?:in |en )?([a-z]+?) ?({'|'.join(_ACCIDENTAL)})? ({'|'.join(_MODE)})")
_BARE_LETTER = re.compile(r"([A-Ga-g])(?:\|?([b♭])|\|?([x#♯]))?")


@lru_cache(maxsize=2_000)
def parse_key(text: str) -> str | None:
    """The key that a text names, or None. A bare letter follows RISM: `G` is major and `g` minor."""
    if bare := _BARE_LETTER.fullmatch(text.strip(" .,;:")):
        letter, flat, sharp = bare.groups()
        accidental = "-flat" if flat else "-sharp" if sharp else ""
        return f"{letter.upper()}{accidental} {'major' if letter.isupper() else 'minor'}"
    if spelled := _SPELLED.fullmatch(fold(text)):
        note, accidental, mode = spelled.groups()
        tonic = _tonic(note, _ACCIDENTAL.get(accidental, ""), german=mode in _GERMAN_MODES)
        return tonic and f"{tonic} {_MODE[mode]}"
    return None


def key_at(words: Sequence[str], start: int) -> tuple[str, int] | None:
    """The key that folded words spell out from `start` on, with its mode, and how many words it takes."""
    for length in (2, 3):
        spelled = words[start : start + length]
        if len(spelled) == length and is_mode(spelled[-1]) and spelled[0] not in ("in", "en"):
            key = parse_key(" ".join(spelled))
            return (key, length) if key else None
    return None


def tonic_at(words: Sequence[str], start: int) -> str | None:
    """The note that two folded words name: `e flat`, `fa diese`."""
    if start + 1 < len(words) and words[start + 1] in _ACCIDENTAL and words[start + 1] != "b":
        return _tonic(words[start], _ACCIDENTAL[words[start + 1]], german=False)
    return None


def bare_tonic_at(words: Sequence[str], start: int) -> str | None:
    """The note of `in D` or `in Bb`. In `In a summer garden` there is none."""
    word = words[start]
    if not start or words[start - 1] != "in" or word[0] not in "abcdefg" or word[1:] not in ("", "b"):
        return None
    if word == "a" and start + 1 < len(words):
        return None
    return word[0].upper() + ("-flat" if word[1:] else "")


def is_mode(word: str) -> bool:
    return word in _MODE


def _tonic(note: str, accidental: str, german: bool) -> str | None:
    if german and not accidental and note in _GERMAN:
        return _GERMAN[note]
    letter = note.upper() if len(note) == 1 and note in "abcdefg" else _SOLFEGE.get(note)
    return letter and letter + accidental

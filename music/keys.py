"""Musical keys, read as catalogues spell them and written one way: `C minor`, `E-flat major`."""

import re
from collections.abc import Sequence
from functools import lru_cache

from .tables import Doubt
from .text import fold
from .vocabulary import KEYS, NOTES

_ANY = Doubt.FALSE_FRIEND  # beside a note, no such word means anything else
_MODE = KEYS.without("accidental", "church mode").names(_ANY)
_MODE_ENDS = frozenset(spelling.split()[-1] for spelling in _MODE)
_ACCIDENTAL = {word: f"-{name}" for word, name in KEYS.without("mode", "church mode").names(_ANY).items()}
KEY_WORDS = frozenset({*_MODE_ENDS, *_ACCIDENTAL})  # a key that is spelled out has one of them
_WITH_ANY_MODE = ("en", "fr", "it", "ru")  # the languages whose names of notes mean one thing everywhere

_SPELLED = re.compile(rf"(?:in |en )?([^\W\d_]+?) ?({'|'.join(_ACCIDENTAL)})? ({'|'.join(_MODE)})")
_BARE_LETTER = re.compile(r"([A-Ha-h])(?:\|?([b♭])|\|?([x#♯]))?")


@lru_cache(maxsize=2_000)
def parse_key(text: str) -> str | None:
    """The key that a text names, or None. A bare letter follows RISM: `G` is major and `g` minor."""
    if bare := _BARE_LETTER.fullmatch(text.strip(" .,;:")):
        letter, flat, sharp = bare.groups()
        accidental = "-flat" if flat else "-sharp" if sharp else ""
        return f"{letter.upper().replace('H', 'B')}{accidental} {'major' if letter.isupper() else 'minor'}"
    if spelled := _SPELLED.fullmatch(fold(text)):
        note, accidental, mode = spelled.groups()
        tonic = _tonic(note, _ACCIDENTAL.get(accidental, ""), [one.language for one in KEYS.spellings(mode)])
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
        return _tonic(words[start], _ACCIDENTAL[words[start + 1]], ())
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
    return word in _MODE_ENDS


def _tonic(note: str, accidental: str, languages: Sequence[str]) -> str | None:
    """A note is read in the language of its mode: B-Dur is B-flat major."""
    for chosen in (() if accidental else languages, _WITH_ANY_MODE):
        if name := next((one.name for one in NOTES.spellings(note) if one.language in chosen), None):
            return name + accidental
    return None

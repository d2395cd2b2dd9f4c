"""Opus, serial and catalogue numbers among the words of a title or a query."""

import re
from collections.abc import Iterator, Sequence
from string import ascii_lowercase

from ...music import vocabulary
from ...music.numbers import DIVISIONS, ordinal
from ...music.tables import Doubt
from ...music.text import fold
from ...music.vocabulary import CUES, SCHEMES
from .words import NUMBER, THROUGH

SERIAL = "no"
LONGEST_RANGE = 400
LEADS, FOLLOWS = "<", ">"

_HOBOKEN = ("h", *sorted(SCHEMES.words("Hob.")))  # its numbers start with a Roman one
SIGLA = {word: fold(name) for word, name in SCHEMES.names(Doubt.COMMON_WORD).items() if word not in _HOBOKEN}

_ORDINALS, CARDINALS = vocabulary.ORDINALS.names(), vocabulary.CARDINALS.names()
_ORDINAL_FIGURE = re.compile(rf"(\d{{1,3}}){CUES.pattern('ordinal ending')}")
_ROMAN = re.compile(r"x{0,3}(?:ix|iv|v?i{0,3})")
_SPELLED_NUMBERS = frozenset({*_ORDINALS, *CARDINALS})
_NUMBERING_WORDS = frozenset({*SIGLA, *DIVISIONS, *_HOBOKEN, *ascii_lowercase})


def number_mark(siglum: str, number: str) -> str:
    return f"{NUMBER}{siglum}:{number}"


def is_number(word: str) -> bool:
    return word[0].isdigit()


def siglum_of(word: str) -> str | None:
    """Many catalogues go by one letter: Chopin's B., Liszt's S., Scarlatti's L."""
    return SIGLA.get(word) or (word if len(word) == 1 and "a" <= word <= "z" else None)


def is_only_a_siglum(word: str) -> bool:
    """`BWV 4` must be a citation, where `a 4` may be for four voices and `opera 1786` a date."""
    return word in SIGLA and SCHEMES.name_of(word) is not None and word != "d"


def ordinal_number(word: str) -> str | None:
    """`5` for `fifth` or `5th`."""
    figure = _ORDINAL_FIGURE.fullmatch(word) if is_number(word) else None
    return figure[1] if figure else _ORDINALS.get(word)


def roman_number(word: str) -> str | None:
    return str(ordinal(word.upper())) if word and _ROMAN.fullmatch(word) else None


def numbering_hint(word: str) -> str:
    """`number_tokens` finds nothing among words without both a `LEADS` and a `FOLLOWS`."""
    if word in _SPELLED_NUMBERS or (is_number(word) and not word.isdigit()):
        return LEADS + FOLLOWS
    follows = is_number(word) or (word[0] in "ivx" and _ROMAN.fullmatch(word.rstrip("ab")))
    return LEADS * (word in _NUMBERING_WORDS) + FOLLOWS * bool(follows)


def number_tokens(words: Sequence[str]) -> Iterator[str]:
    """What else the numbers among these words answer to. A range answers to each of its members."""
    before = ""
    for place, word in enumerate(words):
        if before not in _NUMBERING_WORDS and word not in _SPELLED_NUMBERS and not word[0].isdigit():
            before = word
            continue
        if serial := ordinal_number(word):
            yield from (serial, number_mark(SERIAL, serial))
        elif word in CARDINALS:
            yield CARDINALS[word]
        elif is_number(word) and (siglum := siglum_of(before)):
            for number in _members(word, words[place + 1 : place + 3]):
                yield from (number, number_mark(siglum, number))
        elif before in _HOBOKEN and roman_number(word.rstrip("ab")):
            yield from _HOBOKEN
        elif (before in DIVISIONS or SIGLA.get(before) == SERIAL) and (number := roman_number(word)):
            yield from (number, number_mark(SIGLA.get(before, before), number))
        before = before if word == "posth" else word


def _members(first: str, following: Sequence[str]) -> list[str]:
    if len(following) < 2 or following[0] != THROUGH or not (first + following[1]).isdecimal():
        return [first]
    last = first[: max(0, len(first) - len(following[1]))] + following[1]  # `846-93` ends at 893
    numbers = range(int(first), int(last) + 1)
    return list(map(str, numbers)) if 0 < int(last) - int(first) < LONGEST_RANGE else [first, last]

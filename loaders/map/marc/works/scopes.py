"""Which of an item's works a remark in a note applies to: `(1st-2nd works)`, `(tracks 3, 5)`, `(in the Mozart)`."""

import re
from collections.abc import Sequence

from .....music.text import words
from .....music.vocabulary import ORDINALS
from ... import vocabulary
from ...description import Mention

_ORDINALS = {word: int(place.name) for place in ORDINALS for word in ORDINALS.words(place.name, languages=("en",))}
_PLACE = rf"(?:\d{{1,3}}(?:st|nd|rd|th|d)|{'|'.join(_ORDINALS)}|last)"
_BETWEEN = r"(?: ?[-–] ?|,? (?:and|&) |, | through | to )(?:the )?"
_NUMBERED = re.compile(
    rf"\b{_PLACE}(?:{_BETWEEN}{_PLACE})*(?= (?:works?|pieces?|selections?|songs?|tracks?|recorded)\b|\)|$)"
    rf"|\b(?:works?|tracks?|selections?|nos?\.) \d{{1,3}}(?:{_BETWEEN}\d{{1,3}})*\b",
    re.IGNORECASE,
)
_NAMED = re.compile(r"(?:in|on|for) (?:the )?(.+?)(?: only)?", re.IGNORECASE)


def numbered_works(text: str, count: int) -> frozenset[int] | None:
    """Places from 0, or None if the text numbers no works, or more than there are."""
    places: set[int] = set()
    for match in _NUMBERED.finditer(text):
        previous, ranged = 0, False
        for token in re.findall(rf"\d+|{'|'.join(_ORDINALS)}|last|[-–]|through|to\b", match[0].lower()):
            if token in ("-", "–", "through", "to"):
                ranged = True
                continue
            number = count if token == "last" else int(token) if token.isdecimal() else _ORDINALS[token]
            places.update(range(previous if ranged else number - 1, number))
            previous, ranged = number, False
    return frozenset(places) if places and min(places) >= 0 and max(places) < count else None


def works_meant(remark: str, works: Sequence[Mention]) -> frozenset[int] | None:
    """By their places, or by a word of their titles or their composer's name. None if it singles none out."""
    if places := numbered_works(remark, len(works)):
        return places
    named = _NAMED.fullmatch(remark)
    wanted = {word.removesuffix("s") for word in words(named[1]) if not vocabulary.is_filler(word)} if named else set()
    return frozenset(place for place, work in enumerate(works) if wanted and wanted <= _words_of(work)) or None


def _words_of(work: Mention) -> set[str]:
    creator = work.heading.creator.name if work.heading.creator else ""
    texts = (creator, *(level.title for level in work.heading.levels))
    return {word.removesuffix("s") for text in texts for word in words(text)}

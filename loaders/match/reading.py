"""Taking a title apart into its numbers, key, forms and media, and the words that remain."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ...music.frozen import Frozen
from ...music.keys import is_mode, key_at
from ...music.numbers import SERIAL, WorkNumber
from ...music.text import unique, words
from ...music.vocabulary import PARTICLES, meanings
from ..map.description import Facts
from .numbering import YEAR, take_numbers, take_places
from .words import is_form, is_own

_LONGEST_TITLE = 300  # characters that are read; a longer title page says nothing more of use

_CORRECTION = re.compile(r"\[(?:sic|!|i\. ?e\.)[^\]]*\]|[\[\]]")
# What says which parts, verses or state a copy has, and the sign that a first line was cut short.
_OF_THE_COPY = re.compile(
    r"^l['’]|^(?:the )?(?:\w+ parts? (?:of|to)|incidental music (?:to|for)) "
    r"|\b(?:verses?|vv?\.) ?\d.*|\(sketch(?:es)?\)|&c\b|\betc\b",
    re.IGNORECASE,
)
_ASIDE = re.compile(r'\(([^()]*)\)|(?<=\s)["“„«]([^"“”»]*)["”“»]')
_TONIC = re.compile(
    r"\b[Ii]n ([A-G])(?:\s?(♭|b\b|-? ?flat)|\s?(♯|#|-? ?sharp))?(?: ?(?:fa ut|la mi|sol re|re|mi)\b)?"
    r"(?=\s*(?:$|[,;:.(]|for\b|with\b))"
)
_EXCERPT = re.compile(r"\b(?:from|aus|extrait|theme|thema)\b|(?:\w{4}|\s)[.:]\s+[^\W\d]{3}", re.IGNORECASE)
_FOR = PARTICLES.words("for")


class Reading(Frozen):
    words: tuple[str, ...]  # folded, in order; without numbers, key, asides and a closing `for piano`
    aside: tuple[str, ...]  # what stands in brackets or quotes: a nickname or a qualifier
    numbers: tuple[WorkNumber, ...]
    key: str | None  # only a tonic, where the title gives no mode
    forms: tuple[str, ...]
    media: tuple[str, ...]
    names_an_excerpt: bool  # `Lacrimosa from the Requiem`, `Requiem. Lacrimosa`

    @property
    def is_distinctive(self) -> bool:
        return any(map(is_own, self.words))


@lru_cache(maxsize=50_000)
def read_title(title: str) -> Reading:
    text, numbers = take_numbers(_OF_THE_COPY.sub("", _CORRECTION.sub("", title[:_LONGEST_TITLE])))
    text, tonic = _take_tonic(text)
    main, key = _take_key(words(_ASIDE.sub(" ", text)))
    aside, key_aside = _take_key(words(" ".join(map("".join, _ASIDE.findall(text)))))
    if len(aside) == 2 and is_form(aside[0]) and aside[1][0].isdecimal():  # `Double chant (Psalm 16)`
        main, aside = [*main, *aside], []
    main, places = take_places(main)
    main, scoring = _take_scoring(main)
    plain = not any(map(is_own, main))
    return Reading(
        words=tuple(main),
        aside=tuple(aside),
        numbers=unique((*numbers, *places)),
        key=key or key_aside or tonic,
        forms=unique(form for word in main for form in meanings(word)[0]),
        media=media_in((*main, *scoring) if plain else scoring),
        names_an_excerpt=_EXCERPT.search(text) is not None,
    )


def facts_in(title: str) -> Facts:
    """What a transcribed title states plainly enough to be shown as the work's own."""
    reading = read_title(title)
    numbered = (one for one in reading.numbers if one.scheme != YEAR and (one.names_a_work or one.scheme == SERIAL))
    return Facts(
        key=reading.key if reading.key and reading.key.endswith(("major", "minor")) else None,
        instrumentation=tuple(medium for medium in reading.media if medium != "hand"),
        numbers=tuple(numbered),
        genres=() if reading.is_distinctive else tuple(form.capitalize() for form in reading.forms[:1]),
    )


def media_in(folded: Iterable[str]) -> tuple[str, ...]:
    return unique(medium for word in folded for medium in meanings(word)[1])


def marks_beyond(folded_title: str, key: str | None, numbers: Iterable[WorkNumber]) -> list[str]:
    """The key and the numbers that the title's own words do not show."""
    own = folded_title.split()
    digits = set(re.findall(r"\d+", folded_title)) | {number.value for number in take_places(own)[1]}
    marks = {" ".join(words(str(one))) for one in numbers if not digits.issuperset(re.findall(r"\d+", one.value))}
    return sorted(marks | ({key} if key and _take_key(own)[1] != key else set()))


def _take_tonic(text: str) -> tuple[str, str | None]:
    """`Service in F` leaves the mode open."""
    if not (match := _TONIC.search(text)):
        return text, None
    tonic = match[1] + ("-flat" if match[2] else "-sharp" if match[3] else "")
    return f"{text[: match.start()]} {text[match.end() :]}", tonic


def _take_key(folded: Sequence[str]) -> tuple[list[str], str | None]:
    if len(folded) > 1 and folded[-1] == "mode" and folded[-2].endswith("ian"):  # Dorian, Aeolian and so on
        return list(folded[:-2]), f"{folded[-2].capitalize()} mode"
    for end in (at for at, word in enumerate(folded) if is_mode(word)):
        for start in range(max(end - 2, 0), end):
            found = key_at(folded, start)
            if found and start + found[1] == end + 1:
                start -= start > 0 and folded[start - 1] in ("in", "en")
                return [*folded[:start], *folded[end + 1 :]], found[0]
    return list(folded), None


def _take_scoring(folded: list[str]) -> tuple[list[str], list[str]]:
    """`for violin and piano` at the end of a title is its medium, and none of its words."""
    for at, word in enumerate(folded):
        if at and word in _FOR:
            rest = folded[at + 1 :]
            if media_in(rest) and not any(is_own(one) or meanings(one)[0] for one in rest):
                return folded[:at], rest
    return folded, []

"""Headings for works that are known only by a title as it is printed."""

import re
from collections.abc import Iterable

from ...music.numbers import SERIAL, WorkNumber
from ...music.text import fold, unique
from ...music.titles import parse_title, read_segment
from ...names.headings import Name
from . import vocabulary
from .description import Facts, Heading, Level

_FIGURES = re.compile(r"\d+")


def transcribed_heading(title: str, creator: Name | None) -> Heading:
    """Without a creator, or with nothing but common words, it cannot be said to mean another record's work."""
    of_movements = " ; " in title and any(map(vocabulary.is_movement, title.split(" ; ")))
    distinctive = creator is not None and vocabulary.is_distinctive(title) and not of_movements
    return Heading(creator, (transcribed_level(title),), distinctive, collective=vocabulary.is_aggregate(title))


def transcribed_level(title: str, position: int | None = None) -> Level:
    return Level(title, vocabulary.filing_words(title) or title, facts_in(title), position)


def facts_in(title: str) -> Facts:
    """What a transcribed title states plainly enough to be shown as the work's own."""
    parsed = parse_title(title)
    whole, piece = parsed.whole, parsed.piece
    numbers = (
        one for part in parsed.segments for one in part.numbers if one in part.work_numbers or one.scheme == SERIAL
    )
    return Facts(
        key=piece.key if piece.key and piece.key.endswith(("major", "minor")) else None,
        instrumentation=tuple(medium for medium in whole.forces if medium != "hand"),
        numbers=unique(numbers),
        genres=() if whole.is_distinctive else tuple(form.capitalize() for form in whole.forms[:1]),
    )


def marks_beyond(folded_title: str, key: str | None, numbers: Iterable[WorkNumber]) -> list[str]:
    """The key and the numbers that the title's own words do not show."""
    digits = set(_FIGURES.findall(folded_title))
    unseen = [one for one in numbers if not digits.issuperset(_FIGURES.findall(one.value))]
    if not unseen and (not key or f" {fold(key)} " in f" {folded_title} "):
        return []
    own = read_segment(folded_title)
    digits.update(number.value for number in own.numbers)
    marks = {fold(str(one)) for one in unseen if not digits.issuperset(_FIGURES.findall(one.value))}
    return sorted(marks | ({key} if key and own.key != key else set()))

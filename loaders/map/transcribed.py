"""Headings for works that are known only by a title as it is printed."""

from ...names.headings import Name
from ..match.reading import facts_in
from . import vocabulary
from .description import Heading, Level


def transcribed_heading(title: str, creator: Name | None) -> Heading:
    """Without a creator, or with nothing but common words, it cannot be said to mean another record's work."""
    of_movements = " ; " in title and any(map(vocabulary.is_movement, title.split(" ; ")))
    distinctive = creator is not None and vocabulary.is_distinctive(title) and not of_movements
    return Heading(creator, (transcribed_level(title),), distinctive, collective=vocabulary.is_aggregate(title))


def transcribed_level(title: str, position: int | None = None) -> Level:
    return Level(title, vocabulary.filing_words(title) or title, facts_in(title), position)

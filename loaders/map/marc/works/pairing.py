"""Which transcribed title stands for which heading of the same record."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .....music.text import words
from ... import vocabulary
from ...description import Mention

_STEM = 5  # enough for `Concerto` to meet `Concertos`, and `Symphony` to meet `Symphonies`
_MOST_COMPARISONS = 40_000
_ENOUGH = 0.5


class _Terms(NamedTuple):
    stems: frozenset[str]
    numbers: frozenset[str]


def pair(headings: Sequence[Mention], transcribed: Sequence[Mention]) -> dict[int, int]:
    """From the place of a heading to that of its title. The likeliest pairs are made first.

    A title may be in another language than its heading. So where there are as many of each, those left over
    are paired in order, if only one is left or the rest have kept their order.
    """
    pairs: dict[int, int] = {}
    if len(headings) * len(transcribed) <= _MOST_COMPARISONS:
        scores = [
            (-score, ours, theirs)
            for ours, heading in enumerate(headings)
            for theirs, title in enumerate(transcribed)
            if (score := _likeness(heading, title)) >= _ENOUGH
        ]
        taken: set[int] = set()
        for _, ours, theirs in sorted(scores):
            if ours not in pairs and theirs not in taken:
                pairs[ours] = theirs
                taken.add(theirs)
    if len(headings) == len(transcribed) and (len(pairs) == len(headings) - 1 or all(a == b for a, b in pairs.items())):
        ours_left = sorted(set(range(len(headings))) - pairs.keys())
        left = zip(ours_left, sorted(set(range(len(transcribed))) - set(pairs.values())), strict=True)
        pairs |= {ours: theirs for ours, theirs in left if not _by_others(headings[ours], transcribed[theirs])}
    return pairs


def share_a_word(one: str, other: str) -> bool:
    return not _terms(one).stems.isdisjoint(_terms(other).stems)


def _likeness(heading: Mention, transcribed: Mention) -> float:
    if _by_others(heading, transcribed):
        return 0
    levels = [_terms(level.title) for level in heading.heading.levels]
    theirs = _terms(" ".join([*(level.title for level in transcribed.heading.levels), *transcribed.variant_titles]))
    numbers = frozenset().union(*(level.numbers for level in levels))
    if numbers and theirs.numbers and not (numbers <= theirs.numbers or theirs.numbers <= numbers):
        return 0
    own, everything = levels[-1].stems | levels[-1].numbers, theirs.stems | theirs.numbers
    shared = len(own & everything)
    of_wholes = sum(len(level.stems & everything) for level in levels[:-1])
    return shared and shared / min(len(own), len(everything)) + (shared + of_wholes) / (10 * len(own | everything))


def _by_others(heading: Mention, transcribed: Mention) -> bool:
    """Only a name that the record traces, which the parser has then recognised, can tell against a pair."""
    ours, theirs = heading.heading.creator, transcribed.heading.creator
    return bool(ours and theirs and theirs.dates and ours.identity != theirs.identity)


@lru_cache(maxsize=10_000)
def _terms(title: str) -> _Terms:
    found = [word for word in words(title) if not vocabulary.is_filler(word) and word not in ("op", "opus")]
    numbers = frozenset(number for word in found for number in re.findall(r"\d+", word))
    return _Terms(frozenset(word[:_STEM].removesuffix("s") for word in found if word.isalpha()), numbers)

"""Each kind of typed query, read and given its engine. The engines need the `media` extra, and so are imported late."""

from collections.abc import Collection, Iterator
from heapq import merge
from itertools import takewhile

from ..schema.entities import Work
from .hits import BadQuery, Find, Hit, is_incipit
from .index import ContentIndex
from .lines import LINES
from .notations.plaine_easie import read_incipit
from .notations.reading import Notation, read_melody
from .notations.tones import Aspect, Melody
from .patterns.language import Pattern
from .scans import PRINTED, RECOGNISED
from .words import WORDS

_NOTES = (LINES.name, RECOGNISED)
_WORDS = (WORDS.name, PRINTED)

_INCIPITS_COMPARED = 8
_OPENING_NOTES = 12  # copies of a piece break off at different places
_FEWEST_NOTES = 6
_SIMILAR, _SAME = 0.8, 0.95
_UPBEAT_NOTES = 2


def melody(text: str, notation: Notation, aspect: Aspect, index: ContentIndex) -> Find:
    from .melody import Melodies

    query, aspect = read_melody(text, notation, aspect)
    melodies = index.loaded(_NOTES, Melodies.load)
    return lambda among: melodies.find(query, aspect, among)


def similar_incipits(work: Work, number: int | None, index: ContentIndex) -> Find:
    """Where the opening of one of the work's incipits, or of any, is found in other works' incipits and in files."""
    from .melody import Melodies

    if number is not None and not 1 <= number <= len(work.incipits):
        raise BadQuery(f"The work has no incipit {number}.")
    chosen = work.incipits[:_INCIPITS_COMPARED] if number is None else [work.incipits[number - 1]]
    openings = [Melody(tones[:_OPENING_NOTES]) for tones in map(read_incipit, chosen) if len(tones) >= _FEWEST_NOTES]
    melodies = index.loaded(_NOTES, Melodies.load)

    def find(among: Collection[str] | None) -> Iterator[Hit]:
        found = (_similar(melodies.find(opening, Aspect.PITCH, among), work.id) for opening in openings)
        return merge(*found, key=lambda hit: -hit.score)

    return find


def lyrics(phrase: str, index: ContentIndex) -> Find:
    from .lyrics import Lyrics, checked

    phrase, texts = checked(phrase), index.loaded(_WORDS, Lyrics.load)
    return lambda among: texts.find(phrase, among)


def pattern(parsed: Pattern, index: ContentIndex) -> Find:
    from .patterns import matching
    from .patterns.tables import Notes, Table, Words

    tables: list[Table] = [
        index.loaded(_WORDS, Words) if matching.is_of_words(parsed, sequence) else index.loaded(_NOTES, Notes)
        for sequence in filter(None, (parsed.main, parsed.parallel))
    ]
    return lambda among: matching.find(parsed, tables, among)


def _similar(hits: Iterator[Hit], own: str) -> Iterator[Hit]:
    """Scales and broken chords are nearly everywhere, so a loose match counts only where another incipit begins."""
    for hit in takewhile(lambda hit: hit.score >= _SIMILAR, hits):
        if hit.key != own and (hit.score >= _SAME or (is_incipit(hit.key) and hit.notes[0] <= _UPBEAT_NOTES)):
            yield hit

"""The order of hits: first by where and how each word is found, then by how widely a work is held.

No score depends on the rest of the catalogue, so a cursor keeps its place while nodes come and go.
"""

import math
import zlib
from collections.abc import Sequence
from itertools import combinations

from tantivy import Occur, Query

from ..analysis.concepts import CONCEPTS
from ..analysis.words import CONCEPT, title_mark
from ..analysis.work_numbers import SERIAL, number_mark
from ..index.fields import all_of, among, as_prefix, as_whole, has
from .parsing import Term

# What one word of the query is worth. All are exact in binary, so their sum does not depend on its order.
LIKELIEST_MEANING = 9  # a creator's surname, or `no. 5` for `5`
WHOLE_IN_FRONT = 8  # in the node's own title or numbers
TRANSLATED_IN_FRONT = 7.75  # there, but as `Sonaten` for `sonata`
WHOLE_ELSEWHERE = 6
PREFIX_IN_FRONT = 3
WHOLE_TITLE = 3 / 64  # for each word, if the query has all the words of a title: about as much as twice the holdings
WHOLE_NAME = 3 / 16  # instead, if that title is distinctive and the query has no other word
NAME_AND_A_WORD = 1 / 8  # or only one other, such as a surname or a form
SYMPHONY = 1 / 2  # for a serial number without a form: `Beethoven's Fifth`, `Mahler 2`
SMALL_WORD = 1 / 16

_PER_DOUBLING = 0.006  # of the score, for twice the holdings
_MOST_DOUBLINGS = 10
_DERIVED, _PART = -1.5, -0.5  # in doublings
_MOST_NAMES = 7  # each doubling of the names that the repertoire has for a work counts as one of its holdings
_TITLE_WORDS = 7


def standing(id: str, holdings: float, title: str, derived: bool = False, part: bool = False, names: int = 0) -> int:
    """Tantivy multiplies a score by the logarithm of this. Originals and short titles win ties, and then chance."""
    chance = zlib.crc32(id.encode()) / 2**32
    doublings = min(math.log2(1 + holdings), _MOST_DOUBLINGS) + math.log2(1 + min(names, _MOST_NAMES))
    doublings += _DERIVED * derived + _PART * part + 4 / (20 + len(title)) + chance / 500
    return round(2 ** (24 * (1 + _PER_DOUBLING * doublings)))


def scored(hits: Query, field: str, terms: Sequence[Term], bonus: Query | None = None) -> Query:
    """The same hits, with their scores. `field` is where the terms were looked for."""
    credits = [_credit(field, term) for term in terms]
    titles = [(among("front", marks), worth * len(terms)) for worth, marks in _title_marks(terms).items()]
    credits += [_best_of(titles)] if titles else []
    credits += [Query.const_score_query(query, SYMPHONY) for query in _symphonies(terms)]
    credits += [Query.const_score_query(bonus, LIKELIEST_MEANING * len(terms))] if bonus else []
    return Query.boolean_query(
        [(Occur.Must, Query.const_score_query(hits, 1)), *((Occur.Should, credit) for credit in credits)]
    )


def _credit(field: str, term: Term) -> Query:
    if term.optional:
        return Query.const_score_query(as_whole("front", term), SMALL_WORD)
    translated = term.typed in CONCEPTS
    places: list[tuple[Query, float]] = [
        (as_whole("front", term), TRANSLATED_IN_FRONT if translated else WHOLE_IN_FRONT),
        (as_whole(field, term), WHOLE_ELSEWHERE),
    ]
    places += [(among("front", _singular_and_plural(term.typed)), WHOLE_IN_FRONT)] if translated else []
    places += [(has("front", term.preferred), LIKELIEST_MEANING)] if term.preferred else []
    places += [(as_prefix("front", term), PREFIX_IN_FRONT)] if term.prefix else []
    return _best_of(places)


def _best_of(places: Sequence[tuple[Query, float]]) -> Query:
    return Query.disjunction_max_query([Query.const_score_query(query, worth) for query, worth in places])


def _singular_and_plural(word: str) -> set[str]:
    """As English has them, which is the language of uniform titles."""
    forms = {word, word + "s", word + "es", word[:-1] + "ies", word[:-1], word[:-2], word[:-3] + "y"}
    return forms & CONCEPTS.keys()


def _symphonies(terms: Sequence[Term]) -> list[Query]:
    if any(token.startswith(CONCEPT) for term in terms for reading in term.readings for token in reading):
        return []
    serials = [
        term.preferred for term in terms if term.preferred and term.preferred.startswith(number_mark(SERIAL, ""))
    ]
    return [all_of([has("front", serial), has("front", CONCEPT + "symphony")]) for serial in serials[:1]]


def _title_marks(terms: Sequence[Term]) -> dict[float, set[str]]:
    """The mark of every title that is made only of the query's words, by what it is worth."""
    typed = [term.typed for term in terms if not term.optional][:_TITLE_WORDS]
    by_spare_words = {0: WHOLE_NAME, 1: NAME_AND_A_WORD}
    marks: dict[float, set[str]] = {}
    for size in range(1, len(typed) + 1):
        for some in combinations(typed, size):
            is_distinctive = any(word.isalpha() and word not in CONCEPTS for word in some)
            worth = by_spare_words.get(len(typed) - size, WHOLE_TITLE) if is_distinctive else WHOLE_TITLE
            marks.setdefault(worth, set()).add(title_mark(" ".join(some).split()))
    return marks

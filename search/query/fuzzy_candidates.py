"""Candidates for a text that may be misspelt or have words too many, for callers that score them afresh."""

from collections.abc import Sequence

from tantivy import Query

from ...music.text import unique
from ...schema.entities import Contributor, Work
from ..index.fields import SCHEMA, any_of, as_whole, holding_all
from .lookup import Lookup
from .parsing import MAX_QUERY_LENGTH, Term, read_name, read_query, required
from .ranking import scored

_MOST_WORDS = 20
_SHORTEST_MISSPELT = 5
_NEAR_MISS = 3.0  # about what BM25 gives a word that one document in twenty has


def candidate_works(lookup: Lookup, text: str, most: int) -> list[str]:
    """Ids, best first. Nothing is folded."""
    return _candidates(lookup, Work, "text", read_query(text[:MAX_QUERY_LENGTH]), most)


def candidate_contributors(lookup: Lookup, text: str, most: int) -> list[str]:
    return _candidates(lookup, Contributor, "name", read_name(text[:MAX_QUERY_LENGTH]), most)


def _candidates(
    lookup: Lookup, kind: type[Work | Contributor], field: str, terms: Sequence[Term], most: int
) -> list[str]:
    """Those with every word, then those with the most and the rarest of them."""
    with_all = lookup.ranked(scored(lookup.every(kind, holding_all(field, terms)), field, terms), None, most)
    ids = [place.id for place in with_all.places]
    if len(ids) < most:
        loose = lookup.every(kind, any_of(_loosely(field, term) for term in required(terms)[:_MOST_WORDS]))
        ids += [place.id for place in lookup.ranked(loose, None, most).places]
    return list(unique(ids))[:most]


def _loosely(field: str, term: Term) -> Query:
    if len(term.typed) < _SHORTEST_MISSPELT or not term.typed.isalpha():
        return as_whole(field, term)
    near = Query.fuzzy_term_query(SCHEMA, field, term.typed, distance=1 if len(term.typed) < 8 else 2)
    return any_of([as_whole(field, term), Query.const_score_query(near, _NEAR_MISS)])

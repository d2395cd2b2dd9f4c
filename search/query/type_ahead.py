"""Type-ahead: the creators and works that a half-typed query may mean."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...schema.entities import Contributor, Work
from ...schema.roles import ARRANGING
from ..analysis.words import words_of
from ..index.fields import among, has, holding_all, holding_any
from ..index.outlines import ContributorOutline, WorkOutline
from .lookup import Lookup
from .matched_names import matched_name
from .parsing import Term, read_query
from .ranking import scored
from .spelling import forgiving
from .works import WorkSearch

_CREATORS_SHARE = 3  # one in so many suggestions, unless there are too few works
_LONGEST_TITLE = 200
_SHORTEST_WITH_A_SLIP = 5


class Completion(NamedTuple):
    id: str
    text: str  # a query that finds it
    label: str
    detail: str | None
    matched_name: str | None = None


def complete(lookup: Lookup, text: str, most: int) -> list[Completion]:
    search = WorkSearch(lookup, text, unfinished=True)
    creators = _creators(lookup, read_query(text, unfinished=True), most)
    if not (creators or lookup.count(search.hits)):
        search = _with_a_slip(search)
        creators = _creators(lookup, [replace(term, completions=None) for term in search.terms], most)
    works = _works(search, most)
    return [*creators[: max(most // _CREATORS_SHARE, most - len(works), 1)], *works][:most]


def _with_a_slip(search: WorkSearch) -> WorkSearch:
    """A word that is still being typed is near to no whole word, so it is compared with their starts."""
    if (corrected := forgiving(search)).is_corrected or not search.terms:
        return corrected
    begun, last = WorkSearch(search.lookup, search.text, unfinished=True), search.terms[-1]
    if last.prefix and len(last.prefix) >= _SHORTEST_WITH_A_SLIP:
        begun.terms[-1] = replace(last, completions=None, slips=1)
    return begun


def _creators(lookup: Lookup, terms: Sequence[Term], most: int) -> list[Completion]:
    """Some of what is typed must be of the surname, or `piano` would offer every Piano Trio and `jo` every Johann."""
    found = lookup.every(Contributor, holding_all("name", terms), holding_any("front", terms), has("flag", "creates"))
    ids = [place.id for place in lookup.ranked(scored(found, "name", terms), None, most).places]
    people = _outlines(lookup, Contributor, ids)
    return [Completion(one.id, one.names[0], one.names[0], one.dates) for one in people.values()]


def _works(search: WorkSearch, most: int) -> list[Completion]:
    lookup, ids = search.lookup, [place.id for place in search.page(None, 2 * most).places]
    works: dict[str, WorkOutline] = _outlines(lookup, Work, ids)
    wholes = _outlines(lookup, Work, [work.parent for work in works.values() if work.parent])
    credited = [one.contributor for work in (*works.values(), *wholes.values()) for one in work.creators]
    people = _outlines(lookup, Contributor, credited)
    offered: dict[tuple[str, ...], Completion] = {}
    for work in works.values():
        completion = _completion(work, wholes.get(work.parent or ""), people)
        offered.setdefault(tuple(words_of(completion.text)), completion)  # namesakes lead to the same search
    shown = list(offered.values())[:most]
    names = lookup.names([one.id for one in shown])
    return [one._replace(matched_name=matched_name(names.get(one.id, ()), search.terms)) for one in shown]


def _completion(work: WorkOutline, whole: WorkOutline | None, people: dict[str, ContributorOutline]) -> Completion:
    credits = sorted(work.creators or (whole.creators if whole else ()), key=lambda one: one.role in ARRANGING)
    name = next((people[one.contributor].names[0] for one in credits if one.contributor in people), "")
    title = work.title if len(work.title) <= _LONGEST_TITLE else work.title[:_LONGEST_TITLE].rpartition(" ")[0]
    detail = " · ".join(filter(None, [name, whole and whole.title]))
    return Completion(work.id, f"{name.partition(',')[0]} {title}".strip(), work.title, detail or None)


def _outlines(lookup: Lookup, kind: type[Work | Contributor], ids: list[str]) -> dict[str, Any]:
    """In the order of `ids`."""
    found = {one.id: one for one in lookup.outlines(lookup.every(kind, among("id", ids)), len(ids))}
    return {id: found[id] for id in ids if id in found}

"""Type-ahead: the creators and works that a half-typed query may mean."""

from typing import Any, NamedTuple

from ...schema.entities import Contributor, Work
from ...schema.roles import ARRANGING
from ..analysis.words import words_of
from ..index.fields import among, has, holding_all, holding_any
from ..index.outlines import ContributorOutline, WorkOutline
from .lookup import Lookup
from .parsing import read_query
from .ranking import scored
from .works import WorkSearch

_CREATORS_SHARE = 3  # one in so many suggestions, unless there are too few works
_LONGEST_TITLE = 200


class Completion(NamedTuple):
    id: str
    text: str  # a query that finds it
    label: str
    detail: str | None


def complete(lookup: Lookup, text: str, most: int) -> list[Completion]:
    creators, works = _creators(lookup, text, most), _works(lookup, text, most)
    return [*creators[: max(most // _CREATORS_SHARE, most - len(works), 1)], *works][:most]


def _creators(lookup: Lookup, text: str, most: int) -> list[Completion]:
    """Some of what is typed must be of the surname, or `piano` would offer every Piano Trio and `jo` every Johann."""
    terms = read_query(text, unfinished=True)
    found = lookup.every(Contributor, holding_all("name", terms), holding_any("front", terms), has("flag", "creates"))
    ids = [place.id for place in lookup.ranked(scored(found, "name", terms), None, most).places]
    people = _outlines(lookup, Contributor, ids)
    return [Completion(one.id, one.names[0], one.names[0], one.dates) for one in people.values()]


def _works(lookup: Lookup, text: str, most: int) -> list[Completion]:
    ids = [place.id for place in WorkSearch(lookup, text, unfinished=True).page(None, 2 * most).places]
    works: dict[str, WorkOutline] = _outlines(lookup, Work, ids)
    wholes = _outlines(lookup, Work, [work.parent for work in works.values() if work.parent])
    credited = [one.contributor for work in (*works.values(), *wholes.values()) for one in work.creators]
    people = _outlines(lookup, Contributor, credited)
    offered: dict[tuple[str, ...], Completion] = {}
    for work in works.values():
        completion = _completion(work, wholes.get(work.parent or ""), people)
        offered.setdefault(tuple(words_of(completion.text)), completion)  # namesakes lead to the same search
    return list(offered.values())[:most]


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

"""The evidence for and against two name headings naming one person."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ...music.numbers import SERIAL
from ...names.comparing import Dates, Forenames, Surnames, compare_names
from ...names.personal import PersonalName, read_personal
from ...schema.claims import NameClaim
from ..map import vocabulary
from .candidates import Candidate, compare_uris
from .numbering import YEAR
from .reading import read_title
from .weights import Finding
from .wording import wording_of

_FORENAME_FINDINGS = {
    Forenames.SAME: "same name",
    Forenames.SHORTENED: "fuller form",
    Forenames.FULLER: "fuller form",
    Forenames.VARIANT: "variant name",
    Forenames.REORDERED: "variant name",
    Forenames.INITIALS: "initials",
    Forenames.SOME_INITIALS: "initials",
    Forenames.MISSING: "initials",
}
_DATE_FINDINGS = {
    Dates.SAME: "same dates",
    Dates.ONE_YEAR: "one date agrees",
    Dates.NEAR: "dates nearly agree",
    Dates.COMPATIBLE: "dates fit",
    Dates.CONFLICT: "other dates",
}


@dataclass(frozen=True, slots=True, eq=False)
class Person:
    candidate: Candidate[NameClaim]
    label: str
    name: PersonalName
    uris: frozenset[str]
    titles: Collection[str]  # of the works that stand under the heading
    keys: Collection[Hashable]


def people_of(candidates: Sequence[Candidate[NameClaim]], works: Mapping[str, Collection[str]]) -> list[Person]:
    """In their order of precedence: the fully dated and the fully named first."""
    people = [_person(candidate, works.get(candidate.heading, ())) for candidate in candidates]
    return sorted(people, key=_precedence)


def compare_people(one: Person, other: Person) -> Iterator[Finding]:
    agreement, both = compare_names(one.name, other.name), f"{one.label} and {other.label}"
    uris = list(compare_uris(one.uris, other.uris))
    yield from uris
    if any(name == "same authority id" for name, _ in uris):
        return
    name = _FORENAME_FINDINGS.get(agreement.forenames)
    if not name or agreement.surnames is Surnames.DIFFERENT or one.name.is_wife != other.name.is_wife:
        yield "other name", both
        return
    yield name, both
    if agreement.surnames is not Surnames.SAME:
        yield "other spelling", both
    if dates := _DATE_FINDINGS.get(agreement.dates):
        yield dates, both
    if shared := _work_in_common(one, other):
        yield "work in common", shared
    if agreement.dates not in (Dates.SAME, Dates.ONE_YEAR):
        yield from _without_dates(one.name, other.name, agreement.shared, both)


def _without_dates(one: PersonalName, other: PersonalName, shared: Sequence[str], both: str) -> Iterator[Finding]:
    """Many are called John Smith, and few Johann Sebastian Bach. `Jr.` or `(Singer)` is there to tell two apart."""
    if (one.generation, one.qualifier) != (other.generation, other.qualifier):
        yield "told apart by one heading", both
    elif sum(len(word) > 2 for word in shared) > 1:
        yield "long name", " ".join(shared).title()


def _person(candidate: Candidate[NameClaim], works: Collection[str]) -> Person:
    best = min(candidate.claims, key=lambda claim: (claim.rank, not claim.fuller_form, claim.name, repr(claim)))
    name = read_personal(best.name, best.dates or "", best.fuller_form or "")
    keys = {("uri", uri) for uri in candidate.uris} | {("all",), ("forenames", name.forenames[:1])}
    keys |= {("year", year) for year in (name.life.born, name.life.died) if year} | {("name", name.forenames)}
    label = ", ".join(filter(None, [best.name, best.dates]))
    return Person(candidate, label, name, candidate.uris, works, keys)


def _precedence(one: Person) -> tuple[object, ...]:
    life, forenames = one.name.life, one.name.fuller_form or one.name.forenames
    years = bool(life.born) + bool(life.died)
    return -years, -len("".join(forenames)), one.candidate.rank, one.label, one.candidate.heading


def _work_in_common(one: Person, other: Person) -> str | None:
    """A rare spelling often has no works of its own, and then the many under the usual one need not be read."""
    fewer, more = sorted((one.titles, other.titles), key=len)
    telling = {mark for title in fewer for mark in _telling_titles(title)}
    shared = (mark for title in more for mark in _telling_titles(title) if mark in telling) if telling else ()
    return min(shared, default=None)


@lru_cache(maxsize=20_000)
def _telling_titles(title: str) -> list[str]:
    """What two namesakes are unlikely both to have written."""
    reading = read_title(title)
    wording = wording_of(reading.words)
    if wording.is_distinctive:
        return [] if wording.is_common else [vocabulary.filing_words(" ".join(reading.words))]
    named = (one for one in reading.numbers if one.scheme != YEAR and one.names_a_work)
    marks = [f"{one.scheme} {one.value.partition(',')[0]}" for one in named]
    marks += [f"{one}, {reading.key}" for one in reading.numbers if one.scheme == SERIAL and reading.key]
    return [f"{form}, {mark}" for form in reading.forms for mark in marks]

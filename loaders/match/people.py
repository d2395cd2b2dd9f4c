"""Matching the persons of one surname. This is pure."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType

from ...names.comparing import are_one_surname, compare_names
from ...names.forenames import forms_of
from ...names.known_people import KnownPeople, KnownPerson, known_people
from ...names.personal import PersonalName, read_romanized
from ...names.same_person import VETOES, WEIGHTS, Bearer, compare_bearers
from ...names.surnames import is_common, outline
from ...schema.claims import NameClaim
from .candidates import Candidate, compare_uris
from .grouping import Grouping, Rulings
from .weights import VETO, Finding, Scales

NAME_SCALES = Scales(
    MappingProxyType({"same authority id": 1.0, **WEIGHTS, **dict.fromkeys([*VETOES, "other authority id"], VETO)})
)
_FEW = 40  # so many are all compared with each other
_ONE_FAMILY = 10  # a surname with more first names than this is a common one
_USUAL = 3  # so many records must single out one person for a surname to be presumed his elsewhere


@dataclass(eq=False, kw_only=True)
class Person(Bearer):
    candidate: Candidate[NameClaim]
    keys: Collection[Hashable] = ()


def match_people(
    candidates: Sequence[Candidate[NameClaim]],
    works: Mapping[str, Collection[str]],
    rulings: Rulings,
    known: KnownPeople | None = None,
) -> Grouping[Person]:
    """`works` gives the titles under each heading."""
    grouping: Grouping[Person] = Grouping(NAME_SCALES, rulings)
    grouping.take(sorted(people_of(candidates, works, known or known_people()), key=_precedence), compare_people)
    return grouping


def people_of(
    candidates: Sequence[Candidate[NameClaim]], works: Mapping[str, Collection[str]], known: KnownPeople
) -> list[Person]:
    people = [_person(candidate, works.get(candidate.heading, ()), known) for candidate in candidates]
    needs_titles = len(people) > _FEW and any(one.titles and not one.name.forenames for one in people)
    forenames = Counter(surname for surname, _ in {(one.name.surname, one.name.forenames[:1]) for one in people})
    for one in people:
        one.is_one_of_many = forenames[one.name.surname] > _ONE_FAMILY
        one.presumed = None if one.known or one.name.life else _presumed(one, people, known)
        one.keys = set(_keys(one, needs_titles)) if len(people) > _FEW else {("all",)}
    return people


def compare_people(one: Person, other: Person) -> Iterator[Finding]:
    uris = list(compare_uris(one.candidate.uris, other.candidate.uris))
    yield from uris
    if not any(name == "same authority id" for name, _ in uris):
        yield from compare_bearers(one, other)


def _person(candidate: Candidate[NameClaim], titles: Collection[str], known: KnownPeople) -> Person:
    claims = candidate.claims
    best = min(claims, key=lambda claim: (claim.rank, not claim.fuller_form, claim.name, repr(claim)))
    name = read_romanized(best.name, best.dates or "", best.fuller_form or "")
    singled_out = {(claim.known_as.name, claim.known_as.dates) for claim in claims if claim.known_as}
    meant = [one for one in known.fitting(name) if (one.composer.heading, one.composer.years) in singled_out]
    person = meant[0] if len(meant) == 1 else known.identify(name)
    named_by = min((claim.named_by for claim in claims if claim.named_by), default=None)
    return Person(
        candidate=candidate,
        label=", ".join(filter(None, [best.name, best.dates])),
        name=name,
        titles=titles,
        kinds_of_music=frozenset(kind for claim in claims for kind in claim.kinds_of_music),
        is_recorded=any(claim.is_recorded for claim in claims),
        named_by=named_by,
        known=person if person and (meant or name.life or person.may_appear(named_by)) else None,
        namesakes=known.fitting(name),
    )


def _presumed(one: Person, people: Sequence[Person], known: KnownPeople) -> KnownPerson | None:
    """Whom a reference knows best, or the catalogue mostly means by it, if no other bearer has a work there."""
    if not one.namesakes or is_common(one.name.surname):
        return None
    meant = Counter[KnownPerson]()
    for other in people:
        if other.known and other.name == one.name:
            meant[other.known] += _records(other)
    usual = [person for person, records in meant.items() if len(meant) == 1 and records >= max(_USUAL, _records(one))]
    person = known.best_known(one.name) or next(iter(usual), None)
    rivals = (other for other in people if other.titles and other.name != one.name and other.known is not person)
    return None if any(_may_be(one.name, other) for other in rivals) else person


def _may_be(name: PersonalName, other: Person) -> bool:
    """Another vague heading is no rival."""
    is_someone = other.known or other.name.life or any(len(word) > 1 for word in other.name.forenames)
    return bool(is_someone) and are_one_surname(name, other.name) and compare_names(name, other.name).is_possible


def _records(one: Person) -> int:
    return sum(one.candidate.nodes.values())


def _keys(one: Person, with_titles: bool) -> Iterator[Hashable]:
    """Among many bearers of a surname, two are compared if they have one of these in common."""
    name = one.name
    yield from (("uri", uri) for uri in one.candidate.uris)
    yield from (("known", person.known_as) for person in (one.known, one.presumed) if person)
    yield from (("year", year) for year in (name.life.born, name.life.died) if year)
    yield from (("work", mark) for mark in (one.marks if with_titles else ()))
    for forenames in filter(None, (name.forenames, name.fuller_form)):
        yield from (("forename", outline(form)) for form in forms_of(forenames[0]))
        yield "initials", "".join(word[0] for word in forenames[:2])
        yield "forenames", forenames


def _precedence(one: Person) -> tuple[object, ...]:
    """The fully dated and the fully named first, so that a vague heading sees all that it could mean."""
    life, forenames = one.name.life, one.name.fuller_form or one.name.forenames
    years = bool(life.born) + bool(life.died)
    fullness = -bool(forenames), -years, -len("".join(forenames)), not one.known
    return *fullness, one.candidate.rank, one.label, one.candidate.heading

"""The evidence for and against two headings naming one work."""

from collections.abc import Iterator

from ...schema.claims import Rank
from .candidates import compare_uris
from .differences import one_sided
from .grouping import Grouping
from .profiles import NO, OP, WITHIN, Profile
from .titles import compare_titles
from .weights import Finding
from .words import NUMBERED_BY_MEDIUM, SMALL_FORMS

_UNLIKE_TITLES = frozenset({"related title", "other title"})


def compare_works(one: Profile, other: Profile, grouping: Grouping[Profile]) -> Iterator[Finding]:
    """Both have one creator. `grouping` has what has been joined so far, and so all their wholes."""
    yield "same creator", ""
    if veto := next(_conflicts(one, other), None) or next(_kinship(one, other, grouping), None):
        yield veto
        return
    yield from compare_uris(one.uris, other.uris)
    if one.whole and other.whole:
        yield "same whole", other.whole.label
    if _have_one_heading(one, other):
        yield "same heading", other.label
    elif not (one.is_collective or other.is_collective):
        yield from _descriptions(one, other)


def compare_anonymous(one: Profile, other: Profile) -> Iterator[Finding]:
    """Both have one heading, which is not enough: many pieces are called `Mass in G` or `Christmas carol`."""
    is_telling = one.wording.is_distinctive and not one.wording.is_common
    yield "same anonymous title" if is_telling else "same anonymous form", other.label
    yield from _conflicts(one, other)
    yield from compare_uris(one.uris, other.uris)
    yield from _incipits(one, other)


def _have_one_heading(one: Profile, other: Profile) -> bool:
    """They would be one work already, but for the name or the whole that they stand under."""
    if one.title != other.title or not (one.is_shared and other.is_shared) or bool(one.whole) != bool(other.whole):
        return False
    return (one.is_heading and other.is_heading) or (one.key, one.numbers) == (other.key, other.numbers)


def _kinship(one: Profile, other: Profile, grouping: Grouping[Profile]) -> Iterator[Finding]:
    for a, b in ((one, other), (other, one)):
        if a.whole and _lies_in(a.whole, b, grouping):
            yield "part and whole", a.label
        if any(source in b.candidate.nodes for claim in a.candidate.claims for source in claim.sources):
            yield "derived from it", a.label
    if one.whole and other.whole and one.whole not in grouping.companions(other.whole):
        yield "other whole", f"{one.whole.label} and {other.whole.label}"


def _lies_in(inner: Profile, outer: Profile, grouping: Grouping[Profile]) -> bool:
    """Is it, or is part of it under any of the headings that have been joined so far. No match may close a loop."""
    reached, waiting = set[Profile](), [inner]
    while waiting:
        new = set(grouping.companions(waiting.pop())) - reached
        reached |= new
        waiting += (one.whole for one in new if one.whole)
    return outer in reached


def _conflicts(one: Profile, other: Profile) -> Iterator[Finding]:
    for scheme, value in one.numbers.items():
        if other.numbers.get(scheme, value) != value:
            yield "other number", f"{scheme} {value} and {other.numbers[scheme]}"
    unread = one.wording.digits, other.wording.digits
    if one.is_heading and other.is_heading and all(unread) and unread[0] != unread[1]:
        yield "other number", f"{one.label} and {other.label}"
    if one.key and other.key and not _keys_agree(one.key, other.key):
        yield "other key", f"{one.key} and {other.key}"
    ours, theirs = ({claim.listed_in for claim in side.candidate.claims} for side in (one, other))
    if (ours & theirs) - {None}:
        yield "listed apart", "two entries of one list of works"
    elif one.candidate.rank is other.candidate.rank is Rank.AUTHORITY and one.title != other.title:
        yield "listed apart", "two authority records"


def _keys_agree(one: str, other: str) -> bool:
    """`in F` agrees with both F major and F minor."""
    return one == other or one == other.split()[0] or other == one.split()[0]


def _descriptions(one: Profile, other: Profile) -> Iterator[Finding]:
    title = compare_titles(one, other)
    siblings = bool(one.whole and other.whole)  # what they have from their whole says nothing of them
    numbers = list(_numbers(one, other)) if not siblings or (one.is_numbered and other.is_numbered) else []
    key = [("same key", other.key)] if one.key and other.key else []
    if title and title[0] in _UNLIKE_TITLES and not one.shares_a_number_with(other):
        numbers, key = [], []  # any two songs may be in G, or second in a book
    named = [*filter(None, [title]), *numbers]
    yield from (*named, *key, *_incipits(one, other))
    yield from () if siblings and one.forces == other.forces else _forces(one, other)
    found = {name for name, _ in named}
    if found & {"same form", "same common text"} and not numbers and _says_all_of(one, other):
        yield "whole heading agrees", other.label
    for a, b in ((one, other), (other, one)):
        yield from one_sided(a, b, found)


def _numbers(one: Profile, other: Profile) -> Iterator[Finding]:
    """None conflict. In `Nocturne no. 2, op. 15` the number may be the one within the opus."""
    shared = [scheme for scheme in one.named_numbers if scheme in other.numbers]
    if catalogue := next((scheme for scheme in shared if scheme != OP), None):
        yield "same catalogue number", f"{catalogue.upper()} {one.numbers[catalogue]}"
    elif shared:
        yield "same opus number", f"op. {one.numbers[OP]}"
    if NO in one.numbers and NO in other.numbers:
        yield "same serial number" if _is_serial(one, other) else "same number in the set", f"no. {one.numbers[NO]}"
    elif shared and (place := one.place) and place == other.place:
        yield "same number in the set", f"no. {place}"
    if shared and WITHIN in one.numbers and WITHIN in other.numbers and NO in one.numbers and NO in other.numbers:
        yield "same number in the set", f"no. {one.numbers[WITHIN]}"


def _is_serial(one: Profile, other: Profile) -> bool:
    """Whether `no. 2` counts through all of a composer's works of the form. A copy's `Quartetto II` may not."""
    forms = one.wording.forms
    if forms <= SMALL_FORMS or one.wording.is_distinctive:
        return False
    return one.is_heading or other.is_heading or bool(forms & {"symphony", "concerto"})


def _forces(one: Profile, other: Profile) -> Iterator[Finding]:
    both = f"{', '.join(sorted(one.forces))}; {', '.join(sorted(other.forces))}"
    if one.forces and other.forces:
        agree = one.forces == other.forces and (one.counts == other.counts or not (one.counts and other.counts))
        yield ("same forces", ", ".join(sorted(one.forces))) if agree else ("other forces", both)
    elif _needs_forces(one, other):
        yield "forces unknown", ""


def _needs_forces(one: Profile, other: Profile) -> bool:
    """`Sonata no. 1` may be for anything. A plain `Quartet` is for strings."""
    if one.wording.is_distinctive or one.shares_a_number_with(other) or not one.wording.forms & NUMBERED_BY_MEDIUM:
        return False
    return not (one.wording.forms == {"quartet"} and one.forces | other.forces == {"string"})


def _incipits(one: Profile, other: Profile) -> Iterator[Finding]:
    if one.openings and other.openings:
        may_be_two = one.is_heading == other.is_heading and not (one.whole and other.whole)
        differing = "other setting" if may_be_two else "other incipit"
        yield differing if one.openings.isdisjoint(other.openings) else "same incipit", ""


def _says_all_of(one: Profile, heading: Profile) -> bool:
    """A cataloguer adds to a form only what it takes to single out one work, as in `Services, F major`.

    Not so for small forms. And `Sonatas, piano` may stand over any sonata, or none, so only a title page
    with as little to say is taken to mean it.
    """
    if not heading.is_heading or heading.numbers or heading.aside or heading.whole or one.whole:
        return False
    if heading.wording.forms and heading.wording.forms <= SMALL_FORMS | {"prelude"}:
        return False
    says_as_little = not (one.is_heading or one.is_plural or one.numbers or one.key) and one.counts == heading.counts
    if not heading.is_shared and (one.wording.is_common or not says_as_little):
        return False
    if one.is_heading:
        return one.is_shared and (one.key, one.forces, one.aside) == (heading.key, heading.forces, ())
    return bool(one.key) if heading.key else bool(heading.forces) and one.forces == heading.forces

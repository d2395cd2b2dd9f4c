"""The evidence for and against two descriptions being of one work."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import is_

from ..titles.title import BOOK
from ..titles.words import INSTRUMENTAL_WHOLES, TEMPO_FORMS
from ..vocabulary import ALL_FORMS, FORMS
from .census import NUMBERED_BY_MEDIUM, SMALL_FORMS, Census, keys_agree
from .description import Description
from .differences import one_sided
from .numbers import DEEST, OP
from .titles import NAMES_IT, compare_part_names, compare_titles, share_a_nickname
from .weights import ONE_OF_A_SET, Finding

_UNLIKE_TITLES = frozenset({"related title", "other title"})
_SAME_KIND = frozenset({"same form", "same common text"})
_DANCES = frozenset(one.name for one in FORMS if "dance" in ALL_FORMS.lineage(one.name)[1:])
_FIRM_FORMS = _DANCES | INSTRUMENTAL_WHOLES - {"trio"} | {"fugue", "prelude"}
_RENUMBERED_BY_EDITIONS = ALL_FORMS.having("large") | {"passion", "singspiel"}
_ALTO = {frozenset({"viola"}), frozenset({"voice"})}  # which in French is a viola
_FLUTES = frozenset({"flute", "piccolo", "recorder"})
_NEARBY = 3  # places by which the count of a suite's movements varies, as doubles are counted or not


@dataclass(frozen=True, slots=True)
class Comparison:
    """Compares works of one composer. `are_one` knows which wholes have been found to be one work."""

    census: Census
    are_one: Callable[[Description, Description], bool] = is_

    def __call__(self, one: Description, other: Description) -> Iterator[Finding]:
        yield "same creator", ""
        if reference := other.reference or one.reference:
            yield "known work", reference
        if self._are_siblings(one, other):
            yield from self._siblings(one, other)
        elif veto := next(conflicts(one, other), None) or _other_whole(one, other):
            yield veto
        elif _have_one_heading(one, other):
            yield "same heading", other.label
        elif not (one.is_collective or other.is_collective):
            yield from self._descriptions(one, other)

    def _are_siblings(self, one: Description, other: Description) -> bool:
        """A piece is the same work with or without the act or the book that it lies in."""
        pairs = ((one.whole, other.whole), (one.home, other.home))
        return any(a and b and self.are_one(a, b) for a, b in pairs)

    def _siblings(self, one: Description, other: Description) -> Iterator[Finding]:
        name, both = compare_part_names(one, other), f"“{one.label}” and “{other.label}”"
        number = _own_number(one, other)
        places = None if number else self._places(one, other)
        is_renumbered = places == "other" and _may_be_renumbered(one, other, name)
        if veto := next(conflicts(one, other, skips_ordinals=True), None):
            yield veto
            return
        if (places == "other" and not is_renumbered) or one.is_division != other.is_division:
            yield "other number", both
            return
        yield "same whole", other.whole.label if other.whole else ""
        if _have_one_heading(one, other) or (one.is_division and one.numbers.places == other.numbers.places):
            yield "same heading", other.label
            return
        yield from filter(None, [number])
        if number and (lesser := _lesser_of(one, other)):
            yield ONE_OF_A_SET, f"“{lesser.label}” seems to be an excerpt"
        if places:
            yield f"{places} place", f"{one.position} and {other.position}" if is_renumbered else f"no. {one.position}"
        if name := _as_it_counts(one, other, name, is_placed=places == "same" or bool(number)):
            yield name, both
        if one.key and other.key and name != "other title":
            yield "same key", other.key
        yield from incipits(one, other)
        if not number and places != "same" and (vague := _vague_beside(one, other, name)):
            yield "other part", f"“{vague.label}” may be one of several"

    def _places(self, one: Description, other: Description) -> str | None:
        """Two books or acts may each count from 1, unless a reference shows that they count on."""
        if not (one.position and other.position and one.whole and other.whole):
            return None
        if not self.are_one(one.whole, other.whole):
            is_flat = not (one.whole.is_division and other.whole.is_division)
            if not (is_flat and (one.reference or other.reference)):
                return None
        return "same" if one.position == other.position else "other"

    def _descriptions(self, one: Description, other: Description) -> Iterator[Finding]:
        title, numbers = compare_titles(one, other), list(_numbers(one, other))
        name = title[0] if title else ""
        key = [("same key", other.key)] if one.key and other.key else []
        shares_a_number = bool(one.numbers.shared_with(other.numbers))
        if name in _UNLIKE_TITLES and not shares_a_number:
            numbers, key = [], []  # any two songs may be in G, or second in a book
        found = [*filter(None, [title]), *numbers, *key, *incipits(one, other), *_forces(one, other, name)]
        if name in _SAME_KIND and share_a_nickname(one, other):
            found.append(("same nickname", f"“{one.label}” and “{other.label}”"))
        elif name in _SAME_KIND and not numbers and all(name != "other forces" for name, _ in found):
            if singled_out := list(self._as_all_there_is(one, other)):
                found = [finding for finding in found if finding[0] != "forces unknown"] + singled_out
            elif not key and not (one.openings and other.openings):  # too little even to ask about
                found = [finding for finding in found if finding[0] != "same forces"]
        elif name == "variant title" and _says_its_kind(one, other):
            found.append(("same form", ""))
        elif name in NAMES_IT and not shares_a_number and (kind := _stated_kinds(one, other)):
            found.append((kind, ""))
        elif shares_a_number and name not in NAMES_IT | _SAME_KIND and _is_undivided(one, other, name):
            found.append(("only work of its number", ""))
        yield from found
        names = {name for name, _ in found}
        for a, b in ((one, other), (other, one)):
            yield from one_sided(a, b, names)

    def _as_all_there_is(self, one: Description, other: Description) -> Iterator[Finding]:
        if _says_all_of(one, other):
            yield "whole heading agrees", other.label
        elif _may_be_singled_out(one, other) and self.census.singles_out(one, other):
            yield "only one of its kind", ""


def conflicts(one: Description, other: Description, skips_ordinals: bool = False) -> Iterator[Finding]:
    ours, theirs = one.numbers, other.numbers
    shared = ours.shared_with(theirs)
    for scheme in sorted(ours.named.keys() & theirs.named.keys()):
        is_within = scheme in ours.within and scheme in theirs.within and not skips_ordinals
        if scheme in shared and not (is_within and ours.within[scheme] != theirs.within[scheme]):
            continue
        if not (_is_only_inherited(one, other, scheme) or ours.named[scheme] == theirs.named[scheme] == DEEST):
            yield "other number", f"{ours.cite(scheme)} and {theirs.cite(scheme)}"
    for place, value in ours.places.items():
        if theirs.places.get(place, value) != value:
            yield "other number", f"{place} {value} and {theirs.places[place]}"
    if not skips_ordinals and _serials_conflict(one, other, shared):
        yield "other number", f"no. {min(ours.ordinals)} and {min(theirs.ordinals)}"
    unread = one.wording.digits, other.wording.digits
    has_other_digits = one.is_heading and other.is_heading and all(unread) and unread[0] != unread[1]
    if has_other_digits or (ours.year and theirs.year and ours.year != theirs.year and not shared):
        yield "other number", f"{one.label} and {other.label}"
    if one.key and other.key and not keys_agree(one.key, other.key):
        yield "other key", f"{one.key} and {other.key}"


def incipits(one: Description, other: Description) -> Iterator[Finding]:
    if one.openings and other.openings:
        may_be_two = one.is_heading == other.is_heading and not (one.whole and other.whole)
        differing = "other setting" if may_be_two else "other incipit"
        yield differing if one.openings.isdisjoint(other.openings) else "same incipit", ""


def _is_only_inherited(one: Description, other: Description, scheme: str) -> bool:
    """A part that is cited with its set's `BWV 846-869` may be BWV 850."""
    return (
        any(
            side.whole and side.whole.numbers.named.get(scheme) == values and any("-" in value for value in values)
            for side in (one, other)
            if (values := side.numbers.named[scheme])
        )
        and one.numbers.named[scheme] != other.numbers.named[scheme]
    )


def _serials_conflict(one: Description, other: Description, shared: list[str]) -> bool:
    """In `Nocturne no. 2, op. 15` the number may be the one within the opus. Large works get renumbered."""
    ours, theirs = one.numbers, other.numbers
    if any(scheme in ours.within and scheme in theirs.within for scheme in shared):
        return False
    if shared and not (ours.within and theirs.within) and ours.ordinals & theirs.ordinals:
        return False
    if not (ours.serial and theirs.serial):
        is_one_set = shared or (one.wording.is_distinctive and one.wording.own == other.wording.own)
        return (
            bool(is_one_set and (one.whole or other.whole) and ours.ordinals and theirs.ordinals)
            and not (ours.ordinals & theirs.ordinals)
            and (one.is_unnamed or other.is_unnamed)
            and not shared
        )
    if ours.serial & theirs.serial:
        return False
    is_large = one.wording.forms == other.wording.forms and bool(
        one.wording.forms & (NUMBERED_BY_MEDIUM | {"symphony"})
    )
    is_whole = not (one.whole or other.whole or ours.within or theirs.within)
    is_named = shared and (shared[0] != OP or (one.wording.forms == {"symphony"} and one.key and other.key))
    return not (is_large and is_whole and is_named)


def _other_whole(one: Description, other: Description) -> Finding | None:
    """Unless a number that names the part itself agrees."""
    if not (one.whole and other.whole):
        return None
    shared = one.numbers.shared_with(other.numbers)
    if shared and any(_has_own(side, shared[0]) for side in (one, other)):
        return None
    return "other whole", f"{one.whole.label} and {other.whole.label}"


def _has_own(part: Description, scheme: str) -> bool:
    return part.whole is None or part.numbers.named[scheme] != part.whole.numbers.named.get(scheme)


def _own_number(one: Description, other: Description) -> Finding | None:
    scheme = next(
        (one_ for one_ in one.numbers.shared_with(other.numbers) if _has_own(one, one_) and _has_own(other, one_)), None
    )
    if scheme is None or one.numbers.within.get(scheme) != other.numbers.within.get(scheme):
        return None
    return "same opus number" if scheme == OP else "same catalogue number", one.numbers.cite(scheme)


def _have_one_heading(one: Description, other: Description) -> bool:
    """They would be one work already, but for the name or the whole that they stand under."""
    if one.title != other.title or not (one.is_shared and other.is_shared) or bool(one.whole) != bool(other.whole):
        return False
    if one.reference or other.reference or one.numbers.places != other.numbers.places:
        return False
    return (one.is_heading and other.is_heading) or (one.key, one.numbers, one.position) == (
        other.key,
        other.numbers,
        other.position,
    )


def _may_be_renumbered(one: Description, other: Description, name: str | None) -> bool:
    """Editions count the numbers of an opera differently, and the movements of a suite."""
    home, wording = one.home or one, one.wording
    if name not in ("same title", "similar title") or wording.is_tempo or home.is_plural:
        return False
    if wording.is_distinctive:
        return not wording.is_common and not _RENUMBERED_BY_EDITIONS.isdisjoint(home.kinds | (other.home or home).kinds)
    places = [int(side.position) for side in (one, other) if side.position and side.position.isdecimal()]
    is_nearby = len(places) == 2 and abs(places[0] - places[1]) <= _NEARBY
    return is_nearby and wording.forms <= _DANCES - {"minuet"} and not home.wording.forms & {"serenade", "divertimento"}


def _as_it_counts(one: Description, other: Description, name: str | None, is_placed: bool) -> str | None:
    """A movement goes by many names, so its place outweighs them. Not so a dance, or a number of an opera."""
    if not is_placed or name not in ("other title", "other form"):
        return name
    if name == "other form":
        if all(side.wording.forms & _FIRM_FORMS for side in (one, other)):
            return name
        return "other title" if all(side.wording.forms & TEMPO_FORMS for side in (one, other)) else None
    homes = [side.home or side for side in (one, other)]
    is_sung = any(not _RENUMBERED_BY_EDITIONS.isdisjoint(home.kinds) for home in homes)
    is_fixed = any(home.numbers.named or home.wording.forms for home in homes)
    are_named = all(side.wording.is_distinctive and not side.wording.is_tempo for side in (one, other))
    return name if are_named and (is_sung or not is_fixed) else None


def _lesser_of(one: Description, other: Description) -> Description | None:
    """The fugue of a prelude and fugue is cited with the number of both."""
    for piece, both in ((one, other), (other, one)):
        forms = piece.wording.forms
        if forms and not piece.is_unnamed and (forms < both.wording.forms or (both.is_unnamed and both.has_parts)):
            return None if piece.has_parts else piece
    return None


def _vague_beside(one: Description, other: Description, name: str | None) -> Description | None:
    """The one whose name may be that of several parts: `Aria` in a cantata, `Finale` without its act."""
    for vague, exact in ((one, other), (other, one)):
        home = vague.home or vague
        says_more = exact.numbers.places.keys() - vague.numbers.places.keys() or (exact.position and not vague.position)
        is_one_of_many = (
            not home.wording.forms
            or home.is_plural
            or not _RENUMBERED_BY_EDITIONS.isdisjoint((exact.home or home).kinds | home.kinds)
        )
        is_singular = vague.wording.forms == {"overture"} or (one.key and other.key and home.is_plural)
        if (
            says_more
            and is_one_of_many
            and not (vague.wording.is_distinctive and not vague.is_unnamed)
            and not is_singular
        ):
            return vague
        if vague.is_unnamed and not exact.is_unnamed and not is_singular:
            return vague
    return None


def _numbers(one: Description, other: Description) -> Iterator[Finding]:
    """None conflict."""
    ours, theirs = one.numbers, other.numbers
    if shared := ours.shared_with(theirs):
        yield "same opus number" if shared[0] == OP else "same catalogue number", ours.cite(shared[0])
    within = next((ours.within[scheme] for scheme in shared if scheme in ours.within and scheme in theirs.within), None)
    if serial := ours.serial & theirs.serial:
        yield "same serial number" if _is_serial(one, other) else "same number in the set", f"no. {min(serial)}"
    elif shared and not within and (ordinal := ours.ordinals & theirs.ordinals):
        within = min(ordinal)
    if within and not (serial and not _is_serial(one, other)):
        yield "same number in the set", f"no. {within}"


def _is_serial(one: Description, other: Description) -> bool:
    """Whether `no. 2` counts through all of a composer's works of the form. A copy's `Quartetto II` may not."""
    forms = one.wording.forms
    if forms <= SMALL_FORMS or one.wording.is_distinctive or BOOK in (*one.numbers.places, *other.numbers.places):
        return False
    is_established = one.is_heading or other.is_heading or one.reference or other.reference
    return bool(is_established or forms & {"symphony", "concerto"})


def _forces(one: Description, other: Description, title: str) -> Iterator[Finding]:
    ours, theirs = one.forces, other.forces
    if not (ours and theirs):
        yield from [("forces unknown", "")] if _needs_forces(one, other) else ()
    elif ours == theirs and not _are_counted_apart(one, other):
        yield "same forces", ", ".join(sorted(ours))
    elif not _may_be_said_loosely(one, other, title):
        yield "other forces", f"{', '.join(sorted(ours))}; {', '.join(sorted(theirs))}"


def _are_counted_apart(one: Description, other: Description) -> bool:
    """Madrigals for four voices and for five; a concerto for two violins and one for violin."""
    ours, theirs = ({name: count for name, count in side.players if name in side.forces} for side in (one, other))
    if one.wording.forms & {"concerto", "sonata"} and not one.numbers.shared_with(other.numbers):
        return any(ours.get(name, 1) != theirs.get(name, 1) for name in one.forces - {"hand"})
    return any(ours[name] != theirs[name] for name in ours.keys() & theirs.keys())


def _may_be_said_loosely(one: Description, other: Description, title: str) -> bool:
    """Where a number or a name settles the work, one side may list its forces more fully."""
    if one.forces != other.forces and one.forces | other.forces <= _FLUTES:
        return bool(one.numbers.shared_with(other.numbers) or one.reference or other.reference)
    if not (title in NAMES_IT or one.numbers.shared_with(other.numbers)) or one.forces == other.forces:
        return False
    is_loose = {"orchestra", "string", "wind"} & (one.forces | other.forces) or {one.forces, other.forces} == _ALTO
    return bool(is_loose) or not one.forces.isdisjoint(other.forces)


def _needs_forces(one: Description, other: Description) -> bool:
    """`Sonata no. 1` may be for anything. A plain `Quartet` is for strings."""
    forms = one.wording.forms
    if one.wording.is_distinctive or one.numbers.shared_with(other.numbers) or not forms & NUMBERED_BY_MEDIUM:
        return False
    return not (forms == {"quartet"} and one.forces | other.forces == {"string"})


def _says_its_kind(one: Description, other: Description) -> bool:
    """`Motet "Singet dem Herrn"` is not the cantata of that name."""
    return any(
        a.wording.forms and not a.wording.own and a.wording.forms <= b.kinds for a, b in ((one, other), (other, one))
    )


def _stated_kinds(one: Description, other: Description) -> str | None:
    """A heading says `(Cantata)` or `(Song cycle)` to tell a work from its namesake, which a reference may know."""
    held, known = (other, one) if one.reference else (one, other)
    if not (known.reference and held.is_heading and known.kinds and (said := held.kinds - held.wording.forms)):
        return None
    is_akin = any(not known.kinds.isdisjoint(ALL_FORMS.lineage(kind)[:2]) for kind in said) or any(
        not said.isdisjoint(ALL_FORMS.lineage(kind)[:2]) for kind in known.kinds
    )
    return "same form" if said <= known.kinds else None if is_akin or held.whole else "other form"


def _is_undivided(one: Description, other: Description, title: str) -> bool:
    """A reference knows that the number is one piece's, which no excerpt can share."""
    known, held = (one, other) if one.reference else (other, one)
    if not known.reference or held.whole:
        return False
    if known.numbers.shared_with(held.numbers) == [OP] and title not in _UNLIKE_TITLES:
        return False  # publishers gave one opus number to two works often enough
    if known.whole:
        return any(_has_own(known, scheme) for scheme in known.numbers.shared_with(held.numbers))
    if known.is_plural:
        return held.is_plural
    return not (known.is_in_many_parts and held.wording.is_distinctive)


def _may_be_singled_out(one: Description, other: Description) -> bool:
    """A movement is not counted among a composer's works, and a plural with no key may stand over any of them."""
    if not (one.is_a_work and other.is_a_work):
        return False
    is_set = [side.is_plural and bool(side.wording.count or side.reference or side.has_parts) for side in (one, other)]
    is_keyed = bool(one.key and other.key)
    return is_set[0] == is_set[1] or (is_keyed and not any(side.wording.count for side in (one, other)))


def _says_all_of(one: Description, heading: Description) -> bool:
    """A cataloguer adds to a form only what it takes to single out one work, as in `Services, F major`.

    Not so for small forms. And `Sonatas, piano` may stand over any sonata, or none, so only a title page
    with as little to say is taken to mean it.
    """
    if (
        not heading.is_heading
        or heading.numbers
        or heading.numbers.year
        or heading.qualifier
        or heading.whole
        or one.whole
    ):
        return False
    if heading.wording.forms and heading.wording.forms <= SMALL_FORMS | {"prelude"}:
        return False
    says_as_little = not (one.is_heading or one.is_plural or one.numbers or one.key) and one.players == heading.players
    if not heading.is_shared and (one.wording.is_common or not says_as_little):
        return False
    if one.is_heading:
        return one.is_shared and (one.key, one.forces, one.qualifier) == (heading.key, heading.forces, frozenset())
    return bool(one.key) if heading.key else bool(heading.forces) and one.forces == heading.forces

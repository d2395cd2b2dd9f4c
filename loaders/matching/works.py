"""The evidence for and against two headings naming one work."""

from collections.abc import Iterator

from ...schema.claims import Rank
from .candidates import compare_uris
from .grouping import Grouping
from .numbering import YEAR
from .profiles import NO, OP, PLACES, WITHIN, Profile
from .weights import Finding
from .wording import Likeness, likeness
from .words import NUMBERED_BY_MEDIUM, SMALL_FORMS, is_form

ONE_OF_A_SET = "one of a set"

_TITLE_FINDINGS = {
    Likeness.SAME: "same title",
    Likeness.SAME_WORDS: "same words",
    Likeness.SIMILAR: "similar title",
    Likeness.SHORTENED: "shortened title",
    Likeness.RELATED: "related title",
    Likeness.OTHER: "other title",
}
_NAMES_IT = frozenset({"same title", "same words", "similar title", "shortened title", "variant title"})
_NUMBERS = frozenset({"same catalogue number", "same opus number", "same serial number", "same number in the set"})
_NICKNAME_WORDS = 2
_FIRST_LINE_WORDS = 4
_KINDS_OF_WORK = frozenset({"musical", "motion", "symphonic", "choreographic", "incidental", "piano", "orchestral"})
_NEVER_IN_SETS = frozenset({"symphony", "concerto", "mass", "requiem", "overture"})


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


def may_be_part_of(one: Profile, other: Profile) -> bool:
    """Of a pair of which one is less than the other, whether that is the first, and it has no whole yet."""
    if one.whole or PLACES & (other.numbers.keys() - one.numbers.keys()):
        return False
    is_a_set = other.is_plural and not (other.whole or other.key or _place(other))
    return bool(PLACES & (one.numbers.keys() - other.numbers.keys())) or (is_a_set and not one.is_plural)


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
    title = _title(one, other)
    siblings = bool(one.whole and other.whole)  # what they have from their whole says nothing of them
    numbers = list(_numbers(one, other)) if not siblings or (one.is_numbered and other.is_numbered) else []
    yield from filter(None, [title])
    yield from numbers
    yield from () if siblings and one.forces == other.forces else _forces(one, other)
    yield from _incipits(one, other)
    if one.key and other.key:
        yield "same key", other.key
    found = {name for name, _ in filter(None, [title, *numbers])}
    if found & {"same form", "same common text"} and not numbers and _says_all_of(one, other):
        yield "whole heading agrees", other.label
    for a, b in ((one, other), (other, one)):
        yield from _one_sided(a, b, found)


def _title(one: Profile, other: Profile) -> Finding | None:
    a, b, both = one.wording, other.wording, f"“{one.label}” and “{other.label}”"
    if a.is_distinctive and b.is_distinctive:
        name = _likeness_finding(one, other)
        if name in _NAMES_IT:
            return "same common text" if a.is_common or b.is_common else name, both
    else:
        name = _form_finding(one, other)
    if _names_part_with_whole(one, other) or _names_part_with_whole(other, one):
        return "same words", both
    for side, named in ((one, other), (other, one)):
        if _has_variant_for(side, named):
            # An item's other titles may name the opera that it comes from. Only a first line is safe.
            is_safe = side.is_heading or len(named.wording.words) >= _FIRST_LINE_WORDS
            return "variant title" if is_safe else "related title", both
    return (name, both) if name else None


def _likeness_finding(one: Profile, other: Profile) -> str:
    """Scribes and title pages are careless. Cataloguers are not, so two headings may differ only in spelling."""
    found = likeness(one.wording, other.wording, slips=int(one.is_heading != other.is_heading))
    if found is Likeness.SAME_WORDS and one.is_heading and other.is_heading:
        found = Likeness.RELATED
    if found is Likeness.SHORTENED and not _may_be_shortened(one, other):
        found = Likeness.RELATED
    return _TITLE_FINDINGS[found]


def _form_finding(one: Profile, other: Profile) -> str | None:
    """At least one title is a mere form. A part may be cited with the form of its whole."""
    a, b = one.wording, other.wording
    if not (a.forms and b.forms):
        return "other title" if a.is_distinctive or b.is_distinctive else None
    if a.forms != b.forms and not (
        b.forms < a.forms <= b.forms | other.context or a.forms < b.forms <= a.forms | one.context
    ):
        return "other form"
    if any(side.names_an_excerpt and side.wording.is_distinctive for side in (one, other)):
        return "other title"
    return (
        "same form"
        if a.own + b.own <= _NICKNAME_WORDS and (a.own + b.own == 0 or _share_a_number(one, other))
        else None
    )


def _may_be_shortened(one: Profile, other: Profile) -> bool:
    """Only a transcription is set against a heading so. What runs on after a whole's title may name a part."""
    shorter = min(one, other, key=lambda side: len(side.wording.text))
    return one.is_heading != other.is_heading and not shorter.has_parts


def _names_part_with_whole(loose: Profile, part: Profile) -> bool:
    """`Overture to Egmont` is `Egmont. Overture`."""
    if loose.whole or not part.whole or not loose.wording.is_distinctive or not part.wording.bag:
        return False
    if loose.wording.bag == part.whole.wording.bag:
        return False
    telling = part.whole.wording.bag - part.whole.wording.forms
    return part.wording.bag | telling <= loose.wording.bag <= part.wording.bag | part.context


def _has_variant_for(one: Profile, other: Profile) -> bool:
    if not other.wording.is_distinctive or other.wording.is_common:
        return False
    return any(likeness(variant, other.wording) in (Likeness.SAME, Likeness.SIMILAR) for variant in one.variants)


def _numbers(one: Profile, other: Profile) -> Iterator[Finding]:
    """None conflict. In `Nocturne no. 2, op. 15` the number may be the one within the opus."""
    shared = [scheme for scheme in one.named_numbers if scheme in other.numbers]
    if catalogue := next((scheme for scheme in shared if scheme != OP), None):
        yield "same catalogue number", f"{catalogue.upper()} {one.numbers[catalogue]}"
    elif shared:
        yield "same opus number", f"op. {one.numbers[OP]}"
    if NO in one.numbers and NO in other.numbers:
        is_small = one.wording.forms <= SMALL_FORMS or one.wording.is_distinctive
        yield "same number in the set" if is_small else "same serial number", f"no. {one.numbers[NO]}"
    elif shared and (place := _place(one)) and place == _place(other):
        yield "same number in the set", f"no. {place}"
    if shared and WITHIN in one.numbers and WITHIN in other.numbers and NO in one.numbers and NO in other.numbers:
        yield "same number in the set", f"no. {one.numbers[WITHIN]}"


def _place(one: Profile) -> str | None:
    return one.numbers.get(WITHIN) or one.numbers.get(NO)


def _forces(one: Profile, other: Profile) -> Iterator[Finding]:
    both = f"{', '.join(sorted(one.forces))}; {', '.join(sorted(other.forces))}"
    if one.forces and other.forces:
        agree = one.forces == other.forces and (one.counts == other.counts or not (one.counts and other.counts))
        yield ("same forces", ", ".join(sorted(one.forces))) if agree else ("other forces", both)
    elif _needs_forces(one, other):
        yield "forces unknown", ""


def _needs_forces(one: Profile, other: Profile) -> bool:
    """`Sonata no. 1` may be for anything. A plain `Quartet` is for strings."""
    if one.wording.is_distinctive or _share_a_number(one, other) or not one.wording.forms & NUMBERED_BY_MEDIUM:
        return False
    return not (one.wording.forms == {"quartet"} and one.forces | other.forces == {"string"})


def _share_a_number(one: Profile, other: Profile) -> bool:
    return any(scheme in other.numbers for scheme in one.named_numbers)


def _incipits(one: Profile, other: Profile) -> Iterator[Finding]:
    if one.openings and other.openings:
        yield "other incipit" if one.openings.isdisjoint(other.openings) else "same incipit", ""


def _says_all_of(one: Profile, heading: Profile) -> bool:
    """A cataloguer adds to a form only what it takes to single out one work, as in `Services, F major`."""
    if not heading.is_heading or heading.numbers or heading.aside or heading.whole or one.whole:
        return False
    forms = heading.wording.forms
    if (forms and forms <= SMALL_FORMS | {"prelude"}) or (heading.wording.is_common and not heading.is_shared):
        return False
    if one.is_heading:
        return bool(one.key or one.forces) and (one.key, one.forces, one.aside) == (heading.key, heading.forces, ())
    return bool(one.key) if heading.key else bool(heading.forces) and one.forces == heading.forces


def _one_sided(one: Profile, other: Profile, found: set[str]) -> Iterator[Finding]:
    """What `one` says and `other` does not, where that shows it to be less than `other`, or a sibling."""
    named = bool(found & _NAMES_IT)
    extra = one.numbers.keys() - other.numbers.keys()
    if one.whole and not _is_named_part(one, one.whole, other, found):
        yield "other part", f"“{other.label}” does not name “{one.label}”"
    elif extra & PLACES and not (named and one.whole and not one.is_unnamed):
        yield ONE_OF_A_SET, f"only “{one.label}” names a {min(extra & PLACES)}"
    elif _is_numbered_within(one, other, found):
        yield ONE_OF_A_SET, f"only “{one.label}” has the number {_place(one)}"
    elif _is_one_of(one, other, found):
        yield ONE_OF_A_SET, f"“{other.label}” may be several pieces"
    elif (
        one.is_heading
        and not (found & {"same catalogue number", "same opus number"})
        and _tells_apart(one, other, extra)
    ):
        yield "told apart by one heading", one.label


def _is_named_part(part: Profile, whole: Profile, other: Profile, found: set[str]) -> bool:
    """By its own number, or by a title that is not also its whole's."""
    if part.is_numbered and found & _NUMBERS:
        return True
    has_own_title = other.whole is not None or part.wording.text != whole.wording.text
    return has_own_title and bool(found & (_NAMES_IT | {"same form", "same common text", "related title"}))


def _is_numbered_within(one: Profile, other: Profile, found: set[str]) -> bool:
    if not _place(one) or found & {"same serial number", "same number in the set"}:
        return False
    if other.whole and not _place(other):
        return False  # a part with a name has no need of its number
    if WITHIN in one.numbers:
        return "same opus number" in found or "same catalogue number" in found or not one.wording.is_distinctive
    if _share_a_number(one, other):
        return WITHIN in other.numbers or (other.has_parts and other.is_plural and not other.key)
    if one.whole and not one.is_unnamed:
        return False
    if one.is_heading and not other.is_heading and one.key and other.key:
        return False
    return bool(one.wording.forms) or one.wording.own < 3 or other.has_parts


def _is_one_of(one: Profile, other: Profile, found: set[str]) -> bool:
    """`Nocturne in B major, op. 32` is not all of `Nocturnes, op. 32`."""
    if one.is_plural or not other.is_plural or other.key or _place(other) or other.whole:
        return False
    if "same catalogue number" in found or other.wording.forms & _NEVER_IN_SETS:
        return False
    return "same opus number" in found and bool(one.key or _place(one) or other.has_parts or not other.is_heading)


def _is_unanswered(aside: tuple[str, ...], other: Profile) -> bool:
    """`(2nd setting)` tells of another setting, where `(Song cycle)` or `(Opera)` only says what the work is."""
    says_kind = bool(aside) and (is_form(aside[0]) or aside[0] in _KINDS_OF_WORK)
    return bool(aside) and not says_kind and not {*other.aside, *other.title.split()}.issuperset(aside)


def _tells_apart(heading: Profile, other: Profile, extra: set[str]) -> bool:
    """An addition that a heading has was put there to keep it apart from a namesake, which `other` may be."""
    added = (heading.states_key and not other.key) or (heading.states_forces and not other.forces)
    if other.is_heading:
        added = added and not (NO in heading.numbers and NO in other.numbers)
        return added or YEAR in extra or (bool(heading.aside) and heading.aside != other.aside)
    if not heading.openings.isdisjoint(other.openings):
        return False
    is_own_title = heading.wording.is_distinctive and not heading.whole
    return YEAR in extra or _is_unanswered(heading.aside, other) or (is_own_title and (added or NO in extra))

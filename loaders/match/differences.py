"""What one heading says and the other leaves out. Often that is the only sign of a part, a sibling or a namesake."""

from collections.abc import Iterator

from ...music.vocabulary import CUES, FORMS
from .numbering import YEAR
from .profiles import NO, PLACES, WITHIN, Profile
from .titles import NAMES_IT
from .weights import Finding
from .words import is_form

ONE_OF_A_SET = "one of a set"
_NUMBERS = frozenset({"same catalogue number", "same opus number", "same serial number", "same number in the set"})
_KINDS_OF_WORK = CUES.words("kind of work")
_FIRST_LINE_OWN_WORDS = 3
_NEVER_IN_SETS = FORMS.having("single")


def one_sided(one: Profile, other: Profile, found: set[str]) -> Iterator[Finding]:
    """What `one` says and `other` does not, where that shows it to be less than `other`, or a sibling."""
    named = bool(found & NAMES_IT)
    extra = one.numbers.keys() - other.numbers.keys()
    if one.whole and not _is_named_part(one, one.whole, other, found):
        yield "other part", f"“{other.label}” does not name “{one.label}”"
    elif extra & PLACES and not (named and one.whole and not one.is_unnamed):
        yield ONE_OF_A_SET, f"only “{one.label}” names a {min(extra & PLACES)}"
    elif _is_excerpt(one) and not (named or other.whole or _is_excerpt(other)):
        yield ONE_OF_A_SET, f"“{one.label}” seems to be an excerpt"
    elif _is_numbered_within(one, other, found):
        yield ONE_OF_A_SET, f"only “{one.label}” has the number {one.place}"
    elif _is_one_of(one, other, found):
        yield ONE_OF_A_SET, f"“{other.label}” may be several pieces"
    elif one.is_heading and not one.shares_a_number_with(other) and _tells_apart(one, other, extra):
        yield "told apart by one heading", one.label
    elif not (one.is_heading or other.is_heading) and other.aside and one.aside > other.aside:
        yield "told apart by one heading", f"{one.label} and {other.label}"


def may_be_part_of(one: Profile, other: Profile) -> bool:
    """Of a pair of which one is less than the other, whether that is the first, and it has no whole yet."""
    if one.whole or PLACES & (other.numbers.keys() - one.numbers.keys()):
        return False
    is_a_set = other.is_plural and not (other.whole or other.key or other.place)
    is_division = bool(PLACES & (one.numbers.keys() - other.numbers.keys()))
    return is_division or _is_excerpt(one) or (is_a_set and not one.is_plural)


def _is_excerpt(one: Profile) -> bool:
    return one.names_an_excerpt and one.wording.is_distinctive


def _is_named_part(part: Profile, whole: Profile, other: Profile, found: set[str]) -> bool:
    """By its own number, or by a title that is not also its whole's."""
    if other.whole and "other form" in found:  # `Sonata, no. 3` beside `Partita, no. 3`
        return False
    if part.is_numbered and found & _NUMBERS:
        return True
    has_own_title = other.whole is not None or part.wording.text != whole.wording.text
    return has_own_title and bool(found & (NAMES_IT | {"same form", "same common text", "related title"}))


def _is_numbered_within(one: Profile, other: Profile, found: set[str]) -> bool:
    """Whether its number picks one piece out of all that `other` may mean. A manuscript may number a song at will."""
    if not one.place or found & {"same serial number", "same number in the set"}:
        return False
    if other.whole and not other.place:
        return False  # a part with a name has no need of its number
    if "same title" in found and not (other.has_parts or other.is_plural or one.openings.isdisjoint(other.openings)):
        return False
    if WITHIN in one.numbers:
        return "same opus number" in found or "same catalogue number" in found or not one.wording.is_distinctive
    if one.shares_a_number_with(other):
        return WITHIN in other.numbers or (other.has_parts and other.is_plural and not other.key)
    if one.whole and not one.is_unnamed:
        return False
    if one.is_heading and not other.is_heading and one.key and other.key:
        return False
    return bool(one.wording.forms) or one.wording.own < _FIRST_LINE_OWN_WORDS or other.has_parts


def _is_one_of(one: Profile, other: Profile, found: set[str]) -> bool:
    """`Nocturne in B major, op. 32` is not all of `Nocturnes, op. 32`."""
    if one.is_plural or not other.is_plural or other.key or other.place or other.whole:
        return False
    if "same catalogue number" in found or other.wording.forms & _NEVER_IN_SETS:
        return False
    if one.wording.is_distinctive and found & NAMES_IT:  # `Coronation anthem` and `Coronation anthems`
        return one.wording.text != other.wording.text and one.wording.count is None
    return "same opus number" in found and bool(one.key or one.place or other.has_parts or not other.is_heading)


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

"""What the titles of two works say of their being one."""

from .profiles import Profile
from .weights import Finding
from .wording import Likeness, likeness

_TITLE_FINDINGS = {
    Likeness.SAME: "same title",
    Likeness.SAME_WORDS: "same words",
    Likeness.SIMILAR: "similar title",
    Likeness.SHORTENED: "shortened title",
    Likeness.RELATED: "related title",
    Likeness.OTHER: "other title",
}
NAMES_IT = frozenset({"same title", "same words", "similar title", "shortened title", "variant title"})
_NICKNAME_WORDS = 2
_FIRST_LINE_WORDS = 4


def compare_titles(one: Profile, other: Profile) -> Finding | None:
    a, b, both = one.wording, other.wording, f"“{one.label}” and “{other.label}”"
    if a.is_distinctive and b.is_distinctive:
        name = _likeness_finding(one, other)
        if name in NAMES_IT:
            return "same common text" if a.is_common or b.is_common else name, both
    else:
        name = _form_finding(one, other)
    if _names_part_with_whole(one, other) or _names_part_with_whole(other, one):
        return "same words", both
    for side, named in ((one, other), (other, one)):
        if _has_variant_for(side, named):
            # An item's other titles may name the opera that it comes from, its theme, or a second piece in it.
            is_safe = side.is_heading or (_is_a_first_line(named) and not _may_hold_another(side))
            return "variant title" if is_safe else "related title", both
    return (name, both) if name else None


def _is_a_first_line(one: Profile) -> bool:
    return len(one.wording.words) >= _FIRST_LINE_WORDS


def _may_hold_another(one: Profile) -> bool:
    return "variation" in one.wording.forms or (_is_a_first_line(one) and not one.wording.forms and not one.aside)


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
    adds_its_whole = b.forms < a.forms <= b.forms | other.context or a.forms < b.forms <= a.forms | one.context
    if a.forms != b.forms and not adds_its_whole:
        return "other form"
    own = a.own + b.own
    has_only_a_nickname = own <= _NICKNAME_WORDS and one.shares_a_number_with(other)
    return "same form" if not own or has_only_a_nickname else None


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

"""The evidence for and against one record being the person whom a name means."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...music.text import words
from ...schema.values import AgentKind
from ..comparing import Agreement, Dates, Forenames, Surnames, compare_dates, compare_names, sound_key
from ..forenames import is_masculine, share_of_people
from ..personal import Life, PersonalName, read_personal
from .records import AuthorityRecord
from .weights import PRIOR

_YOUNGEST = 8
_OLDEST = 100
_SOON = 30  # years after death
_LONG_SURNAME = 7
_UNSEEN_BEARERS = 0.4  # a surname that one record has is still borne by others
_MOST_RARITY = 8.5
# So common that their being rare in a small file means nothing.
_COMMON = """smith johnson williams brown jones miller davis wilson taylor thomas moore martin white harris clark lewis
    lee walker hall young king wright green baker adams muller schmidt schneider fischer meyer garcia rossi wang kim"""
_COMMON_SURNAMES = frozenset(_COMMON.split())
_DATES = {
    Dates.SAME: ("same dates", "The dates are the same"),
    Dates.ONE_YEAR: ("one date the same", "The year of birth or death is the same"),
    Dates.NEAR: ("near dates", "The dates differ slightly"),
    Dates.COMPATIBLE: ("compatible dates", "The dates could be those of one life"),
    Dates.CONFLICT: ("conflicting dates", "The dates are not those of one life"),
    Dates.UNKNOWN: ("record has no dates", "The name has dates, and the record has none"),
}
_FORENAMES = {
    "same forenames": "The forenames are the same",
    "shortened forenames": "The forenames are the same, but shortened",
    "record has more forenames": "The record has a fuller form of the forenames",
    "name has more forenames": "The name has a forename that the record lacks",
    "variant forenames": "A forename is a translated, familiar or misspelt form of the record's",
    "initials": "The initials fit the forenames",
    "record has only initials": "The record has only initials, which fit",
    "record has more initials": "The initials fit, though the record has more",
    "name has more initials": "The first initial fits, but the name has more than the record",
    "reordered forenames": "The forenames are in another order, or the first is left out",
    "surname alone": "The name has no forenames",
    "record has no forenames": "The record has no forenames",
    "clashing forenames": "The first forename fits, but a later one does not",
    "different forenames": "The forenames differ",
}


@dataclass(frozen=True)
class Question:
    """A name to be matched. `year` is when the item, or the earliest of the items, that bears it was published."""

    name: str
    year: int | None = None
    dates: str = ""
    kind: AgentKind | None = None  # None if it is not known

    @cached_property
    def personal(self) -> PersonalName:
        return read_personal(self.name, self.dates)


class Finding(NamedTuple):
    """Its weight is that which has been learned for its name, if any, plus `rarity`."""

    name: str
    detail: str
    rarity: float = 0.0


def about_person(question: Question, form: str, record: AuthorityRecord, bearers: int) -> list[Finding] | None:
    """None if the surnames have nothing in common. `bearers` is the number of records with the name's surname."""
    ours, theirs = question.personal, read_personal(form)
    agreement = compare_names(ours, theirs)
    if agreement.surnames is Surnames.DIFFERENT:
        return None
    forenames = _forenames(ours, theirs, agreement)
    found = [_surname(ours, theirs, agreement), Finding(forenames, _FORENAMES[forenames])]
    found.append(_commonness(ours, agreement, bearers))
    if ours.is_wife != theirs.is_wife and agreement.shared and is_masculine(agreement.shared[0]):
        found.append(Finding("husband's name", "One is a woman who is known by her husband's name"))
    return [*_about_record(form, record), *found, *_dates(question, record.life, agreement)]


def about_whole_name(question: Question, form: str, record: AuthorityRecord) -> list[Finding]:
    found = [Finding("same whole name", "The names are the same", -2.0 if len(words(question.name)) == 1 else 0.0)]
    ours, theirs = (set(words(text.partition("(")[2])) for text in (question.name, form))
    if ours and theirs and not (ours <= theirs or theirs <= ours):
        found.append(Finding("different qualifiers", "The words in brackets differ"))
    return [*_about_record(form, record), *found]


def _about_record(form: str, record: AuthorityRecord) -> list[Finding]:
    found = [Finding(PRIOR, "The odds that any name has a record")]
    if form != record.heading:
        found.append(Finding("cross-reference", f"The record refers from “{form}”"))
    if record.musical_terms:
        found.append(Finding("musical notes", f"The record's notes are musical: {', '.join(record.musical_terms)}"))
    elif record.musical_terms is not None:
        found.append(Finding("other notes", "The record's notes say nothing of music"))
    return found


def _surname(ours: PersonalName, theirs: PersonalName, agreement: Agreement) -> Finding:
    one, other = "".join(ours.surname), "".join(theirs.surname)
    if agreement.surnames is Surnames.SAME or theirs.surname == (*ours.forenames[-1:], *ours.surname):
        return Finding("same surname", "The surname is the same")
    if agreement.surnames is Surnames.PART:
        return Finding("part of surname", "One surname is part of the other")
    if sound_key(one) == sound_key(other):
        return Finding("surname sounds alike", "The surname is spelt in another way")
    is_long = min(len(one), len(other)) >= _LONG_SURNAME and one[0] == other[0]
    return Finding("long surname misspelt" if is_long else "short surname misspelt", "The surnames differ by a slip")


def _forenames(ours: PersonalName, theirs: PersonalName, agreement: Agreement) -> str:
    """Title pages leave out what records have, far more often than the reverse."""
    we_have_more = len(ours.forenames) > len(theirs.fuller_form or theirs.forenames)
    match agreement.forenames:
        case Forenames.FULLER:
            return "name has more forenames" if we_have_more else "record has more forenames"
        case Forenames.INITIALS | Forenames.SOME_INITIALS if len(ours.forenames[0]) > 1 and not we_have_more:
            return "record has only initials"
        case Forenames.INITIALS:
            return "initials"
        case Forenames.SOME_INITIALS:
            return "name has more initials" if we_have_more else "record has more initials"
        case Forenames.MISSING:
            return "record has no forenames" if ours.forenames else "surname alone"
        case outcome:
            return f"{outcome} forenames"


def _commonness(name: PersonalName, agreement: Agreement, bearers: int) -> Finding:
    """Against the number of other people who would agree as well by chance."""
    others = max(bearers - (agreement.surnames is Surnames.SAME), 0)
    expected = others + _UNSEEN_BEARERS + 3 * (not _COMMON_SURNAMES.isdisjoint(name.surname))
    rarity = min(-sum(math.log(share_of_people(word)) for word in agreement.shared), _MOST_RARITY)
    if others == 0:
        detail = "No other record has the surname"
    else:
        detail = "One other record has the surname" if others == 1 else f"{others:,} other records have the surname"
    if agreement.shared:
        detail += f", and about 1 person in {float(f'{math.exp(rarity):.1g}'):,.0f} would share the forenames"
    return Finding("commonness", detail, rarity - math.log(expected))


def _dates(question: Question, life: Life, agreement: Agreement) -> list[Finding]:
    """Where the name has the record's dates, a year of publication adds nothing, and may be a mere guess."""
    if not question.personal.life:
        return _timing(question.year, life)
    dates = compare_dates(question.personal.life, life)
    if dates in (Dates.ONE_YEAR, Dates.NEAR) and agreement.forenames is Forenames.DIFFERENT:
        dates = Dates.COMPATIBLE  # many namesakes are born in any one year
    return [Finding(*_DATES[dates])]


def _timing(year: int | None, life: Life) -> list[Finding]:
    if not year or not life:
        return []
    start, end = life.active or (0, 0)
    first = life.born + _YOUNGEST if life.born else life.died - _OLDEST if life.died else start - 2 * _SOON
    last = life.died or (life.born + _OLDEST if life.born else end + _SOON)
    if year < first:
        return [Finding("too early", f"It was published in {year}, before this person could have made it")]
    if year <= last:
        return [Finding("in lifetime", f"It was published in {year}, in this person's lifetime")]
    if year <= last + _SOON:
        return [Finding("after death", f"It was published in {year}, after this person's death")]
    return [Finding("long after death", f"It was published in {year}, long after this person's death")]

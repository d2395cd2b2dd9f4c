"""What a record's circumstances, and the references, add to the names in it. This is pure."""

from dataclasses import dataclass

from ...music.frozen import replace
from ...music.kinds import JAZZ, kinds_of_music
from ...names.known_people import BUILT_IN, KnownPeople, surname_block
from ...names.personal import read_romanized
from ...schema.claims import KnownAs, NameClaim
from ...schema.ids import digest
from ...schema.values import AgentKind, Format
from ..map.description import Item, Mention


@dataclass(frozen=True, slots=True)
class Circumstances:
    kinds_of_music: tuple[str, ...] = ()
    year: int | None = None
    recorded: frozenset[str] = frozenset()  # the identities of those who perform on it


def circumstances_of(item: Item) -> Circumstances:
    """Without subjects, `jazz` in the title will do. `Blues` or `soul` may stand in any."""
    genres = (genre for mention in item.contents for genre in mention.facts.genres)
    performers = (*item.performers, *(one for mention in item.contents for one in mention.performers or ()))
    recorded = frozenset(one.name.identity for one in performers if item.format is Format.RECORDING)
    kinds = kinds_of_music((*item.subjects, *genres)) or tuple({JAZZ}.intersection(kinds_of_music([item.title])))
    return Circumstances(kinds, item.year, recorded)


def in_circumstances(claim: NameClaim, item: Circumstances, work: Mention | None, known: KnownPeople) -> NameClaim:
    """`work` is what the person wrote. Dates need no help, and only the decade is kept, so that claims stay few."""
    if claim.kind is not AgentKind.PERSON:
        return claim
    claim = _under_its_known_surname(claim, known)
    if item.kinds_of_music:
        claim = replace(claim, kinds_of_music=item.kinds_of_music)
    if work and work.attributed_by and work.heading.creator and work.heading.creator.identity == claim.heading:
        return replace(claim, known_as=KnownAs(claim.name, claim.dates or "", work.attributed_by))
    if claim.dates:
        return claim
    decade = item.year and -(-item.year // 10) * 10
    claim = replace(claim, named_by=decade, is_recorded=not work and claim.heading in item.recorded)
    return _singled_out(claim, work, item.year, known) if work else claim


def _under_its_known_surname(claim: NameClaim, known: KnownPeople) -> NameClaim:
    """A library's reference may know the person by quite another name, and the two must fall in one block."""
    if not known.has_own_references:
        return claim
    name = read_romanized(claim.name, claim.dates or "", claim.fuller_form or "")
    person = known.identify(name)
    is_elsewhere = person and person.reference != BUILT_IN and surname_block(person.forms[0]) != surname_block(name)
    return replace(claim, known_as=person.known_as) if person and is_elsewhere else claim


def _singled_out(claim: NameClaim, work: Mention, year: int | None, known: KnownPeople) -> NameClaim:
    """`Strauss` beside one title is another man than beside the next, so each gets a heading of his own."""
    name = read_romanized(claim.name, "", claim.fuller_form or "")
    if not known.fitting(name) or known.identify(name):
        return claim
    levels = work.heading.levels
    numbers = (f"{levels[0].title}, {number}" for number in (*levels[0].facts.numbers, *work.facts.numbers))
    if not (person := known.single_out(name, [*(level.title for level in levels), *numbers], year)):
        return claim
    heading = digest(claim.heading or "", str(person.known_as)) if known.is_ambiguous(name) else claim.heading
    return replace(claim, heading=heading, known_as=person.known_as)

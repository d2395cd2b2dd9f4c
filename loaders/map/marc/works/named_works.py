"""The works that a bibliographic record's headings name: those that the item holds, and those that it refers to."""

import re
from dataclasses import dataclass, field

from .....music.frozen import replace
from .....music.text import fold, trim, words
from .....music.vocabulary import CUES
from .....schema import roles
from .....schema.rules.full_titles import join_titles
from .....schema.values import Format
from ....read.marc_record import Field, MarcRecord
from ... import vocabulary
from ...description import ARRANGEMENT, TRANSLATION, VOCAL_SCORE, Arrangement, Heading, Item, Mention
from ..credits.name_fields import read_agent
from ..credits.roles import Credits, unstated_creator_role
from ..identifiers import field_uris
from ..scripts import in_other_scripts
from .designators import Designator, Relation, designator, read_designator
from .headings import TitleHeading, parse_title, title_subfields
from .links import Link

_CONTAINED = designator("container of")
# What the title of an item may say of the one other work that its record traces.
_IMPLIED = {
    re.compile(rf"\b{CUES.pattern('variations on')}\b"): "variations based on",
    re.compile(rf"\b{CUES.pattern('analysis')}\b"): "analysis of",
    re.compile(rf"\b{CUES.pattern('paraphrase')}\b"): "paraphrase of",
}


@dataclass(slots=True)
class Headings:
    main: Mention | None = None
    analytics: list[Mention] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    related_titles: list[str] = field(default_factory=list)
    reduced: bool = False
    text_only: bool = False


def read_headings(record: MarcRecord, item: Item, credits: Credits, has_several_titles: bool) -> Headings:
    headings = _with_uniform_title(record, credits)
    if headings.main and not has_several_titles:
        heading = _as_the_title_shows(headings.main.heading, headings.main.partial, item.title)
        headings.main = headings.main if heading is headings.main.heading else replace(headings.main, heading=heading)
    holds_one = not has_several_titles and not (headings.main and headings.main.heading.collective)
    for entry in record.all("700", "710", "711", "730"):
        subfields = title_subfields(entry)
        agent = read_agent(entry) if subfields and entry.tag != "730" else None
        if not subfields or not (parsed := parse_title(subfields, agent.name if agent else None)):
            continue
        if entry.tag == "730" and not has_several_titles:
            parsed.heading = _as_the_title_shows(parsed.heading, parsed.partial, item.title)
        meaning = read_designator(entry) or _unstated(entry, parsed, record, item, credits, headings.main, holds_one)
        stated = tuple(role for role in agent.roles if role in roles.CREATING) if agent else ()
        if meaning is None or meaning.relation is Relation.ITEM or parsed.text_only:
            names = [agent.name.name] if agent else []
            headings.related_titles.append(join_titles([*names, *(level.title for level in parsed.heading.levels)]))
        elif meaning.relation is Relation.PART:
            creator_roles = stated or (unstated_creator_role(record, item.format),)
            headings.analytics.append(_held(record, entry, parsed, creator_roles))
        else:
            of_words = meaning.has_other_words and not entry.values("mro") and not _is_numbered(parsed)
            role = roles.CREATOR if of_words else roles.COMPOSER
            headings.links.append(Link(meaning, mention_of(entry, parsed, stated or (role,))))
    headings.related_titles += [trim(entry.text("anp")) for entry in record.all("740")]
    return headings


def mention_of(marc_field: Field, parsed: TitleHeading, creator_roles: tuple[str, ...]) -> Mention:
    return Mention(
        field=marc_field.tag,
        heading=parsed.heading,
        roles=creator_roles,
        same_as=_work_uris(marc_field, parsed),
        partial=parsed.partial,
        arrangement=Arrangement(forces=parsed.forces, key=parsed.key) if parsed.arranged else None,
    )


def _with_uniform_title(record: MarcRecord, credits: Credits) -> Headings:
    """240 or 130; or $t in the main entry, as some systems export a name-title heading."""
    for entry in (*record.all("240", "130"), *record.all("100", "110", "111", "243")):
        if (subfields := title_subfields(entry)) and (parsed := parse_title(subfields, credits.creator)):
            main = _held(record, entry, parsed, credits.main_roles)
            return Headings(main, reduced=parsed.reduced, text_only=parsed.text_only)
    return Headings()


def _as_the_title_shows(heading: Heading, partial: bool, title: str) -> Heading:
    """RDA puts even a lone quartet under `Quartets`. The title page tells it from a collection."""
    form = heading.levels[0].title.partition(",")[0]
    if not heading.collective or partial or vocabulary.is_aggregate(form):
        return heading
    return replace(heading, collective=False) if vocabulary.names_one(title) else heading


def _held(record: MarcRecord, entry: Field, parsed: TitleHeading, creator_roles: tuple[str, ...]) -> Mention:
    """A vocal score or a translation is a derivative, and that is what the item holds."""
    mention = mention_of(entry, parsed, creator_roles)
    if (parsed.vocal_score or parsed.languages) and not parsed.heading.collective:
        kind = ARRANGEMENT if parsed.arranged else VOCAL_SCORE if parsed.vocal_score else TRANSLATION
        derived = replace(mention.arrangement or Arrangement(), kind=kind, languages=parsed.languages)
        mention = replace(mention, arrangement=derived)
    twins = (parse_title(title_subfields(twin), None) for twin in in_other_scripts(record, entry))
    variants = tuple(twin.heading.levels[-1].title for twin in twins if twin)
    return replace(mention, variant_titles=variants) if variants else mention


def _unstated(
    entry: Field,
    parsed: TitleHeading,
    record: MarcRecord,
    item: Item,
    credits: Credits,
    main: Mention | None,
    holds_one: bool,
) -> Designator | None:
    """What an entry without a designator is. None if it is only another title for the item.

    Older records never set second indicator 2, so an entry is taken to be contained, with two exceptions.
    Beside the one work of a score, an entry under someone else is the play that is set or the tune that is
    borrowed. And a 730 there is nearly always another title of the same piece or the name of the volume, unless
    it is built like a music heading. A collective 730 is a subject in all but name, and one that
    repeats the title says nothing new.
    """
    if entry.indicators[1:] == "2":
        return _CONTAINED
    on_score = item.format is Format.SCORE
    if entry.tag == "730":
        if "(motion picture" in entry.first("a").lower():
            return designator("related work")
        form, comma, _ = parsed.heading.levels[0].title.partition(",")
        runs_on = parsed.arranged or (comma and vocabulary.is_form(form))  # a music heading, all in $a
        is_plain = not entry.values("mnro") and (main or not runs_on)
        has_own_work = not main.heading.collective if main else holds_one and not record.first("505")
        beside_heading = on_score and is_plain and has_own_work and (main or not vocabulary.is_gathering(item.title))
        repeats_title = parsed.heading.levels[-1].words == vocabulary.filing_words(item.title.partition(" : ")[0])
        return None if beside_heading or repeats_title or parsed.heading.collective else _CONTAINED
    ours, theirs = credits.creator, parsed.heading.creator
    if not (on_score and holds_one and ours and theirs) or words(ours.name)[0] == (surname := words(theirs.name)[0]):
        return _CONTAINED
    if any(surname in words(note.text("atr")) for note in record.all("501", "505")):
        return _CONTAINED
    title = fold(item.title)
    return designator(next((label for cue, label in _IMPLIED.items() if cue.search(title)), "related work"))


def _is_numbered(parsed: TitleHeading) -> bool:
    return any(number.names_a_work for level in parsed.heading.levels for number in level.facts.numbers)


def _work_uris(marc_field: Field, parsed: TitleHeading) -> tuple[str, ...]:
    """The identifier on a heading for excerpts, an arrangement or a translation is not the work's."""
    return () if parsed.partial or parsed.arranged or marc_field.values("ls") else field_uris(marc_field)

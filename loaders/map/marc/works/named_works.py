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
from ...relations.citations import is_no_work
from ..credits.name_fields import read_agent
from ..credits.roles import Credits, unstated_creator_role
from ..identifiers import field_uris, title_uris
from ..scripts import in_other_scripts
from .designators import Designator, Relation, designator, known_designator, read_designator
from .headings import TitleHeading, read_title_heading, title_subfields
from .links import Link
from .pairing import share_a_word

_CONTAINED = designator("container of")
_BASED_ON = re.compile(rf"\b{CUES.pattern('based on')}\b")
_WRITERS = frozenset({roles.AUTHOR, "librettist", "lyricist", "bibliographic antecedent"})
_NEAR = 15  # words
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
        if not subfields or not (parsed := read_title_heading(entry, agent.name if agent else None)):
            continue
        if entry.tag == "730" and not has_several_titles:
            parsed.heading = _as_the_title_shows(parsed.heading, parsed.partial, item.title)
        meaning = known_designator(entry) if entry.indicators[1:] == "2" else read_designator(entry)
        is_inferred = meaning is None
        meaning = meaning or _unstated(entry, parsed, record, item, credits, headings.main, holds_one)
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
            other = _with_other_scripts(mention_of(entry, parsed, stated or (role,)), record, entry)
            headings.links.append(Link(meaning, other, is_inferred))
    headings.related_titles += [trim(entry.text("anp")) for entry in record.all("740")]
    return _without_uris_of_others(headings, record)


def _without_uris_of_others(headings: Headings, record: MarcRecord) -> Headings:
    """Systems that control only the name put its identifier at the end of each heading under it."""
    named = [*filter(None, [headings.main]), *headings.analytics, *(link.other for link in headings.links)]
    if not any(one.same_as for one in named):
        return headings
    works: dict[str, set[str]] = {}
    for one in named:
        for uri in one.same_as:
            works.setdefault(uri, set()).add(one.heading.identities[-1])
    people = (entry for entry in record.all("100", "110", "111", "700", "710", "711") if not entry.first("t"))
    others = {uri for entry in people for uri in field_uris(entry)} | {uri for uri in works if len(works[uri]) > 1}

    def own(one: Mention) -> Mention:
        return replace(one, same_as=tuple(uri for uri in one.same_as if uri not in others))

    headings.main = headings.main and own(headings.main)
    headings.analytics = list(map(own, headings.analytics))
    headings.links = [Link(link.designator, own(link.other), link.is_inferred) for link in headings.links]
    return headings


def mention_of(marc_field: Field, parsed: TitleHeading, creator_roles: tuple[str, ...]) -> Mention:
    whole = parsed.version_of if not (parsed.arranged or parsed.heading.collective) else None
    return Mention(
        field=marc_field.tag,
        heading=parsed.heading,
        roles=creator_roles,
        same_as=_work_uris(marc_field, parsed),
        partial=parsed.partial,
        versions=(Mention(field=marc_field.tag, heading=whole, roles=creator_roles),) if whole else (),
        arrangement=Arrangement(forces=parsed.forces, key=parsed.key) if parsed.arranged else None,
    )


def _with_uniform_title(record: MarcRecord, credits: Credits) -> Headings:
    """240 or 130; or $t in the main entry, as some systems export a name-title heading."""
    for entry in (*record.all("240", "130"), *record.all("100", "110", "111", "243")):
        if parsed := read_title_heading(entry, credits.creator):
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
    return _with_other_scripts(mention, record, entry)


def _with_other_scripts(mention: Mention, record: MarcRecord, entry: Field) -> Mention:
    """Each level of a heading gets its own part of the 880."""
    twins = [one.heading.levels for twin in in_other_scripts(record, entry) if (one := read_title_heading(twin, None))]
    if not twins:
        return mention
    *wholes, last = mention.heading.levels
    alike = [twin for twin in twins if len(twin) == len(wholes) + 1]
    levels = (replace(one, variant_titles=tuple(twin[at].title for twin in alike)) for at, one in enumerate(wholes))
    variants = tuple(twin[-1].title if twin in alike else join_titles(one.title for one in twin) for twin in twins)
    return replace(mention, heading=replace(mention.heading, levels=(*levels, last)), variant_titles=variants)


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

    Older records never set second indicator 2, so an entry is taken to be contained, with these exceptions.
    A record that marks some entries as contained has meant to leave the others unmarked.
    Beside the one work of an item, an entry under someone else is the play that is set or the tune that is
    borrowed. And a 730 on a score is nearly always another title of the same piece or the name of the volume, unless
    it is built like a music heading. A collective 730 is a subject in all but name, and one that
    repeats the title says nothing new.
    """
    if entry.indicators[1:] == "2":
        return _CONTAINED
    on_score = item.format is Format.SCORE
    is_left_out = _marks_its_contents(record) and not entry.values("mnro") and not _is_listed(parsed, record)
    if entry.tag == "730":
        if is_left_out and "(motion picture" not in entry.first("a").lower():
            return None
        if "(motion picture" in entry.first("a").lower():
            return designator("related work")
        form, comma, _ = parsed.heading.levels[0].title.partition(",")
        runs_on = parsed.arranged or (comma and vocabulary.is_form(form))  # a music heading, all in $a
        is_plain = not entry.values("mnro") and (main or not runs_on)
        has_own_work = not main.heading.collective if main else holds_one and not record.first("505")
        beside_heading = on_score and is_plain and has_own_work and (main or not vocabulary.is_gathering(item.title))
        repeats_title = parsed.heading.levels[-1].words == vocabulary.filing_words(item.title.partition(" : ")[0])
        is_a_book = on_score and is_plain and is_no_work(parsed.heading.levels[0].title)  # where the piece is found
        return None if beside_heading or is_a_book or repeats_title or parsed.heading.collective else _CONTAINED
    ours, theirs = credits.creator, parsed.heading.creator
    if not theirs or (ours and words(ours.name)[0] == words(theirs.name)[0]):
        return _CONTAINED
    surname = words(theirs.name)[0]
    if not (is_left_out or (holds_one and ours and (on_score or _is_a_source(entry, parsed, record, main)))):
        return _CONTAINED
    if any(surname in words(note.text("atr")) for note in record.all("501", "505")):
        return _CONTAINED
    title = fold(item.title)
    return designator(next((label for cue, label in _IMPLIED.items() if cue.search(title)), "related work"))


def _marks_its_contents(record: MarcRecord) -> bool:
    entries = (one for one in record.all("700", "710", "711", "730") if one.tag == "730" or one.first("t"))
    return any(one.indicators[1:] == "2" for one in entries)


def _is_listed(parsed: TitleHeading, record: MarcRecord) -> bool:
    listed = " ".join(field.text("abtnp") for field in record.all("245", "501", "505", "740"))
    return any(share_a_word(level.title, listed) for level in parsed.heading.levels)


def _is_a_source(entry: Field, parsed: TitleHeading, record: MarcRecord, main: Mention | None) -> bool:
    """A recording may well have a second work, so there a note must show that this is none, or the rules in use."""
    if entry.values("mro") or _is_numbered(parsed) or not (creator := parsed.heading.creator):
        return False
    if (agent := read_agent(entry)) and agent.roles and _WRITERS.issuperset(agent.roles):
        return True
    surname = words(creator.name)[0]
    for text in (fold(note.text("abc")) for note in record.all("245", "500", "508", "520")):
        if (cue := _BASED_ON.search(text)) and {surname, f"{surname}s"} & set(text[cue.end() :].split()[:_NEAR]):
            return True
    on_title_page = any(surname in words(field.text("abc")) for field in record.all("245"))
    marks_contents = record.leader[18] == "i" and any(one.first("e").strip() == "rda" for one in record.all("040"))
    return bool(main) and marks_contents and not on_title_page and not _is_listed(parsed, record)


def _is_numbered(parsed: TitleHeading) -> bool:
    return any(number.names_a_work for level in parsed.heading.levels for number in level.facts.numbers)


def _work_uris(marc_field: Field, parsed: TitleHeading) -> tuple[str, ...]:
    """The identifier on a heading for excerpts, an arrangement or a translation is not the work's."""
    of_an_expression = parsed.partial or parsed.arranged or marc_field.values("l" if parsed.version_of else "ls")
    return () if of_an_expression else title_uris(marc_field)

"""Which works a bibliographic record holds, and which it only refers to."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto

from ...names.headings import Name
from ...schema import roles
from ...schema.claims import Rank
from ...schema.text import UNTITLED, fold, trim
from ...schema.titles import join_titles
from ...schema.values import Format
from .. import vocabulary
from ..description import Arrangement, Credit, Heading, Item, Level, Mention
from .agents import read_agent
from .container import title_text
from .credits import unstated_creator_role
from .identifiers import field_uris
from .record import Field, MarcRecord
from .titles import TitleHeading, parse_title, title_subfields

_CONTAINS = re.compile(r"(container of|contains|includes|enthalt|contient|contiene|obsahuje)\b")
_SOURCE = re.compile(
    r"\b(based on|derived from|basiert auf|inspired by|dapres|variations on|"
    r"(adaptation|arrangement|setting|paraphrase|parody|imitation|transcription|translation|revision|abridgement"
    r"|expansion|dramatization|novelization|remake|bearbeitung) (of|von))\b"
)
_SETS_WORDS = re.compile(r"\b(setting|libretto|text|novelization|dramatization|(theatre|theater|opera) adaptation)\b")
_SOURCE_OF_TITLE = re.compile(r"\[[^\]]*:\s*\]\s*")  # RISM's "[caption title:]"


class _Relation(Enum):
    CONTAINED = auto()
    SOURCE = auto()
    OTHER = auto()


@dataclass(slots=True)
class Works:
    """The first of `contents` is the record's own heading or title, if `has_main`."""

    contents: list[Mention] = field(default_factory=list)
    has_main: bool = False
    sources: list[Mention] = field(default_factory=list)
    related_titles: list[str] = field(default_factory=list)
    reduced: bool = False


def read_works(record: MarcRecord, item: Item, main_credits: list[Credit]) -> Works:
    works = Works()
    main = _uniform_title(record, main_credits, works)
    own_heading_is_specific = main is not None and not main.heading.collective
    for marc_field in record.all("700", "710", "711", "730"):
        _add_entry(marc_field, record, item, own_heading_is_specific, works)
    if main is None and _title_names_a_work(works.contents, main_credits):
        main = _transcribed_title(record, main_credits)
    if main and not _is_spelled_out(main, works.contents):
        works.contents.insert(0, main)
        works.has_main = True
    return works


def mention_of(marc_field: Field, parsed: TitleHeading, creator_roles: tuple[str, ...]) -> Mention:
    return Mention(
        field=marc_field.tag,
        heading=parsed.heading,
        roles=creator_roles,
        same_as=_work_uris(marc_field, parsed),
        partial=parsed.partial,
        arrangement=Arrangement(forces=parsed.forces, key=parsed.key) if parsed.arranged else None,
    )


def _uniform_title(record: MarcRecord, credits: list[Credit], works: Works) -> Mention | None:
    """240 or 130; or $t in the main entry, as some systems export a name-title heading."""
    for marc_field in (*record.all("240", "130"), *record.all("100", "110", "111", "243")):
        if (subfields := title_subfields(marc_field)) and (parsed := parse_title(subfields, _creator(credits))):
            works.reduced = parsed.reduced
            return mention_of(marc_field, parsed, tuple(credit.role for credit in credits))
    return None


def _add_entry(marc_field: Field, record: MarcRecord, item: Item, has_specific_heading: bool, works: Works) -> None:
    if not (subfields := title_subfields(marc_field)):
        return
    agent = read_agent(marc_field) if marc_field.tag != "730" else None
    parsed = parse_title(subfields, agent.name if agent else None)
    if parsed is None:
        return
    relation, designator = _relation(marc_field, parsed, item, has_specific_heading)
    if relation is _Relation.OTHER:
        names = [agent.name.name] if agent else []
        works.related_titles.append(join_titles([*names, *(level.title for level in parsed.heading.levels)]))
        return
    stated = tuple(role for role in agent.roles if role in roles.CREATING) if agent else ()
    writes_words = _SETS_WORDS.search(designator) or _may_trace_a_text(marc_field, record, item)
    unstated = roles.CREATOR if writes_words else unstated_creator_role(record, item.format)
    mention = mention_of(marc_field, parsed, stated or (unstated,))
    (works.sources if relation is _Relation.SOURCE else works.contents).append(mention)


def _relation(marc_field: Field, parsed: TitleHeading, item: Item, has_specific_heading: bool) -> tuple[_Relation, str]:
    """$i decides. Without it a name-title entry is contained, since older records never set indicator 2.

    A 730 without that indicator is more doubtful. Beside a specific uniform title on a score, it is
    nearly always another title of the same piece or the name of the volume, unless it is built like
    a music heading. A collective one is a subject in all but name.
    """
    designator = fold(marc_field.text("i"))
    if designator and not _CONTAINS.match(designator):
        return (_Relation.SOURCE if _SOURCE.search(designator) else _Relation.OTHER), designator
    if marc_field.tag == "730" and marc_field.indicators[1:] != "2" and not designator:
        beside_heading = has_specific_heading and item.format is Format.SCORE and not marc_field.values("mnro")
        if beside_heading or parsed.heading.collective:
            return _Relation.OTHER, designator
    return _Relation.CONTAINED, designator


def _may_trace_a_text(marc_field: Field, record: MarcRecord, item: Item) -> bool:
    """On a score, a plain entry under someone other than the composer is as often the play or poem that is set."""
    main = record.first("100")
    plain = marc_field.indicators[1:] != "2" and not marc_field.values("imnro")
    return item.format is Format.SCORE and plain and bool(main and fold(main.first("a")) != fold(marc_field.first("a")))


def _work_uris(marc_field: Field, parsed: TitleHeading) -> tuple[str, ...]:
    """The identifier on a heading for excerpts, an arrangement or a translation is not the work's."""
    return () if parsed.partial or parsed.arranged or marc_field.values("ls") else field_uris(marc_field)


def _creator(credits: list[Credit]) -> Name | None:
    return credits[0].name if credits else None


def _title_names_a_work(contents: list[Mention], credits: list[Credit]) -> bool:
    """Beside analytics the 245 is an album title, unless they are all by others than the main entry."""
    if not contents:
        return True
    creator = _creator(credits)
    others = (mention.heading.creator for mention in contents)
    return creator is not None and all(other and other.identity != creator.identity for other in others)


def _transcribed_title(record: MarcRecord, credits: list[Credit]) -> Mention:
    title = _SOURCE_OF_TITLE.sub("", title_text(record.first("245") or Field("245"), "anp"))
    title = trim(title[1:-1] if re.fullmatch(r"\[[^\[\]]*\]", title) else title)
    creator = _creator(credits)
    distinctive = creator is not None and vocabulary.is_distinctive(title)
    title = UNTITLED if not title or fold(title) in ("without title", "no title", "untitled") else title
    heading = Heading(creator, (Level(title, vocabulary.filing_words(title) or title),), distinctive)
    return Mention(field="245", heading=heading, rank=Rank.TRANSCRIBED, roles=tuple(credit.role for credit in credits))


def _is_spelled_out(main: Mention, analytics: list[Mention]) -> bool:
    """`Works` or `X. Selections` adds nothing once the analytics name the works or parts that it stands for."""
    if main.heading.collective:
        creator = main.heading.creator and main.heading.creator.identity
        named = (one.heading for one in analytics if not one.heading.collective)
        return any(creator is None or (heading.creator and heading.creator.identity == creator) for heading in named)
    whole = main.heading.identities[-1]
    return main.partial and any(whole in mention.heading.identities[:-1] for mention in analytics)

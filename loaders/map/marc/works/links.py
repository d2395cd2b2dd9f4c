"""Links from a record's own work to the others that it names, and the other items that it cites."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from .....music.text import tidy, trim, unique
from .....names.headings import make_name
from .....names.personal import split_dates
from .....schema import roles
from .....schema.claims import Basis, Rank
from .....schema.details import Citation
from ....read.marc_record import Field, MarcRecord
from ...description import Mention
from ...transcribed import transcribed_heading
from ..holdings import record_link
from .designators import Designator, Relation, designator, read_designator

# What each linking field means where it has no designator.
_LINKING = {
    "765": "translation of",
    "767": "translated as",
    "770": "supplement",
    "772": "supplement to",
    "775": "other edition",
    "776": "also issued as",
    "777": "issued with",
    "780": "preceded by",
    "785": "succeeded by",
    "786": "data source",
    "787": "related item",
}


@dataclass(frozen=True, slots=True)
class Link:
    designator: Designator
    other: Mention
    is_inferred: bool = False  # its field has no designator


def linked(own: Mention, links: Iterable[Link]) -> tuple[Mention, list[Mention]]:
    """The work with the links that start from it, and the other works whose links lead to it."""
    bare = Mention(field=own.field, heading=own.heading, rank=own.rank, roles=own.roles, arrangement=own.arrangement)
    others: list[Mention] = []
    for link in links:
        other, kind = link.other, link.designator.kind
        is_itself = (other.heading.identities[-1], other.arrangement) == (own.heading.identities[-1], own.arrangement)
        if is_itself and link.designator.relation is not Relation.SOURCE:  # that loop is refused, and reported
            continue
        basis = Basis(other.field, f"{link.designator.label}: {other.heading.levels[-1].title}", link.is_inferred)
        match link.designator.relation:
            case Relation.SOURCE:
                own = replace(own, sources=(*own.sources, replace(other, link=kind, basis=basis)))
            case Relation.DERIVATIVE:
                others.append(replace(other, sources=(replace(bare, field=other.field, link=kind, basis=basis),)))
            case Relation.WHOLE:
                own = _within(own, replace(other, basis=basis))
            case Relation.PART:
                others.append(_within(other, replace(bare, field=other.field, basis=basis)))
            case Relation.VERSION:
                own = replace(own, versions=(*own.versions, other))
            case Relation.ANALYSED:
                own = replace(own, analyses=(*own.analyses, other))
            case Relation.ANALYSIS:
                others.append(replace(other, analyses=(replace(bare, field=other.field),)))
            case _:
                own = replace(own, related=(*own.related, replace(other, link=link.designator.label)))
    return own, others


def read_linking_fields(record: MarcRecord) -> tuple[list[Link], tuple[Citation, ...]]:
    """765 to 787 cite items. One names a work only if it has a title and its relation is one between works."""
    links, citations = [], []
    for field in record.all(*_LINKING):
        meaning = _meaning(field)
        title = trim(field.first("s") or field.first("t"))
        if title and (meaning.names_a_work or meaning.relation not in (Relation.ITEM, Relation.OTHER, Relation.PART)):
            links.append(Link(meaning, _cited_work(field, title, meaning)))
        elif citation := _citation(field, meaning, record):
            citations.append(citation)
    return links, unique(citations)


def _meaning(field: Field) -> Designator:
    """Unknown words only relabel what the tag means. Whatever its words, a 776 is the same thing in another form."""
    stated, own = read_designator(field), designator(_LINKING[field.tag])
    if stated and field.tag == "776":
        return replace(own, label=stated.label)
    if stated and not stated.is_known and own.relation is not Relation.OTHER:
        return own if own.relation is not Relation.ITEM else replace(own, label=stated.label)
    return stated or own


def _within(part: Mention, whole: Mention) -> Mention:
    """A heading may already show the whole, and a work has only one."""
    shown = not set(part.heading.identities).isdisjoint(whole.heading.identities)
    if shown or part.whole or part.arrangement:
        return part if shown else replace(part, related=(*part.related, replace(whole, link="contained in")))
    return replace(part, whole=whole)


def _cited_work(field: Field, title: str, meaning: Designator) -> Mention:
    heading = transcribed_heading(title, make_name(*split_dates(trim(field.first("a")))))
    role = roles.CREATOR if meaning.has_other_words else roles.COMPOSER
    return Mention(field=field.tag, heading=heading, rank=Rank.TRANSCRIBED, roles=(role,))


def _citation(field: Field, meaning: Designator, record: MarcRecord) -> Citation | None:
    title = trim(field.first("t") or field.first("s") or field.first("a") or field.first("n")) or None
    if number := tidy(field.first("w")):
        link = record_link(number, record)
        return Citation(meaning.label, title, link.control_number, link.source)
    return Citation(meaning.label, title) if title else None

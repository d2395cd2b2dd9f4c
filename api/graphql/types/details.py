"""What records add to works, performances and items: incipits, tracks, identifiers, copies and looser links."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any, TypeVar

import strawberry
from strawberry import UNSET

from ....graph.read.reader import Relation
from ....schema import details, entities
from ..fields import computed, extends
from ..paging import After, Connection, First, Window, members
from .node import Node
from .works import Work

_T = TypeVar("_T")
_RELATED_FROM = Relation(entities.Work, "RELATED_TO", entities.Work)


@strawberry.type(description="How a work, or a movement of it, begins (MARC 031).")
class Incipit:
    number: str = strawberry.field(description="Work, movement and excerpt: `1.2.1`.")
    caption: str | None = strawberry.field(description="The heading or tempo.")
    text: str | None = strawberry.field(description="The first words.")
    voice: str | None = strawberry.field(description="The voice or instrument, as the record abbreviates it.")
    key: str | None = strawberry.field(description="Spelled like a work's key.")
    clef: str | None = strawberry.field(description="In Plaine & Easie code: `G-2`.")
    key_signature: str | None = strawberry.field(description="In Plaine & Easie code: `bBE`.")
    time_signature: str | None = strawberry.field(description="Such as `3/4` or `c`.")
    notation: str | None = strawberry.field(description="The notes, in Plaine & Easie code.")


@strawberry.type(description="A movement or number within one performance.")
class Track:
    title: str = strawberry.field(description="As the contents note gives it.")
    duration: int | None = strawberry.field(description="In seconds.")


@strawberry.type(description="When and where a performance was recorded (MARC 033 and 518).")
class Capture:
    date: str | None = strawberry.field(description="ISO 8601, as precise as the record: `1962`, `1962-03-01`.")
    last_date: str | None = strawberry.field(description="The last day, where there were several.")
    place: str | None = strawberry.field(description="The hall, studio or town.")
    note: str | None = strawberry.field(description="The record's own words.")


@strawberry.type(description="A standard or publisher's number (MARC 020, 022, 024 and 028).")
class Identifier:
    scheme: str = strawberry.field(description="Such as `ISMN`, `UPC`, `plate number` or `issue number`.")
    value: str = strawberry.field(description="The number.")
    issuer: str | None = strawberry.field(description="The publisher or label that gave it.")
    qualifier: str | None = strawberry.field(description="What it applies to: `score`, `pbk.`")


@strawberry.type(description="Where one copy of an item is held (MARC 852).")
class Copy:
    institution: str | None = strawberry.field(description="The library, by name or code.")
    siglum: str | None = strawberry.field(description="Its RISM siglum: `PL-SA`.")
    location: str | None = strawberry.field(description="The branch, collection or shelving place.")
    shelfmark: str | None = strawberry.field(description="The shelfmark or call number.")


@strawberry.type(description="A link to a work that is neither a source, a whole, a version nor analysed.")
class RelatedWork:
    label: str = strawberry.field(description="The record's words for the link: `cadenza composed for`.")
    work: Work = strawberry.field(description="The other work.")


def shown(node: Node, view: type[_T], values: Sequence[Any]) -> list[_T]:
    """Stored values as the GraphQL type that has the same fields."""
    node.cohort.context.budget.spend(len(values))
    return [view(**{field.name: getattr(value, field.name) for field in fields(value)}) for value in values]


def related_works(node: Node, links: Callable[[Any], Sequence[details.Related]]) -> list[RelatedWork]:
    works = node.cohort.linked("related", entities.Work, lambda entity: (link.work for link in links(entity)))
    node.cohort.context.budget.spend(len(links(node.entity)))
    return [RelatedWork(label=link.label, work=works[link.work]) for link in links(node.entity) if link.work in works]


@extends(Work)
class _WorkDetails:
    @computed("How it and its movements begin.")
    def incipits(self: Any) -> list[Incipit]:
        return shown(self, Incipit, self.entity.incipits)

    @computed("Works that its records relate it to in some other way.")
    def related_works(self: Any) -> list[RelatedWork]:
        return related_works(self, lambda work: work.related)

    @strawberry.field(description="The works that have it among their `relatedWorks`.")
    def related_from(self: Any, first: First = UNSET, after: After = UNSET) -> Connection[Work]:
        return members(self.cohort, self.id, _RELATED_FROM, Window.of(first, after))

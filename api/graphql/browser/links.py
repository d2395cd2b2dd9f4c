"""Any node's neighbours, whatever their type."""

from enum import Enum
from typing import Annotated, Any

import strawberry
from strawberry import UNSET

from ....graph.read import neighbours
from ....graph.read.lists import each
from ....graph.read.neighbours import RELATIONS
from ....graph.read.reader import CREATIONS, OEUVRE, Owners, Place
from ....schema.entities import Entity
from ....schema.links import LinkKind
from ..context import Cohort
from ..fields import extends
from ..paging import After, Connection, First, Page, Window, listed
from ..types.contributors import Contributor
from ..types.holdings import Container, Instantiation, Media
from ..types.node import Node
from ..types.works import Work

NODE_TYPES = (Node, Work, Instantiation, Container, Media, Contributor)

strawberry.enum(LinkKind, description="A kind of link, named as it reads from its start: a movement is PART_OF a work.")


@strawberry.enum(description="Which way a link is followed.")
class Direction(Enum):
    OUT = strawberry.enum_value("out", description="From its start: PART_OF leads to the whole.")
    IN = strawberry.enum_value("in", description="From its end: PART_OF leads to the parts.")


@strawberry.type(description="How many neighbours a record has in one way.")
class LinkCount:
    kind: LinkKind = strawberry.field(description="The kind of link.")
    direction: Direction = strawberry.field(description="Which way it is followed.")
    count: int = strawberry.field(description="How many records it leads to.")


@extends(*NODE_TYPES)
class _Neighbours:
    @strawberry.field(description="Each way in which it has neighbours.")
    def link_counts(self: Any) -> list[LinkCount]:
        ways = {
            Direction.OUT: neighbours.count_outgoing(self.entity),
            Direction.IN: _incoming_counts(self.cohort).get(self.id, {}),
        }
        self.cohort.context.budget.spend(sum(map(len, ways.values())))
        return [
            LinkCount(kind=kind, direction=direction, count=counts[kind.value])
            for kind in LinkKind
            for direction, counts in ways.items()
            if counts.get(kind.value)
        ]

    @strawberry.field(
        description="The records one link away: parts and contents in their order, others by title. "
        "A contributor's whole works come first, then their derivative works, then parts."
    )
    def neighbours(
        self: Any,
        kind: Annotated[LinkKind, strawberry.argument(description="The kind of link to follow.")],
        direction: Annotated[Direction, strawberry.argument(description="Which way to follow it.")],
        first: First = UNSET,
        after: After = UNSET,
    ) -> Connection[Node]:
        follow = _outward if direction is Direction.OUT else _inward
        return follow(self, kind.value, Window.of(first, after))


def _incoming_counts(cohort: Cohort[Any]) -> dict[str, dict[str, int]]:
    return cohort.shared("incoming", lambda: cohort.context.lists.incoming_counts([one.id for one in cohort.entities]))


def _outward(node: Node, link_type: str, window: Window) -> Connection[Any]:
    def places(entity: Entity) -> list[Place]:
        ends = (tie.end for tie in neighbours.ties(entity) if tie.type == link_type)
        return [Place(place, "", id) for place, id in enumerate(ends)]

    return listed(node.cohort, node.entity, f"along {link_type}", RELATIONS[link_type].owner, window, places)


def _inward(node: Node, link_type: str, window: Window) -> Connection[Any]:
    cohort, context, relation = node.cohort, node.cohort.context, RELATIONS[link_type]
    listing = OEUVRE if relation == CREATIONS else relation

    def owners() -> Owners:
        return each(entity.id for entity in cohort.entities if isinstance(entity, relation.owner))

    def fetch() -> tuple[dict[str, list[Place]], dict[str, Any]]:
        found = context.lists.pages(listing, owners(), window.after, window.size + 1)
        ids = {place.id for places in found.values() for place in places[: window.size]}
        context.budget.afford(len(ids))
        return found, context.views(context.reader.get(relation.member, ids).values())

    def page() -> Page:
        found, views = cohort.shared(("against", link_type, window), fetch)
        return Page(found.get(node.id, ()), views)

    def count() -> int:
        counts = cohort.shared(("counts against", link_type), lambda: context.lists.counts(listing, owners()))
        return counts.get(node.id, 0)

    return Connection(context=context, window=window, count=count, page=page)

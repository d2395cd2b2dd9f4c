"""Sets of nodes with the links among them: any set, a work's family, and the way between two nodes."""

from collections.abc import Sequence
from itertools import groupby
from typing import Annotated, Any

import strawberry

from ....graph.database.codec import kind_of
from ....graph.read import families, neighbours
from ....graph.read.neighbours import MAX_LINKS_SEARCHED, MAX_STEPS, RELATIONS, Found
from ....schema import entities
from ....schema.links import LinkKind
from ..context import Context
from ..errors import Code, refused
from ..fields import extends
from ..limits import MAX_OBJECTS, MAX_PAGE
from ..paging import Window
from ..queries import Id, Info, Query
from ..types.node import Node
from ..types.works import Work

_SEARCH_COST = MAX_OBJECTS // 20  # so that one request holds only a few searches


@strawberry.type(description="A link between two records.")
class Link:
    kind: LinkKind = strawberry.field(description="It reads from `start` to `end`.")
    start: strawberry.ID = strawberry.field(description="The part, the derivative, the work that is credited.")
    end: strawberry.ID = strawberry.field(description="The whole, the source, the contributor.")
    labels: list[str] = strawberry.field(description="Roles, the kind of derivation, or a record's own word.")
    order: float | None = strawberry.field(description="Where `start` stands among the parts or contents of `end`.")


@strawberry.type(description="Some records, and every link between two of them.")
class Subgraph:
    nodes: list[Node] = strawberry.field(description="The records.")
    links: list[Link] = strawberry.field(description="The links.")
    complete: bool = strawberry.field(description="False where a limit cut the answer short.")


@strawberry.type(description="Works that are joined, however distantly, as parts and derivatives.")
class Family:
    head: Work = strawberry.field(description="The whole work that has most parts and derivatives.")
    work_count: int = strawberry.field(description="How many works the family has.")
    part_count: int = strawberry.field(description="How many of them are parts.")
    derivative_count: int = strawberry.field(description="How many of them derive from another.")


@extends(Query)
class _Subgraphs:
    @strawberry.field(description="These records, in this order, and the links among them. Unknown ids are left out.")
    def subgraph(
        self,
        info: Info,
        ids: Annotated[list[strawberry.ID], strawberry.argument(description=f"Up to {MAX_PAGE} ids, of any types.")],
    ) -> Subgraph:
        if len(ids) > MAX_PAGE:
            raise refused(Code.BAD_INPUT, f"`ids` may have up to {MAX_PAGE} items, not {len(ids):,}.")
        return _subgraph(info.context, Found(ids))

    @strawberry.field(description="A work and all that are joined to it as parts, derivatives or versions; or null.")
    def family(
        self,
        info: Info,
        id: Id,
        first: Annotated[
            int | None, strawberry.argument(description=f"How many works, nearest first: {MAX_PAGE} at most.")
        ] = 100,
    ) -> Subgraph | None:
        limit, work = Window.of(first, None).size, _node(info.context, id)
        if not isinstance(work, entities.Work):
            return None
        return _subgraph(info.context, families.family_of(info.context.reader, work.id, limit))

    @strawberry.field(
        description="The records on a shortest way between two, in order; none if there is no way. Null for an "
        f"unknown id. The search gives up after {MAX_STEPS} steps or {MAX_LINKS_SEARCHED:,} links."
    )
    def shortest_connection(
        self,
        info: Info,
        start: Id,
        end: Id,
        via: Annotated[
            list[LinkKind] | None, strawberry.argument(description="The kinds of link to follow: all, if unset.")
        ] = None,
    ) -> Subgraph | None:
        context, types = info.context, [*RELATIONS] if via is None else [kind.value for kind in via]
        one, other = _node(context, start), _node(context, end)
        if not (one and other):
            return None
        context.budget.spend(_SEARCH_COST)
        return _subgraph(context, neighbours.shortest_way(context.reader, one.id, other.id, types))

    @strawberry.field(description="The families of published works that have most derivatives and parts.")
    def richest_families(
        self,
        info: Info,
        first: Annotated[int | None, strawberry.argument(description=f"How many: {families.MAX_RANKED} at most.")] = 10,
    ) -> list[Family]:
        context, size = info.context, Window.of(first, None).size
        ranked = context.follower(families.Ranking).richest(context.reader)
        context.answered_as_of(ranked.position)
        richest = ranked.families[:size]
        context.budget.spend(len(richest))
        heads = context.views(neighbours.get_any(context.reader, (family.head for family in richest)))
        return [
            Family(head=heads[one.head], work_count=one.works, part_count=one.parts, derivative_count=one.derivatives)
            for one in richest
            if one.head in heads
        ]


def _node(context: Context, id: str) -> entities.Entity | None:
    kind = kind_of(id)
    context.budget.spend(1)
    return context.reader.resolve(kind, id) if kind and kind in entities.NODE_TYPES else None


def _subgraph(context: Context, found: Found) -> Subgraph:
    context.budget.spend(len(found.ids))
    nodes = neighbours.get_any(context.reader, found.ids)
    ties = neighbours.ties_among(nodes)
    context.budget.spend(len(ties))
    return Subgraph(nodes=_views(context, nodes), links=list(map(_link, ties)), complete=found.complete)


def _views(context: Context, nodes: Sequence[entities.Entity]) -> list[Any]:
    """A cohort is of one type."""
    views: dict[str, Any] = {}
    for _, alike in groupby(sorted(nodes, key=lambda node: node.PREFIX), type):
        views |= context.views(alike)
    return [views[node.id] for node in nodes]


def _link(tie: neighbours.Tie) -> Link:
    start, end = strawberry.ID(tie.start), strawberry.ID(tie.end)
    return Link(kind=LinkKind(tie.type), start=start, end=end, labels=list(tie.labels), order=tie.order)

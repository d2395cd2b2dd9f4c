"""Where a query starts."""

from collections.abc import Sequence
from typing import Annotated, Any

import strawberry
from strawberry import UNSET

from ...graph.database.codec import kind_of
from ...graph.read.reader import by_kind
from ...schema import entities
from .context import Context
from .errors import Code, refused
from .limits import MAX_PAGE
from .paging import After, Connection, First, Window, all_nodes
from .types.contributors import Contributor
from .types.holdings import Container, Instantiation, Media
from .types.node import Node
from .types.section_ids import stored_id
from .types.works import Work

Info = strawberry.Info[Context, None]
Id = Annotated[strawberry.ID, strawberry.argument(description="The id of a merged record leads to its successor.")]


def _by_id(info: Info, kind: type[entities.Entity] | None, id: str) -> Any:
    if kind not in entities.NODE_TYPES or kind_of(id) is not kind:
        return None
    info.context.budget.spend(1)
    return info.context.view(info.context.reader.resolve(kind, id))


def resolved_views(context: Context, ids: Sequence[str]) -> list[Any]:
    """For each id its node, the node that took its place, or None."""
    context.budget.spend(len(ids))
    found = context.reader.follow_several(id for id in ids if kind_of(id) in entities.NODE_TYPES)
    distinct = {node.id: node for node in found.values()}
    views: dict[str, Any] = {}
    for _, some in by_kind(distinct):
        views |= context.views(distinct[id] for id in some)
    return [views[found[id].id] if id in found else None for id in ids]


@strawberry.type(description="Reading the catalogue, which anyone may do.")
class Query:
    @strawberry.field(description="A record of any of the five types, or null.")
    def node(self, info: Info, id: Id) -> Node | None:
        return resolved_views(info.context, [stored_id(id)])[0]

    @strawberry.field(
        description="In the order asked, with null for an unknown id. A merged id gives the node that it redirects to."
    )
    def nodes(
        self, info: Info, ids: Annotated[list[strawberry.ID], strawberry.argument(description=f"{MAX_PAGE} at most.")]
    ) -> list[Node | None]:
        if len(ids) > MAX_PAGE:
            raise refused(Code.BAD_INPUT, f"`ids` may have {MAX_PAGE} ids, and has {len(ids):,}.")
        return resolved_views(info.context, list(map(stored_id, ids)))

    @strawberry.field(description="One work, or null.")
    def work(self, info: Info, id: Id) -> Work | None:
        return _by_id(info, entities.Work, stored_id(id))

    @strawberry.field(description="One container, or null.")
    def container(self, info: Info, id: Id) -> Container | None:
        return _by_id(info, entities.Container, id)

    @strawberry.field(description="One contributor, or null.")
    def contributor(self, info: Info, id: Id) -> Contributor | None:
        return _by_id(info, entities.Contributor, id)

    @strawberry.field(description="The container made from a loaded record, or null.")
    def container_by_record(
        self,
        info: Info,
        control_number: Annotated[str, strawberry.argument(description="MARC 001. Spaces are ignored.")],
        source: Annotated[
            str | None, strawberry.argument(description="Without it, the first source that has this control number.")
        ] = None,
    ) -> Container | None:
        info.context.budget.spend(1)
        return info.context.view(info.context.reader.container_by_record(control_number, source))

    @strawberry.field(description="Every instantiation, in order of id.")
    def instantiations(self, info: Info, first: First = UNSET, after: After = UNSET) -> Connection[Instantiation]:
        return all_nodes(info.context, entities.Instantiation, Window.of(first, after))

    @strawberry.field(description="Every container, in order of id.")
    def containers(self, info: Info, first: First = UNSET, after: After = UNSET) -> Connection[Container]:
        return all_nodes(info.context, entities.Container, Window.of(first, after))

    @strawberry.field(description="Every media file, in order of id.")
    def media_files(self, info: Info, first: First = UNSET, after: After = UNSET) -> Connection[Media]:
        return all_nodes(info.context, entities.Media, Window.of(first, after))

    @strawberry.field(description="Every contributor, in order of id.")
    def contributors(self, info: Info, first: First = UNSET, after: After = UNSET) -> Connection[Contributor]:
        return all_nodes(info.context, entities.Contributor, Window.of(first, after))

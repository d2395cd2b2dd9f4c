"""Where a query starts."""

from typing import Annotated, Any

import strawberry
from strawberry import UNSET

from ...graph.database.codec import kind_of
from ...schema import entities
from .context import Context
from .paging import After, Connection, First, Window, all_nodes
from .types.contributors import Contributor
from .types.holdings import Container, Instantiation, Media
from .types.node import Node
from .types.works import Work

Info = strawberry.Info[Context, None]
Id = Annotated[strawberry.ID, strawberry.argument(description="The id of a merged record leads to its successor.")]


def _by_id(info: Info, kind: type[entities.Entity] | None, id: str) -> Any:
    if kind not in entities.NODE_TYPES or kind_of(id) is not kind:
        return None
    info.context.budget.spend(1)
    return info.context.view(info.context.reader.resolve(kind, id))


@strawberry.type(description="Reading the catalogue, which anyone may do.")
class Query:
    @strawberry.field(description="A record of any of the five types, or null.")
    def node(self, info: Info, id: Id) -> Node | None:
        info.context.budget.spend(1)
        return info.context.view(info.context.reader.follow(id) if kind_of(id) in entities.NODE_TYPES else None)

    @strawberry.field(description="One work, or null.")
    def work(self, info: Info, id: Id) -> Work | None:
        return _by_id(info, entities.Work, id)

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

    @strawberry.field(description="Every work, in order of id.")
    def works(self, info: Info, first: First = UNSET, after: After = UNSET) -> Connection[Work]:
        return all_nodes(info.context, entities.Work, Window.of(first, after))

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

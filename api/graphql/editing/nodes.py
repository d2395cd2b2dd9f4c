"""Creating, changing and deleting nodes of the five types."""

from typing import Annotated

import strawberry

from ....graph.edit import creating, deleting, updating
from ....schema import entities
from ....schema.values import Status
from .. import inputs
from ..fields import extends
from ..inputs import given, given_anew
from ..mutations import Mutation
from ..payloads import (
    ChangePayload,
    ContainerPayload,
    ContributorPayload,
    InstantiationPayload,
    MediaPayload,
    WorkPayload,
    write_container,
    write_contributor,
    write_instantiation,
    write_media,
    write_work,
)
from ..queries import Info
from ..types.history import views_of
from ..types.node import Node
from ..writing import write
from .arguments import CHANGES, NEW, Id, OptionalVersion, Version

Revert = Annotated[
    list[str] | None,
    strawberry.argument(description="Those of its `editedFields` to leave to the loaded records again."),
]


@strawberry.type(description="The outcome of a write to a record of any type.")
class NodePayload(ChangePayload):
    node: Node | None = strawberry.field(description="As it now is, or null if there is a problem.")


@extends(Mutation)
class _Nodes:
    @strawberry.mutation(description="Adds a container.")
    def create_container(self, info: Info, input: Annotated[inputs.ContainerInput, NEW]) -> ContainerPayload:
        return write_container(
            info, "Create a container", lambda unit: creating.create_container(unit, given_anew(input))
        )

    @strawberry.mutation(description="Adds an instantiation.")
    def create_instantiation(
        self, info: Info, input: Annotated[inputs.InstantiationInput, NEW]
    ) -> InstantiationPayload:
        return write_instantiation(
            info, "Create an instantiation", lambda unit: creating.create_instantiation(unit, given_anew(input))
        )

    @strawberry.mutation(description="Adds a media file.")
    def create_media(self, info: Info, input: Annotated[inputs.MediaInput, NEW]) -> MediaPayload:
        return write_media(info, "Create a media file", lambda unit: creating.create_media(unit, given_anew(input)))

    @strawberry.mutation(description="Changes a work.")
    def update_work(
        self, info: Info, id: Id, version: Version, input: Annotated[inputs.WorkChanges, CHANGES], revert: Revert = None
    ) -> WorkPayload:
        return write_work(
            info,
            "Edit a work",
            lambda unit: updating.update(unit, entities.Work, id, version, given(input), revert or ()),
        )

    @strawberry.mutation(description="Changes a contributor.")
    def update_contributor(
        self,
        info: Info,
        id: Id,
        version: Version,
        input: Annotated[inputs.ContributorChanges, CHANGES],
        revert: Revert = None,
    ) -> ContributorPayload:
        return write_contributor(
            info,
            "Edit a contributor",
            lambda unit: updating.update(unit, entities.Contributor, id, version, given(input), revert or ()),
        )

    @strawberry.mutation(description="Changes a container.")
    def update_container(
        self, info: Info, id: Id, version: Version, input: Annotated[inputs.ContainerChanges, CHANGES]
    ) -> ContainerPayload:
        return write_container(
            info, "Edit a container", lambda unit: updating.update(unit, entities.Container, id, version, given(input))
        )

    @strawberry.mutation(description="Changes an instantiation.")
    def update_instantiation(
        self, info: Info, id: Id, version: Version, input: Annotated[inputs.InstantiationChanges, CHANGES]
    ) -> InstantiationPayload:
        return write_instantiation(
            info,
            "Edit an instantiation",
            lambda unit: updating.update(unit, entities.Instantiation, id, version, given(input)),
        )

    @strawberry.mutation(description="Changes a media file.")
    def update_media(
        self, info: Info, id: Id, version: Version, input: Annotated[inputs.MediaChanges, CHANGES]
    ) -> MediaPayload:
        return write_media(
            info, "Edit a media file", lambda unit: updating.update(unit, entities.Media, id, version, given(input))
        )

    @strawberry.mutation(
        description="Deletes a work. IN_USE while it has parts, derivatives, analyses or instantiations."
    )
    def delete_work(self, info: Info, id: Id, version: OptionalVersion = None) -> WorkPayload:
        return write_work(info, "Delete a work", lambda unit: deleting.delete(unit, entities.Work, id, version))

    @strawberry.mutation(description="Deletes a contributor. IN_USE while any record credits it.")
    def delete_contributor(self, info: Info, id: Id, version: OptionalVersion = None) -> ContributorPayload:
        return write_contributor(
            info, "Delete a contributor", lambda unit: deleting.delete(unit, entities.Contributor, id, version)
        )

    @strawberry.mutation(description="Deletes a container. IN_USE while it has instantiations or files.")
    def delete_container(
        self,
        info: Info,
        id: Id,
        version: OptionalVersion = None,
        with_contents: Annotated[
            bool, strawberry.argument(description="Delete its instantiations and files with it.")
        ] = False,
    ) -> ContainerPayload:
        return write_container(
            info,
            "Delete a container",
            lambda unit: deleting.delete(unit, entities.Container, id, version, with_contents),
        )

    @strawberry.mutation(description="Deletes an instantiation. Its record no longer brings it back.")
    def delete_instantiation(self, info: Info, id: Id, version: OptionalVersion = None) -> InstantiationPayload:
        return write_instantiation(
            info, "Delete an instantiation", lambda unit: deleting.delete(unit, entities.Instantiation, id, version)
        )

    @strawberry.mutation(description="Deletes a media file. IN_USE while an instantiation is bound to it.")
    def delete_media(self, info: Info, id: Id, version: OptionalVersion = None) -> MediaPayload:
        return write_media(info, "Delete a media file", lambda unit: deleting.delete(unit, entities.Media, id, version))

    @strawberry.mutation(description="Publishes a record of any type, or makes it a draft.")
    def set_status(
        self,
        info: Info,
        id: Id,
        status: Annotated[Status, strawberry.argument(description="A draft is hidden from the public.")],
        version: OptionalVersion = None,
    ) -> NodePayload:
        summary = "Make a draft" if status is Status.DRAFT else "Publish"
        written = write(info.context, summary, lambda unit: updating.set_status(unit, id, status, version))
        node = views_of(info.context, [id]).get(id) if written.result else None
        return NodePayload(node=node, change=written.change, problem=written.problem)

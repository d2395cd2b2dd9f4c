"""Creating, changing and deleting nodes of the five types."""

# Strawberry reads each type's input and payload from annotations, so some of those are variables.
# pyright: reportInvalidTypeForm=false

from typing import Annotated, Any

import strawberry

from ....graph.edit import creating, deleting, updating
from ....schema.entities import Container, Contributor, Entity, Instantiation, Media, Work
from ....schema.values import Status
from .. import inputs
from ..fields import add_field, extends
from ..mutations import Mutation
from ..payloads import WRITERS, ChangePayload
from ..queries import Info
from ..types.history import views_of
from ..types.node import Node
from ..writing import write
from .arguments import Id, OptionalVersion, Version

Revert = Annotated[
    list[str] | None,
    strawberry.argument(description="Those of its `editedFields` to leave to the loaded records again."),
]
Contents = Annotated[bool, strawberry.argument(description="Delete its instantiations and files with it.")]
_CHANGES = strawberry.argument(description="The fields to change. No later load overrules them.")


@strawberry.type(description="The outcome of a write to a record of any type.")
class NodePayload(ChangePayload):
    node: Node | None = strawberry.field(description="As it now is, or null if there is a problem.")


@extends(Mutation)
class _Nodes:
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


def _add_mutations(kind: type[Entity], noun: str, make: Any, new: Any, changes: Any, deletion: str) -> None:
    """`new` and `changes` are the type's inputs, and `deletion` ends the description of its delete."""
    name, (payload, write_node), is_agent = kind.__name__, WRITERS[kind], kind is Contributor
    what = strawberry.argument(description="Who it is." if is_agent else "What it is.")

    def create(info: Info, input: Annotated[new, what]) -> payload:
        return write_node(info, f"Create {noun}", lambda unit: make(unit, inputs.given_anew(input)))

    def update_claimed(
        info: Info, id: Id, version: Version, input: Annotated[changes, _CHANGES], revert: Revert = None
    ) -> payload:
        typed, names = inputs.given(input), revert or ()
        return write_node(info, f"Edit {noun}", lambda unit: updating.update(unit, kind, id, version, typed, names))

    def update(info: Info, id: Id, version: Version, input: Annotated[changes, _CHANGES]) -> payload:
        return update_claimed(info, id, version, input)

    def delete_item(info: Info, id: Id, version: OptionalVersion = None, with_contents: Contents = False) -> payload:
        return write_node(info, f"Delete {noun}", lambda unit: deleting.delete(unit, kind, id, version, with_contents))

    def delete(info: Info, id: Id, version: OptionalVersion = None) -> payload:
        return delete_item(info, id, version)

    add_field(Mutation, f"create{name}", f"Adds {'a person or group' if is_agent else noun}.", create)
    add_field(Mutation, f"update{name}", f"Changes {noun}.", update_claimed if kind in (Work, Contributor) else update)
    add_field(Mutation, f"delete{name}", f"Deletes {noun}. {deletion}", delete_item if kind is Container else delete)


# fmt: off
_add_mutations(Work, "a work", creating.create_work, inputs.WorkInput, inputs.WorkChanges,
               "IN_USE while it has parts, derivatives, analyses or instantiations.")
_add_mutations(Contributor, "a contributor", creating.create_contributor, inputs.ContributorInput,
               inputs.ContributorChanges, "IN_USE while any record credits it.")
_add_mutations(Container, "a container", creating.create_container, inputs.ContainerInput, inputs.ContainerChanges,
               "IN_USE while it has instantiations or files.")
_add_mutations(Instantiation, "an instantiation", creating.create_instantiation, inputs.InstantiationInput,
               inputs.InstantiationChanges, "Its record no longer brings it back.")
_add_mutations(Media, "a media file", creating.create_media, inputs.MediaInput, inputs.MediaChanges,
               "IN_USE while an instantiation is bound to it.")

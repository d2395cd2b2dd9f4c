"""Writing to the catalogue. The rules are the graph's; a broken one comes back as a problem."""

from typing import Annotated

import strawberry

from ...graph.edit import linking
from ...schema.values import DerivativeKind
from .payloads import WorkPayload, write_work
from .queries import Info
from .types.section_ids import stored_id
from .writing import Seen

Source = Annotated[strawberry.ID, strawberry.argument(description="The work that came first.")]
Derivative = Annotated[strawberry.ID, strawberry.argument(description="The work that was made from it.")]
Kind = Annotated[DerivativeKind | None, strawberry.argument(description="In what way it was made from the source.")]
Part = Annotated[strawberry.ID, strawberry.argument(description="The part.")]


@strawberry.type(description="Writing to the catalogue, which needs the bearer token of an editor.")
class Mutation:
    @strawberry.mutation(
        description="Making a link that already exists succeeds, and changes nothing but its kind. "
        "The payload's work is the derivative."
    )
    def link_derivative(
        self, info: Info, source: Source, derivative: Derivative, kind: Kind = None, seen: Seen = None
    ) -> WorkPayload:
        return write_work(
            info, "Link a derivative", lambda unit: linking.link_derivative(unit, source, derivative, kind), seen
        )

    @strawberry.mutation(description="No later load brings the link back. The payload's work is the derivative.")
    def unlink_derivative(self, info: Info, source: Source, derivative: Derivative, seen: Seen = None) -> WorkPayload:
        return write_work(
            info, "Unlink a derivative", lambda unit: linking.unlink_derivative(unit, source, derivative), seen
        )

    @strawberry.mutation(description="Makes a work part of a whole, or moves it there. The payload's work is the part.")
    def link_part(
        self,
        info: Info,
        whole: Annotated[strawberry.ID, strawberry.argument(description="The parent.")],
        part: Part,
        position: Annotated[
            int | None, strawberry.argument(description="Its index among the parts, from 0. Without it, it goes last.")
        ] = None,
        seen: Seen = None,
    ) -> WorkPayload:
        return write_work(
            info, "Link a part", lambda unit: linking.link_part(unit, whole, stored_id(part), position), seen
        )

    @strawberry.mutation(description="Takes a work out of its whole, whatever later loads say.")
    def unlink_part(self, info: Info, part: Part, seen: Seen = None) -> WorkPayload:
        return write_work(info, "Unlink a part", lambda unit: linking.unlink_part(unit, stored_id(part)), seen)

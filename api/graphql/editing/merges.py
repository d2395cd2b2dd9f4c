"""Merging and splitting works and contributors."""

from typing import Annotated

import strawberry

from ....graph.edit import merging, splitting
from ..fields import extends
from ..inputs import ContributorChanges, WorkChanges, given
from ..mutations import Mutation
from ..payloads import ContributorPayload, WorkPayload, write_contributor, write_work
from ..queries import Info
from ..writing import Seen
from .arguments import Id

Keep = Annotated[strawberry.ID, strawberry.argument(description="The one whose id and description stay.")]
Remove = Annotated[strawberry.ID, strawberry.argument(description="The one whose id leads to the other afterwards.")]
_NEW_NODE = strawberry.argument(description="What to change in the new record.")


@extends(Mutation)
class _Merges:
    @strawberry.mutation(
        description="Moves everything to the kept work, keeps the other's titles as variants, and merges matching "
        "parts. `work(id: remove)` answers with the kept work afterwards."
    )
    def merge_works(self, info: Info, keep: Keep, remove: Remove, seen: Seen = None) -> WorkPayload:
        return write_work(info, "Merge works", lambda unit: merging.merge_works(unit, keep, remove), seen)

    @strawberry.mutation(
        description="Moves every credit to the kept contributor, and keeps the other's names as variants."
    )
    def merge_contributors(self, info: Info, keep: Keep, remove: Remove, seen: Seen = None) -> ContributorPayload:
        return write_contributor(
            info, "Merge contributors", lambda unit: merging.merge_contributors(unit, keep, remove), seen
        )

    @strawberry.mutation(
        description="Moves instantiations to a new work, with all that their records say of the work and its parts. "
        "The payload's work is the new one."
    )
    def split_work(
        self,
        info: Info,
        id: Id,
        instantiations: Annotated[
            list[strawberry.ID], strawberry.argument(description="Those, of it or its parts, that are of another work.")
        ],
        input: Annotated[WorkChanges | None, _NEW_NODE] = None,
        seen: Seen = None,
    ) -> WorkPayload:
        values = given(input) if input else {}
        return write_work(
            info, "Split a work", lambda unit: splitting.split_work(unit, id, instantiations, values), seen
        )

    @strawberry.mutation(description="Moves credits to a new contributor, which is the payload's.")
    def split_contributor(
        self,
        info: Info,
        id: Id,
        credits: Annotated[
            list[strawberry.ID],
            strawberry.argument(
                description="The works, instantiations and containers that are someone else's. "
                "A work takes its parts and arrangements with it."
            ),
        ],
        input: Annotated[ContributorChanges | None, _NEW_NODE] = None,
        seen: Seen = None,
    ) -> ContributorPayload:
        values = given(input) if input else {}
        return write_contributor(
            info, "Split a contributor", lambda unit: splitting.split_contributor(unit, id, credits, values), seen
        )

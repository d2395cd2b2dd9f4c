"""The Contributor type."""

import strawberry
from strawberry import UNSET

from ....graph.read.reader import CREATIONS, PERFORMANCES
from ....schema import entities
from ....schema.values import AgentKind
from ..context import VIEWS, Cohort
from ..paging import After, Connection, First, Window, members
from .holdings import Instantiation
from .node import Node
from .works import Work

strawberry.enum(AgentKind, name="ContributorKind", description="Whether a contributor is a person or a group.")


@strawberry.type(description="A person or group. Roles belong to contributions, not to the contributor.")
class Contributor(Node):
    name: str = strawberry.field(description="Without dates: `Bach, Johann Sebastian`.")
    dates: str | None = strawberry.field(description="As the catalogue gives them: `1685-1750`.")
    kind: AgentKind = strawberry.field(description="A person, or which kind of group.")
    variant_names: list[str] = strawberry.field(description="Other spellings and forms of the name.")
    same_as: list[str] = strawberry.field(description="Authority URIs.")

    @strawberry.field(description="Works created, by title.")
    def works(self, first: First = UNSET, after: After = UNSET) -> Connection[Work]:
        return members(self.cohort, self.id, CREATIONS, Window.of(first, after))

    @strawberry.field(description="Instantiations performed or edited.")
    def instantiations(self, first: First = UNSET, after: After = UNSET) -> Connection[Instantiation]:
        return members(self.cohort, self.id, PERFORMANCES, Window.of(first, after))


def _view(contributor: entities.Contributor, cohort: Cohort[entities.Contributor]) -> Contributor:
    return Contributor(
        id=strawberry.ID(contributor.id),
        cohort=cohort,
        entity=contributor,
        name=contributor.name,
        dates=contributor.dates,
        kind=contributor.kind,
        variant_names=list(contributor.variant_names),
        same_as=list(contributor.same_as),
    )


VIEWS[entities.Contributor] = _view

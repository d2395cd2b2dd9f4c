"""The Contributor type."""

import strawberry
from strawberry import UNSET

from ....graph.read.reader import CREATIONS, PERFORMANCES
from ....schema import entities
from ....schema.values import AgentKind
from ..context import VIEWS
from ..fields import with_fields_of
from ..paging import After, Connection, First, Window, members
from .holdings import Instantiation
from .node import Node
from .works import Work

strawberry.enum(AgentKind, name="ContributorKind", description="Whether a contributor is a person or a group.")


@with_fields_of(entities.Contributor)
@strawberry.type(description="A person or group. Roles belong to contributions, not to the contributor.")
class Contributor(Node):
    @strawberry.field(description="Works created, by title.")
    def works(self, first: First = UNSET, after: After = UNSET) -> Connection[Work]:
        return members(self.cohort, self.id, CREATIONS, Window.of(first, after))

    @strawberry.field(description="Instantiations performed or edited.")
    def instantiations(self, first: First = UNSET, after: After = UNSET) -> Connection[Instantiation]:
        return members(self.cohort, self.id, PERFORMANCES, Window.of(first, after))


VIEWS[entities.Contributor] = Contributor

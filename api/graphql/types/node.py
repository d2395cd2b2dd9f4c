"""What the five node types have in common."""

from collections.abc import Callable
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

import strawberry
from strawberry import UNSET

from ....schema import entities, values
from ....schema.fields import api_name
from ..context import Cohort
from ..fields import computed
from ..paging import After, Connection, First, Window
from .history import Change, history_of

if TYPE_CHECKING:
    from .contributors import Contributor

strawberry.enum(values.Format, description="What kind of thing a container or an instantiation is.")
strawberry.enum(values.Status, description="Whether a record is shown to the public.")


@strawberry.interface(description="A record of the catalogue. Its id never changes and is never used again.")
class Node:
    id: strawberry.ID = strawberry.field(description="Short, random and safe in a URL.")
    cohort: strawberry.Private[Cohort[Any]]
    entity: strawberry.Private[Any]

    @computed("The permanent address, which is also the name in RDF.")
    def uri(self) -> str:
        return entities.uri(self.cohort.context.base_url, self.id)

    @computed("Whether it is shown to the public.")
    def status(self) -> values.Status:
        return self.entity.status

    @computed("When it was made.")
    def created(self) -> datetime:
        return datetime.fromisoformat(self.entity.created)

    @computed("When it last changed.")
    def changed(self) -> datetime:
        return datetime.fromisoformat(self.entity.changed)

    @computed("The number of the last change to it. An update passes it back, so that it overwrites nobody's work.")
    def version(self) -> int:
        return self.entity.version

    @computed("Whether it is kept from the public: a draft, or something that cannot stand without one.")
    def hidden(self) -> bool:
        return self.entity.hidden

    @computed("The fields that an editor has set, and that no loaded record overrules.")
    def edited_fields(self) -> list[str]:
        return [api_name(name) for name in self.entity.edited]

    @strawberry.field(description="Who changed what, and when. Newest first.")
    def history(self, first: First = UNSET, after: After = UNSET) -> Connection[Change]:
        return history_of(self.cohort, self.entity, Window.of(first, after))


@strawberry.type(description="A person or group in one role.")
class Contribution:
    contributor: Annotated["Contributor", strawberry.lazy(".contributors")] = strawberry.field(description="Who.")
    role: str = strawberry.field(
        description="A MARC relator term in lower case: `composer`, `lyricist`, `arranger`, `conductor`. "
        "An unknown role is `contributor`."
    )


def contributions(node: Node, credits: Callable[[Any], tuple[values.Contribution, ...]]) -> list[Contribution]:
    people = node.cohort.linked("credits", entities.Contributor, lambda one: (c.contributor for c in credits(one)))
    return contribution_views(node, credits(node.entity), people)


def contribution_views(node: Node, own: tuple[values.Contribution, ...], people: dict[str, Any]) -> list[Contribution]:
    node.cohort.context.budget.spend(len(own))
    return [
        Contribution(contributor=people[one.contributor], role=one.role) for one in own if one.contributor in people
    ]

"""The Contributor type."""

from collections.abc import Callable
from typing import Any

import strawberry

from ....schema import entities, values
from ....schema.values import AgentKind
from ..fields import YearRange, computed, with_fields_of
from .node import Node

strawberry.enum(AgentKind, name="ContributorKind", description="Whether a contributor is a person or a group.")


@with_fields_of(entities.Contributor)
@strawberry.type(description="A person or group. Roles belong to contributions, not to the contributor.")
class Contributor(Node):
    """`works` and `holdings` add its lists, since their types import this one."""

    @computed("A person's year of birth, from `dates`. Of one who flourished in 1600, it is 1600 at the latest.")
    def born(self) -> YearRange | None:
        return self.entity.lifetime.born

    @computed("A person's year of death, from `dates`. Null for the living, and where `dates` do not tell.")
    def died(self) -> YearRange | None:
        return self.entity.lifetime.died


@strawberry.type(description="A person or group in one role.")
class Contribution:
    contributor: Contributor = strawberry.field(description="Who.")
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

"""The `viewer` field, by which a front end learns what to offer."""

import strawberry

from ....schema.access import Role
from ...middleware.identity import actor_or_none
from ..fields import extends
from ..queries import Info, Query

strawberry.enum(Role, description="Readers read, editors also write, and administrators also manage accounts.")


@strawberry.type(description="The holder of a token or of a sign-in cookie.")
class Viewer:
    name: str = strawberry.field(description="What their changes are signed with.")
    role: Role = strawberry.field(description="What they may do.")
    groups: list[str] = strawberry.field(description="The groups that their account belongs to.")


@extends(Query)
class ViewerQuery:
    @strawberry.field(description="Who is asking, or null for the public.")
    def viewer(self, info: Info) -> Viewer | None:
        actor = actor_or_none(info.context.identify, info.context.reader)
        return actor and Viewer(name=actor.name, role=actor.role, groups=list(actor.groups))

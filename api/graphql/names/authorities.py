"""Authority records, and a contributor's link to one."""

from typing import Annotated, Any

import strawberry

from ....names.authority import linking, records
from ....names.authority.index import find_record
from ....schema.values import AgentKind
from ..context import Context
from ..fields import extends
from ..mutations import Mutation
from ..payloads import ContributorPayload, write_contributor
from ..queries import Info
from ..types.contributors import Contributor

Key = Annotated[str, strawberry.argument(description="The authority record's URI, else its control number.")]
ContributorId = Annotated[strawberry.ID, strawberry.argument(description="The contributor's id.")]


@strawberry.type(description="A record in the authority index. It is not part of the catalogue's graph.")
class AuthorityRecord:
    key: str = strawberry.field(description="Its URI where it has one, else its control number.")
    heading: str = strawberry.field(description="The authorised form: `Winner, Septimus, 1827-1902`.")
    kind: AgentKind = strawberry.field(description="A person, or which kind of group.")
    variants: list[str] = strawberry.field(description="The forms and pseudonyms that it refers from.")
    uris: list[str] = strawberry.field(description="Its own URI, and those that it cites for the same person.")


def record_view(record: records.AuthorityRecord) -> AuthorityRecord:
    return AuthorityRecord(
        key=record.key,
        heading=record.heading,
        kind=record.kind,
        variants=list(record.forms[1:]),
        uris=list(record.uris),
    )


def authority_record(context: Context, key: str) -> AuthorityRecord | None:
    context.budget.spend(1)
    record = find_record(context.store.settings.data, key)
    return record_view(record) if record else None


@extends(Contributor)
class _ContributorAuthority:
    @strawberry.field(description="The record that `opusgraph names` or an editor has linked it to.")
    def authority(self: Any, info: Info) -> AuthorityRecord | None:
        key = self.entity.authority
        return authority_record(info.context, key) if key else None


@extends(Mutation)
class _AuthorityMutations:
    @strawberry.mutation(
        description="Give a contributor an authority record's heading, variants and URI. "
        "If another contributor stands for that record, the two are joined."
    )
    def link_authority(self, info: Info, contributor: ContributorId, authority: Key) -> ContributorPayload:
        store = info.context.store
        summary = "Link a contributor to an authority record"
        return write_contributor(
            info, summary, lambda unit: linking.link_by_key(unit, store, contributor, authority).id
        )

    @strawberry.mutation(description="Take back a contributor's link. Contributors that it joined stay joined.")
    def unlink_authority(self, info: Info, contributor: ContributorId) -> ContributorPayload:
        summary = "Unlink a contributor from its authority record"
        return write_contributor(info, summary, lambda unit: linking.unlink_contributor(unit, contributor).id)

"""Asking for a lease, and setting who may."""

from typing import Annotated

import strawberry

from ....graph.accounts.file_usage import count_use
from ....graph.edit.updating import editable
from ....graph.write.unit import Unit
from ....media import attaching
from ....media.addresses import file_path
from ....media.leases import Leases, may_use
from ....schema import entities
from ....schema.files import Access
from ...middleware.identity import actor_or_none
from ..context import Context
from ..editing.arguments import OptionalVersion
from ..errors import Code, refused
from ..fields import extends
from ..mutations import Mutation
from ..payloads import ContainerPayload, write_container
from ..queries import Info


@strawberry.type(description="Leave to fetch one file with no other credentials, until it expires or a sign-out.")
class Lease:
    url: str = strawberry.field(description="The original. For sound, add `?quality=high` or `low` to get MP3.")
    token: str = strawberry.field(description="The signed part of `url`, which the file's other routes also take.")
    expires_in_seconds: int = strawberry.field(description="Ask again before then.")


@extends(Mutation)
class Leasing:
    @strawberry.mutation(description="Anyone who may use the file may ask, signed in or not. Ask again to renew.")
    def lease_media(
        self,
        info: Info,
        media: Annotated[strawberry.ID, strawberry.argument(description="An attached file.")],
        renewal: Annotated[bool, strawberry.argument(description="A renewal is not counted as another use.")] = False,
    ) -> Lease:
        context = info.context
        context.budget.spend(1)
        file, leases = usable_media(context, media), context.store.service(Leases)
        if not renewal:
            count_use(context.store, file)
        holder = actor_or_none(context.identify, context.reader)
        token = leases.grant(file.id, staff=not context.reader.public, holder=holder)
        return Lease(url=context.origin + file_path(token, file), token=token, expires_in_seconds=leases.seconds)

    @strawberry.mutation(description="Say who may use a container's files.")
    def set_access(
        self,
        info: Info,
        container: Annotated[strawberry.ID, strawberry.argument(description="The container.")],
        access: Annotated[Access, strawberry.argument(description="Editors always may.")],
        groups: Annotated[
            list[str] | None, strawberry.argument(description="The groups for RESERVE. Without it they stay.")
        ] = None,
        version: OptionalVersion = None,
    ) -> ContainerPayload:
        def write(unit: Unit) -> str:
            id = container if version is None else editable(unit, entities.Container, container, version).id
            return attaching.set_access(unit, id, access, groups)

        return write_container(info, "Set access", write)


def usable_media(context: Context, id: str) -> entities.Media:
    reader = context.reader
    media = reader.resolve(entities.Media, id)
    container = media and reader.resolve(entities.Container, media.container)
    if not (media and container):
        raise refused(Code.BAD_INPUT, f"There is no media file with the id {id[:40]!r}.")
    if not media.file:
        raise refused(Code.BAD_INPUT, "The library does not hold this file. See its `externalUrl`.")
    actor = actor_or_none(context.identify, reader)
    if not may_use(actor, container):
        if actor is None:
            raise refused(Code.UNAUTHENTICATED, "Sign in to use this file.")
        raise refused(Code.FORBIDDEN, "This file is on reserve for groups that you are not in.")
    if reader.public and media.pages and all(page.hidden for page in media.pages):
        raise refused(Code.FORBIDDEN, "This page is not shown to the public.")
    return media

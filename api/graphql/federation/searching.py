"""Searching this catalogue and its peers at once."""

from typing import Annotated, Any

import strawberry
from strawberry import UNSET

from ....music.text import unique
from ....schema import entities
from ....schema.settings import Peer
from ....search.query.works import WorkSearch
from ..context import Context
from ..fields import extends
from ..limits import DEFAULT_PAGE, MAX_OBJECTS
from ..queries import Info, Query
from ..search.lists import checked_size, lookup_for, refusing_bad_queries, views_of
from ..search.searching import Text
from ..types.works import Work
from .peers import Found, PeerSearch, Reply, interleaved

MAX_HITS = 100
_COST = MAX_OBJECTS // 4  # so that one request cannot send peers more than three searches


@strawberry.type(description="A catalogue that a federated search asks: this one, or a peer.")
class Repository:
    name: str = strawberry.field(description="As the administrator gave it.")
    url: str = strawberry.field(description="The address of its site.")
    local: bool = strawberry.field(description="Whether it is this catalogue.")


@strawberry.type(description="A work that one repository found.")
class FederatedHit:
    repository: Repository = strawberry.field(description="Who found it.")
    uri: str = strawberry.field(description="Its page and RDF name there. Always an http or https address.")
    title: str = strawberry.field(description="Its own title.")
    uniform_title: str = strawberry.field(description="With its ancestors' titles.")
    creators: list[str] = strawberry.field(description="The names of those who made it.")
    work: Work | None = strawberry.field(description="Set for a hit in this catalogue.")


@strawberry.type(description="How one repository answered.")
class RepositoryAnswer:
    repository: Repository = strawberry.field(description="Who was asked.")
    total_count: int | None = strawberry.field(description="How many works it found in all. Null if it failed.")
    failure: str | None = strawberry.field(
        description="Why it gave nothing, in words that follow its name: `did not answer within 5 seconds`."
    )


@strawberry.type(description="The best hits of several repositories.")
class FederatedResult:
    hits: list[FederatedHit] = strawberry.field(description="Each repository's best, then each one's next, and so on.")
    answers: list[RepositoryAnswer] = strawberry.field(description="One for this catalogue, then one for each peer.")


@extends(Query)
class Federation:
    @strawberry.field(description="The other opusgraph repositories that the administrator has registered.")
    def peers(self, info: Info) -> list[Repository]:
        return [_repository(peer) for peer in info.context.store.settings.peers]

    @strawberry.field(description="`search`, here and at every peer. One that is slow or dead is named in `answers`.")
    def federated_search(
        self,
        info: Info,
        query: Text,
        first: Annotated[
            int | None, strawberry.argument(description=f"Hits in all: {DEFAULT_PAGE} if unset, {MAX_HITS} at most.")
        ] = UNSET,
    ) -> FederatedResult:
        context, settings = info.context, info.context.store.settings
        size = checked_size(first, DEFAULT_PAGE, MAX_HITS)
        context.budget.spend(_COST)
        with refusing_bad_queries():
            search = WorkSearch(lookup_for(context), query)
        abroad = PeerSearch(settings.peers, query, size, settings.peer_seconds)
        local, works = _local_reply(context, search, size)
        here = Repository(name=settings.repository_name, url=context.base_url, local=True)
        replies = [(here, local), *((_repository(peer), reply) for peer, reply in abroad.replies().items())]
        hits = [[_hit(whose, found, works) for found in reply.hits] for whose, reply in replies]
        return FederatedResult(
            hits=interleaved(hits)[:size],
            answers=[
                RepositoryAnswer(repository=whose, total_count=reply.total, failure=reply.failure)
                for whose, reply in replies
            ],
        )


def _repository(peer: Peer) -> Repository:
    return Repository(name=peer.name, url=peer.url, local=False)


def _local_reply(context: Context, search: WorkSearch, size: int) -> tuple[Reply, dict[str, Any]]:
    places, total = search.page(None, size)
    views = views_of(context, entities.Work, [place.id for place in places])
    works = {entities.uri(context.base_url, place.id): views[place.id] for place in places if place.id in views}
    hits = [
        Found(uri, work.title, work.uniform_title(), unique(one.contributor.name for one in work.creators()))
        for uri, work in works.items()
    ]
    return Reply(hits, total), works


def _hit(repository: Repository, found: Found, local_works: dict[str, Any]) -> FederatedHit:
    return FederatedHit(
        repository=repository,
        uri=found.uri,
        title=found.title,
        uniform_title=found.uniform_title,
        creators=list(found.creators),
        work=local_works[found.uri] if repository.local else None,
    )

"""Searching from one box."""

from functools import partial
from typing import Annotated

import strawberry
from strawberry import UNSET

from ....schema import entities
from ....schema.values import Format
from ....search.query.containers_and_contributors import search_containers, search_contributors
from ....search.query.parsing import MAX_QUERY_LENGTH
from ....search.query.spelling import forgiving
from ....search.query.type_ahead import complete
from ....search.query.works import WorkSearch
from ..fields import extends
from ..paging import After, Connection, First, Window
from ..queries import Info, Query
from ..types.contributors import Contributor
from ..types.holdings import Container
from ..types.works import Work
from .facets import SearchFilter
from .hits import WorkHitConnection, hit_connection
from .lists import checked_size, lookup_for, nodes, refusing_bad_queries, views_of

DEFAULT_COMPLETIONS = 8
MAX_COMPLETIONS = 50

Text = Annotated[str, strawberry.argument(description=f"Any text of up to {MAX_QUERY_LENGTH:,} characters.")]


@strawberry.type(description="What a half-typed query may mean: a creator or a work.")
class Completion:
    text: str = strawberry.field(description="A query that finds it, to put in the box.")
    label: str = strawberry.field(description="The name, or the work's own title.")
    detail: str | None = strawberry.field(description="A creator's dates, or a work's composer and parent.")
    matched_name: str | None = strawberry.field(description="Another name of the work, if that is what matched.")
    work: Work | None = strawberry.field(description="Set for a work.")
    contributor: Contributor | None = strawberry.field(description="Set for a creator.")


@extends(Query)
class Searching:
    @strawberry.field(
        description="Works by words, best first. Parts fold into their parent, and derivatives into their source, "
        "unless the words pick them out."
    )
    def search(
        self,
        info: Info,
        query: Text,
        filter: Annotated[
            SearchFilter | None, strawberry.argument(description="With an empty query, all the works that pass it.")
        ] = None,
        first: First = UNSET,
        after: After = UNSET,
        or_all: Annotated[
            bool | None, strawberry.argument(description="With an empty query and no filter, all works, not none.")
        ] = None,
    ) -> WorkHitConnection:
        with refusing_bad_queries():
            wanted = (filter or SearchFilter()).as_filter()
            found = forgiving(
                WorkSearch(lookup_for(info.context), query, wanted if or_all or wanted.conditions() else None)
            )
        return hit_connection(info.context, found, Window.of(first, after))

    @strawberry.field(description="Words anywhere on a container, its works or its contributors. Best first.")
    def search_containers(
        self,
        info: Info,
        query: Text,
        format: Annotated[Format | None, strawberry.argument(description="Only containers of this kind.")] = None,
        first: First = UNSET,
        after: After = UNSET,
    ) -> Connection[Container]:
        cut = partial(search_containers, lookup_for(info.context), query, format)
        return nodes(info.context, entities.Container, Window.of(first, after), cut)

    @strawberry.field(description="People and groups by any form of their names, and by dates. Best first.")
    def search_contributors(
        self, info: Info, query: Text, first: First = UNSET, after: After = UNSET
    ) -> Connection[Contributor]:
        cut = partial(search_contributors, lookup_for(info.context), query)
        return nodes(info.context, entities.Contributor, Window.of(first, after), cut)

    @strawberry.field(description="Type-ahead: creators, then works. The last word may be unfinished.")
    def suggest(
        self,
        info: Info,
        text: Text,
        first: Annotated[
            int | None,
            strawberry.argument(description=f"How many: {DEFAULT_COMPLETIONS} if unset, {MAX_COMPLETIONS} at most."),
        ] = UNSET,
    ) -> list[Completion]:
        context = info.context
        with refusing_bad_queries():
            found = complete(lookup_for(context), text, checked_size(first, DEFAULT_COMPLETIONS, MAX_COMPLETIONS))
        context.budget.spend(len(found))
        ids = [one.id for one in found]
        works = views_of(context, entities.Work, ids)
        people = views_of(context, entities.Contributor, ids)
        return [
            Completion(
                text=text, label=label, detail=detail, matched_name=name, work=works.get(id), contributor=people.get(id)
            )
            for id, text, label, detail, name in found
            if id in works or id in people
        ]

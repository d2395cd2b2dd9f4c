"""The lists of works that take a filter and an order: all works, and a contributor's."""

from enum import Enum
from functools import cache
from typing import Annotated, Any

import strawberry
from strawberry import UNSET

from ...graph.read.reader import CREATIONS, Place
from ...schema import entities
from ...search.query.work_lists import Ordering, WorkList
from .context import Context
from .fields import extends
from .paging import After, Before, Connection, First, Last, Page, Window, all_nodes, members, paged_together
from .queries import Info, Query
from .search.facets import SearchFilter
from .search.lists import lookup_for, refusing_bad_queries, views_of
from .types.contributors import Contributor
from .types.works import Work


def _optional(description: str) -> Any:
    return strawberry.field(default=None, description=description)


@strawberry.enum(description="How a list of works is sorted.")
class WorkOrder(Enum):
    ID = strawberry.enum_value("ID", description="By id, which no edit changes.")
    TITLE = strawberry.enum_value("TITLE", description="By uniform title, as in `browseTitles`.")
    TITLE_DESC = strawberry.enum_value("TITLE_DESC", description="The reverse of `TITLE`.")
    COMPOSED = strawberry.enum_value("COMPOSED", description="Earliest first. Undated works follow, by title.")
    COMPOSED_DESC = strawberry.enum_value("COMPOSED_DESC", description="Latest first. Undated works follow, by title.")


@strawberry.input(description="Narrows a list of works. Every value must hold.")
class WorkFilter(SearchFilter):
    is_part: bool | None = _optional("Whether it has a parent. False gives the whole works.")
    is_derivative: bool | None = _optional("Whether it has a source. False gives the originals.")
    composed_from: int | None = _optional("It has a date, which reaches this year or a later one.")
    composed_until: int | None = _optional("It has a date, which reaches this year or an earlier one.")


Filter = Annotated[WorkFilter | None, strawberry.argument(description="Without it, all of them.")]
OrderBy = Annotated[WorkOrder | None, strawberry.argument(description="A cursor serves only the order that gave it.")]


def _work_list(filter: WorkFilter | None, order: WorkOrder, credited: str | None = None) -> WorkList:
    filter = filter or WorkFilter()
    return WorkList(
        ordering=Ordering[order.name],
        facets=filter.as_filter(),
        credited=credited,
        is_part=filter.is_part,
        is_derivative=filter.is_derivative,
        composed_from=filter.composed_from,
        composed_until=filter.composed_until,
    )


def _narrows(filter: WorkFilter | None) -> bool:
    return filter is not None and any(value not in (None, []) for value in vars(filter).values())


def _indexed(context: Context, works: WorkList, window: Window) -> Connection[Work]:
    lookup = lookup_for(context)

    @cache
    def page() -> Page:
        with refusing_bad_queries():
            places = works.page(lookup, window.after, window.before, window.size + 1, window.backward)
        return Page(places, views_of(context, entities.Work, (place.id for place in places[: window.size])))

    def count() -> int:
        with refusing_bad_queries():
            return works.count(lookup)

    return Connection(context=context, window=window, count=count, page=page)


@extends(Query)
class _AllWorks:
    @strawberry.field(description="Every work, in order of id unless another is asked for.")
    def works(
        self,
        info: Info,
        first: First = UNSET,
        after: After = UNSET,
        last: Last = UNSET,
        before: Before = UNSET,
        filter: Filter = UNSET,
        order_by: OrderBy = UNSET,
    ) -> Connection[Work]:
        window, order = Window.of(first, after, last, before), order_by or WorkOrder.ID
        if order is WorkOrder.ID and not _narrows(filter or None):
            return all_nodes(info.context, entities.Work, window)
        return _indexed(info.context, _work_list(filter, order), window)


@extends(Contributor)
class _Creations:
    @strawberry.field(description="Works created, by their own title. With a filter, the order is `TITLE` if unset.")
    def works(
        self: Any,
        first: First = UNSET,
        after: After = UNSET,
        last: Last = UNSET,
        before: Before = UNSET,
        filter: Filter = UNSET,
        order_by: OrderBy = UNSET,
    ) -> Connection[Work]:
        cohort, window = self.cohort, Window.of(first, after, last, before)
        if not (order_by or _narrows(filter or None)):
            return members(cohort, self.id, CREATIONS, window)
        lookup = cohort.shared("lookup", lambda: lookup_for(cohort.context))

        def works_of(contributor: str | None) -> WorkList:
            cohort.context.budget.afford(0)
            return _work_list(filter, order_by or WorkOrder.TITLE, contributor)

        def places() -> dict[str, list[Place]]:
            bounds = window.after, window.before, window.size + 1, window.backward
            with refusing_bad_queries():
                return {one.id: works_of(one.id).page(lookup, *bounds) for one in cohort.entities}

        def count() -> int:
            with refusing_bad_queries():
                return works_of(self.id).count(lookup)

        return paged_together(cohort, self.id, (works_of(None), window), entities.Work, window, count, places)

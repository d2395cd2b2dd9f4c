"""The items that hold a work or a family, each listed once."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache
from typing import Annotated, Any

import strawberry
from strawberry import UNSET

from ....graph.read import held_items
from ....graph.read.held_items import Holding, Holdings
from ....graph.read.reader import Place
from ....schema import entities
from ....schema.values import Format
from ..context import Cohort, Context
from ..fields import computed, extends
from ..paging import After, Connection, First, Page, Window
from .holdings import Container, IncludeDerivatives, IncludeParts, IncludeWholes, Instantiation, works_held_with
from .works import Work

_UNDATED = "~"  # sorts after every year
_Items = Mapping[Place, Sequence[Holding]]


@strawberry.type(description="An item, with what it holds of the works that were asked about.")
class HeldItem:
    container: Container = strawberry.field(description="The item.")
    holdings: strawberry.Private[Sequence[Holding]]
    fetch: strawberry.Private[Callable[[int], Mapping[str, Instantiation]]]  # the first few of every item on its page

    @computed("That of its first instantiation.")
    def format(self) -> Format:
        return self.holdings[0].format

    @computed("When its first instantiation was recorded or, if no record says, the item's year.")
    def year(self) -> int | None:
        return self.holdings[0].year

    @computed("How many of those works it holds.")
    def work_count(self) -> int:
        return len({one.work for one in self.holdings})

    @strawberry.field(description="Its instantiations of those works, those of the nearest work first.")
    def instantiations(
        self, first: Annotated[int | None, strawberry.argument(description="How many, as for a page.")] = UNSET
    ) -> list[Instantiation]:
        size = Window.of(first, None).size
        found = self.fetch(size)
        return [found[one.instantiation] for one in self.holdings[:size] if one.instantiation in found]


@strawberry.type(description="How many items of one format are of one year.")
class YearCount:
    year: int | None = strawberry.field(description="Null for the undated.")
    format: Format = strawberry.field(description="The format.")
    count: int = strawberry.field(description="How many.")


@strawberry.type(description="One page of items. Its counts are of the whole list.")
class HeldItemConnection(Connection[HeldItem]):
    every: strawberry.Private[Callable[[], _Items]]

    @computed("How many are scores.")
    def score_count(self) -> int:
        return sum(first.format is Format.SCORE for first in self._firsts())

    @computed("How many are recordings, of sound or video.")
    def recording_count(self) -> int:
        return sum(first.format in (Format.RECORDING, Format.VIDEO) for first in self._firsts())

    @computed("The earliest `year` of any.")
    def first_year(self) -> int | None:
        return min((first.year for first in self._firsts() if first.year), default=None)

    @computed("Their numbers by year and format, oldest first.")
    def years(self) -> list[YearCount]:
        counts = Counter((first.year, first.format) for first in self._firsts())
        self.context.budget.spend(len(counts))
        ordered = sorted(counts, key=lambda key: (_filed(key[0]), key[1]))
        return [YearCount(year=year, format=format, count=counts[year, format]) for year, format in ordered]

    def _firsts(self) -> list[Holding]:
        self.context.budget.afford(0)
        return [holdings[0] for holdings in self.every().values()]


@extends(Work)
class _HeldItems:
    @strawberry.field(
        description="The items that hold it, each once, oldest first. With an `include…` argument, each stands "
        "under the first work that it holds, in the order of `instantiations`."
    )
    def items(
        self: Any,
        include_wholes: IncludeWholes = None,
        include_parts: IncludeParts = None,
        include_derivatives: IncludeDerivatives = None,
        first: First = UNSET,
        after: After = UNSET,
    ) -> HeldItemConnection:
        included = bool(include_wholes), bool(include_parts), bool(include_derivatives)

        cohort, key = self.cohort, ("items", included)

        def scopes() -> dict[str, Sequence[str]]:
            return {one.id: works_held_with(self, one.id, *included) for one in cohort.entities}

        def fetch() -> dict[str, _Items]:
            works = scopes()
            holdings = Holdings(cohort.context.reader, (id for ids in works.values() for id in ids))
            return {id: _placed(holdings.items(ids), by_work=True) for id, ids in works.items()}

        def count() -> int:
            """A list of hits asks for no more, and its first works may have thousands."""
            if cohort.has_fetched(key):
                return len(cohort.shared(key, fetch)[self.id])
            return cohort.shared((key, "counts"), lambda: cohort.context.reader.count_items(scopes())).get(self.id, 0)

        connection = _connection(cohort, self.id, key, Window.of(first, after), fetch)
        connection.count = count
        return connection


def items_by_year(context: Context, works: Sequence[str], window: Window) -> HeldItemConnection:
    def fetch() -> dict[str, _Items]:
        return {"": _placed(Holdings(context.reader, works).items(works), by_work=False)}

    return _connection(Cohort(context, []), "", "items", window, fetch)


def _placed(items: Sequence[held_items.HeldItem], by_work: bool) -> _Items:
    return {
        Place(nearness if by_work else 0, _filed(holdings[0].year), holdings[0].container): holdings
        for nearness, holdings in items
    }


def _filed(year: int | None) -> str:
    return f"{year:04}" if year else _UNDATED


def _connection(
    cohort: Cohort[Any], owner: str, key: Hashable, window: Window, fetch: Callable[[], Mapping[str, _Items]]
) -> HeldItemConnection:
    """`fetch` gives the items of every owner in the cohort, and their pages are read together."""
    context = cohort.context

    def every() -> _Items:
        return cohort.shared(key, fetch)[owner]

    def page() -> Page:
        return cohort.shared((key, window), lambda: _pages(context, cohort.shared(key, fetch), window))[owner]

    return HeldItemConnection(context=context, window=window, count=lambda: len(every()), page=page, every=every)


def _pages(context: Context, lists: Mapping[str, _Items], window: Window) -> dict[str, Page]:
    places = {owner: window.cut(sorted(items)) for owner, items in lists.items()}
    shown = [lists[owner][place] for owner, some in places.items() for place in some[: window.size]]
    context.budget.afford(len(shown))
    containers = context.views(context.reader.get(entities.Container, (one[0].container for one in shown)).values())

    @cache
    def instantiations(size: int) -> Mapping[str, Instantiation]:
        ids = [one.instantiation for holdings in shown for one in holdings[:size]]
        context.budget.spend(len(ids))
        return context.views(context.reader.get(entities.Instantiation, ids).values())

    def views(owner: str) -> dict[str, HeldItem]:
        return {
            place.id: HeldItem(container=containers[place.id], holdings=lists[owner][place], fetch=instantiations)
            for place in places[owner]
            if place.id in containers
        }

    return {owner: Page(some, views(owner)) for owner, some in places.items()}

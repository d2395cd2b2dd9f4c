"""Relay connections. A cursor holds a place in the list, so paging is steady while the list changes."""

import base64
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache
from typing import Annotated, Any, Generic, NamedTuple, TypeVar

import msgspec
import strawberry

from ...graph.read.reader import Place, Relation
from ...schema.entities import Entity, Work
from .context import Cohort, Context
from .errors import Code, refused
from .fields import computed
from .limits import DEFAULT_PAGE, MAX_PAGE

T = TypeVar("T")

First = Annotated[
    int | None, strawberry.argument(description=f"Page size: {DEFAULT_PAGE} if unset, {MAX_PAGE} at most.")
]
After = Annotated[str | None, strawberry.argument(description="The cursor after which the page starts.")]

Last = Annotated[int | None, strawberry.argument(description="In place of `first`: so many from the end.")]
Before = Annotated[str | None, strawberry.argument(description="The cursor before which the page ends.")]

_EVERY_MEMBER = 1 << 30


class Window(NamedTuple):
    size: int
    after: Place | None
    before: Place | None = None
    backward: bool = False  # the page is the last of what lies between the two, and not the first

    @staticmethod
    def of(first: int | None, after: str | None, last: int | None = None, before: str | None = None) -> "Window":
        sizes = {name: size for name, size in (("first", first), ("last", last)) if isinstance(size, int)}
        if len(sizes) > 1:
            raise refused(Code.BAD_INPUT, "Give `first` or `last`, not both.")
        name, size = next(iter(sizes.items()), ("last" if before and not after else "first", DEFAULT_PAGE))
        if not 0 <= size <= MAX_PAGE:
            raise refused(Code.BAD_INPUT, f"`{name}` must be from 0 to {MAX_PAGE}, not {size}.")
        return Window(size, _place("after", after), _place("before", before), backward=name == "last")

    def cut(self, places: Sequence[Place]) -> list[Place]:
        """This window's part of a sorted list, and one more."""
        after, before = self.after, self.before
        between = [one for one in places if (not after or one > after) and (not before or one < before)]
        return (between[::-1] if self.backward else between)[: self.size + 1]


class Scope(NamedTuple):
    """The works whose members count as an owner's own. Equal names mean equal scopes."""

    name: Hashable
    works: Callable[[str], Sequence[str]]


class Page(NamedTuple):
    """`places` has one more than the window's size if another page exists. Going backward, the last is first."""

    places: Sequence[Place]
    views: Mapping[str, Any]


@strawberry.type(description="Where a page lies in its list.")
class PageInfo:
    has_next_page: bool = strawberry.field(
        description="Whether more items follow or, with `last`, the page ends before a cursor."
    )
    has_previous_page: bool = strawberry.field(
        description="Whether the page starts after a cursor or, with `last`, more items precede it."
    )
    start_cursor: str | None = strawberry.field(description="The cursor of the page's first item: pass it as `before`.")
    end_cursor: str | None = strawberry.field(description="The cursor of its last item: pass it as `after`.")


@strawberry.type(description="An item of a list, with its cursor.")
class Edge(Generic[T]):
    cursor: str = strawberry.field(description="Pass it as `after` for the items that follow.")
    node: T = strawberry.field(description="The item.")


@strawberry.type(description="One page of a list.")
class Connection(Generic[T]):
    context: strawberry.Private[Context]
    window: strawberry.Private[Window]
    count: strawberry.Private[Callable[[], int]]
    page: strawberry.Private[Callable[[], Page]]

    @computed("The length of the whole list.")
    def total_count(self) -> int:
        self.context.budget.afford(0)
        return self.count()

    @computed("The items of this page.")
    def nodes(self) -> list[T]:
        return [view for _, view in self._items()]

    @computed("The items of this page, each with its cursor.")
    def edges(self) -> list[Edge[T]]:
        return [Edge(cursor=_cursor(place), node=view) for place, view in self._items()]

    @computed("Where this page lies in the list.")
    def page_info(self) -> PageInfo:
        window, shown = self.window, self._shown()
        more = len(self.page().places) > len(shown)
        return PageInfo(
            has_next_page=window.before is not None if window.backward else more,
            has_previous_page=more if window.backward else window.after is not None,
            start_cursor=_cursor(shown[0]) if shown else None,
            end_cursor=_cursor(shown[-1]) if shown else None,
        )

    def _shown(self) -> Sequence[Place]:
        shown = self.page().places[: self.window.size]
        return shown[::-1] if self.window.backward else shown

    def _items(self) -> list[tuple[Place, Any]]:
        page, shown = self.page(), self._shown()
        self.context.budget.spend(len(shown))
        return [(place, page.views[place.id]) for place in shown if place.id in page.views]


def all_nodes(context: Context, kind: type[Entity], window: Window) -> Connection[Any]:
    """In order of id, which an index gives on both engines."""

    for name, place in (("after", window.after), ("before", window.before)):
        if place and (place.title or not place.id.startswith(kind.PREFIX)):
            raise refused(Code.BAD_INPUT, f"`{name}` is a cursor of another list.")

    @cache
    def page() -> Page:
        after = window.after.id if window.after else ""
        if window.backward or window.before:
            before = window.before.id if window.before else None
            ids = context.reader.ids_between(kind, after, before, window.size + 1, window.backward)
            views = context.views(context.reader.get(kind, ids[: window.size]).values())
            return Page([Place(0, "", id) for id in ids], views)
        if kind is Work:
            entities, surroundings = context.reader.page_of_works(after, window.size + 1)
            views = context.views(entities[: window.size], surroundings=surroundings)
        else:
            entities = context.reader.page(kind, after, window.size + 1)
            views = context.views(entities[: window.size])
        return Page([Place(0, "", entity.id) for entity in entities], views)

    return Connection(context=context, window=window, count=lambda: context.reader.count(kind), page=page)


def members(
    cohort: Cohort[Any],
    owner: str,
    relation: Relation,
    window: Window,
    scope: Scope | None = None,
) -> Connection[Any]:
    """The nodes that link to `owner` or, given a scope, to any of the works that it lists for `owner`."""
    lists, key = cohort.context.lists, (relation, scope and scope.name)

    def owners() -> dict[str, Sequence[str]]:
        return {entity.id: scope.works(entity.id) if scope else [entity.id] for entity in cohort.entities}

    def count() -> int:
        return cohort.shared(key, lambda: lists.counts(relation, owners())).get(owner, 0)

    def places() -> Mapping[str, Sequence[Place]]:
        if not (window.backward or window.before):
            return lists.pages(relation, owners(), window.after, window.size + 1)
        return {
            id: window.cut(some) for id, some in lists.pages(relation, owners(), window.after, _EVERY_MEMBER).items()
        }

    return paged_together(cohort, owner, (key, window), relation.member, window, count, places)


def listed(
    cohort: Cohort[Any], owner: Any, name: str, kind: type[Entity], window: Window, full: Callable[[Any], list[Place]]
) -> Connection[Any]:
    """A list that is known in full for each node, and sorted by its places."""

    def places() -> Mapping[str, Sequence[Place]]:
        return {entity.id: window.cut(full(entity)) for entity in cohort.entities}

    return paged_together(cohort, owner.id, (name, window), kind, window, lambda: len(full(owner)), places)


def in_sequence(
    cohort: Cohort[Any], owner: Any, name: str, kind: type[Entity], window: Window, full: Callable[[Any], list[str]]
) -> Connection[Any]:
    """A list whose order is no sort key's. A page follows its cursor's item or, if that has gone, takes its place."""

    def page(ids: list[str]) -> list[Place]:
        after = window.after
        start = 0 if not after else ids.index(after.id) + 1 if after.id in ids else max(0, int(after.order))
        return [Place(index, "", id) for index, id in enumerate(ids[start : start + window.size + 1], start)]

    def places() -> Mapping[str, Sequence[Place]]:
        return {entity.id: page(full(entity)) for entity in cohort.entities}

    return paged_together(cohort, owner.id, (name, window), kind, window, lambda: len(full(owner)), places)


def paged_together(
    cohort: Cohort[Any],
    owner: str,
    key: Hashable,
    kind: type[Entity],
    window: Window,
    count: Callable[[], int],
    places: Callable[[], Mapping[str, Sequence[Place]]],
) -> Connection[Any]:
    """`places` gives the page of every node in the cohort, and their items are read with one statement."""
    context = cohort.context

    def fetch() -> tuple[Mapping[str, Sequence[Place]], Mapping[str, Any]]:
        found = places()
        ids = {place.id for page in found.values() for place in page[: window.size]}
        context.budget.afford(len(ids))
        return found, context.views(context.reader.get(kind, ids).values())

    def page() -> Page:
        found, views = cohort.shared(key, fetch)
        return Page(found.get(owner, ()), views)

    return Connection(context=context, window=window, count=count, page=page)


def _cursor(place: Place) -> str:
    return base64.urlsafe_b64encode(msgspec.json.encode(place)).decode().rstrip("=")


def _place(argument: str, cursor: str | None) -> Place | None:
    if not cursor:
        return None
    try:
        return msgspec.json.decode(base64.urlsafe_b64decode(cursor + "=="), type=Place)
    except (ValueError, msgspec.DecodeError):
        raise refused(Code.BAD_INPUT, f"`{argument}` is not a cursor from this API.") from None

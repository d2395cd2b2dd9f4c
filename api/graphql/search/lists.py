"""Connections whose order and length come from the text index, and whose nodes from the graph."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from ....graph.read.reader import Place
from ....schema.entities import Entity
from ....search.index.text_index import TextIndex
from ....search.query.lookup import Lookup, Slice
from ....search.query.parsing import BadQuery
from ..context import Context
from ..errors import Code, refused
from ..limits import MAX_PAGE
from ..paging import Connection, Page, Window

Cut = Callable[[Place | None, int], Slice]
Views = Callable[[Sequence[str]], Mapping[str, Any]]


def lookup_for(context: Context) -> Lookup:
    context.budget.spend(1)
    with context.budget.waiting():
        lookup = context.follower(TextIndex).lookup(context.reader)
    context.answered_as_of(lookup.position[:2] if lookup.position else ("", 0))
    return lookup


@contextmanager
def refusing_bad_queries() -> Iterator[None]:
    try:
        yield
    except BadQuery as error:
        raise refused(Code.BAD_INPUT, str(error)) from None


def checked_size(first: int | None, default: int, most: int = MAX_PAGE) -> int:
    size = first if isinstance(first, int) else default
    if not 0 <= size <= most:
        raise refused(Code.BAD_INPUT, f"`first` must be from 0 to {most}, not {size}.")
    return size


def views_of(context: Context, kind: type[Entity], ids: Iterable[str]) -> dict[str, Any]:
    wanted = list(ids)
    return context.views(context.reader.get(kind, wanted).values()) if wanted else {}


def nodes(context: Context, kind: type[Entity], window: Window, cut: Cut) -> Connection[Any]:
    return Connection(**connection_fields(context, window, cut, lambda ids: views_of(context, kind, ids)))


def connection_fields(context: Context, window: Window, cut: Cut, views: Views) -> dict[str, Any]:
    with refusing_bad_queries():
        found, total = cut(window.after, window.size and window.size + 1)

    @cache
    def page() -> Page:
        context.budget.afford(window.size)
        places = found if window.size else cut(window.after, 1).places  # `first: 0` mostly wants only the count
        return Page(places, views([place.id for place in places[: window.size]]))

    return {"context": context, "window": window, "count": lambda: total, "page": page}

"""The graph as the index knows it: the outlines that it has stored, under those that are about to be."""

from collections.abc import Iterable, Iterator
from typing import TypeVar, cast

from tantivy import Query, Searcher

from . import outlines
from .fields import all_of, audience, has
from .outline_queue import OutlineQueue
from .outlines import ContainerOutline, ContributorOutline, InstantiationOutline, Outline, WorkOutline

_O = TypeVar("_O", bound=Outline)

_PREFIXES: dict[type[Outline], str] = {
    WorkOutline: "w",
    InstantiationOutline: "i",
    ContainerOutline: "c",
    ContributorOutline: "p",
}
_REMEMBERED = 40_000
_FIRST_REFERRERS = 32  # whoever asks only whether Bach has a work is spared the list of them all


class IndexedGraph:
    def __init__(self, searcher: Searcher | None, new: OutlineQueue | None = None) -> None:
        """`new` must be sealed."""
        self._searcher = searcher
        self._new = new
        self._known: dict[str, Outline | None] = {}
        self.has_hidden = (new is not None and new.has_hidden()) or (
            searcher is not None and searcher.doc_freq("flag", "hidden") > 0
        )

    def stored(self, id: str) -> Outline | None:
        """As it was before."""
        if not (self._searcher and self._searcher.doc_freq("id", id)):
            return None
        return next(self._search(all_of([has("id", id), has("seen", audience(id[0], public=False))]), 1), None)

    def outline(self, id: str) -> Outline | None:
        try:
            return self._known[id]
        except KeyError:
            self._make_room()
            new = self._new
            outline = new.get(id) if new is not None else None
            if outline is None and (new is None or id not in new):
                outline = self.stored(id)
            self._known[id] = outline
            return outline

    def expect(self, some: Iterable[Outline]) -> None:
        """These will be asked for soon."""
        self._make_room()
        self._known.update({outline.id: outline for outline in some})

    def get(self, kind: type[_O], id: str | None) -> _O | None:
        outline = self.outline(id) if id else None
        return outline if isinstance(outline, kind) else None

    def referrers(self, kind: type[_O], id: str) -> Iterator[_O]:
        """The nodes of one kind that link to this one."""
        prefix = _PREFIXES[kind]
        new = self._new.referrers(prefix, id) if self._new is not None else iter(())
        return cast("Iterator[_O]", self._with_stored_referrers(new, prefix, id) if self._searcher else new)

    def _with_stored_referrers(self, new: Iterator[Outline], prefix: str, id: str) -> Iterator[Outline]:
        yield from new
        if self._searcher and (most := self._searcher.doc_freq("links", id)):
            for outline in self._search(all_of([has("links", id), has("seen", audience(prefix, public=False))]), most):
                if self._new is None or outline.id not in self._new:
                    yield outline

    def _search(self, query: Query, most: int) -> Iterator[Outline]:
        """Equal scores come in the order of their addresses, so the second search goes on from the first."""
        if searcher := self._searcher:
            query = Query.const_score_query(query, 1)
            for offset, limit in ((0, min(most, _FIRST_REFERRERS)), (_FIRST_REFERRERS, most - _FIRST_REFERRERS)):
                hits = searcher.search(query, limit, count=False, offset=offset).hits if limit > 0 else []
                yield from (outlines.decode(searcher.doc(address)["outline"][0]) for _, address in hits)
                if len(hits) < limit:
                    return

    def _make_room(self) -> None:
        if len(self._known) > _REMEMBERED:
            self._known.clear()

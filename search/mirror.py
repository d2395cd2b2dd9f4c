"""The graph as the index knows it: the outlines that it has stored, under those that are about to be."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import TypeVar

from tantivy import Query, Searcher

from ..schema.entities import Container, Contributor, Entity, Instantiation, Work
from . import outlines
from .fields import all_of, audience, has
from .outlines import ContainerOutline, ContributorOutline, InstantiationOutline, Outline, WorkOutline

_O = TypeVar("_O", bound=Outline)

_KINDS: dict[type[Outline], type[Entity]] = {
    WorkOutline: Work,
    InstantiationOutline: Instantiation,
    ContainerOutline: Container,
    ContributorOutline: Contributor,
}


class Mirror:
    def __init__(self, searcher: Searcher | None) -> None:
        """Read nothing through it until all that is new has been `put`."""
        self._searcher = searcher
        self._new: dict[str, bytes | None] = {}  # packed, since a rebuild holds the whole catalogue here
        self._referrers: defaultdict[str, list[str]] = defaultdict(list)
        self.has_hidden = searcher is not None and searcher.doc_freq("flag", "hidden") > 0
        self.outline = lru_cache(maxsize=100_000)(self._outline)

    def put(self, id: str, outline: Outline | None) -> None:
        self._new[id] = outline and outlines.encode(outline)
        if outline:
            self.has_hidden |= outline.hidden
            for target in set(filter(None, outline.links())):
                self._referrers[target].append(id)

    def new_ids(self) -> list[str]:
        return list(self._new)

    def stored(self, id: str) -> Outline | None:
        """As it was before."""
        return next(self._search(all_of([has("id", id), has("seen", audience(id[0], public=False))]), 1), None)

    def get(self, kind: type[_O], id: str | None) -> _O | None:
        outline = self.outline(id) if id else None
        return outline if isinstance(outline, kind) else None

    def referrers(self, kind: type[_O], id: str) -> Iterator[_O]:
        """The nodes of one kind that link to this one."""
        prefix = _KINDS[kind].PREFIX
        for referrer in self._referrers.get(id, ()):
            if referrer[0] == prefix and (outline := self.get(kind, referrer)):
                yield outline
        if self._searcher and (most := self._searcher.doc_freq("links", id)):
            for outline in self._search(all_of([has("links", id), has("seen", audience(prefix, public=False))]), most):
                if outline.id not in self._new and isinstance(outline, kind):
                    yield outline

    def _outline(self, id: str) -> Outline | None:
        if id not in self._new:
            return self.stored(id)
        packed = self._new[id]
        return outlines.decode(packed) if packed else None

    def _search(self, query: Query, most: int) -> Iterator[Outline]:
        if searcher := self._searcher:
            for _, address in searcher.search(query, most, count=False).hits:
                yield outlines.decode(searcher.doc(address)["outline"][0])

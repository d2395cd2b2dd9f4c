"""Asking the index, as one audience: counts, tallies and pages."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar, cast

from tantivy import DocAddress, Order, Query

from ...graph.read.reader import Place
from ...schema.entities import Entity, Work
from ..analysis.identifiers import identifier_key
from ..index import outlines
from ..index.documents import ID_MARK
from ..index.fields import all_of, among, audience, has, unseen_by
from ..index.index_files import Build
from .parsing import BadQuery, Term

_T = TypeVar("_T")
Address = tuple[int, int]  # of a document, within one `Lookup`

_MOST_BUCKETS = 60_000  # Tantivy refuses an aggregation with over 65,000
_SPARE_HITS = 12
_SHORTEST_COMPLETED, _MOST_COMPLETIONS = 4, 8
_SORT_KEY = re.compile(rf"(?:[a-z0-9$#]|[^\s\x00-\x7f])*{ID_MARK}[^\s\"()\[\]{{}}]+")
_ID = re.compile(r"[a-z0-9]+")
NOT_THIS_LIST = "`after` or `before` is a cursor of another list."
MOST_IDENTIFIED = 100


class Slice(NamedTuple):
    """Some places of a list, and the length of the whole list."""

    places: Sequence[Place]
    total: int


class Lookup:
    def __init__(self, build: Build, public: bool) -> None:
        self._build = build
        self.searcher = build.searcher
        self.position = build.position
        self.public = public

    def every(self, kind: type[Entity] | str, *conditions: Query) -> Query:
        """The documents of one kind that this audience may see. Every query starts here, or at `seen`."""
        return all_of([*conditions, has("seen", audience(kind, self.public))])

    def seen(self, *conditions: Query) -> Query:
        """As `every`, for conditions that only one kind of document can meet. It takes half the time."""
        return all_of(conditions, but_not=[has("seen", unseen_by(self.public))])

    def completed(self, term: Term) -> Term:
        """For the fields of works, all of whose words are in `text` too."""
        if not term.prefix or len(term.prefix) < _SHORTEST_COMPLETED:
            return term
        words = self.searcher.terms_with_prefix("text", term.prefix, limit=_MOST_COMPLETIONS + 1)
        return replace(term, completions=tuple(word for word, _ in words)) if len(words) <= _MOST_COMPLETIONS else term

    def count(self, query: Query) -> int:
        return cast(Any, self.searcher.search(query, 1)).count

    def remembered(self, name: str, work_out: Callable[[], _T]) -> _T:
        """For answers about the whole catalogue, which last until it changes."""
        known, key = self._build.remembered, (name, self.public)
        if key not in known:
            known[key] = work_out()
        return cast(_T, known[key])

    def tallies(self, query: Query, fields: Sequence[str], most: int) -> list[dict[str, int]]:
        """For each field its commonest values, with the number of documents that have each."""
        # Each segment reports all its values, or the counts would be estimates.
        wanted = {field: {"terms": {"field": field, "size": most, "segment_size": 1 << 30}} for field in fields}
        found = self.searcher.aggregate(query, wanted)
        return [{bucket["key"]: bucket["doc_count"] for bucket in found[field]["buckets"]} for field in fields]

    def full_tallies(self, query: Query, fields: Sequence[str]) -> list[dict[str, int]]:
        most = _MOST_BUCKETS // len(fields)
        return [
            tally if len(tally) < most else dict(self.searcher.terms_with_prefix(field, "", query))
            for field, tally in zip(fields, self.tallies(query, fields, most), strict=True)
        ]

    def tally(self, query: Query, field: str) -> dict[str, int]:
        return self.full_tallies(query, [field])[0]

    def addresses(self, query: Query, most: int) -> set[Address]:
        hits = self.searcher.search(query, most, count=False, order_by_field="standing").hits if most else []
        return {(address.segment_ord, address.doc) for _, address in hits}

    def sort_keys(self, query: Query) -> dict[Address, str]:
        """Reading a key is slow. Whoever needs several subsets reads them all once, and then asks for `addresses`."""
        result: Any = self.searcher.search(query, self.count(query) or 1, count=False, order_by_field="sort")
        return {(address.segment_ord, address.doc): key for key, address in result.hits}

    def outlines(self, query: Query, most: int) -> list[Any]:
        hits = self.searcher.search(query, most, count=False).hits if most else []
        return [outlines.decode(self.searcher.doc(address)["outline"][0]) for _, address in hits]

    def names(self, ids: Sequence[str]) -> dict[str, list[str]]:
        """Of the works among these that have several names, the title and then the others."""
        hits = self.searcher.search(self.every(Work, among("id", ids)), len(ids), count=False).hits if ids else []
        documents = (self.searcher.doc(address) for _, address in hits)
        return {one["id"][0]: names.decode().split("\n") for one in documents for names in one["names"]}

    def ranked(self, query: Query, after: Place | None, size: int) -> Slice:
        """Best first, then by id. A place holds its score, and its rank as a hint of how far down to look."""
        if after and not (after.order < 0 and after.title.isdecimal() and len(after.title) < 10):
            raise BadQuery(NOT_THIS_LIST)
        if not size:  # in order of a field, no hit is scored
            return Slice([], cast(Any, self.searcher.search(query, 1, order_by_field="standing")).count)
        limit = (int(after.title) if after else 0) + size + _SPARE_HITS
        while True:
            limit = max(1, min(limit, self.searcher.num_docs))
            result: Any = self.searcher.search(query, limit, weight_by_field="standing")
            hits, complete = result.hits, result.count <= limit
            places = self._places(hits, after, size, None if complete else hits[-1][0])
            if complete or len(places) == size:
                return Slice(places, result.count)
            limit *= 4

    def alphabetical(self, query: Query, after: Place | None, size: int, start: str = "") -> Slice:
        """In order of the field `sort`, from `start` on. A place holds its sort key."""
        if after and (after.order or id_in(after.title) != after.id or not _SORT_KEY.fullmatch(after.title)):
            raise BadQuery(NOT_THIS_LIST)
        listed = all_of([query, self._sorted_from("[", start)]) if start else query
        onward = all_of([listed, self._sorted_from("{", after.title)]) if after else listed
        result: Any = self.searcher.search(onward, max(size, 1), order_by_field="sort", order=Order.Asc)
        places = [Place(0, key, id_in(key)) for key, _ in result.hits[:size]]
        return Slice(places, self.count(listed) if after else result.count)

    def keys(
        self, query: Query, field: str, low: str | None, high: str | None, size: int, descending: bool
    ) -> list[str]:
        """The values of `id`, or of a field of sort keys, that lie strictly between two others."""
        if any(key and not (_ID if field == "id" else _SORT_KEY).fullmatch(key) for key in (low, high)):
            raise BadQuery(NOT_THIS_LIST)
        if low or high:
            query = all_of([query, self._build.index.parse_query(f"{field}:{{{low or '*'} TO {high or '*'}}}")])
        order = Order.Desc if descending else Order.Asc
        result: Any = self.searcher.search(query, size, count=False, order_by_field=field, order=order)
        return [key for key, _ in result.hits]

    def identified(self, identifier: str) -> list[str]:
        """The ids of the nodes that have this outside identifier."""
        query = self.seen(has("identifier", identifier_key(identifier)))
        return self.keys(query, "id", None, None, MOST_IDENTIFIED, descending=False)

    def id_at(self, address: DocAddress) -> str:
        return self.searcher.doc(address)["id"][0]

    def _places(self, hits: Sequence[Any], after: Place | None, size: int, cut_off: float | None) -> list[Place]:
        """Hits with the score at which the list was cut off are left out, since others may tie with them."""
        found: list[tuple[float, str, int]] = []
        for rank, (score, address) in enumerate(hits, 1):
            if score == cut_off or (len(found) >= size and (not found or -score > found[-1][0])):
                break
            if after is None or -score >= after.order:
                id = self.id_at(address)
                if after is None or (-score, id) > (after.order, after.id):
                    found.append((-score, id, rank))
        ranks = [rank for _, _, rank in found]
        return [Place(order, str(rank), id) for (order, id, _), rank in zip(sorted(found), ranks, strict=True)][:size]

    def _sorted_from(self, bracket: str, key: str) -> Query:
        """Only the parser makes a range of texts. A sort key holds none of its syntax."""
        return self._build.index.parse_query(f"sort:{bracket}{key} TO *]")


def id_in(sort_key: str) -> str:
    return sort_key.rpartition(ID_MARK)[2]

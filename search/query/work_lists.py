"""Lists of works that are narrowed and ordered, and can be read from either end."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from tantivy import FieldType, Query

from ...graph.read.reader import Place
from ...schema.entities import Work
from ..index.fields import SCHEMA, all_of, has
from .facets import Filter
from .lookup import NOT_THIS_LIST, Lookup, id_in
from .parsing import BadQuery


class _Run(NamedTuple):
    """A stretch of a list, in the order of one field of the index."""

    field: str
    descending: bool = False
    dated: bool | None = None  # None for all works


class Ordering(Enum):
    ID = (_Run("id"),)
    TITLE = (_Run("sort"),)
    TITLE_DESC = (_Run("sort", descending=True),)
    COMPOSED = (_Run("by_date", dated=True), _Run("sort", dated=False))
    COMPOSED_DESC = (_Run("by_date", descending=True, dated=True), _Run("sort", dated=False))


@dataclass(frozen=True, slots=True, kw_only=True)
class WorkList:
    """Every condition must hold. A place's `order` is the number of its run, and its `title` the sort key."""

    ordering: Ordering
    facets: Filter
    credited: str | None = None  # a contributor whom the work itself names, and not only its whole
    is_part: bool | None = None
    is_derivative: bool | None = None
    composed_from: int | None = None
    composed_until: int | None = None

    def count(self, lookup: Lookup) -> int:
        return lookup.count(self._query(lookup))

    def page(self, lookup: Lookup, after: Place | None, before: Place | None, size: int, backward: bool) -> list[Place]:
        """The first of the works between two places or, going backward, the last of them, last first."""
        runs, listed = list(enumerate(self.ordering.value)), self._query(lookup)
        if any(place and place.order not in range(len(runs)) for place in (after, before)):
            raise BadQuery(NOT_THIS_LIST)
        places: list[Place] = []
        for number, run in runs[::-1] if backward else runs:
            if len(places) == size or (after and after.order > number) or (before and before.order < number):
                continue
            ends = [_key(place, run) if place and place.order == number else None for place in (after, before)]
            low, high = ends[::-1] if run.descending else ends
            query = _flagged(listed, dated=run.dated)
            keys = lookup.keys(query, run.field, low, high, size - len(places), run.descending != backward)
            places += [Place(number, "" if run.field == "id" else key, id_in(key)) for key in keys]
        return places

    def _query(self, lookup: Lookup) -> Query:
        conditions = self.facets.conditions()
        if self.credited:
            conditions.append(has("links", self.credited))
        if self.composed_from is not None:
            conditions.append(Query.range_query(SCHEMA, "latest", FieldType.Integer, self.composed_from, None))
        if self.composed_until is not None:
            conditions.append(Query.range_query(SCHEMA, "earliest", FieldType.Integer, None, self.composed_until))
        return _flagged(lookup.every(Work, *conditions), part=self.is_part, derivative=self.is_derivative)


def _flagged(query: Query, **flags: bool | None) -> Query:
    wanted, unwanted = ([has("flag", name) for name in flags if flags[name] is value] for value in (True, False))
    return all_of([query, *wanted], but_not=unwanted)


def _key(place: Place, run: _Run) -> str:
    by_id = run.field == "id"
    if (place.title if by_id else id_in(place.title) != place.id) or not place.id.startswith(Work.PREFIX):
        raise BadQuery(NOT_THIS_LIST)
    return place.id if by_id else place.title

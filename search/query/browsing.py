"""Browse lists, in the order of a card catalogue."""

from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from tantivy import FieldType, Order, Query

from ...graph.read.reader import Place
from ...music.filing import without_article
from ...music.text import fold
from ...schema.entities import NODE_TYPES, Contributor, Entity, Work
from ...schema.values import Status
from ..analysis.tokens import sort_key
from ..analysis.work_numbers import SIGLA
from ..index.documents import TIE_BITS
from ..index.fields import NUMBERED, SCHEMA, all_of, among, any_of, has
from .facets import Filter, commonest_first
from .lookup import NOT_THIS_LIST, Lookup, Slice
from .parsing import BadQuery, checked

_SPARE_RECORDS = 8  # for the rare nodes whose times are equal to the last bit


def creators(lookup: Lookup, start: str, after: Place | None, size: int) -> Slice:
    key = "#".join(map(sort_key, checked(start).split(",", 1)))
    return lookup.alphabetical(lookup.every(Contributor, has("flag", "creates")), after, size, key)


def titles(lookup: Lookup, start: str, filter: Filter, after: Place | None, size: int) -> Slice:
    """Works by uniform title, so that parts follow their whole. An initial article does not count."""
    key = sort_key(without_article(checked(start)))
    return lookup.alphabetical(lookup.every(Work, *filter.conditions()), after, size, key)


def genres(lookup: Lookup, start: str, after: Place | None, size: int) -> Slice:
    """A place's id is the genre."""
    every = lookup.remembered("genres", lambda: sorted(Place(0, sort_key(one), one) for one in genre_counts(lookup)))
    key = sort_key(checked(start))
    listed = [place for place in every if place.title >= key]
    return Slice([place for place in listed if after is None or place > after][:size], len(listed))


def genre_counts(lookup: Lookup) -> dict[str, int]:
    return lookup.remembered("genre counts", lambda: lookup.tally(lookup.every(Work), "genre"))


def schemes(lookup: Lookup, composer: str) -> dict[str, int]:
    """The numberings of a composer's works, each in its commonest spelling, with how many works it has."""
    spellings: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for scheme, count in _spelled_schemes(lookup, composer).items():
        counts[spellings.setdefault(_siglum(scheme), scheme)] += count
    return commonest_first(counts)


def numbers(lookup: Lookup, composer: str, scheme: str | None, after: Place | None, size: int) -> Slice:
    """A work stands once under each of its numbers, so a place's id is for `work_and_number`."""
    conditions = [has("creator", composer)]
    if scheme:
        wanted = _siglum(checked(scheme))
        spellings = [one for one in _spelled_schemes(lookup, composer) if _siglum(one) == wanted]
        conditions.append(among("scheme", spellings))
    return lookup.alphabetical(lookup.every(NUMBERED, *conditions), after, size)


def work_and_number(entry: str) -> tuple[str, int]:
    """The work's id, and which of its numbers it is filed under."""
    id, _, place = entry.partition("/")
    return id, int(place)


def _spelled_schemes(lookup: Lookup, composer: str) -> dict[str, int]:
    return commonest_first(lookup.tally(lookup.every(NUMBERED, has("creator", composer)), "scheme"))


def _siglum(scheme: str) -> str:
    return SIGLA.get(fold(scheme), fold(scheme))


@dataclass(frozen=True, slots=True, kw_only=True)
class NodeList:
    """Nodes by the time at which they were `created` or last `changed`. Both ends of the period are in it."""

    kind: type[Entity] | None = None
    status: Status | None = None
    by: str = "changed"
    since: datetime | None = None
    until: datetime | None = None
    oldest_first: bool = False

    def page(self, lookup: Lookup, after: Place | None, size: int) -> Slice:
        listed, sign = self._query(lookup), 1 if self.oldest_first else -1
        if after and not (after.order == sign and after.title.isdecimal() and len(after.title) < 19):
            raise BadQuery(NOT_THIS_LIST)
        ends = (int(after.title), None)[::sign] if after else (None, None)
        result: Any = lookup.searcher.search(
            all_of([listed, *self._between(*ends)]),
            size + _SPARE_RECORDS,
            order_by_field=self.by,
            order=Order.Asc if self.oldest_first else Order.Desc,
        )
        found = sorted((sign * time, lookup.id_at(address)) for time, address in result.hits)
        found = [one for one in found if after is None or one > (sign * int(after.title), after.id)]
        places = [Place(sign, str(sign * time), id) for time, id in found[:size]]
        return Slice(places, lookup.count(listed) if after else result.count)

    def _query(self, lookup: Lookup) -> Query:
        kinds = any_of(map(lookup.every, [self.kind] if self.kind else NODE_TYPES))
        since = _seconds(self.since) << TIE_BITS if self.since else None
        until = (_seconds(self.until) + 1 << TIE_BITS) - 1 if self.until else None
        status = [has("status", self.status.value)] if self.status else []
        return all_of([kinds, *status, *self._between(since, until)])

    def _between(self, low: int | None = None, high: int | None = None) -> list[Query]:
        return (
            [] if low is None and high is None else [Query.range_query(SCHEMA, self.by, FieldType.Integer, low, high)]
        )


def _seconds(time: datetime) -> int:
    return int(time.replace(tzinfo=time.tzinfo or UTC).timestamp())

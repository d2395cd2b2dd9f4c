"""Facets: what the hits have in common, and narrowing them by it."""

from dataclasses import dataclass
from typing import NamedTuple

from tantivy import Query

from ...schema.values import Format
from ..analysis.facet_values import genre_values, instrument_values
from ..index.fields import all_of, has
from .lookup import Lookup
from .parsing import BadQuery, checked, read_key

MAX_FILTER_VALUES = 100


@dataclass(frozen=True, slots=True)
class Filter:
    """Every value must hold."""

    creators: tuple[str, ...] = ()
    formats: tuple[Format, ...] = ()
    keys: tuple[str, ...] = ()
    instrumentation: tuple[str, ...] = ()
    genres: tuple[str, ...] = ()
    decades: tuple[int, ...] = ()

    def conditions(self) -> list[Query]:
        values = [
            *(("creator", id) for id in self.creators),
            *(("format", format.value) for format in self.formats),
            *(("key", read_key(key) or key) for key in self.keys),
            *(("instrumentation", checked(text)) for text in self.instrumentation),
            *(("genre", genre_values(checked(text))[0]) for text in self.genres),
            *(("decade", str(year // 10 * 10)) for year in self.decades),
        ]
        if len(values) > MAX_FILTER_VALUES:
            raise BadQuery(f"A filter may have {MAX_FILTER_VALUES} values, and this one has {len(values):,}.")
        return [_having(field, value) for field, value in values]


def _having(field: str, value: str) -> Query:
    return all_of(has(field, one) for one in (instrument_values(value) if field == "instrumentation" else [value]))


class Facets(NamedTuple):
    """Values with their counts, commonest first. Each is named after its field in the index."""

    creator: dict[str, int]
    format: dict[str, int]
    key: dict[str, int]
    instrumentation: dict[str, int]
    genre: dict[str, int]
    decade: dict[str, int]


def facets_of(lookup: Lookup, hits: Query, most: int, skip: int | None = None) -> Facets:
    """With `skip` every value is counted, so that those with equal counts keep their order from page to page."""
    if skip is None:
        return Facets(*map(commonest_first, lookup.tallies(hits, Facets._fields, most)))
    if skip < 0:
        raise BadQuery(f"`skip` must be 0 or more, not {skip}.")
    tallies = map(commonest_first, lookup.full_tallies(hits, Facets._fields))
    return Facets(*(dict(list(tally.items())[skip : skip + most]) for tally in tallies))


def commonest_first(tally: dict[str, int]) -> dict[str, int]:
    return dict(sorted(tally.items(), key=lambda item: (-item[1], item[0])))

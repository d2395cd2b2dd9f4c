"""The join of works with their holdings, for the stepwise search.

Tantivy has no joins: the ids of one side are listed, and the other is asked for them. Each id costs microseconds
whenever the query runs, so no list is made that the documents' own fields can stand for.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tantivy import Query

from ...schema.entities import Instantiation, Work
from ...schema.values import Format
from ..index.fields import NOTHING, all_of, among, any_of, has, holding_all, holding_any, holding_any_token
from .lookup import Lookup
from .parsing import Term

_FEW_WORKS = 500


class _Held(NamedTuple):
    works: Collection[str]
    completely: set[str]

    @classmethod
    def of(cls, in_all: Mapping[str, int], in_part: Mapping[str, int]) -> "_Held":
        """From how often each work is held."""
        return cls(in_all, in_all.keys() - (id for id, count in in_part.items() if count == in_all[id]))


@dataclass(frozen=True)
class Containers:
    """Those that some words fit, which may be tens of thousands."""

    lookup: Lookup
    query: Query

    @cached_property
    def count(self) -> int:
        return self.lookup.count(self.query)

    def narrowed(self, holdings: Query) -> Query:
        """Those of the holdings that lie in one of them. The smaller side is the one to list."""
        if self.lookup.count(holdings) >= self.count:
            return all_of([holdings, self._in_any])
        theirs = all_of([self.query, among("id", self.lookup.tally(holdings, "container"))])
        return all_of([holdings, among("container", self.lookup.tally(theirs, "id"))])

    @cached_property
    def _in_any(self) -> Query:
        return among("container", self.lookup.tally(self.query, "id"))


@dataclass(frozen=True)
class Join:
    """A work is held by its own instantiations, and by complete ones of its ancestors."""

    lookup: Lookup
    on_creators: tuple[Query, ...]
    terms: Sequence[Term] | None  # None if no words of the work are asked for
    on_traits: tuple[Query, ...]  # all else that is asked of a work
    on_holdings: tuple[Query, ...]
    format: Format | None  # it is among `on_holdings` too
    containers: Containers | None = None

    @cached_property
    def holdings(self) -> Query:
        holdings = self._apart_from_containers
        return self.containers.narrowed(holdings) if self.containers else holdings

    @cached_property
    def _apart_from_containers(self) -> Query:
        holdings = self.lookup.every(Instantiation, *self.on_holdings)
        if not self._on_works:
            return holdings if self._asks_of_holdings else NOTHING
        works, wholes = self.lookup.full_tallies(self.lookup.every(Work, *self._on_works), ["id", "ancestor"])
        of_wholes = all_of([among("work", wholes.keys() - works.keys())], but_not=[has("flag", "partial")])
        return all_of([holdings, any_of([among("work", works), of_wholes])])

    @cached_property
    def offered(self) -> Query:
        """A part that would only repeat its parent, with no word, creator or holding of its own, is left out."""
        if not (self._on_works or self._asks_of_holdings):
            return NOTHING
        works = self.lookup.every(Work, *self._on_works)
        itself, in_a_whole = self._held(works)
        alike = [has("flag", "same_creators"), *self._parent_passes()]
        repeats = all_of(alike, but_not=[holding_any("own", self.terms or ())])
        if in_a_whole is None:
            return all_of([works], but_not=[all_of([repeats], but_not=[itself])])
        return all_of([works, any_of([itself, all_of([in_a_whole], but_not=[repeats])])])

    @property
    def _asks_of_holdings(self) -> bool:
        return bool(self.on_holdings or self.containers)

    @cached_property
    def _on_works(self) -> tuple[Query, ...]:
        on_words = [] if self.terms is None else [holding_all("about", self.terms)]
        return (*self.on_creators, *on_words, *self.on_traits)

    def _parent_passes(self) -> list[Query]:
        """The parent of a part that repeats it has the same creators, and the holdings by which the part is held."""
        if self.terms is None and not self.on_traits:
            return []
        wholes = self.lookup.every(Work, *self._on_works, has("flag", "whole"))
        if self.terms is None or self.on_creators or self.on_traits:
            return [among("parent", self.lookup.tally(wholes, "id"))]
        # A part has its parent's text. That will do, unless a word may have been found in a creator's name.
        named = among("creator", self.lookup.tally(self.lookup.seen(holding_any_token("name", self.terms)), "id"))
        listed = among("parent", self.lookup.tally(all_of([wholes, named]), "id"))
        return [any_of([all_of([holding_all("whole", self.terms)], but_not=[named]), listed])]

    def _held(self, works: Query) -> tuple[Query, Query | None]:
        """The works with a fitting holding of their own, and those in a whole that has one. None if any will do."""
        lookup = self.lookup
        holdings = lookup.every(Instantiation, *self.on_holdings)
        if not self._asks_of_holdings:
            return has("flag", "held"), None
        if self.format and len(self.on_holdings) == 1 and not self.containers:  # works know their formats
            return has("flag", f"held as {self.format.value}"), has("format", self.format.value)
        held, wholes = self._held_works(works, holdings)
        if len(wholes) > _FEW_WORKS:
            wholes &= lookup.remembered("wholes", lambda: set(lookup.tally(lookup.seen(has("flag", "whole")), "id")))
        return among("id", held), among("ancestor", wholes)

    def _held_works(self, works: Query, holdings: Query) -> _Held:
        """The smaller side is the one to list."""
        lookup, containers = self.lookup, self.containers
        if self._on_works and lookup.count(works) < self._size_of_other_side(holdings):
            holdings = self.holdings
        elif containers and not self.on_holdings:
            return _Held.of(lookup.tally(containers.query, "holds"), lookup.tally(containers.query, "holds_in_part"))
        elif containers:
            holdings = containers.narrowed(holdings)
        excerpts = all_of([has("flag", "partial"), holdings])
        return _Held.of(lookup.tally(holdings, "work"), lookup.tally(excerpts, "work"))

    def _size_of_other_side(self, holdings: Query) -> int:
        count = self.lookup.count(holdings)
        return min(count, self.containers.count) if self.containers else count

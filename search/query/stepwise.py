"""The stepwise search of Variations2: choose a creator, a performer, another contributor and a work, as needed.

Some constraints are on works and some on holdings. Each step's list is of one side, joined with the other,
so every constraint holds at every step.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from tantivy import Query

from ...graph.read.reader import Place
from ...schema.entities import Container, Contributor
from ...schema.values import Format
from ..analysis.words import SURNAME
from ..index.fields import all_of, among, has, holding_all
from .contributor_counts import roles_in
from .lookup import Lookup, Slice, id_in
from .parsing import BadQuery, Term, read_key, read_name, read_query
from .ranking import scored
from .stepwise_holdings import Containers, Join

MAX_CHOICES = 1_000
_OPENING = 51


class Step(Enum):
    CREATOR = "creator"  # the first three are named after their fields in the index
    PERFORMER = "performer"
    OTHER_CONTRIBUTOR = "other"
    WORK = "work"
    HOLDINGS = "holdings"


CONTRIBUTOR_STEPS = (Step.CREATOR, Step.PERFORMER, Step.OTHER_CONTRIBUTOR)


@dataclass(frozen=True, slots=True, kw_only=True)
class Constraints:
    """A blank text is no constraint."""

    names: Mapping[Step, str] = field(default_factory=dict)
    work: str = ""
    key: str = ""
    format: Format | None = None
    subject: str = ""
    container_title: str = ""
    keyword: str = ""
    choices: Mapping[Step, Sequence[str]] = field(default_factory=dict)
    select_all: frozenset[Step] = frozenset()


class Choice(NamedTuple):
    step: Step
    id: str


@dataclass(frozen=True)
class OfferedWorks:
    lookup: Lookup
    terms: Sequence[Term]
    join: Join

    @property
    def hits(self) -> Query:
        return self.join.offered

    def holding_count(self, id: str) -> int:
        """How many holdings there are after choosing this work."""
        return self.lookup.count(replace(self.join, on_traits=(*self.join.on_traits, has("id", id))).holdings)

    @cached_property
    def opening(self) -> Slice:
        """It tells whether there is a choice, and mostly is the page that is wanted too."""
        return self._page(None, _OPENING)

    def page(self, after: Place | None, size: int) -> Slice:
        if after is None and size <= _OPENING:
            return Slice(self.opening.places[:size], self.opening.total)
        return self._page(after, size)

    def _page(self, after: Place | None, size: int) -> Slice:
        """Best first if words of the work were given, and else by uniform title."""
        if self.terms:
            return self.lookup.ranked(scored(self.hits, "about", self.terms), after, size)
        return self.lookup.alphabetical(self.hits, after, size)


class Stepwise:
    """Works out the first step that needs a choice. `chosen` has those that were passed with one candidate."""

    def __init__(self, lookup: Lookup, constraints: Constraints) -> None:
        if any(len(ids) > MAX_CHOICES for ids in constraints.choices.values()):
            raise BadQuery(f"At most {MAX_CHOICES:,} may be chosen at one step. Use Select All.")
        self._lookup = lookup
        self._constraints = constraints
        self.terms = read_query(constraints.work)
        self._people = {step: ids for step in CONTRIBUTOR_STEPS if (ids := self._named(step)) is not None}
        self._join = _join_of(lookup, constraints, self._people, self.terms)
        self.chosen: list[Choice] = []
        self._candidates: dict[str, int] = {}
        self.step = self._first_open_step()

    def contributors(self, after: Place | None, size: int) -> Slice:
        """Those with the very surname come first, then those with most to their name, then the alphabet."""
        terms, people = read_name(self._constraints.names.get(self.step, "")), self._people[self.step]
        surnames = among("front", (SURNAME + term.typed for term in terms))
        exact = self._lookup.tally(self._lookup.every(Contributor, surnames), "id")
        places = sorted(
            Place(-count if id in exact else 1 / count, people[id], id) for id, count in self._candidates.items()
        )
        return Slice([place for place in places if after is None or place > after][:size], len(places))

    def roles(self, ids: Sequence[str]) -> dict[str, list[str]]:
        documents = all_of([self._credited(self.step), among(self.step.value, ids)])
        return roles_in(self._lookup, documents, only=self.step.value)

    def work_count(self, id: str) -> int:
        """How many works there are to choose from after this contributor."""
        if self.step is Step.CREATOR:
            return self._candidates[id]
        narrowed = replace(self._join, on_holdings=(*self._join.on_holdings, has(self.step.value, id)))
        return self._lookup.count(narrowed.offered)

    def works(self) -> OfferedWorks:
        return self._works

    @cached_property
    def _works(self) -> OfferedWorks:
        return OfferedWorks(self._lookup, self.terms, self._join)

    def holdings(self, after: Place | None, size: int) -> Slice:
        return self._lookup.alphabetical(self._join.holdings, after, size)

    def _named(self, step: Step) -> dict[str, str] | None:
        """The sort keys, by id, of the contributors whom a step's field and choices allow. None if they allow all."""
        name, ids = self._constraints.names.get(step, ""), self._constraints.choices.get(step)
        conditions = [holding_all("name", read_name(name))] if name.strip() else []
        conditions += [among("id", ids)] if ids else []
        if not conditions:
            return None
        return {id_in(key): key for key in self._lookup.tally(self._lookup.every(Contributor, *conditions), "sort")}

    def _first_open_step(self) -> Step:
        for step in filter(self._is_open, self._people):
            tally = self._lookup.tally(self._credited(step), step.value)
            self._candidates = {id: count for id, count in tally.items() if id in self._people[step]}
            if len(self._candidates) > 1:
                return step
            self.chosen += [Choice(step, id) for id in self._candidates]
        if self._is_open(Step.WORK):
            places, total = self._works.opening
            if total > 1:
                return Step.WORK
            self.chosen += [Choice(Step.WORK, place.id) for place in places]
        return Step.HOLDINGS

    def _is_open(self, step: Step) -> bool:
        return step not in self._constraints.select_all and not self._constraints.choices.get(step)

    def _credited(self, step: Step) -> Query:
        return self._join.offered if step is Step.CREATOR else self._join.holdings


def _join_of(lookup: Lookup, wanted: Constraints, people: Mapping[Step, Iterable[str]], terms: Sequence[Term]) -> Join:
    on_creators = [among(step.value, ids) for step, ids in people.items() if step is Step.CREATOR]
    on_traits = [has("key", read_key(wanted.key) or "")] if wanted.key.strip() else []
    on_traits += [among("id", ids)] if (ids := wanted.choices.get(Step.WORK)) else []
    on_holdings = [among(step.value, ids) for step, ids in people.items() if step is not Step.CREATOR]
    on_holdings += [has("format", wanted.format.value)] if wanted.format else []
    texts = {"subject": wanted.subject, "container_title": wanted.container_title, "keywords": wanted.keyword}
    on_containers = [holding_all(name, read_query(text)) for name, text in texts.items() if text.strip()]
    containers = Containers(lookup, lookup.every(Container, *on_containers)) if on_containers else None
    words = terms if wanted.work.strip() else None
    return Join(lookup, tuple(on_creators), words, tuple(on_traits), tuple(on_holdings), wanted.format, containers)

"""Searching for works, and folding the hits by their relationships.

    hit(w)          = matches(w) and not under_source(w) and not under_parent(w)
    under_source(w) = an immediate source of w matches, and so do all of that source's immediate derivatives
    under_parent(w) = w's parent matches, and no word of the query is in w's own titles, numbers or section labels

All of it is worked out inside the index, so counts, facets and pages are of the folded list.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

from tantivy import Query

from ...graph.read.reader import Place
from ...schema.entities import Work
from ...schema.values import Section
from ..analysis.tokens import text_tokens
from ..index.cycles import on_cycles, origins_of
from ..index.fields import NOTHING, all_of, among, any_of, has, holding_all, holding_any
from .facets import Filter
from .lookup import Lookup, Slice
from .parsing import Term, read_query, required
from .ranking import scored


class WorkSearch:
    """One query. A filter narrows the hits after they are folded, so each facet's count is what choosing it gives."""

    def __init__(self, lookup: Lookup, text: str, filter: Filter | None = None, unfinished: bool = False) -> None:
        self.lookup = lookup
        self.text = text
        self.terms = list(map(lookup.completed, read_query(text, unfinished)))
        self.filter = filter
        self.unfinished = unfinished
        self.is_corrected = False  # whether `text` stands in for a query that found nothing

    @cached_property
    def matches(self) -> Query:
        """The works that have every word, unfolded and unfiltered."""
        return self.lookup.seen(holding_all("text", self.terms))

    @cached_property
    def hits(self) -> Query:
        conditions = self.filter.conditions() if self.filter else []
        if not self.terms:
            return self.lookup.every(Work, *conditions) if self.filter and not self.text.strip() else NOTHING
        return all_of([self.matches, *conditions], but_not=[self._folded()])

    def matching(self, ids: Iterable[str] | None = None) -> set[str]:
        """Which of these works match, or which of all. Nothing is folded."""
        query = self.matches if ids is None else all_of([self.matches, among("id", ids)])
        return set(self.lookup.tally(query, "id"))

    def page(self, after: Place | None, size: int) -> Slice:
        return self.lookup.ranked(scored(self.hits, "text", self.terms), after, size)

    def _folded(self) -> Query:
        under_parent = all_of([holding_all("whole", self.terms)], but_not=[holding_any("own", self.terms)])
        under_source = [holding_all("source_text", self.terms), among("source", self._folding_sources())]
        folded = any_of([under_parent, *under_source])
        spared = self._hidden_cycles(folded)
        return all_of([folded], but_not=[among("id", spared)]) if spared else folded

    def _folding_sources(self) -> list[str]:
        """Of the few that `source_text` does not decide. Each says how many derivatives it has; some of them match."""
        related = all_of([has("flag", "kin"), self.matches])
        origins, matched = self.lookup.full_tallies(related, ["origin", "source"])
        return [source for source, count in matched.items() if f"{source} {count}" in origins]

    def _hidden_cycles(self, folded: Query) -> set[str]:
        most = self.lookup.searcher.doc_freq("flag", "ring")
        works = self.lookup.outlines(all_of([has("flag", "ring"), self.matches, folded]), most)
        return on_cycles({work.id: origins_of(work) for work in works})


def matched_sections(work: Work, terms: Sequence[Term]) -> list[Section]:
    """Those with a word of the query in their labels, in the order of the work."""
    wanted, found = required(terms), []
    waiting = sorted(work.sections, key=_backwards)
    while waiting:
        section = waiting.pop()
        if any(term.found_in(text_tokens(section.label)) for term in wanted):
            found.append(section)
        waiting += sorted(section.sections, key=_backwards)
    return found


def _backwards(section: Section) -> float:
    return -section.order

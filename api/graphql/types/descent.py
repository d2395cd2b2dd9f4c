"""A work's parts and derivatives at every depth."""

from typing import Annotated, Any

import strawberry
from strawberry import UNSET

from ....graph.read.descent import Derivatives, Descendants
from ....graph.read.reader import Place
from ....schema import entities
from ..context import Cohort
from ..fields import extends
from ..paging import After, Connection, First, Window, in_sequence, listed
from .works import Work


def descendants_of(cohort: Cohort[entities.Work], id: str) -> list[str]:
    cohort.context.budget.afford(0)
    return _descendants(cohort).of(id)


def derivatives_of(cohort: Cohort[entities.Work], id: str, with_parts: bool) -> list[Place]:
    def fetch() -> Derivatives:
        parts = _descendants(cohort).all() if with_parts else []
        return Derivatives(cohort.context.reader, [*(work.id for work in cohort.entities), *parts])

    cohort.context.budget.afford(0)
    return cohort.shared(("derivatives", with_parts), fetch).of(id, descendants_of(cohort, id) if with_parts else ())


def _descendants(cohort: Cohort[entities.Work]) -> Descendants:
    ids = (work.id for work in cohort.entities)
    return cohort.shared("descendants", lambda: Descendants(cohort.context.reader, ids))


@extends(Work)
class _Descent:
    @strawberry.field(description="Its parts at every depth, in musical order, each whole before its parts.")
    def descendants(self: Any, first: First = UNSET, after: After = UNSET) -> Connection[Work]:
        def ids(work: entities.Work) -> list[str]:
            return descendants_of(self.cohort, work.id)

        return in_sequence(self.cohort, self.entity, "descendants", entities.Work, Window.of(first, after), ids)

    @strawberry.field(description="Its derivatives at every depth, each once: nearest first, then by title.")
    def all_derivatives(
        self: Any,
        include_parts: Annotated[
            bool | None,
            strawberry.argument(description="Then also those of its descendants: the opera with its arranged arias."),
        ] = None,
        first: First = UNSET,
        after: After = UNSET,
    ) -> Connection[Work]:
        def places(work: entities.Work) -> list[Place]:
            return derivatives_of(self.cohort, work.id, bool(include_parts))

        name = "derivatives with parts" if include_parts else "all derivatives"
        return listed(self.cohort, self.entity, name, entities.Work, Window.of(first, after), places)

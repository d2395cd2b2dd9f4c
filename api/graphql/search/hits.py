"""Works as search shows them."""

from collections.abc import Sequence
from typing import Annotated

import strawberry
from strawberry import UNSET

from ....schema import entities
from ....search.query.facets import facets_of
from ....search.query.parsing import Term
from ....search.query.spelling import correction
from ....search.query.stepwise import OfferedWorks
from ....search.query.works import WorkSearch, matched_sections
from ..context import Context
from ..fields import computed
from ..paging import Connection, Window
from ..types.works import Section, Work, section_view
from .facets import DEFAULT_VALUES, Facets, facets_view
from .lists import checked_size, connection_fields, views_of


@strawberry.type(description="A work that a search found. Its parent, sources and derivatives are on `work`.")
class WorkHit:
    work: Work = strawberry.field(description="The work.")
    terms: strawberry.Private[Sequence[Term]] = ()

    @computed("Sections that are not works and whose labels matched.")
    def matched_sections(self) -> list[Section]:
        sections = matched_sections(self.work.entity, self.terms)
        self.work.cohort.context.budget.spend(len(sections))
        return [section_view(section) for section in sections]


@strawberry.type(description="One page of the works that a search found.")
class WorkHitConnection(Connection[WorkHit]):
    found: strawberry.Private[WorkSearch | OfferedWorks]

    @strawberry.field(description="Values that narrow the whole list, with their counts.")
    def facets(
        self,
        first: Annotated[
            int | None, strawberry.argument(description=f"How many values of each: {DEFAULT_VALUES} if unset.")
        ] = UNSET,
    ) -> Facets:
        most = checked_size(first, DEFAULT_VALUES)
        return facets_view(self.context, facets_of(self.found.lookup, self.found.hits, most))

    @computed("When `search` finds nothing, the query respelled so that it does. Otherwise null.")
    def correction(self) -> str | None:
        self.context.budget.spend(1)
        return correction(self.found) if isinstance(self.found, WorkSearch) and not self.count() else None


def hit_connection(context: Context, found: WorkSearch | OfferedWorks, window: Window) -> WorkHitConnection:
    def hits(ids: Sequence[str]) -> dict[str, WorkHit]:
        return {id: WorkHit(work=work, terms=found.terms) for id, work in views_of(context, entities.Work, ids).items()}

    return WorkHitConnection(found=found, **connection_fields(context, window, found.page, hits))

"""Works as search shows them."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Annotated

import strawberry
from strawberry import UNSET

from ....schema import entities
from ....search.query.facets import facets_of
from ....search.query.matched_names import matched_name
from ....search.query.spelling import correction
from ....search.query.stepwise import OfferedWorks
from ....search.query.works import WorkSearch, matched_sections
from ..context import Context
from ..fields import computed
from ..paging import Connection, Window
from ..types.works import Section, Work, section_view
from .facets import DEFAULT_VALUES, Facets, facets_view
from .lists import checked_size, connection_fields, refusing_bad_queries, views_of


@strawberry.type(description="A work that a search found. Its parent, sources and derivatives are on `work`.")
class WorkHit:
    work: Work = strawberry.field(description="The work.")
    found: strawberry.Private[WorkSearch | OfferedWorks]
    names: strawberry.Private[Callable[[], Mapping[str, Sequence[str]]]]  # of all the works on its page

    @computed("The variant title, translation, nickname or number that has words of the query which the title lacks.")
    def matched_name(self) -> str | None:
        return matched_name(self.names().get(self.work.entity.id, ()), self.found.terms)

    @computed("In `find`, how many holdings there are after choosing this work. Null in `search`.")
    def holding_count(self) -> int | None:
        self.work.cohort.context.budget.afford(0)
        return self.found.holding_count(self.work.entity.id) if isinstance(self.found, OfferedWorks) else None

    @computed("Sections that are not works and whose labels matched.")
    def matched_sections(self) -> list[Section]:
        sections = matched_sections(self.work.entity, self.found.terms)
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
        skip: Annotated[
            int | None, strawberry.argument(description="To read them all in pages: how many to pass over, from 0.")
        ] = None,
    ) -> Facets:
        most = checked_size(first, DEFAULT_VALUES)
        with refusing_bad_queries():
            return facets_view(self.context, facets_of(self.found.lookup, self.found.hits, most, skip))

    @computed(
        "When no work matches the query of `search`, the nearest one that finds some. Otherwise null. "
        "If there are hits all the same, they are those of this correction."
    )
    def correction(self) -> str | None:
        self.context.budget.spend(1)
        return correction(self.found) if isinstance(self.found, WorkSearch) else None


def hit_connection(context: Context, found: WorkSearch | OfferedWorks, window: Window) -> WorkHitConnection:
    def hits(ids: Sequence[str]) -> dict[str, WorkHit]:
        names, works = cache(partial(found.lookup.names, ids)), views_of(context, entities.Work, ids)
        return {id: WorkHit(work=work, found=found, names=names) for id, work in works.items()}

    return WorkHitConnection(found=found, **connection_fields(context, window, found.page, hits))

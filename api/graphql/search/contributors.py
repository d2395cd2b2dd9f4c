"""What the index adds to a contributor."""

from typing import Any

import strawberry

from ....search.query import browsing, contributor_counts
from ....search.query.lookup import Lookup
from ..context import Cohort
from ..fields import extends
from ..types.contributors import Contributor
from .facets import FacetValue, facet_values
from .lists import lookup_for


def _lookup(cohort: Cohort[Any]) -> Lookup:
    cohort.context.budget.afford(0)
    return cohort.shared("lookup", lambda: lookup_for(cohort.context))


def _ids(cohort: Cohort[Any]) -> list[str]:
    return [entity.id for entity in cohort.entities]


@extends(Contributor)
class Credited:
    @strawberry.field(description="Their roles anywhere in the catalogue, commonest first.")
    def roles(self: Any) -> list[str]:
        cohort = self.cohort
        return cohort.shared("roles", lambda: contributor_counts.roles_of(_lookup(cohort), _ids(cohort))).get(
            self.id, []
        )

    @strawberry.field(description="How many works they created, with the parts that name no creator of their own.")
    def work_count(self: Any) -> int:
        cohort = self.cohort
        return cohort.shared("work counts", lambda: contributor_counts.work_counts(_lookup(cohort), _ids(cohort))).get(
            self.id, 0
        )

    @strawberry.field(description="The numberings of their works, such as `op.` and `BWV`, for `browseNumbers`.")
    def number_schemes(self: Any) -> list[FacetValue]:
        schemes = browsing.schemes(_lookup(self.cohort), self.id)
        self.cohort.context.budget.spend(len(schemes))
        return facet_values(schemes)

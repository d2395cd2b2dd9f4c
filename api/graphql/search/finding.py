"""The stepwise search."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Annotated, Any

import strawberry
from strawberry import ID, UNSET

from ....schema import entities
from ....schema.values import Format
from ....search.query.stepwise import CONTRIBUTOR_STEPS, Constraints, Step, Stepwise
from ..context import Context
from ..fields import computed, extends
from ..paging import After, Connection, First, Window
from ..queries import Info, Query
from ..types.contributors import Contributor
from ..types.holdings import Instantiation
from ..types.works import Work
from .hits import WorkHitConnection, hit_connection
from .lists import connection_fields, lookup_for, nodes, refusing_bad_queries, views_of

strawberry.enum(Step, name="FindStep", description="A screen of the stepwise search, in the order in which they come.")


def _optional(description: str) -> Any:
    return strawberry.field(default=UNSET, description=description)


@strawberry.input(description="Every constraint holds at every step. A blank text or an empty list is none.")
class FindInput:
    creator: str | None = _optional("Words of the name of someone who made the work.")
    performer: str | None = _optional("Words of the name of someone who performs or edits it.")
    other_contributor: str | None = _optional("Words of the name of a container's scribe, owner, printer and so on.")
    work: str | None = _optional("Words of the work's titles, numbers, instrumentation, genres or section labels.")
    key: str | None = _optional("In any spelling: `Eb`, `E flat major`, `Es-Dur`, `mi bémol majeur`.")
    format: Format | None = _optional("The format of the holdings.")
    subject: str | None = _optional("Words of a container's subject headings.")
    container_title: str | None = _optional("Words of a container's title.")
    keyword: str | None = _optional("Words anywhere on a container, as in `searchContainers`.")
    creator_ids: list[ID] | None = _optional("The creators chosen at an earlier step.")
    performer_ids: list[ID] | None = _optional("The performers chosen at an earlier step.")
    other_contributor_ids: list[ID] | None = _optional("The other contributors chosen at an earlier step.")
    work_ids: list[ID] | None = _optional("The works chosen at an earlier step.")
    select_all: list[Step] | None = _optional("Steps at which the user chose Select All.")

    def as_constraints(self) -> Constraints:
        names = (self.creator, self.performer, self.other_contributor)
        choices = (self.creator_ids, self.performer_ids, self.other_contributor_ids, self.work_ids)
        return Constraints(
            names={step: name or "" for step, name in zip(CONTRIBUTOR_STEPS, names, strict=True)},
            work=self.work or "",
            key=self.key or "",
            format=self.format or None,
            subject=self.subject or "",
            container_title=self.container_title or "",
            keyword=self.keyword or "",
            choices={step: ids or () for step, ids in zip((*CONTRIBUTOR_STEPS, Step.WORK), choices, strict=True)},
            select_all=frozenset(self.select_all or ()),
        )


@strawberry.type(description="A contributor to choose, with what they have to offer under the constraints.")
class Candidate:
    contributor: Contributor = strawberry.field(description="Who, with their dates.")
    roles: list[str] = strawberry.field(description="Their roles at this step, commonest first.")
    counter: strawberry.Private[Callable[[], int]]

    @computed("How many works there are to choose from after them.")
    def work_count(self) -> int:
        self.contributor.cohort.context.budget.afford(0)
        return self.counter()


@strawberry.type(description="A step that was passed because it had one candidate.")
class FindChoice:
    step: Step = strawberry.field(description="Which step.")
    contributor: Contributor | None = strawberry.field(description="Set for a contributor.")
    work: Work | None = strawberry.field(description="Set for a work.")


@strawberry.type(
    description="The first step that needs a choice, or the holdings. Only that step's list is set. "
    "No match is HOLDINGS with none."
)
class FindResult:
    step: Step = strawberry.field(description="Which screen this is.")
    context: strawberry.Private[Context]
    search: strawberry.Private[Stepwise]
    window: strawberry.Private[Window]

    @computed("The contributors to choose from: those with the very surname first, then by how much they have.")
    def contributors(self) -> Connection[Contributor] | None:
        if self.step not in CONTRIBUTOR_STEPS:
            return None
        return nodes(self.context, entities.Contributor, self.window, self.search.contributors)

    @computed("The same list as `contributors`, with roles and counts of works.")
    def candidates(self) -> Connection[Candidate] | None:
        if self.step not in CONTRIBUTOR_STEPS:
            return None
        return Connection(**connection_fields(self.context, self.window, self.search.contributors, self._candidates))

    @computed("The works to choose from: best first if `work` has words, and else by uniform title.")
    def works(self) -> WorkHitConnection | None:
        return hit_connection(self.context, self.search.works(), self.window) if self.step is Step.WORK else None

    @computed("The holdings of the chosen works, and complete ones of their wholes, by the container's title.")
    def holdings(self) -> Connection[Instantiation] | None:
        if self.step is not Step.HOLDINGS:
            return None
        return nodes(self.context, entities.Instantiation, self.window, self.search.holdings)

    @computed("The steps before this one that were passed without asking.")
    def chosen(self) -> list[FindChoice]:
        ids = [choice.id for choice in self.search.chosen]
        people, works = views_of(self.context, entities.Contributor, ids), views_of(self.context, entities.Work, ids)
        return [
            FindChoice(step=step, contributor=people.get(id), work=works.get(id)) for step, id in self.search.chosen
        ]

    def _candidates(self, ids: Sequence[str]) -> dict[str, Candidate]:
        roles, count = self.search.roles(ids), cache(self.search.work_count)
        return {
            id: Candidate(contributor=view, roles=roles[id], counter=partial(count, id))
            for id, view in views_of(self.context, entities.Contributor, ids).items()
        }


@extends(Query)
class Finding:
    @strawberry.field(description="Fielded search, one step at a time.")
    def find(
        self,
        info: Info,
        query: Annotated[FindInput, strawberry.argument(description="The fields, and the choices so far.")],
        first: First = UNSET,
        after: After = UNSET,
    ) -> FindResult:
        window = Window.of(first, after)
        with refusing_bad_queries():
            search = Stepwise(lookup_for(info.context), query.as_constraints())
        return FindResult(step=search.step, context=info.context, search=search, window=window)

"""Writing to the catalogue. The rules are the graph's; a broken one comes back as a problem."""

from collections.abc import Callable
from typing import Annotated, Any

import strawberry

from ..graph import creating, linking
from ..graph.unit import Unit
from ..schema import entities
from ..schema.errors import ProblemCode, Refusal
from .context import Context
from .contributors import Contributor
from .errors import Code, refused
from .inputs import ContributorInput, WorkInput
from .queries import Info
from .works import Work

strawberry.enum(ProblemCode, description="Which rule a write would have broken.")

Source = Annotated[strawberry.ID, strawberry.argument(description="The work that came first.")]
Derivative = Annotated[strawberry.ID, strawberry.argument(description="The work that was made from it.")]
Part = Annotated[strawberry.ID, strawberry.argument(description="The part.")]


@strawberry.type(description="Why a write was refused. Nothing was changed.")
class Problem:
    code: ProblemCode = strawberry.field(description="Which rule it would have broken.")
    message: str = strawberry.field(description="For people to read.")
    works: list[Work] = strawberry.field(
        description="For CYCLE, the loop in order, each work part of or derived from the next. "
        "For SECOND_PARENT, the present parent."
    )


@strawberry.type(description="The outcome of a write to a work.")
class WorkPayload:
    work: Work | None = strawberry.field(description="The work as it now is, or null if there is a problem.")
    problem: Problem | None = strawberry.field(description="Null on success.")


@strawberry.type(description="The outcome of a write to a contributor.")
class ContributorPayload:
    contributor: Contributor | None = strawberry.field(description="As it now is, or null if there is a problem.")
    problem: Problem | None = strawberry.field(description="Null on success.")


def _write(
    context: Context, summary: str, kind: type[entities.Entity], write: Callable[[Unit], str]
) -> tuple[Any, Any]:
    actor = context.identify(context.reader)
    if not actor.may_write:
        raise refused(Code.FORBIDDEN, "This token may only read. Writing needs an editor's.")
    try:
        id = context.store.write(actor.name, summary, write)
    except Refusal as refusal:
        views = context.views(context.reader.get(entities.Work, refusal.works).values())
        works = [views[id] for id in refusal.works if id in views]
        return None, Problem(code=refusal.code, message=str(refusal), works=works)
    return context.view(context.reader.resolve(kind, id)), None


def _write_work(info: Info, summary: str, write: Callable[[Unit], str]) -> WorkPayload:
    work, problem = _write(info.context, summary, entities.Work, write)
    return WorkPayload(work=work, problem=problem)


@strawberry.type(description="Writing to the catalogue, which needs the bearer token of an editor.")
class Mutation:
    @strawberry.mutation(description="Adds a person.")
    def create_contributor(
        self, info: Info, input: Annotated[ContributorInput, strawberry.argument(description="Who it is.")]
    ) -> ContributorPayload:
        contributor, problem = _write(
            info.context,
            "Create a contributor",
            entities.Contributor,
            lambda unit: creating.create_contributor(unit, input.claim()),
        )
        return ContributorPayload(contributor=contributor, problem=problem)

    @strawberry.mutation(description="Adds a work.")
    def create_work(
        self, info: Info, input: Annotated[WorkInput, strawberry.argument(description="What it is.")]
    ) -> WorkPayload:
        return _write_work(
            info, "Create a work", lambda unit: creating.create_work(unit, input.claim(), input.sections or ())
        )

    @strawberry.mutation(
        description="Making a link that already exists succeeds and changes nothing. "
        "The payload's work is the derivative."
    )
    def link_derivative(self, info: Info, source: Source, derivative: Derivative) -> WorkPayload:
        return _write_work(info, "Link a derivative", lambda unit: linking.link_derivative(unit, source, derivative))

    @strawberry.mutation(description="No later load brings the link back. The payload's work is the derivative.")
    def unlink_derivative(self, info: Info, source: Source, derivative: Derivative) -> WorkPayload:
        return _write_work(
            info, "Unlink a derivative", lambda unit: linking.unlink_derivative(unit, source, derivative)
        )

    @strawberry.mutation(description="Makes a work part of a whole, or moves it there. The payload's work is the part.")
    def link_part(
        self,
        info: Info,
        whole: Annotated[strawberry.ID, strawberry.argument(description="The parent.")],
        part: Part,
        position: Annotated[
            int | None, strawberry.argument(description="Its index among the parts, from 0. Without it, it goes last.")
        ] = None,
    ) -> WorkPayload:
        return _write_work(info, "Link a part", lambda unit: linking.link_part(unit, whole, part, position))

    @strawberry.mutation(description="Takes a work out of its whole, whatever later loads say.")
    def unlink_part(self, info: Info, part: Part) -> WorkPayload:
        return _write_work(info, "Unlink a part", lambda unit: linking.unlink_part(unit, part))

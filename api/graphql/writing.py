"""What every mutation goes through: the check of the role, the write, and a broken rule turned into a problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

import strawberry
from graphql import GraphQLError

from ...graph.edit.updating import require_as_seen
from ...graph.log.changes import read_entries
from ...graph.write.unit import Unit
from ...schema.access import Actor
from ...schema.errors import ProblemCode, Refusal
from .context import Context
from .errors import Code, refused
from .types.history import Change, change_views, views_of
from .types.node import Node
from .types.works import Work

_T = TypeVar("_T")

strawberry.enum(ProblemCode, description="Which rule a write would have broken.")


@strawberry.type(description="Why a write was refused. Nothing was changed.")
class Problem:
    code: ProblemCode = strawberry.field(description="Which rule it would have broken.")
    message: str = strawberry.field(description="For people to read.")
    works: list[Work] = strawberry.field(
        description="For CYCLE, the loop in order, each work part of or derived from the next. "
        "For SECOND_PARENT, the present parent."
    )
    fields: list[str] = strawberry.field(
        description="The input fields at fault, such as `title` or `creators.1.role`. "
        "For CONFLICT, those that have changed meanwhile."
    )
    messages: list[str] = strawberry.field(description="For INVALID, what is wrong with each of `fields`, in turn.")
    records: list[Node] = strawberry.field(
        description="For IN_USE, the first of the records that would be stranded. "
        "For CONFLICT, the one that has changed, or that yours was merged into."
    )
    changes: list[Change] = strawberry.field(description="For CONFLICT, the later changes that stand in the way.")


@strawberry.input(description="A record as you read it.")
class SeenInput:
    id: strawberry.ID = strawberry.field(description="Its id.")
    version: int = strawberry.field(description="The `version` that you read.")


Seen = Annotated[
    list[SeenInput] | None,
    strawberry.argument(description="If any of these has since been edited, linked, merged or deleted: CONFLICT."),
]


@dataclass(frozen=True, slots=True)
class Written(Generic[_T]):
    """A result, with its change if it made one; or else a problem."""

    result: _T | None = None
    change: Change | None = None
    problem: Problem | None = None


def require_editor(context: Context) -> Actor:
    rule = f"Only an editor may {'change the catalogue' if context.writes else 'read this field'}."
    try:
        actor = context.identify(context.reader)
    except GraphQLError as unknown:
        raise refused(Code.UNAUTHENTICATED, f"{rule} {unknown.message}") from None
    if not actor.may_write:
        raise refused(Code.FORBIDDEN, f"{rule} You have the role of a {actor.role.value}.")
    return actor


def require_seen(unit: Unit, seen: list[SeenInput] | None) -> None:
    require_as_seen(unit, {one.id: one.version for one in seen or ()})


def write(
    context: Context, summary: str, work: Callable[[Unit], _T], seen: list[SeenInput] | None = None
) -> Written[_T]:
    author = require_editor(context).name

    def checked(unit: Unit) -> tuple[_T, Unit]:
        require_seen(unit, seen)
        return work(unit), unit

    try:
        result, unit = context.store.write(author, summary, checked)
    except Refusal as refusal:
        return Written(problem=problem_of(context, refusal))
    return Written(result, change_views(context, [unit.entry])[0] if unit.entry else None)


def problem_of(context: Context, refusal: Refusal) -> Problem:
    views = views_of(context, [*refusal.works, *refusal.records])
    return Problem(
        code=refusal.code,
        message=str(refusal),
        works=[views[id] for id in refusal.works if id in views],
        fields=list(refusal.fields),
        messages=list(refusal.fields.values()),
        records=[views[id] for id in refusal.records if id in views],
        changes=change_views(context, read_entries(context.reader.runner, refusal.changes)),
    )

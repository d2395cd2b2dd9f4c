"""Our executor gives what graphql-core's own gives, errors included."""

from enum import Enum

import pytest
import strawberry
from graphql import execute_sync, parse

from opusgraph.api.graphql.executor import PlanningExecutor
from opusgraph.api.graphql.fields import computed


@strawberry.enum
class Mode(Enum):
    MAJOR = "major"
    MINOR = "minor"


@strawberry.interface
class Named:
    name: str


@strawberry.type
class Piece(Named):
    id: strawberry.ID
    mode: Mode | None

    @computed("Fails for one piece.")
    def fragile(self) -> str:
        if self.name == "b":
            raise ValueError("broken")
        return self.name

    @strawberry.field
    def absent(self) -> int:
        return None

    @strawberry.field
    def wrong(self) -> int | None:
        return "many"

    @strawberry.field
    def parts(self, count: int = 2, mode: Mode | None = strawberry.UNSET) -> list["Piece | None"]:
        return [*(Piece(name=name, id=7, mode=mode or None) for name in "abc"[:count]), None]

    @strawberry.field
    def strict(self) -> list["Piece"] | None:
        return self.parts(mode=None)

    @strawberry.field
    def named(self) -> list[Named]:
        return self.parts(mode=None)[:2]

    @strawberry.field
    def place(self, info: strawberry.Info) -> str:
        return str(info.path.as_list())


@strawberry.type
class Query:
    @strawberry.field
    def piece(self) -> Piece | None:
        return Piece(name="whole", id="w", mode=Mode.MINOR)


SCHEMA = strawberry.Schema(Query)._schema


@pytest.mark.parametrize(
    "selection",
    [
        "__typename id name mode again: name",
        "parts { id mode place parts(count: 1, mode: MAJOR) { mode place } }",
        "one: parts(count: 1) { name } three: parts(count: $three) { name } one: parts(count: 1) { id }",
        "parts(count: 3) { name fragile id }",
        "strict { name } name",
        "parts { strict { fragile } wrong }",
        "name absent",
        "parts { parts(count: $null) { name } }",
        "name @skip(if: $yes) id @include(if: $yes) named { __typename name ... on Piece { parts { fragile } } }",
    ],
)
def test_it_answers_as_the_library_does(selection):
    document = parse(f"query ($three: Int = 3, $null: Int = 1, $yes: Boolean = true) {{ piece {{ {selection} }} }}")
    ours, theirs = (
        execute_sync(SCHEMA, document, variable_values={"null": None}, executor_class=executor).formatted
        for executor in (PlanningExecutor, None)
    )
    assert repr(ours) == repr(theirs)
    assert ours["data"]["piece"] or ours["errors"]

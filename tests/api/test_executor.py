"""Our executor gives what graphql-core's own gives, errors included."""

import json
import random
from collections import Counter
from enum import Enum

import pytest
import strawberry
from graphql import Undefined, execute_sync, parse, validate
from strawberry.annotation import StrawberryAnnotation
from strawberry.types.field import StrawberryField

from opusgraph.api.graphql import requests
from opusgraph.api.graphql.executor import PlanningExecutor
from opusgraph.api.graphql.fields import computed
from support.queries import Documents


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


def faulty(self, fault: int = 0):
    """What a resolver might wrongly give, for a value or as an item of a list."""

    def cut_short():
        yield self
        raise ValueError("cut short")

    values = [self, None, Undefined, ValueError("returned"), "text", 7, 1.5, {"a": 1}, Mode.MAJOR, Query(), cut_short()]
    return [*values, *([self, value, self] for value in values), ["a", None], [["a"], [None], None], ()][fault]


FAULTS = 25
_SHAPES = [Piece, Named, str, int, Mode, list[Piece], list[Piece | None], list[str], list[list[str] | None]]
for _number, _shape in enumerate([*_SHAPES, *(shape | None for shape in _SHAPES)]):
    _field = StrawberryField(f"faulty{_number}", origin=Piece, type_annotation=StrawberryAnnotation(_shape))
    Piece.__strawberry_definition__.fields.append(_field(faulty))


@strawberry.type
class Query:
    @strawberry.field
    def pieces(self) -> list[Piece | None]:
        return [Piece(name=name, id=name, mode=None) for name in "abc"]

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


def both(query):
    document = parse(query)
    return [
        json.dumps(execute_sync(SCHEMA, document, executor_class=executor).formatted)
        for executor in (PlanningExecutor, None)
    ]


def test_every_wrong_value_in_every_type_is_treated_as_the_library_does():
    for name, field in SCHEMA.type_map["Piece"].fields.items():
        inner = "{ name }" if "Piece" in str(field.type) or "Named" in str(field.type) else ""
        for fault in range(FAULTS) if name.startswith("faulty") else ():
            ours, theirs = both(f"{{ piece {{ {name}(fault: {fault}) {inner} id }} }}")
            assert ours == theirs, (str(field.type), fault)


def test_generated_queries_are_answered_as_the_library_does():
    arguments = {"fault": [0] * 30 + list(range(FAULTS)), "count": [0, 1, 3], "mode": ["MAJOR", "null"]}
    documents, seen = Documents(SCHEMA, random.Random(1), arguments), Counter()
    for number in range(150):
        query = documents.one(depth=3)
        assert number % 20 or not validate(SCHEMA, parse(query))
        ours, theirs = both(query)
        assert ours == theirs, query
        seen.update(mark for mark in ('"errors"', "null", "non-nullable") if mark in ours)
    assert 20 < min(seen.values()) <= seen['"errors"'] < 150


def test_generated_queries_of_the_catalogue_are_answered_as_the_library_does(sample, monkeypatch):
    works = sample.ask("{ works(first: 500) { nodes { id parts { totalCount } derivatives { totalCount } } } }")
    ids = [f'"{one["id"]}"' for one in works["nodes"] if one["parts"]["totalCount"] or one["derivatives"]["totalCount"]]
    arguments = {
        "id": [*ids, '"w0"'],
        "ids": [f'[{ids[0]}, "w0", {ids[1]}]'],
        "first": [0, 1, 2, 2, 3, 3, 3, -1],
        "after": ["null"] * 9 + ['"no cursor"'],
        "includeParts": ["true", "false"],
        "includeWholes": ["true", "null"],
        "orderBy": ["TITLE", "COMPOSED"],
        "filter": ["{isPart: true}", "null"],
    }
    schema = requests.schema()._schema
    roots = {"work", "node", "nodes", "works", "containers", "contributors", "instantiations"}
    documents, failed = Documents(schema, random.Random(1), arguments, schema.query_type.fields.keys() - roots), 0
    for _ in range(QUERIES := 40):
        query, answers = documents.one(depth=4), []
        for executor in (PlanningExecutor, None):
            monkeypatch.setattr(requests, "PlanningExecutor", executor)
            answers.append(sample.run(query).response)
        assert json.dumps(answers[0]) == json.dumps(answers[1]), query
        assert "data" in answers[0], answers[0]
        assert "The server failed" not in str(answers[0]), query
        failed += "errors" in answers[0]
    assert 0 < failed < QUERIES

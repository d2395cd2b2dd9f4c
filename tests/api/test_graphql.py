"""Writing through GraphQL, and what the API refuses."""

import io
import re
import subprocess
import sys
from dataclasses import replace

import pytest
import rdflib
from graphql import build_schema, get_introspection_query, is_introspection_type, is_specified_scalar_type

from opusgraph.api.graphql import limits
from opusgraph.api.graphql.requests import Operation, bearer, execute, schema
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from opusgraph.schema.access import Actor, Role
from opusgraph.schema.entities import Instantiation, Work
from opusgraph.schema.values import Binding, Section
from support import BASE_URL, ROOT, credits, record, shared
from support.editor import Editor

CREATE = "mutation ($input: WorkInput!) { createWork(input: $input) { work { id } problem { code message } } }"
PERSON = (
    "mutation ($input: ContributorInput!) { createContributor(input: $input) { contributor { id } problem { code } } }"
)


def code(response):
    return response["errors"][0]["extensions"]["code"]


@pytest.mark.real_data
def test_the_schema_meets_the_contract():
    command = [sys.executable, shared("contract/check.py"), "core", "families"]
    checked = subprocess.run(command, input=schema().as_str(), capture_output=True, text=True)
    assert checked.stdout.strip() == "0 differences from the contract"


def test_every_type_field_and_argument_has_a_description():
    types = build_schema(schema().as_str()).type_map.values()
    own = [one for one in types if not is_introspection_type(one) and not is_specified_scalar_type(one)]
    described = {one.name: one for one in own}
    for one in own:
        for name, field in getattr(one, "fields", {}).items():
            described[f"{one.name}.{name}"] = field
            described |= {f"{one.name}.{name}({key})": value for key, value in getattr(field, "args", {}).items()}
    assert [name for name, thing in described.items() if not thing.description] == []


def test_a_created_work_reads_back(catalogue):
    person = catalogue.ask(PERSON, input={"name": " Price,  Florence ", "dates": "1887-1953"})["contributor"]["id"]
    typed = {
        "variantTitles": ["Sinfonie"],
        "type": "symphony",
        "instrumentation": ["orchestra"],
        "genres": ["Symphonies"],
        "numbers": [{"scheme": "no.", "value": "1"}],
    }
    creators = [{"contributor": person, "role": role} for role in ("Composer", "muse")]
    work = catalogue.work(catalogue.create("Symphony", key="e-Moll", creators=creators, **typed))
    assert {name: work[name] for name in typed} == typed
    assert (work["key"], credits(work["creators"])) == (
        "E minor",
        [("Price, Florence", "composer"), ("Price, Florence", "contributor")],
    )
    created = catalogue.ask(
        "query ($id: ID!) { contributor(id: $id) { works { totalCount nodes { id } } } }", id=person
    )
    assert created["works"] == {"totalCount": 1, "nodes": [{"id": work["id"]}]}


def test_the_mutation_in_the_docs_runs(catalogue):
    (example,) = re.findall(r"```graphql\n(mutation.*?)```", (ROOT / "docs/graphql.md").read_text(), re.DOTALL)
    assert catalogue.ask(example)["work"]["structure"] == [{"label": "Theme"}, {"label": "Finale"}]


@pytest.mark.parametrize(
    ("typed", "problem"),
    [
        ({"title": " "}, "INVALID"),
        ({"title": "x" * 2_001}, "INVALID"),
        ({"title": "A", "key": "purple"}, "INVALID"),
        ({"title": "A", "genres": ["x"] * 1_001}, "INVALID"),
        ({"title": "A", "creators": [{"contributor": "p123", "role": "composer"}]}, "NOT_FOUND"),
    ],
)
def test_bad_input_is_a_problem_and_changes_nothing(catalogue, typed, problem):
    payload = catalogue.ask(CREATE, input=typed)
    assert (payload["work"], payload["problem"]["code"], catalogue.sequence()) == (None, problem, 0)


def test_anonymous_cannot_be_created(catalogue):
    assert catalogue.ask(PERSON, input={"name": "Anonymous"})["problem"] == {"code": "INVALID"}


def test_an_id_of_the_wrong_type_or_of_nothing_is_not_found(catalogue):
    work, person = catalogue.create("A"), catalogue.ask(PERSON, input={"name": "B"})["contributor"]["id"]
    for other in (person, "", "w000"):
        assert catalogue.work(other) is None
        assert catalogue.mutate("linkPart", whole=work, part=other)["problem"]["code"] == "NOT_FOUND"


def test_users_text_stays_text_in_the_store_and_in_every_dump(catalogue):
    title = "'}) DETACH DELETE n // <Label> $rows \"\\ ]]> <b>&amp; 𝄞 \u2066"
    work = catalogue.create(title + "\x00\x1b", sections=[title])
    assert catalogue.work(work)["title"] == title
    for name, parser in (("turtle", "turtle"), ("ntriples", "nt"), ("jsonld", "json-ld"), ("rdfxml", "xml")):
        write_dump(catalogue.store, BASE_URL, SYNTAXES[name], output := io.BytesIO())
        labels = rdflib.Graph().parse(data=output.getvalue(), format=parser).objects(None, rdflib.RDFS.label)
        assert [str(label) for label in labels] == [title, title]


def test_structure_mixes_sections_with_parts(catalogue):
    whole, part = catalogue.create("Opera", sections=["Overture"]), catalogue.create("Act", sections=["Aria"])
    catalogue.mutate("linkPart", whole=whole, part=part)
    query = "query ($id: ID!) { work(id: $id) { structure { label work { id } sections { label } } } }"
    assert catalogue.ask(query, id=whole)["structure"] == [
        {"label": "Overture", "work": None, "sections": []},
        {"label": "Act", "work": {"id": part}, "sections": [{"label": "Aria"}]},
    ]


def test_a_part_has_another_id_as_a_section_and_input_takes_both(catalogue):
    editor, whole, *parts = Editor(catalogue), *(catalogue.create(title) for title in ("Opera", "Act 1", "Act 2"))
    for part in parts:
        catalogue.mutate("linkPart", whole=whole, part=part)

    def structure():
        return [
            (one["id"], one["work"]["id"])
            for one in editor.read("Work", whole, "structure { id work { id } }")["structure"]
        ]

    (one, _), (two, _) = before = structure()
    assert not {one, two} & {whole, *parts}
    editor.do("setStructure", work=whole, sections=[{"id": two}, {"id": parts[0]}])
    assert structure() == before[::-1]
    editor.do("orderParts", work=whole, parts=[one, parts[1]])
    assert structure() == before
    assert catalogue.work(one)["id"] == editor.read("Work", one, "id")["id"] == parts[0]


def test_a_binding_ties_a_section_to_a_span_of_a_file(catalogue):
    catalogue.load(record("1", "245 00$aA disc\n856 40$uhttps://example.org/a.flac", kind="j"))
    (holding,) = catalogue.holdings("1")
    span = Binding(holding["bindings"][0]["media"]["id"], "s2", 0.0, 61.5)

    def bind(unit):
        trio = Section("s2", "Trio", 1.0)
        unit.put(replace(unit.get(Work, holding["work"]["id"]), sections=(Section("s1", "Minuet", 1.0, (trio,)),)))
        unit.put(replace(unit.get(Instantiation, holding["id"]), bindings=(span,)))

    catalogue.store.write("Tester", "Bind", bind)
    query = "{ instantiations { nodes { bindings { start end section { label } media { container { title } } } } } }"
    assert catalogue.ask(query)["nodes"][0]["bindings"] == [
        {"start": 0.0, "end": 61.5, "section": {"label": "Trio"}, "media": {"container": {"title": "A disc"}}}
    ]


BOMB = "{ works { nodes { ...F0 } } } fragment F40 on Work { id } " + " ".join(
    f"fragment F{n} on Work {{ ...F{n + 1} ...F{n + 1} }}" for n in range(40)
)
REFUSED = {
    "syntax": ("{ works ", "BAD_INPUT"),
    "unknown field": ("{ operas }", "BAD_INPUT"),
    "page too large": ("{ works(first: 501) { totalCount } }", "BAD_INPUT"),
    "page below zero": ("{ works(first: -1) { totalCount } }", "BAD_INPUT"),
    "cursor": ('{ works(after: "ü") { totalCount } }', "BAD_INPUT"),
    "cursor of another list": ('{ works(after: "WzAsIiIsInAxIl0") { totalCount } }', "BAD_INPUT"),
    "missing variable": ("query ($id: ID!) { work(id: $id) { id } }", "BAD_INPUT"),
    "two operations": ("query A { __typename } query B { __typename }", "BAD_INPUT"),
    "circular fragment": ("{ works { nodes { ...A } } } fragment A on Work { parent { ...A } }", "BAD_INPUT"),
    "first and last": ("{ works(first: 1, last: 1) { totalCount } }", "BAD_INPUT"),
    "cost from the end": (
        "{ works(last: 500) { nodes { descendants(first: 500) { nodes { parts(first: 50) { nodes { id } } } } } } }",
        "TOO_COMPLEX",
    ),
    "depth": ('{ work(id: "w") {' + "parent {" * 24 + "id" + "}" * 26, "TOO_COMPLEX"),
    "depth past the parser": ("{" + "a {" * 20_000, "TOO_COMPLEX"),
    "tokens": ("{" + "a " * 100_001 + "}", "TOO_COMPLEX"),
    "fields by fragments": (BOMB, "TOO_COMPLEX"),
    "cost": (
        "query ($n: Int = 500) { works(first: $n) { nodes { parts(first: $n) { edges { node {"
        " ... on Work { derivatives(first: 500) { nodes { id } } } } } } } } }",
        "TOO_COMPLEX",
    ),
}


@pytest.mark.parametrize(("query", "expected"), REFUSED.values(), ids=REFUSED)
def test_a_refused_request_has_a_code_and_reaches_no_store(engine, query, expected):
    outcome = engine.run(query)
    assert (code(outcome.response), outcome.statements) == (expected, 0)


def test_introspection_and_generous_queries_are_within_the_limits(catalogue):
    assert catalogue.ask(get_introspection_query())["queryType"]["name"] == "Query"
    assert catalogue.ask("{ works(first: 500) { nodes { parts(first: 500) { nodes { parent { id } } } } } }")


def nested(field, depth, inner="id"):
    return f"{field}(first: 100) {{ nodes {{ title {nested(field, depth - 1, inner)} }} }}" if depth else inner


@pytest.mark.parametrize("field", ["parts", "derivatives"])
def test_an_ordinary_tree_is_within_the_limits(catalogue, field):
    held = "instantiations { nodes { container { title } } }"
    assert catalogue.ask(f"{{ works {{ nodes {{ {nested(field, 4, 'parent { id }')} }} }} }}") == {"nodes": []}
    assert catalogue.ask(f'{{ work(id: "w1") {{ {nested(field, 6, held)} }} }}') is None


COSTLY = """query ($wanted: Boolean = false) { works(first: 500) { nodes { id %s } } }
fragment Deep on Work { parts(first: 500) { nodes { sources(first: 500) { nodes { id } } } } }"""


@pytest.mark.parametrize(
    "spread", ["...Deep @include(if: $wanted)", "... @include(if: $wanted) { ...Deep } ...Deep @skip(if: true)"]
)
def test_what_is_skipped_costs_nothing_and_a_refusal_names_cost_and_limit(catalogue, spread):
    assert catalogue.ask(COSTLY % spread) == {"nodes": []}
    (error,) = catalogue.run(COSTLY % spread, wanted=True).response["errors"]
    cost = 1 + 500 * (2 + 500 * (2 + 500))
    assert error["extensions"] == {"code": "TOO_COMPLEX", "cost": cost, "limit": limits.MAX_COST}
    assert f"costs {cost:,}, which is past the limit of {limits.MAX_COST:,}." in error["message"]


def test_refused_variables_give_no_data(catalogue):
    assert list(catalogue.run("query ($id: ID!) { work(id: $id) { id } }", id=None).response) == ["errors"]


@pytest.mark.parametrize("field", ["changes", "reviewQueue"])
def test_a_refused_read_does_not_speak_of_writing(catalogue, field):
    operation = Operation(f"{{ {field} {{ totalCount }} }}")
    askers = (bearer(None), lambda _: Actor("Ann", Role.READER))
    errors = [execute(catalogue.store, BASE_URL, operation, one).response["errors"][0] for one in askers]
    assert [(error["extensions"]["code"], error["message"]) for error in errors] == [
        (
            "UNAUTHENTICATED",
            "Only an editor may read this field. This needs the header `Authorization: Bearer <token>`.",
        ),
        ("FORBIDDEN", "Only an editor may read this field. You have the role of a reader."),
    ]


def test_an_answer_that_really_grows_too_large_is_stopped(catalogue, monkeypatch):
    catalogue.load(*(record(str(n), f"100 1#$aBach.\n240 10$aSonatas,$nBWV {n}") for n in range(30)))
    query = "{ works(first: 30) { nodes { creators { contributor { works(first: 30) { nodes { id } } } } } } }"
    assert len(catalogue.ask(query)["nodes"]) == 30
    monkeypatch.setattr(limits, "MAX_OBJECTS", 500)
    response = catalogue.run(query).response
    assert (response["data"], len(response["errors"]), code(response)) == (None, 1, "TOO_COMPLEX")

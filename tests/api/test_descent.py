"""`descendants`, `allDerivatives` and the holdings of a family, against a walk along every path."""

import random

import pytest

from opusgraph.graph.read.descent import LEVELS_A_STATEMENT
from opusgraph.schema.entities import Container, Instantiation, Work
from opusgraph.schema.values import Status
from support import record, titles
from support.drafts import publicly

FAMILIES = """{ works(first: 500) { nodes { id
  descendants(first: 500) { totalCount nodes { id } }
  own: allDerivatives(first: 500) { totalCount nodes { id } }
  all: allDerivatives(includeParts: true, first: 500) { totalCount nodes { id } }
  ofParts: instantiations(includeParts: true, first: 500) { totalCount nodes { id } }
  ofDerivatives: instantiations(includeDerivatives: true, first: 500) { totalCount nodes { id } }
  ofAll: instantiations(includeWholes: true, includeParts: true, includeDerivatives: true, first: 500) {
    totalCount nodes { id }
  }
} } }"""


@pytest.fixture
def bare(engine):
    """These works are put without claims, so the catalogue is not checked."""
    engine.empty()
    return engine


def put(catalogue, entities):
    catalogue.store.write("Tester", "Make works", lambda unit: [unit.put(one) for one in entities])


def generated(seed, size=24):
    """Parts and derivatives follow two different orders, so a whole may derive from its own part."""
    chance = random.Random(seed)
    ids = [f"w{seed}x{number}" for number in range(size)]
    by_age = chance.sample(ids, size)
    for number, id in enumerate(ids):
        parent = chance.choice(ids[:number]) if number and chance.random() < 0.7 else None
        older = by_age[: by_age.index(id)]
        yield Work(
            id=id,
            title=chance.choice("ABCé"),
            parent=parent,
            order=float(chance.randint(1, 4)) if parent else None,
            sources=tuple(sorted(chance.sample(older, min(len(older), chance.choice([0, 0, 1, 2, 3]))))),
            status=Status.DRAFT if chance.random() < 0.08 else Status.PUBLISHED,
        )


def parts_below(works, id):
    parts = sorted((one for one in works.values() if one.parent == id), key=lambda one: (one.order, one.title, one.id))
    return [found for part in parts for found in (part.id, *parts_below(works, part.id))]


def paths_from(works, id, length=1):
    for one in works.values():
        if id in one.sources:
            yield length, one.title, one.id
            yield from paths_from(works, one.id, length + 1)


def derivatives(works, id, *parts):
    ends = sorted(end for start in (id, *parts) for end in paths_from(works, start))
    return list(dict.fromkeys(other for _, _, other in ends if other != id))


def ancestors(works, id):
    return [parent, *ancestors(works, parent)] if (parent := works[id].parent) else []


@pytest.mark.parametrize("public", [False, True])
def test_they_equal_a_walk_along_every_path(bare, public):
    made = [work for seed in range(8) for work in generated(seed)]
    holdings = [
        Instantiation(id=f"i{work.id}{kind}", work=work.id, container="c1", partial=kind == "p")
        for work in made
        for kind in "cp"
    ]
    put(bare, [*made, Container(id="c1"), *holdings])
    nodes = (publicly(bare, FAMILIES) if public else bare.ask(FAMILIES))["nodes"]
    works = {work.id: work for work in made if work.id in {node["id"] for node in nodes}}
    assert (len(works) < len(made)) == public
    assert max(node["all"]["totalCount"] for node in nodes) > 15

    def held(ids, kinds="cp"):
        return [f"i{id}{kind}" for id in dict.fromkeys(ids) for kind in kinds]

    for node in nodes:
        id = node.pop("id")
        parts = parts_below(works, id)
        own, every = derivatives(works, id), derivatives(works, id, *parts)
        wholes = (whole for whole in ancestors(works, id) if whole not in every)
        expected = {
            "descendants": parts,
            "own": own,
            "all": every,
            "ofParts": held([id, *parts]),
            "ofDerivatives": held([id, *own]),
            "ofAll": [*held([id]), *held(wholes, "c"), *held([*parts, *every])],
        }
        assert {name: [one["id"] for one in found["nodes"]] for name, found in node.items()} == expected
        assert [found["totalCount"] for found in node.values()] == list(map(len, expected.values()))


def ladder(diamonds):
    yield Work(id="wtop0")
    for step in range(diamonds):
        yield from (Work(id=f"w{side}{step}", sources=(f"wtop{step}",)) for side in "lr")
        yield Work(id=f"wtop{step + 1}", sources=(f"wl{step}", f"wr{step}"))


@pytest.mark.parametrize(("diamonds", "statements"), [(1, 3), (40, 3), (LEVELS_A_STATEMENT, 4)])
def test_a_ladder_of_diamonds_is_walked_once(bare, diamonds, statements):
    put(bare, ladder(diamonds))
    outcome = bare.run('{ work(id: "wtop0") { allDerivatives(first: 3) { totalCount nodes { id } } } }')
    found = outcome.response["data"]["work"]["allDerivatives"]
    assert found == {"totalCount": 3 * diamonds, "nodes": [{"id": "wl0"}, {"id": "wr0"}, {"id": "wtop1"}]}
    assert outcome.statements == statements


def test_parts_nest_deeper_than_python_recurses(bare):
    put(bare, (Work(id=f"w{n}", parent=f"w{n - 1}" if n else None, order=1.0 if n else None) for n in range(1_200)))
    assert bare.ask('{ work(id: "w0") { descendants { totalCount } } }')["descendants"]["totalCount"] == 1_199


def test_a_page_of_descendants_follows_its_cursor_when_parts_come_and_go(catalogue):
    whole, *parts = (catalogue.create(title) for title in ("Cycle", "A", "B", "C", "D", "New"))
    for part in parts[:4]:
        catalogue.mutate("linkPart", whole=whole, part=part)

    def page(after=None):
        query = """query ($id: ID!, $after: String) {
          work(id: $id) { descendants(first: 2, after: $after) { nodes { title } pageInfo { endCursor } } } }"""
        return catalogue.ask(query, id=whole, after=after)["descendants"]

    cursor = page()["pageInfo"]["endCursor"]
    catalogue.mutate("linkPart", whole=parts[0], part=parts[4])
    assert titles(page(cursor)) == ["C", "D"]
    catalogue.mutate("unlinkPart", part=parts[4])
    catalogue.mutate("unlinkPart", part=parts[1])
    assert titles(page(cursor)) == ["C", "D"]


def test_an_opera_has_the_arrangements_of_its_arias(catalogue):
    catalogue.load(
        record("1", "100 1#$aWagner, Richard.\n240 10$aTannhäuser.$pO du mein holder Abendstern;$oarr.\n245 10$aStar"),
        record("2", "100 1#$aWagner, Richard.\n245 10$aTannhäuser"),
    )
    query = """query ($id: ID!) { work(id: $id) {
      allDerivatives { totalCount } withParts: allDerivatives(includeParts: true) { totalCount }
      instantiations(includeParts: true, includeDerivatives: true) { nodes { container { title } } } } }"""
    opera = catalogue.ask(query, id=catalogue.work_on("2")["id"])
    assert (opera["allDerivatives"]["totalCount"], opera["withParts"]["totalCount"]) == (0, 1)
    assert [one["container"]["title"] for one in opera["instantiations"]["nodes"]] == ["Tannhäuser", "Star"]

"""A list that is held in memory reads as the graph does, whatever another writer has done since."""

import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.api.graphql.requests import Operation, bearer, execute
from opusgraph.graph.log import following
from opusgraph.graph.read import lists
from opusgraph.graph.read.long_lists import LongList, LongLists
from opusgraph.graph.read.reader import CREATIONS, INSTANTIATIONS, Place
from opusgraph.graph.store import open_store
from opusgraph.schema.access import Actor, Role
from support import BASE_URL, record
from support.editor import Editor

LISTS = """
{
  contributors(first: 50) { nodes {
    works(first: 3) { ...Works }
    oeuvre: neighbours(kind: CREATED_BY, direction: IN, first: 4) { totalCount edges { cursor } }
    linkCounts { kind direction count }
  } }
  works(first: 50) { nodes { id parts(first: 2) { ...Works } derivatives(first: 2) { ...Works }
    instantiations(includeWholes: true, first: 4) { totalCount edges { cursor } }
  } }
}
fragment Works on WorkConnection {
  totalCount pageInfo { hasNextPage endCursor } nodes { title derivatives { totalCount } }
}
"""
PAGE = """query ($id: ID!, $after: String) {
  contributor(id: $id) { works(first: 70, after: $after) { totalCount pageInfo { endCursor } nodes { title } } }
}"""
ASKERS = (bearer(None), lambda _: Actor("Tester", Role.EDITOR))


@pytest.fixture
def server(catalogue):
    """A store of its own, which hears of the catalogue's writes as another process does."""
    with open_store(replace(catalogue.settings, cache_megabytes=0)) as store:
        yield store


def answer(store, query, asker=ASKERS[0], **variables):
    response = execute(store, BASE_URL, Operation(query, variables), asker).response
    assert "errors" not in response, response["errors"]
    return response["data"]


def ids(catalogue, name):
    """In an order that does not depend on the ids, which are random."""
    shown = "work { title } container { title }" if name == "instantiations" else "title"
    nodes = catalogue.ask(f"{{ {name}(first: 500) {{ nodes {{ {shown} version id }} }} }}")["nodes"]
    return [node["id"] for node in sorted(nodes, key=str)]


def edit_at_random(catalogue, editor, chance, step):
    one, other = chance.sample(ids(catalogue, "works"), 2)
    holding = chance.choice(ids(catalogue, "instantiations"))
    edits = (
        lambda: editor.attempt("linkPart", whole=one, part=other, position=0),
        lambda: editor.attempt("linkDerivative", source=one, derivative=other),
        lambda: editor.update("Work", one, title=f"{chance.choice('AZ')} {step}"),
        lambda: editor.attempt("setStatus", id=one, status="DRAFT"),
        lambda: editor.attempt("undo", change=editor.change),
        lambda: editor.update("Instantiation", holding, partial=True),
        lambda: editor.attempt("mergeWorks", keep=one, remove=other),
        lambda: editor.attempt("deleteInstantiation", id=holding),
        lambda: editor.attempt("undo", change=editor.change),
        lambda: catalogue.load(score(100 + step, chance.randrange(4))),
    )
    edits[step % len(edits)]()


def score(number, opus, part=""):
    heading = f"240 10$aSonatas,$nop. {opus + 1}{part}"
    return record(f"s{number}", f"100 1#$aHaydn, Joseph,$d1732-1809\n{heading}\n245 10$aEdition {number}")


def test_held_lists_agree_with_the_graph_after_every_kind_of_edit(catalogue, server, monkeypatch):
    monkeypatch.setattr(
        following, "VISIBLE_AFTER_SECONDS", 0
    )  # or each change is applied twice, which could hide a fault
    catalogue.load(*(score(n, n % 2, ("", ".$pAdagio", "", ".$pPresto", "")[n % 5]) for n in range(30)))
    editor, chance = Editor(catalogue), random.Random(3)
    for step in range(20):
        edit_at_random(catalogue, editor, chance, step)
        for asker in ASKERS:
            expected = answer(catalogue.store, LISTS, asker)
            with monkeypatch.context() as patched:
                patched.setattr(lists, "LONG", range(2, 1_000))
                assert answer(server, LISTS, asker) == expected, step
    works = ids(catalogue, "works")
    assert server.service(LongLists).held(INSTANTIATIONS, works)
    assert not catalogue.store.service(LongLists).held(INSTANTIATIONS, works)


def test_a_prolific_composer_is_paged_from_memory_and_follows_a_write(catalogue, server):
    catalogue.load(*(score(number, number) for number in range(lists.LONG.start)))
    (haydn,) = (node["id"] for node in catalogue.ask("{ contributors { nodes { id } } }")["nodes"])
    first = answer(server, PAGE, id=haydn)["contributor"]["works"]
    assert len(server.service(LongLists).held(CREATIONS, [haydn])[haydn].members) == first["totalCount"] == 200

    catalogue.create("A new work", creators=[{"contributor": haydn, "role": "composer"}])
    titles, after = [], None
    while (page := answer(server, PAGE, id=haydn, after=after)["contributor"]["works"])["nodes"]:
        titles, after = [*titles, *(node["title"] for node in page["nodes"])], page["pageInfo"]["endCursor"]
    assert titles == ["A new work", *sorted(f"Sonatas, op. {number + 1}" for number in range(200))]

    catalogue.empty()
    assert answer(server, PAGE, id=haydn) == {"contributor": None}


def test_counting_one_kind_of_neighbour_does_not_read_a_composers_works(catalogue, server, monkeypatch):
    monkeypatch.setattr(lists, "LONG", range(2, 1_000))
    catalogue.load(*(score(number, number) for number in range(3)))
    query = "{ contributors { nodes { id neighbours(kind: CONTRIBUTED_BY, direction: IN) { totalCount } } } }"
    (haydn,) = answer(server, query)["contributors"]["nodes"]
    assert haydn["neighbours"] == {"totalCount": 0}
    assert not server.service(LongLists).held(CREATIONS, [haydn["id"]])


def members(id):
    flags = st.booleans()
    return st.tuples(st.sampled_from([0.0, 1.5]), st.sampled_from(["", "a", "b"]), st.just(id), flags, flags)


STATES = st.fixed_dictionaries({}, optional={id: members(id) for id in "uvwxyz"})


@given(STATES, STATES, st.booleans(), st.booleans(), st.integers(0, 2))
def test_a_mended_list_is_the_list_read_afresh(before, after, hidden, partial, depth):
    old = LongList(("e", 1), before)
    shown_before = old.page(hidden, partial, depth, None, 9)
    touched = {id for id in before | after if before.get(id) != after.get(id)} | {"u"}
    mended = old.mended(("e", 2), touched, {id: after[id] for id in touched & after.keys()})
    shown = (one for one in after.values() if (hidden or not one[3]) and (partial or not one[4]))
    expected = sorted(Place(order + depth, title, id) for order, title, id, _, _ in shown)
    assert (mended.page(hidden, partial, depth, None, 9), mended.count(hidden, partial)) == (expected, len(expected))
    for index, place in enumerate(expected):
        assert mended.page(hidden, partial, depth, place, 2) == expected[index + 1 : index + 3]
    assert old.page(hidden, partial, depth, None, 9) == shown_before

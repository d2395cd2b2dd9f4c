"""The rules between works."""

import json
import subprocess
import sys
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.graph.edit import creating, linking
from support import ROOT, titles

WORKS = range(5)
WORK = st.sampled_from(WORKS)
STEPS = st.one_of(
    st.tuples(st.just("linkDerivative"), WORK, WORK),
    st.tuples(st.just("linkPart"), WORK, WORK, st.one_of(st.none(), st.integers(0, 4))),
    st.tuples(st.just("unlinkDerivative"), WORK, WORK),
    st.tuples(st.just("unlinkPart"), WORK),
)
ARGUMENTS = {
    "linkDerivative": ("source", "derivative"),
    "unlinkDerivative": ("source", "derivative"),
    "linkPart": ("whole", "part"),
    "unlinkPart": ("part",),
}


class Model:
    """The rules, written as simply as they can be. Each step returns a problem code or None."""

    def __init__(self):
        self.sources = {work: set() for work in WORKS}
        self.parts = {work: [] for work in WORKS}

    def parents(self, work):
        return {whole for whole, parts in self.parts.items() if work in parts}

    def reaches(self, start, goal, step):
        return start == goal or any(self.reaches(other, goal, step) for other in step(start))

    def linkDerivative(self, source, derivative):
        if self.reaches(source, derivative, self.sources.get):
            return "CYCLE"
        return self.sources[derivative].add(source)

    def unlinkDerivative(self, source, derivative):
        return self.sources[derivative].discard(source)

    def linkPart(self, whole, part, position):
        if self.parents(part) - {whole}:
            return "SECOND_PARENT"
        if self.reaches(whole, part, self.parents):
            return "CYCLE"
        if position is not None or not self.parents(part):
            self.unlinkPart(part)
            self.parts[whole].insert(len(WORKS) if position is None else position, part)
        return None

    def unlinkPart(self, part):
        for whole in self.parents(part):
            self.parts[whole].remove(part)

    def state(self):
        derivatives = {work: {other for other in WORKS if work in self.sources[other]} for work in WORKS}
        return [(set(self.sources[w]), derivatives[w], self.parents(w), list(self.parts[w])) for w in WORKS]


def create_many(catalogue, count):
    typed = [{"title": f"Work {number}"} for number in range(count)]
    return catalogue.store.write("Tester", "Create", lambda unit: [creating.create_work(unit, one) for one in typed])


def stored_state(catalogue, ids):
    def numbers(connection):
        return [ids.index(node["id"]) for node in connection["nodes"]]

    fields = "sources { nodes { id } } derivatives { nodes { id } } parent { id } parts { nodes { id } }"
    query = " ".join(f'w{number}: work(id: "{id}") {{ {fields} }}' for number, id in enumerate(ids))
    return [
        (
            set(numbers(work["sources"])),
            set(numbers(work["derivatives"])),
            {ids.index(work["parent"]["id"])} if work["parent"] else set(),
            numbers(work["parts"]),
        )
        for work in catalogue.run(f"{{ {query} }}").response["data"].values()
    ]


@settings(max_examples=30)
@given(steps=st.lists(STEPS, min_size=10, max_size=25))
def test_random_links_and_unlinks_agree_with_a_simple_model(catalogue, steps):
    ids, model = create_many(catalogue, len(WORKS)), Model()
    for name, *values in steps:
        arguments = {key: ids[value] for key, value in zip(ARGUMENTS[name], values, strict=False)}
        if name == "linkPart" and values[2] is not None:
            arguments["position"] = values[2]
        before, sequence = model.state(), catalogue.sequence()
        problem = catalogue.mutate(name, **arguments)["problem"]
        assert (problem and problem["code"]) == getattr(model, name)(*values)
        assert (catalogue.sequence() > sequence) == (model.state() != before)
        if problem and problem["code"] == "CYCLE":
            loop = [ids.index(work["id"]) for work in problem["works"]]
            step = model.parents if name == "linkPart" else model.sources.get
            assert (loop[0], loop[1 % len(loop)]) == (values[1], values[0])
            assert all(after in step(work) for work, after in pairwise([*loop[1:], loop[0]]))
    assert stored_state(catalogue, ids) == model.state()


@pytest.mark.parametrize(
    ("link", "name"), [(linking.link_part, "linkPart"), (linking.link_derivative, "linkDerivative")]
)
def test_a_chain_2000_deep_works_and_closing_it_is_refused(catalogue, link, name):
    ids = create_many(catalogue, 2_000)
    catalogue.store.write("Tester", "Link", lambda unit: [link(unit, *pair) for pair in pairwise(ids[:-1])])
    assert catalogue.mutate(name, **dict(zip(ARGUMENTS[name], ids[-2:], strict=True)))["problem"] is None
    sequence = catalogue.sequence()
    problem = catalogue.mutate(name, **dict(zip(ARGUMENTS[name], (ids[-1], ids[0]), strict=True)))["problem"]
    assert (problem["code"], catalogue.sequence()) == ("CYCLE", sequence)
    assert [work["id"] for work in problem["works"]] == [ids[0], *reversed(ids[1:])]
    if name == "linkPart":
        query = "query ($id: ID!) { work(id: $id) { uniformTitle ancestors(first: 2) { totalCount nodes { title } } } }"
        last = catalogue.ask(query, id=ids[-1])
        assert (last["ancestors"]["totalCount"], titles(last["ancestors"])) == (1_999, ["Work 1998", "Work 1997"])
        assert last["uniformTitle"] == ". ".join(f"Work {number}" for number in range(2_000))


def test_a_ladder_of_diamonds_is_checked_without_walking_its_paths(catalogue):
    ids = create_many(catalogue, 80)  # 2 ** 39 paths from bottom to top
    rungs = list(zip(ids[::2], ids[1::2], strict=True))
    pairs = [(a, b) for upper, lower in pairwise(rungs) for a in upper for b in lower]
    catalogue.store.write("Tester", "Link", lambda unit: [linking.link_derivative(unit, *pair) for pair in pairs])
    assert len(catalogue.mutate("linkDerivative", source=ids[-1], derivative=ids[0])["problem"]["works"]) == 40
    assert catalogue.mutate("linkDerivative", source=ids[-1], derivative=catalogue.create("Apart"))["problem"] is None


@pytest.mark.parametrize("link", ["link_derivative", "link_part"])
def test_two_processes_adding_opposite_links_never_both_succeed(catalogue, link):
    ids = create_many(catalogue, 60)
    command = [sys.executable, "-P", ROOT / "tests/support/racer.py", link]
    options = {"env": catalogue.environment(), "stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **options) as one, subprocess.Popen(command, **options) as other:
        assert [racer.stdout.readline() for racer in (one, other)] == ["ready\n"] * 2
        for pair in zip(ids[::2], ids[1::2], strict=True):
            print(json.dumps(pair), file=one.stdin, flush=True)
            print(json.dumps(pair[::-1]), file=other.stdin, flush=True)
            assert sorted(racer.stdout.readline() for racer in (one, other)) == ["CYCLE\n", "linked\n"]


def test_a_work_may_be_both_part_of_and_derived_from_another(catalogue):
    theme, variation = catalogue.create("Theme"), catalogue.create("Variation")
    assert catalogue.mutate("linkPart", whole=theme, part=variation)["problem"] is None
    assert catalogue.mutate("linkDerivative", source=theme, derivative=variation)["problem"] is None
    assert [one["description"] for one in catalogue.work(variation)["evidence"]] == [
        "Created by Tester",
        f"Made part of {theme} by Tester",
        f"Linked to source {theme} by Tester",
    ]


def test_a_second_parent_is_refused_naming_the_first(catalogue):
    first, second, part = (catalogue.create(title) for title in ("First", "Second", "Part"))
    catalogue.mutate("linkPart", whole=first, part=part)
    problem = catalogue.mutate("linkPart", whole=second, part=part)["problem"]
    assert (problem["code"], problem["works"]) == ("SECOND_PARENT", [{"id": first}])


def test_parts_can_be_squeezed_into_one_gap_without_end(catalogue):
    whole, *parts = create_many(catalogue, 70)
    for part in parts:
        catalogue.mutate("linkPart", whole=whole, part=part, position=1)
    assert [part["id"] for part in catalogue.work(whole)["parts"]["nodes"]] == [parts[0], *reversed(parts[1:])]

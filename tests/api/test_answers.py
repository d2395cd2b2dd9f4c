"""The cache of whole answers: what it holds, for whom, and until when."""

from dataclasses import replace

import pytest

from opusgraph.api.graphql.answer_cache import Answers
from opusgraph.api.graphql.requests import Operation, bearer, execute
from opusgraph.graph.log import following
from opusgraph.graph.store import open_store
from opusgraph.schema.access import Actor, Role
from support import BASE_URL, record
from support.editor import Editor

TITLES = "query ($first: Int) { viewer { name } works(first: $first) { totalCount nodes { title } } }"
RECALLED = 1  # statement: the one that reads the sequence number


@pytest.fixture(autouse=True)
def commits_are_visible_at_once(monkeypatch):
    monkeypatch.setattr(following, "VISIBLE_AFTER_SECONDS", 0)


def ask(store, query=TITLES, actor=None, **variables):
    return execute(store, BASE_URL, Operation(query, variables), (lambda _: actor) if actor else bearer(None))


def titles(outcome):
    return sorted(node["title"] for node in outcome.response["data"]["works"]["nodes"])


def test_an_answer_is_recalled_until_another_process_writes(catalogue):
    catalogue.create("Winterreise")
    first, again = ask(catalogue.store), ask(catalogue.store)
    assert first.statements > again.statements == RECALLED
    assert again.response == first.response
    again.response["data"].clear()
    assert titles(ask(catalogue.store)) == ["Winterreise"]
    assert titles(ask(catalogue.store, first=0)) == []

    done = catalogue.command("query", 'mutation { createWork(input: {title: "Erlkönig"}) { work { id } } }')
    assert done.returncode == 0, done.stderr
    assert titles(ask(catalogue.store)) == ["Erlkönig", "Winterreise"]


def test_the_same_sequence_number_of_another_catalogue_recalls_nothing(catalogue):
    for title in ("Winterreise", "Erlkönig"):
        catalogue.empty()
        catalogue.create(title)
        assert titles(ask(catalogue.store)) == [title]


def test_nobody_who_is_signed_in_gives_or_gets_a_kept_answer(catalogue):
    Editor(catalogue).create("Work", title="Sketch", status="DRAFT")
    editor, reader = Actor("Edith", Role.EDITOR), Actor("Rita", Role.READER)
    for actor in (editor, None, reader, None, editor):
        outcome = ask(catalogue.store, actor=actor)
        assert outcome.response["data"]["viewer"] == (actor and {"name": actor.name})
        assert titles(outcome) == (["Sketch"] if actor is editor else [])


@pytest.mark.parametrize(
    "query",
    [
        "{ works { totalCount } indexing { files } }",
        "{ works { totalCount } peers { name } }",
        "{ works { totalCount } changes { totalCount } }",
    ],
)
def test_errors_and_what_changes_without_a_sequence_number_are_not_kept(catalogue, query):
    ask(catalogue.store, query)
    assert ask(catalogue.store, query).statements > RECALLED


def test_nothing_is_kept_while_a_commit_may_be_half_visible(catalogue, monkeypatch):
    monkeypatch.setattr(following, "VISIBLE_AFTER_SECONDS", 1_000)
    catalogue.create("Air")
    with open_store(catalogue.settings) as store:  # as another process has
        assert ask(store).statements == ask(store).statements > RECALLED


def test_the_setting_bounds_the_cache_or_turns_it_off(catalogue):
    with open_store(replace(catalogue.settings, cache_megabytes=0)) as store:
        assert ask(store).statements == ask(store).statements > RECALLED
    with open_store(replace(catalogue.settings, cache_megabytes=1)) as store:
        answers, position = store.service(Answers), ("e", 1)
    for number in range(100):
        answers.put(position, bytes([number]), {"data": "x" * 50_000})
    answers.put(position, b"huge", {"data": "x" * 500_000})
    assert [number for number in range(100) if answers.get(position, bytes([number]))] == list(range(80, 100))
    assert answers.get(position, b"huge") is None


def test_sources_are_counted_again_only_when_a_record_has_changed(catalogue):
    def counts():
        outcome = catalogue.run("{ recordSources { recordCount } }")
        return [source["recordCount"] for source in outcome.response["data"]["recordSources"]], outcome.statements

    catalogue.load(record("1", "245 00$aLieder"))
    assert counts()[0] == [1]
    assert counts() == ([1], RECALLED)
    catalogue.create("Winterreise")
    assert counts() == ([1], RECALLED + 1)
    catalogue.load(record("2", "245 00$aBalladen"))
    assert counts() == ([2], RECALLED + 2)

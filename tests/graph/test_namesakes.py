"""Namesakes in the review queue, decided as a group."""

import pytest

from opusgraph.graph.queues.suggestions import proposal, suggest
from opusgraph.schema.suggestions import SuggestionKind
from support.editor import marc

GROUPS = "{ namesakes { totalCount nodes { holdings suggestions members { id } } } }"
DECIDE = """mutation ($suggestions: [ID!]!, $same: [ID!]!) {
  decideOnNamesakes(suggestions: $suggestions, same: $same) { change { id } problem { code } }
}"""
TITLES = ("Harbour", "Heather", "Lantern", "Meadow", "Orchard", "Thistle")


def score(number, title):
    return marc(str(number), "100 1#$aQuill, Marta,$d1901-1980", f"240 10$a{title}", "245 10$aA score")


@pytest.fixture
def works(catalogue):
    """Four are tied in a chain, of which the second is held twice. The last two are a pair."""
    catalogue.load(*(score(number, title) for number, title in enumerate((*TITLES, TITLES[1]))))
    ids = [catalogue.work_on(str(number))["id"] for number in range(6)]
    pairs = [proposal(SuggestionKind.SAME_WORK, ids[a], ids[a + 1], 0.5 + a / 10) for a in (0, 1, 2, 4)]
    catalogue.store.write("T", "s", lambda unit: suggest(unit, pairs))
    return ids


def test_a_group_is_one_change_that_later_records_follow(catalogue, works):
    large, small = catalogue.ask(GROUPS)["nodes"]
    assert (large["holdings"], len(large["members"]), large["members"][0]["id"], small["holdings"]) == (
        5,
        4,
        works[1],
        2,
    )

    def decide():
        return catalogue.ask(DECIDE, suggestions=large["suggestions"], same=[works[1], works[0], works[2]])

    change = decide()["change"]["id"]
    assert (catalogue.count("works"), catalogue.ask(GROUPS)["nodes"]) == (4, [small])
    assert decide()["problem"]["code"] in ("CONFLICT", "NOT_FOUND")
    catalogue.ask("mutation ($id: ID!) { undo(change: $id) { problem { code } } }", id=change)
    assert (catalogue.count("works"), catalogue.ask(GROUPS)["nodes"]) == (6, [large, small])
    decide()
    catalogue.load(score(7, TITLES[2]), score(8, TITLES[3]))
    assert [catalogue.work_on(number)["id"] for number in "78"] == [works[1], works[3]]
    assert catalogue.ask(GROUPS)["totalCount"] == 1


def test_a_group_may_stay_apart_and_a_choice_must_be_of_its_members(catalogue, works):
    suggestions = catalogue.ask(GROUPS)["nodes"][0]["suggestions"]
    for same in ([works[0]], [works[0], works[5]]):
        assert catalogue.ask(DECIDE, suggestions=suggestions, same=same)["problem"]["code"] == "INVALID"
    assert catalogue.ask(DECIDE, suggestions=suggestions, same=[])["problem"] is None
    assert (catalogue.count("works"), catalogue.ask(GROUPS)["totalCount"]) == (6, 1)

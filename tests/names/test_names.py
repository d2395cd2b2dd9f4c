"""Authority control of a catalogue: linking, review, undoing and learning."""

import json
import shutil

import pytest

from opusgraph.graph.queues.suggestions import decide, suggestions_about
from opusgraph.names.authority.linking import accept_authority
from opusgraph.names.authority.workflow import Plan, control_names
from opusgraph.schema.entities import Contributor
from opusgraph.schema.suggestions import Decision, SuggestionKind
from support import authority, credits, record

LC = "http://id.loc.gov/authorities/names/"
WINNER = authority(
    "a1",
    """
    010 ##$an 00000001
    100 1#$aWinner, Septimus,$d1827-1902
    400 1#$aHawthorne, Alice,$d1827-1902
    400 1#$aStreet, Apsley,$d1827-1902
    670 ##$aA nation mourns her martyr'd son$b(words by Alice Hawthorne; music by Sep. Winner)
    """,
)
STRAUSSES = f"uri\theading\n{LC}n2\tStrauss, Johann, 1804-1849\n{LC}n3\tStrauss, Johann, 1825-1899\n"


def song(number, title, statement="", year=1865, more=""):
    return record(number, f"{more}\n245 10$a{title} /$c{statement}\n260 ##$c{year}".strip())


SONGS = (
    song("1", "A nation mourns her martyr'd son", "Words by Alice Hawthorne. Music by Sep. Winner."),
    song("2", "Listen to the mocking bird", "by Alice Hawthorne", more="100 1#$aHawthorne, Alice"),
    song("3", "Ten little drummers", "by Sep. Winner", more="100 1#$aWinner, Sep."),
)


@pytest.fixture
def library(catalogue):
    shutil.rmtree(catalogue.settings.data / "authorities", ignore_errors=True)
    yield catalogue
    shutil.rmtree(catalogue.settings.data / "authorities", ignore_errors=True)


def load_table(library, text):
    (path := library.folder / "names.tsv").write_text(text, encoding="utf-8")
    assert library.load_files(path).refused == []


def run(library, **plan):
    return control_names(library.store, Plan(**{"author": "Tester", "link_above": 0.95, "review_above": 0.3, **plan}))


def people(library):
    found = library.ask("{ contributors { nodes { id name dates variantNames sameAs authority { key } } } }")["nodes"]
    return sorted(found, key=lambda one: (one["name"], one["dates"] or ""))


def names(library):
    return [one["name"] for one in people(library)]


def questions(library):
    with library.store.read() as reader:
        asked = suggestions_about(reader, [one.id for one in reader.page(Contributor, "", 100)])
    return [one for one in asked if one.kind is SuggestionKind.AUTHORITY and one.decision is Decision.OPEN]


def test_winner_from_marc_to_search(library):
    library.load(*SONGS)
    refused = library.command("names")
    assert refused.returncode == 2 and "opusgraph load" in refused.stderr
    library.load(WINNER)
    done = library.command("names", "--json")
    assert done.returncode == 0, done.stderr
    assert {one["heading"] for one in json.loads(done.stdout)["linked"]} == {"Winner, Septimus, 1827-1902"}
    (winner,) = people(library)
    assert (winner["name"], winner["dates"], winner["sameAs"]) == ("Winner, Septimus", "1827-1902", [f"{LC}n00000001"])
    assert {"Hawthorne, Alice", "Street, Apsley"} <= set(winner["variantNames"])
    assert set(credits(library.work_on("1")["creators"])) == {
        ("Winner, Septimus", "lyricist"),
        ("Winner, Septimus", "composer"),
    }
    assert library.ask('{ containerByRecord(controlNumber: "1") { responsibility } }')["responsibility"].startswith(
        "Words by"
    )
    for name in ("Alice Hawthorne", "Septimus Winner", "Apsley Street"):
        assert (
            library.ask("query ($text: String!) { search(query: $text) { totalCount } }", text=name)["totalCount"] == 3
        )


def test_a_link_outlasts_reloads_and_a_second_run_changes_nothing(library):
    library.load(*SONGS)
    load_table(library, f"uri\theading\tvariants\n{LC}n1\tWinner, Septimus, 1827-1902\tHawthorne, Alice\n")
    assert len(run(library, dry_run=True).linked) == 2 and len(people(library)) == 2
    run(library)
    before = people(library)
    revised = [one.replace("$c1865", "$c1866") for one in SONGS]
    library.load(*revised, song("4", "Whispering hope", more="100 1#$aWinner, Septimus,$d1827-1902"))
    assert [(one["id"], one["name"], one["sameAs"]) for one in people(library)] == [
        (before[0]["id"], "Winner, Septimus", [f"{LC}n1"])
    ]
    sequence = library.sequence()
    assert (run(library).authorised, library.sequence()) == (1, sequence)
    load_table(library, f"uri\theading\n{LC}n1\tWinner, Septimus A., 1827-1902\n")
    run(library)
    assert names(library) == ["Winner, Septimus A."]


def test_undone_links_are_not_made_again(library):
    library.load(*SONGS, WINNER)
    before = people(library)
    for verdict in reversed(run(library).linked):
        undone = library.ask("mutation ($id: ID!) { undo(change: $id) { problem { message } } }", id=verdict.change)
        assert undone["problem"] is None
    assert people(library) == before
    again = run(library)
    assert (again.linked, len(again.queued), people(library)) == ([], 2, before)


def test_the_doubtful_are_queued_and_a_decision_stands(library):
    library.load(song("1", "Walzer", year=1860, more="100 1#$aStrauss, Johann"), SONGS[2])
    load_table(library, STRAUSSES)
    outcome = run(library)
    assert (outcome.linked, len(outcome.queued), outcome.left) == ([], 1, 1)
    likelier, other = questions(library)
    assert likelier.target == f"{LC}n3" and any("lifetime" in reason.detail for reason in likelier.reasons)
    library.store.write("Editor", "Reject", lambda unit: decide(unit, other, Decision.REJECTED))
    assert run(library).linked == [] and [one.id for one in questions(library)] == [likelier.id]
    library.store.write("Editor", "Accept", lambda unit: accept_authority(unit, library.store, likelier))
    assert (people(library)[0]["dates"], questions(library)) == ("1825-1899", [])
    assert run(library).learned.examples == 1


def test_the_thresholds_decide(library):
    library.load(song("1", "Walzer", year=1860, more="100 1#$aStrauss, Johann"))
    load_table(library, STRAUSSES)
    run(library)
    assert run(library, review_above=0.9).left == 1 and questions(library) == []
    assert [one.authority for one in run(library, link_above=0.6).linked] == [f"{LC}n3"]
    refused = library.command("names", "--link-above", "0.2")
    assert refused.returncode == 2 and "thresholds" in refused.stderr


def test_a_uri_in_the_record_outranks_the_name(library):
    library.load(
        song("1", "Radetzky-Marsch", year=1880, more=f"100 1#$aStrauss, J.$0{LC}n2"),
        song("2", "Whispering hope", more=f"100 1#$aWinner, Septimus$0{LC}n99"),
    )
    load_table(library, STRAUSSES + f"{LC}n1\tWinner, Septimus, 1827-1902\n")
    assert [(one.authority, one.confidence) for one in run(library).linked] == [(f"{LC}n2", 1)]


def test_a_heading_without_dates_leaves_the_catalogues_own(library):
    library.load(song("1", "Kathleen Mavourneen", more=f"100 1#$aCrouch, Frederick Nicholls,$d1808-1896$0{LC}n5"))
    load_table(library, f"uri\theading\n{LC}n5\tCrouch, F. Nicholls\n")
    run(library)
    assert [(one["name"], one["dates"]) for one in people(library)] == [("Crouch, F. Nicholls", "1808-1896")]
    assert run(library).authorised == 1


def test_an_editor_links_and_unlinks(library):
    library.load(SONGS[2], WINNER)
    (before,) = people(library)
    link = (
        "mutation ($id: ID!, $key: String!) { linkAuthority(contributor: $id, authority: $key) { problem { code } } }"
    )
    assert library.ask(link, id=before["id"], key="nothing")["problem"] == {"code": "NOT_FOUND"}
    assert library.ask(link, id=before["id"], key=f"{LC}n00000001")["problem"] is None
    assert people(library)[0]["authority"] == {"key": f"{LC}n00000001"}
    library.ask("mutation ($id: ID!) { unlinkAuthority(contributor: $id) { problem { code } } }", id=before["id"])
    assert (run(library).left, people(library)) == (1, [before])


def test_a_seed_set_is_remembered_until_it_is_forgotten(library):
    surnames = ["Aldworth", "Brimley", "Coxham", "Dunford", "Elmsley", "Foxton", "Gillow", "Hartop"]
    load_table(library, "uri\theading\n" + "".join(f"{LC}{name}\t{name}, Henry\n" for name in surnames))

    def confidence():
        return library.ask('{ matchName(name: "Aldworth") { confidence } }')[0]["confidence"]

    untrained, seeds = confidence(), library.folder / "seeds.csv"
    seeds.write_text("name,year,uri\n" + "".join(f"{name},1880,\n" for name in surnames[1:]))
    assert "7 known answers" in library.command("names", "--train", seeds).stdout
    assert run(library).learned.examples == 7 and confidence() < 0.5 < untrained
    run(library, forget_seeds=True)
    assert confidence() == untrained


def test_graphql_reads_statements_and_refuses_what_is_too_long(library):
    query = "query ($text: String!) { parseStatement(text: $text) { name roles } }"
    assert library.ask(query, text="Mr. Braham ; arr. T. Moore") == [
        {"name": "Braham", "roles": ["contributor"]},
        {"name": "T. Moore", "roles": ["arranger"]},
    ]
    assert library.run(query, text="x" * 20_001).response["errors"][0]["extensions"]["code"] == "BAD_INPUT"
    assert library.ask('{ matchName(name: "Sep. Winner") { heading } }') == []

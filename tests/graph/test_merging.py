"""Merging and splitting works and contributors, and deciding on suggestions."""

import pytest

from opusgraph.graph.queues.suggestions import proposal, suggest
from opusgraph.schema.entities import NODE_TYPES
from opusgraph.schema.links import LINK_FIELDS
from opusgraph.schema.provenance import Record
from opusgraph.schema.rules.mentions import mentioning_fields
from opusgraph.schema.suggestions import Reason, SuggestionKind
from support import BASE_URL, credits, titles
from support.editor import Editor, marc

UNLISTED = "100 1#$aZorin, Modest,$d1839-1881"  # the repertoire would join the titles that are merged here by hand
REVISED = "260 ##$bPeters"
QUEUE = """query ($after: String, $decision: Decision! = OPEN) {
  reviewQueue(first: 2, after: $after, decision: $decision) {
    totalCount pageInfo { hasNextPage endCursor }
    nodes { id kind score decidedBy subject { id } target { id } reasons { name } }
  }
}"""


def piece(number, heading, *more, creator=UNLISTED):
    return marc(number, creator, f"240 10$a{heading}", "245 10$aA score", *more)


def performance(number, name, *more):
    return marc(
        number,
        f"245 00$aRecital {number}",
        f"700 12{UNLISTED[6:]}.$tGopak",
        f"700 1#$a{name},$eperformer",
        *more,
        kind="j",
    )


def performer(catalogue, number):
    return catalogue.holdings(number)[0]["performers"][0]["contributor"]


@pytest.fixture
def editor(catalogue):
    return Editor(catalogue)


@pytest.fixture
def suites(catalogue):
    """One suite under two titles, with one part in common."""
    catalogue.load(
        piece("1", "Kartinki s vystavki.$pGnomus"),
        piece("2", "Kartinki s vystavki.$pBydlo"),
        piece("3", "Tableaux d'une exposition.$pGnomus"),
        piece("4", "Tableaux d'une exposition.$pTuileries"),
        piece("5", "Tableaux d'une exposition;$oarranged", "700 1#$aRavel, Maurice,$earranger"),
    )
    return catalogue.work_on("1")["parent"]["id"], catalogue.work_on("3")["parent"]["id"]


def test_a_merge_moves_everything_and_merges_matching_parts(editor, catalogue, suites):
    keep, remove = suites
    gnome = catalogue.work_on("3")["id"]
    editor.update("Work", remove, genres=["Suites"])
    assert editor.do("mergeWorks", keep=keep, remove=remove) == keep
    work = catalogue.work(remove)
    assert (work["id"], work["title"], work["genres"]) == (keep, "Kartinki s vystavki", ["Suites"])
    assert work["variantTitles"] == ["Tableaux d'une exposition"]
    assert sorted(titles(work["parts"])) == ["Bydlo", "Gnomus", "Tuileries"]
    assert catalogue.work(gnome)["id"] == catalogue.work_on("1")["id"] == catalogue.work_on("3")["id"]
    assert catalogue.work_on("5")["sources"]["nodes"][0]["id"] == keep
    assert any(f"/{remove}>" in triple and "owl#sameAs" in triple for triple in editor.triples())


def test_edits_merges_and_rejections_stand_after_changed_records_are_loaded(editor, catalogue, suites):
    keep, remove = suites
    catalogue.load(performance("6", "Richter, Svjatoslav"), performance("7", "Rikhter, Teofil"))
    pianist, bydlo, tuileries = (
        performer(catalogue, "6")["id"],
        catalogue.work_on("2")["id"],
        catalogue.work_on("4")["id"],
    )
    doubt = proposal(SuggestionKind.SAME_WORK, bydlo, tuileries, 0.6)
    catalogue.store.write("loader", "Match", lambda unit: suggest(unit, [doubt]))
    editor.update("Work", bydlo, title="Bydło", key="G-sharp minor")
    editor.do("mergeWorks", keep=keep, remove=remove)
    editor.do("mergeContributors", keep=pianist, remove=performer(catalogue, "7")["id"])
    editor.do("rejectSuggestion", id=doubt.id)
    report = catalogue.load(
        piece("2", "Kartinki s vystavki.$pBydlo", REVISED),
        piece("3", "Tableaux d'une exposition.$pGnomus", REVISED),
        piece("4", "Tableaux d'une exposition.$pTuileries", REVISED),
        performance("7", "Rikhter, Teofil", REVISED),
        *(piece(f"new {number}", "Tableaux d'une exposition.$pLimoges") for number in range(4)),
    )
    catalogue.store.write("loader", "Match", lambda unit: suggest(unit, [doubt]))
    assert (report.updated, report.created) == (4, 4)
    work = catalogue.work(keep)
    assert (work["title"], work["variantTitles"]) == ("Kartinki s vystavki", ["Tableaux d'une exposition"])
    assert sorted(titles(work["parts"])) == ["Bydło", "Gnomus", "Limoges", "Tuileries"]
    assert catalogue.work_on("2")["key"] == "G-sharp minor"
    assert catalogue.work_on("3")["id"] == catalogue.work_on("1")["id"]
    assert performer(catalogue, "7")["id"] == pianist
    assert performer(catalogue, "7")["variantNames"] == ["Rikhter, Teofil"]
    assert doubt.id not in str(catalogue.ask(QUEUE))


def test_a_merge_that_would_break_a_rule_is_refused_with_its_code(editor):
    a, b, c, d, e = (editor.create("Work", title=title) for title in "ABCDE")
    editor.do("linkDerivative", source=a, derivative=b)
    editor.do("linkDerivative", source=b, derivative=c)
    problem = editor.refused("mergeWorks", keep=a, remove=c)
    assert (problem["code"], problem["works"]) == ("CYCLE", [{"id": c}, {"id": b}, {"id": a}])
    editor.do("linkPart", whole=a, part=d)
    editor.do("linkPart", whole=b, part=e)
    assert editor.refused("mergeWorks", keep=d, remove=a)["code"] == "CYCLE"
    assert editor.refused("mergeWorks", keep=d, remove=e)["code"] == "SECOND_PARENT"
    assert editor.refused("mergeWorks", keep=d, remove=d)["code"] == "INVALID"
    assert editor.refused("mergeWorks", keep=d, remove="w0")["fields"] == ["remove"]


def test_parts_with_one_title_are_matched_only_where_nothing_tells_them_apart(editor, catalogue):
    wholes = [editor.create("Work", title=title) for title in ("Sonata", "Sonate")]
    for whole, keys in zip(wholes, (("C major", "G major"), ("G major", "D major")), strict=True):
        for key in keys:
            editor.do("linkPart", whole=whole, part=editor.create("Work", title="Allegro", key=key))
    editor.do("mergeWorks", keep=wholes[0], remove=wholes[1])
    parts = editor.read("Work", wholes[0], "parts { nodes { key } }")["parts"]["nodes"]
    assert [part["key"] for part in parts] == ["C major", "G major", "D major"]


def test_sections_are_merged_and_stay_bound(editor):
    keep = editor.create("Work", title="Trio", sections=["Allegro", "Adagio"])
    remove = editor.create("Work", title="Trio", sections=["adagio", "Finale"], key="E-flat major")
    container = editor.create("Container", title="Trios")
    media = editor.create("Media", container=container)
    spans = [
        {"media": media, "section": one["id"]} for one in editor.read("Work", remove, "structure { id }")["structure"]
    ]
    holding = editor.create("Instantiation", work=remove, container=container, bindings=spans)
    editor.do("mergeWorks", keep=keep, remove=remove)
    assert editor.read("Work", keep, "key structure { label }") == {
        "key": "E-flat major",
        "structure": [{"label": label} for label in ("Allegro", "Adagio", "Finale")],
    }
    bindings = editor.read("Instantiation", holding, "bindings { section { label } }")["bindings"]
    assert [binding["section"]["label"] for binding in bindings] == ["Adagio", "Finale"]
    assert editor.refused("updateWork", id=remove, version=1, input={"title": "T"})["code"] == "CONFLICT"


def test_a_work_that_only_an_edit_keeps_brings_its_description(editor, catalogue):
    catalogue.load(piece("1", "Gopak"))
    remove, keep = catalogue.work_on("1")["id"], editor.create("Work", title="Hopak")
    editor.update("Work", remove, key="G major")
    editor.do("unloadSource", source="local")
    editor.do("mergeWorks", keep=keep, remove=remove)
    work = catalogue.work(keep)
    assert (work["key"], credits(work["creators"])) == ("G major", [("Zorin, Modest", "composer")])


def test_a_contributor_whose_credit_was_removed_can_still_be_merged(editor, catalogue):
    catalogue.load(performance("1", "Richter, Svjatoslav"), performance("2", "Gilels, Emil"))
    keep, remove = performer(catalogue, "1")["id"], performer(catalogue, "2")["id"]
    editor.update("Instantiation", catalogue.holdings("2")[0]["id"], performers=[])
    editor.do("mergeContributors", keep=keep, remove=remove)
    assert editor.read("Contributor", remove, "uri")["uri"] == f"{BASE_URL}/contributors/{keep}"


def test_a_split_takes_the_records_parts_along_and_outlasts_a_reload(editor, catalogue):
    headings = {"1": "Gopak.$pIntrada", "2": "Gopak.$pIntrada", "3": "Gopak.$pCoda", "4": "Gopak"}
    catalogue.load(*(piece(number, heading) for number, heading in headings.items()))
    old = catalogue.work_on("4")["id"]
    chosen = [catalogue.holdings(number)[0]["id"] for number in "23"]
    new = editor.do("splitWork", id=old, instantiations=chosen, input={"title": "Gopak (1880)"})
    for more in ((), (REVISED,)):
        catalogue.load(*(piece(number, heading, *more) for number, heading in headings.items()))
        assert [catalogue.work_on(number)["parent"]["id"] for number in "123"] == [old, new, new]
        assert titles(catalogue.work(old)["parts"]) == ["Intrada"]
        assert catalogue.work_on("3")["uniformTitle"] == "Gopak (1880). Coda"
        assert [catalogue.holdings(number)[0]["id"] for number in "23"] == chosen
    assert (
        "Nothing would be left"
        in editor.refused("splitWork", id=catalogue.work_on("3")["id"], instantiations=chosen[1:])["message"]
    )
    assert editor.refused("splitWork", id=old, instantiations=chosen[:1])["fields"] == ["instantiations.0"]


def test_a_split_of_merged_works_takes_its_heading_back(editor, catalogue):
    catalogue.load(piece("1", "Gopak"), piece("2", "Duma"))
    keep = editor.do("mergeWorks", keep=catalogue.work_on("1")["id"], remove=catalogue.work_on("2")["id"])
    new = editor.do("splitWork", id=keep, instantiations=[catalogue.holdings("2")[0]["id"]])
    catalogue.load(piece("3", "Duma"))
    assert (catalogue.work_on("3")["id"], catalogue.work(new)["title"]) == (new, "Duma")
    assert catalogue.work(keep)["variantTitles"] == []


def test_namesakes_are_split_for_good(editor, catalogue):
    straub = "100 1#$aStraub, Johann"
    both = (
        "245 00$aWaltzes",
        "700 12$aStraub, Johann.$tLoreley-Rhein-Klänge",
        "700 12$aStraub, Johann.$tWiener Blut",
    )

    def records(*more):
        return (
            piece("1", "Radetzky-Marsch", *more, creator=straub),
            piece("2", "Fledermaus.$pOuvertüre", *more, creator=straub),
            marc("3", *both, *more),
        )

    catalogue.load(*records())
    father = catalogue.work_on("1")["creators"][0]["contributor"]["id"]
    chosen = [catalogue.work_on("2")["parent"]["id"], catalogue.works_on("3")[1]["id"]]
    son = editor.do("splitContributor", id=father, credits=chosen, input={"dates": "1825-1899"})
    for more in ((), (REVISED,)):
        catalogue.load(*records(*more))
        works = [work for number in "123" for work in catalogue.works_on(number)]
        assert [[one["contributor"]["id"] for one in work["creators"]] for work in works] == [
            [father],
            [son],
            [father],
            [son],
        ]
    assert credits(works[1]["creators"]) == [("Straub, Johann", "composer")]
    assert works[1]["creators"][0]["contributor"]["dates"] == "1825-1899"


def test_the_queue_is_best_first_and_decisions_are_remembered(editor, catalogue):
    a, b, c, d = (editor.create("Work", title=title) for title in "ABCD")
    editor.do("linkPart", whole=a, part=d)
    proposals = [
        proposal(SuggestionKind.DERIVED_FROM, c, b, 0.7),
        proposal(SuggestionKind.SAME_WORK, a, b, 0.9, [Reason("key", -0.1), Reason("title", 0.8)]),
        proposal(SuggestionKind.PART_OF, d, a, 0.5),
        proposal(SuggestionKind.SAME_WORK, b, d, 0.5),
    ]
    derived, same, part, other = (
        one.id for one in catalogue.store.write("loader", "Match", lambda unit: suggest(unit, proposals))
    )
    page = catalogue.ask(QUEUE)
    assert (page["totalCount"], [one["id"] for one in page["nodes"]]) == (4, [same, derived])
    assert page["nodes"][0]["reasons"] == [{"name": "title"}, {"name": "key"}]
    rest = catalogue.ask(QUEUE, after=page["pageInfo"]["endCursor"])
    assert ([one["id"] for one in rest["nodes"]], rest["pageInfo"]["hasNextPage"]) == (sorted([part, other]), False)
    editor.do("rejectSuggestion", id=other)
    editor.do("rejectSuggestion", id=part)
    assert catalogue.work(d)["parent"] is None
    editor.do("acceptSuggestion", id=same, keep=a)
    assert editor.refused("rejectSuggestion", id=same)["code"] == "CONFLICT"
    editor.do("acceptSuggestion", id=derived)
    assert catalogue.work(c)["sources"]["nodes"][0]["id"] == catalogue.work(b)["id"] == a
    catalogue.store.write(
        "loader", "Match", lambda unit: suggest(unit, [proposal(SuggestionKind.SAME_WORK, d, a, 0.8)])
    )
    assert catalogue.ask(QUEUE)["totalCount"] == 0
    assert [one["decidedBy"] for one in catalogue.ask(QUEUE, decision="ACCEPTED")["nodes"]] == ["Tester"] * 2


@pytest.mark.parametrize("kind", [*NODE_TYPES, Record])
def test_a_merge_knows_every_field_that_holds_a_link(kind):
    assert {field.name for field in LINK_FIELDS[kind]} <= set(mentioning_fields(kind))

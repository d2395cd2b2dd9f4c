"""A draft is hidden from the public, and so is whatever cannot stand without it."""

from opusgraph.graph.log.snapshot import Snapshot
from opusgraph.graph.read.counts import summarise
from opusgraph.graph.write.drafts import spread
from opusgraph.schema.entities import Work
from support import record, titles
from support.drafts import publicly, set_status

SONG = """
    100 1#$aSchubert, Franz,$d1797-1828
    240 10$aWinterreise.$pLindenbaum
    245 10$aDer Lindenbaum
    856 40$uhttps://files.example.org/linde.pdf
"""
ARRANGED = SONG.replace("$pLindenbaum", "$pLindenbaum;$oarranged") + "    700 1#$aLiszt, Franz,$earranger"
LISTS = ("works", "instantiations", "containers", "mediaFiles", "contributors")


def public_counts(catalogue):
    lists = [publicly(catalogue, f"{{ {name} {{ totalCount nodes {{ id }} }} }}") for name in LISTS]
    assert [one["totalCount"] for one in lists] == [len(one["nodes"]) for one in lists]
    return [one["totalCount"] for one in lists]


def test_a_draft_whole_hides_its_parts_their_arrangements_and_instantiations(catalogue):
    catalogue.load(record("1", SONG), record("2", ARRANGED))
    cycle = catalogue.work_on("1")["parent"]["id"]
    assert public_counts(catalogue) == [3, 2, 2, 2, 2]
    set_status(catalogue, cycle, "DRAFT")
    assert public_counts(catalogue) == [0, 0, 2, 2, 2]
    assert catalogue.count("works") == 3
    catalogue.load(record("3", SONG.replace("Lindenbaum", "Post")))
    assert public_counts(catalogue) == [0, 0, 3, 3, 2]
    set_status(catalogue, cycle, "PUBLISHED")
    assert public_counts(catalogue) == [4, 3, 3, 3, 2]


def test_a_draft_container_hides_its_files_and_stays_a_draft_through_a_reload(catalogue):
    catalogue.load(record("1", SONG))
    set_status(catalogue, catalogue.container("1")["id"], "DRAFT")
    catalogue.load(record("1", SONG + "    260 ##$bPeters"))
    assert public_counts(catalogue) == [2, 0, 0, 0, 1]
    assert publicly(catalogue, '{ containerByRecord(controlNumber: "1") { id } }') is None


def test_links_to_a_draft_are_left_out(catalogue):
    theme, draft, variations = (catalogue.create(title) for title in ("Theme", "Secret", "Variations"))
    catalogue.mutate("linkDerivative", source=theme, derivative=draft)
    catalogue.mutate("linkDerivative", source=theme, derivative=variations)
    catalogue.mutate("linkDerivative", source=draft, derivative=variations)
    set_status(catalogue, draft, "DRAFT")
    query = """query ($id: ID!) { work(id: $id) {
        sources { totalCount nodes { title } }
        derivatives { totalCount nodes { title sources { totalCount } } }
        history { nodes { summary records { ... on Work { title } } differences { before after } } }
    } }"""
    answers = [publicly(catalogue, query, id=id) for id in (theme, draft, variations)]
    assert "Secret" not in str(answers)
    assert answers[0]["derivatives"] == {
        "totalCount": 1,
        "nodes": [{"title": "Variations", "sources": {"totalCount": 1}}],
    }
    assert answers[1] is None
    assert titles(answers[2]["sources"]) == ["Theme"]
    with catalogue.store.read(public=True) as reader:
        assert (summarise(reader).works, summarise(reader).derivative_links) == (2, 1)
        snapshot = Snapshot(reader, page_size=1)
        set_status(catalogue, draft, "PUBLISHED")
        set_status(catalogue, theme, "DRAFT")
        assert {work.id: work.sources for work in snapshot.entities(Work)} == {theme: (), variations: (theme,)}


def test_nodes_that_stand_on_each_other_are_hidden_only_by_a_draft():
    footings = [("a", ["b"]), ("b", ["a", "c"]), ("d", [])]
    assert spread([], footings) == set()
    assert spread(["c"], footings) == {"a", "b", "c"}


def test_the_evidence_for_a_public_work_does_not_quote_a_draft_source(catalogue):
    fields = "100 1#$aLiszt, Franz.\n240 10$aRéminiscences\n700 1#$iParaphrase of (work):$aBellini, Vincenzo.$tNorma"
    catalogue.load(record("1", fields))
    work, query = catalogue.work_on("1"), "query ($id: ID!) { work(id: $id) { evidence { description } } }"
    assert "Norma" in str(publicly(catalogue, query, id=work["id"]))
    catalogue.ask(
        f'mutation {{ setStatus(id: "{work["sources"]["nodes"][0]["id"]}", status: DRAFT) {{ __typename }} }}'
    )
    assert "Norma" not in str(publicly(catalogue, query, id=work["id"]))

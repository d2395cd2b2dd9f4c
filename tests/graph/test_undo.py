"""History, undo and unloading."""

import pytest

from opusgraph.graph.migrations.history_backfill import backfill_revisions
from opusgraph.loaders.pipeline import LoadOptions, reload
from opusgraph.loaders.report import Report
from support import authority, titles
from support.editor import Editor, marc

HISTORY = """history(first: 2, after: %s) {
  totalCount pageInfo { endCursor }
  nodes { id author summary time differences { field before after } undoneBy { id } undoes { id } }
}"""
CHOPIN = "100 1#$aChopin, Frédéric,$d1810-1849"
REVISED = "260 ##$bPeters"


def piece(number, heading, *more):
    return marc(number, CHOPIN, f"240 10$a{heading}", f"245 10$a{heading}", *more)


def changes(problem):
    return [change["id"] for change in problem["changes"]]


@pytest.fixture
def editor(catalogue):
    return Editor(catalogue)


def test_a_record_shows_who_changed_what_and_not_each_load_that_names_it(editor, catalogue):
    catalogue.load(piece("1", "Cloudscape"), author="Loader")
    work = catalogue.work_on("1")["id"]
    editor.update("Work", work, title="Cloudscape, op. 57", genres=["Lullabies"])
    catalogue.load(piece("2", "Cloudscape"))
    editor.do("linkDerivative", source=editor.create("Work", title="Folk tune"), derivative=work, kind="VARIATIONS")
    history = editor.read("Work", work, HISTORY % "null")["history"]
    link, edit = history["nodes"]
    assert (history["totalCount"], link["id"], link["author"]) == (3, editor.change, "Tester")
    assert link["summary"] == "Link a derivative: “Folk tune”, “Cloudscape, op. 57”"
    assert link["differences"] == [
        {"field": "sources", "before": [], "after": ["Folk tune"]},
        {"field": "derivations", "before": [], "after": ["Folk tune (variations)"]},
    ]
    assert edit["differences"] == [
        {"field": "title", "before": ["Cloudscape"], "after": ["Cloudscape, op. 57"]},
        {"field": "genres", "before": [], "after": ["Lullabies"]},
    ]
    (load,) = editor.read("Work", work, HISTORY % f'"{history["pageInfo"]["endCursor"]}"')["history"]["nodes"]
    assert (load["author"], load["differences"]) == ("Loader", [])


def test_histories_cost_the_same_statements_however_many_there_are(editor, catalogue):
    query = "{ works { nodes { history { nodes { summary differences { field } undoneBy { id } records { id } } } } } }"
    counts = []
    for titles_ in ("A", "BCDE"):
        for title in titles_:
            editor.update("Work", editor.create("Work", title=title), key="C major")
        counts.append(catalogue.run(query).statements)
    assert counts[0] == counts[1]


def test_the_log_lists_every_change_newest_first(editor, catalogue):
    for title in "ABC":
        editor.create("Work", title=title)
    query = """query ($after: String) {
      changes(first: 2, after: $after) { nodes { id } pageInfo { endCursor hasNextPage } }
    }"""
    first = catalogue.ask(query)
    rest = catalogue.ask(query, after=first["pageInfo"]["endCursor"])
    assert [one["id"] for page in (first, rest) for one in page["nodes"]] == ["3", "2", "1"]
    assert [page["pageInfo"]["hasNextPage"] for page in (first, rest)] == [True, False]


def test_an_undone_merge_gives_both_works_back_and_can_be_redone(editor, catalogue):
    catalogue.load(piece("1", "Cloudscape"), piece("2", "Souvenir de Paganini"))
    keep, remove, triples = catalogue.work_on("1")["id"], catalogue.work_on("2")["id"], editor.triples()
    editor.do("mergeWorks", keep=keep, remove=remove)
    merge, merged = editor.change, editor.triples()
    editor.undo()
    undo = editor.change
    assert editor.triples() == triples != merged
    newest, undone = editor.read("Work", remove, HISTORY % "null")["history"]["nodes"]
    assert (newest["undoes"], undone["summary"][:4]) == ({"id": merge}, "Load")
    assert f"undone already, by change {undo} by Tester" in editor.refused("undo", change=merge)["message"]
    editor.undo(undo)
    assert editor.triples() == merged
    editor.undo(merge)
    catalogue.load(piece("2", "Souvenir de Paganini", REVISED))
    assert catalogue.work_on("2")["id"] == remove


def test_later_changes_that_depend_on_one_are_named_and_others_are_kept(editor, catalogue):
    work = editor.create("Work", title="Ballade")
    creation = editor.change
    editor.update("Work", work, title="Ballade no. 1")
    first = editor.change
    editor.update("Work", work, key="G minor")
    unrelated = editor.change
    editor.update("Work", work, title="Ballade no. 2")
    second = editor.change
    problem = editor.refused("undo", change=first)
    assert (problem["code"], changes(problem)) == ("CONFLICT", [second])
    assert f"change {second} by Tester (Edit a work: “Ballade no. 2”)" in problem["message"]
    editor.undo(second)
    editor.undo(first)
    assert editor.read("Work", work, "title key") == {"title": "Ballade", "key": "G minor"}
    assert changes(editor.refused("undo", change=creation)) == [unrelated]
    editor.undo(unrelated)
    editor.undo(creation)
    assert catalogue.count("works") == 0
    assert [editor.refused("undo", change=id)["code"] for id in ("999", "x", "9" * 30)] == ["NOT_FOUND"] * 3


def test_an_undo_keeps_the_rules(editor):
    a, b = editor.create("Work", title="A"), editor.create("Work", title="B")
    creation = editor.change
    editor.do("linkDerivative", source=b, derivative=a)
    assert changes(editor.refused("undo", change=creation)) == [editor.change]
    editor.do("unlinkDerivative", source=b, derivative=a)
    unlinking = editor.change
    editor.do("linkDerivative", source=a, derivative=b)
    problem = editor.refused("undo", change=unlinking)
    assert (problem["code"], changes(problem)) == ("CYCLE", [editor.change])
    editor.undo()
    editor.do("deleteWork", id=b)
    assert changes(editor.refused("undo", change=unlinking)) == [editor.change]
    editor.undo()
    editor.undo(unlinking)
    assert titles(editor.read("Work", a, "sources { nodes { title } }")["sources"]) == ["B"]


@pytest.mark.parametrize(("heading", "depends"), [("Cloudscape", False), ("Souvenir de Paganini", True)])
def test_a_load_depends_on_a_merge_only_if_it_went_through_it(editor, catalogue, heading, depends):
    catalogue.load(piece("1", "Cloudscape"), piece("2", "Souvenir de Paganini"))
    keep = editor.do("mergeWorks", keep=catalogue.work_on("1")["id"], remove=catalogue.work_on("2")["id"])
    catalogue.load(piece("3", heading))
    problem = editor.attempt("undo", change=editor.change)["problem"]
    assert [change["summary"][:4] for change in problem["changes"]] == ["Load"] if depends else problem is None
    assert catalogue.work(keep)["instantiations"]["totalCount"] == (3 if depends else 2)


def test_a_load_can_be_undone(editor, catalogue):
    catalogue.load(piece("1", "Cloudscape"))
    triples, load = editor.triples(), catalogue.sequence() + 1
    catalogue.load(piece("1", "Cloudscape", REVISED), piece("2", "Souvenir de Paganini"))
    editor.undo(str(load))
    assert editor.triples() == triples
    assert catalogue.load(piece("1", "Cloudscape", REVISED)).updated == 1


def test_unloading_leaves_other_sources_and_edits_and_can_be_undone(editor, catalogue):
    catalogue.load(piece("1", "Cloudscape"), source="ours")
    catalogue.load(piece("1", "Cloudscape"), piece("2", "Souvenir de Paganini"), piece("3", "Bolero"), source="theirs")
    edited = catalogue.container("3")["id"]
    editor.update("Container", edited, year=1834)
    triples = editor.triples()
    payload = editor.attempt("unloadSource", source="theirs")
    assert (payload["recordCount"], payload["kept"]) == (3, [{"id": edited}])
    assert titles(catalogue.ask("{ works { nodes { title } } }")) == ["Cloudscape"]
    assert catalogue.ask("{ recordSources { name recordCount } }") == [
        {"name": "ours", "recordCount": 1},
        {"name": "theirs", "recordCount": 0},
    ]
    assert "The sources are: ours; theirs." in editor.refused("unloadSource", source="yours")["message"]
    assert editor.refused("unloadRecord", source="ours", controlNumber="2")["fields"] == ["controlNumber"]
    (unloading,) = payload["changes"]
    load = str(catalogue.sequence() + 1)
    assert catalogue.load(piece("2", "Souvenir de Paganini"), source="theirs").created == 1
    assert changes(editor.refused("undo", change=unloading["id"])) == [load]
    editor.undo(load)
    editor.undo(unloading["id"])
    assert editor.triples() == triples


def test_edits_stand_when_an_unloaded_record_is_loaded_again(editor, catalogue):
    catalogue.load(piece("1", "Cloudscape"))
    container, holding = catalogue.container("1")["id"], catalogue.holdings("1")[0]["id"]
    editor.update("Instantiation", holding, partial=True)
    editor.do("unloadSource", source="local")
    catalogue.load(piece("1", "Cloudscape"))
    assert (catalogue.count("containers"), catalogue.container("1")["id"]) == (1, container)
    assert [(one["id"], one["partial"]) for one in catalogue.holdings("1")] == [(holding, True)]


def test_unloading_an_authority_record_frees_the_headings_that_it_joined(editor, catalogue):
    catalogue.load(piece("1", "Cloudscape"), piece("2", "Wolkenbild"))
    catalogue.load(authority("a1", f"{CHOPIN}.$tCloudscape\n400{CHOPIN[3:]}.$tWolkenbild"), source="names")
    assert catalogue.count("works") == 1
    triples = editor.triples()
    payload = editor.attempt("unloadRecord", source="names", controlNumber="a1")
    assert catalogue.count("works") == 2
    for change in payload["changes"]:
        editor.undo(change["id"])
    assert editor.triples() == triples


def test_the_commands_unload_and_undo(catalogue):
    catalogue.load(piece("1", "Cloudscape"), piece("2", "Souvenir de Paganini"))
    change = catalogue.sequence() + 1
    result = catalogue.command("unload", "local", "2")
    assert result.stdout == f"Unloaded 1 record.\nTo take it back: opusgraph undo {change}\n"
    assert catalogue.count("containers") == 1
    assert catalogue.command("undo", change).stdout == f"Undid change {change}.\n"
    assert catalogue.count("containers") == 2


STAMPS = "created: 't', changed: 't', version: 1"  # without them, a node is not the catalogue's


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        ("MATCH (w:Work) SET w.status = 'draft'", "but the public can see it"),
        ("MATCH (c:Container) SET c.hidden = true", "though it hangs on no draft"),
        ("MATCH (w:Work) CREATE (w)-[:VERSION_OF]->(w)", "is among its own versions"),
        ("MATCH (w:Work) CREATE (:Tombstone {id: w.id})", "has a tombstone too"),
        ("CREATE (:Tombstone {id: 'w1', successor: 'w2'}), (:Tombstone {id: 'w2', successor: 'w1'})", "to nothing"),
        (f"CREATE (:Alias {{id: 'a1', identity: 'x', node: 'w1', {STAMPS}}})", "which never existed"),
        (
            f"CREATE (:Suggestion {{id: 'g1', identity: 'x', kind: 'part of', subject: 'w1', target: 'w2', {STAMPS}}})",
            "mentions w1",
        ),
        ("MATCH ()-[e:BOUND_TO]->() SET e.section = 's1'", "no section of its work"),
        ("MATCH ()-[e:NAMES]->() DELETE e", "names other works"),
        ("MATCH (w:Work) SET w.revisions = [5, 1]", "out of order"),
    ],
)
def test_check_finds_damage_to_peoples_work(catalogue, damage, fault):
    catalogue.load(piece("1", "Cloudscape", "856 40$uhttps://files.example.org/berceuse.pdf"))
    catalogue.cypher(damage)
    assert fault in "\n".join(catalogue.faults())
    catalogue.empty()


def test_histories_are_rebuilt_from_the_log_of_format_1(editor, catalogue):
    catalogue.load(piece("1", "Cloudscape"))
    work = catalogue.work_on("1")["id"]
    editor.update("Work", work, key="D-flat major")
    catalogue.load(piece("2", "Cloudscape"))
    history = editor.read("Work", work, HISTORY % "null")
    catalogue.cypher("MATCH (n) REMOVE n.revisions")
    assert editor.read("Work", work, HISTORY % "null") != history
    catalogue.store.connection.transact(backfill_revisions)
    assert editor.read("Work", work, HISTORY % "null") == history


def test_an_undo_leaves_no_binding_without_its_section(editor):
    work, container = editor.create("Work", title="Trio"), editor.create("Container", title="Trios")
    media = editor.create("Media", container=container)
    editor.do("setStructure", work=work, sections=[{"label": "Allegro"}])
    structuring, section = editor.change, editor.read("Work", work, "structure { id }")["structure"][0]["id"]
    bindings = [{"media": media, "section": section}]
    holding = editor.create("Instantiation", work=work, container=container, bindings=bindings)
    assert changes(editor.refused("undo", change=structuring)) == [editor.change]
    editor.update("Instantiation", holding, bindings=[])
    unbinding = editor.change
    editor.undo(structuring)
    assert changes(editor.refused("undo", change=unbinding)) == [editor.change]


def test_a_reload_stands_in_the_way_of_undoing_a_merge_only_if_it_changed_something(editor, catalogue):
    def reloaded():
        before = catalogue.sequence()
        reload(catalogue.store, Report(), LoadOptions())
        return catalogue.sequence() - before

    catalogue.load(piece("1", "Cloudscape", "505 0#$aDawn -- Dusk"), piece("2", "Seascape", "505 0#$aEbb -- Flow"))
    catalogue.load(marc("3", *(f"700 12$aField, John.$t{title}" for title in ("Midi", "Minuit"))))
    rdf, wholes = editor.triples(), [catalogue.works_on(number)[0] for number in "12"]
    keep, remove = ((work["parent"] or work)["id"] for work in wholes)
    editor.do("mergeWorks", keep=keep, remove=remove)
    assert reloaded() == 0
    editor.undo()

    keep, remove = (work["id"] for work in catalogue.works_on("3"))
    editor.do("mergeWorks", keep=keep, remove=remove)
    merge = editor.change
    assert reloaded() == 1 and len(catalogue.holdings("3")) == 1
    (later,) = changes(editor.refused("undo", change=merge))
    editor.undo(later)
    editor.undo(merge)
    assert editor.triples() == rdf

"""The index follows the graph, keeps drafts to editors, and mends itself."""

import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from opusgraph.api.graphql.requests import Operation, bearer, execute
from opusgraph.graph.log import following
from opusgraph.graph.store import open_store
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.pipeline import load_bytes
from opusgraph.search.index import index_files, outline_queue, outline_reading, second_half, text_index
from opusgraph.search.index.outline_queue import OutlineQueue
from opusgraph.search.index.text_index import FOLDER, TextIndex
from support import BASE_URL, record

# The repertoire would put Richard's Siegfried into the Ring.
ARIA = """
    100 1#$aWagner, Rudolf,$ecomposer.
    240 10$aSiegfried.$pNothung
    245 10$aRecital
    700 1#$aMelchior, Lauritz,$eperformer.
"""
EVERY_LIST = """query ($text: String!) {
  search(query: $text) { totalCount facets { creators { label } } }
  searchContainers(query: $text) { totalCount }
  searchContributors(query: $text) { totalCount }
  suggest(text: $text) { label detail }
  byWork: find(query: {work: $text}) { holdings { totalCount } }
  byCreator: find(query: {creator: $text, selectAll: [WORK]}) { holdings { totalCount } }
}"""


def found(catalogue, text):
    hits = catalogue.ask("query ($text: String!) { search(query: $text) { nodes { work { title } } } }", text=text)
    return [hit["work"]["title"] for hit in hits["nodes"]]


def containers(catalogue, text):
    query = "query ($text: String!) { searchContainers(query: $text) { totalCount } }"
    return catalogue.ask(query, text=text)["totalCount"]


def in_public(catalogue, query, **variables):
    response = execute(catalogue.store, BASE_URL, Operation(query, variables), bearer(None)).response
    assert "errors" not in response
    return response["data"]


def change(catalogue, mutation):
    assert catalogue.ask(f"mutation {{ {mutation} {{ problem {{ message }} }} }}")["problem"] is None


def update(catalogue, kind, id, changes):
    version = catalogue.ask(f'{{ node(id: "{id}") {{ version }} }}')["version"]
    change(catalogue, f'update{kind}(id: "{id}", version: {version}, input: {{ {changes} }})')


def builds(catalogue):
    return list((catalogue.settings.data / FOLDER).iterdir())


@pytest.fixture
def aria(catalogue):
    catalogue.load(record("1", ARIA))
    assert found(catalogue, "siegfried nothung") == ["Nothung"]
    return catalogue.work_on("1")


def test_renaming_an_opera_changes_what_its_arias_match(catalogue, aria):
    before = builds(catalogue)
    update(catalogue, "Work", aria["parent"]["id"], 'title: "Young hero", variantTitles: []')
    assert (found(catalogue, "siegfried nothung"), found(catalogue, "hero nothung")) == ([], ["Nothung"])
    assert (containers(catalogue, "siegfried"), containers(catalogue, "hero melchior")) == (0, 1)
    assert builds(catalogue) == before, "It was updated, and not rebuilt."


def test_names_links_and_new_versions_of_records_are_followed(catalogue, aria):
    update(catalogue, "Contributor", aria["creators"][0]["contributor"]["id"], 'variantNames: ["Vagner, Rikhard"]')
    assert found(catalogue, "vagner") == ["Siegfried"]
    catalogue.mutate("linkPart", whole=catalogue.create("Ring cycle"), part=aria["parent"]["id"])
    assert (found(catalogue, "ring"), found(catalogue, "ring nothung")) == (["Ring cycle"], ["Nothung"])
    catalogue.load(record("1", ARIA.replace("Melchior, Lauritz", "Windgassen, Wolfgang")))
    assert (containers(catalogue, "melchior"), containers(catalogue, "windgassen")) == (0, 1)
    catalogue.load(record("1", ARIA, status="d"))
    assert (found(catalogue, "nothung"), containers(catalogue, "recital")) == ([], 0)


def test_a_ring_that_folding_would_hide_is_shown_whole(catalogue):
    theme, variations = (catalogue.create(title, instrumentation=["zither"]) for title in ("Theme", "Variations"))
    catalogue.mutate("linkPart", whole=variations, part=theme)
    assert found(catalogue, "zither") == ["Variations"]
    catalogue.mutate("linkDerivative", source=theme, derivative=variations)
    assert sorted(found(catalogue, "zither")) == ["Theme", "Variations"]


def test_sections_that_matched_are_shown(catalogue):
    catalogue.create("Water music", sections=["Overture", "Hornpipe"])
    hits = catalogue.ask('{ search(query: "water hornpipe") { nodes { matchedSections { label } } } }')
    assert hits["nodes"] == [{"matchedSections": [{"label": "Hornpipe"}]}]


@pytest.mark.parametrize(("word", "slip"), [("siegfried", "siegfreid"), ("wagner", "wagnre")])
def test_the_public_learns_nothing_of_a_draft(catalogue, aria, word, slip):
    id = aria["parent"]["id"] if word == "siegfried" else aria["creators"][0]["contributor"]["id"]
    published = in_public(catalogue, EVERY_LIST, text=word)
    change(catalogue, f'setStatus(id: "{id}", status: DRAFT)')
    assert in_public(catalogue, EVERY_LIST, text=word) == in_public(catalogue, EVERY_LIST, text="unheard") != published
    rest = in_public(catalogue, f'{{ search(query: "{slip}") {{ correction }} browseCreators {{ totalCount }} }}')
    assert rest == {"search": {"correction": None}, "browseCreators": {"totalCount": 0}}
    assert "Wagner" not in str(in_public(catalogue, EVERY_LIST, text="nothung"))
    assert catalogue.run(EVERY_LIST, text=word).response["data"] == published
    assert catalogue.ask("{ browseRecords(status: DRAFT) { nodes { id } } }")["nodes"] == [{"id": id}]
    change(catalogue, f'setStatus(id: "{id}", status: PUBLISHED)')
    assert in_public(catalogue, EVERY_LIST, text=word) == published


def test_records_are_listed_by_their_times(catalogue):
    ids = [catalogue.create(title) for title in "ABC"]
    for id, created, changed in zip(ids, (2001, 2002, 2003), (2013, 2012, 2011), strict=True):
        times = {"created": f"{created}-01-01T00:00:00Z", "changed": f"{changed}-01-01T00:00:00Z"}
        catalogue.cypher("MATCH (n:Work {id: $id}) SET n.created = $created, n.changed = $changed", id=id, **times)

    def listed(arguments):
        nodes = catalogue.ask(f"{{ browseRecords({arguments}) {{ nodes {{ ... on Work {{ title }} }} }} }}")["nodes"]
        return "".join(node["title"] for node in nodes)

    assert [listed("type: WORK"), listed("by: CREATED"), listed("oldestFirst: true")] == ["ABC", "CBA", "CBA"]
    assert listed('by: CREATED, since: "2002-01-01T00:00:00Z"') == "CB"
    assert listed('since: "2011-06-01T00:00:00", until: "2012-01-01T01:00:00+01:00"') == "B"


def test_the_writes_and_rebuilds_of_other_processes_are_seen(catalogue, aria, tmp_path):
    (tmp_path / "more.mrk").write_text(record("2", ARIA.replace("Nothung", "Moostanz")))
    assert catalogue.command("load", tmp_path / "more.mrk").returncode == 0
    assert found(catalogue, "moostanz") == ["Moostanz"]
    before = builds(catalogue)
    assert catalogue.command("reindex").stdout == "Indexed 3 works, 2 containers and 2 contributors.\n"
    rebuilt = builds(catalogue)
    assert (found(catalogue, "moostanz"), builds(catalogue), len(rebuilt)) == (["Moostanz"], rebuilt, 1)
    assert rebuilt != before


def test_writers_and_searchers_at_once_each_see_their_own_writes(catalogue):
    def write_and_find(number):
        catalogue.create(f"Canon {number}")
        return found(catalogue, f"canon {number}")

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(write_and_find, range(12))) == [[f"Canon {number}"] for number in range(12)]


@pytest.fixture
def loader(catalogue):
    """A store of its own, as another process has."""
    with open_store(catalogue.settings) as store:
        yield store


def load_aria(store, number, title):
    load_bytes(store, "aria.mrk", record(number, ARIA.replace("Nothung", title)).encode(), LoadOptions())


def disagreements(catalogue):
    with catalogue.store.read() as reader:
        return list(catalogue.store.service(TextIndex).disagreements(reader))


@pytest.mark.parametrize("empty", [True, False])
def test_searches_pass_over_a_running_load_but_not_over_edits(catalogue, loader, empty, monkeypatch):
    if not empty:
        catalogue.load(record("1", ARIA))
        assert found(catalogue, "nothung") == ["Nothung"]
    with loader.service(TextIndex).loading():
        monkeypatch.setattr(text_index, "_built_from_graph", None)  # it would fail if it were called
        load_aria(loader, "2", "Moostanz")
        load_aria(loader, "3", "Amboslied")
        assert found(catalogue, "moostanz") == found(catalogue, "amboslied") == []
        update(catalogue, "Work", catalogue.work_on("2")["id"], 'title: "Murmurs", variantTitles: []')
        assert found(catalogue, "wagner siegfried murmurs") == ["Murmurs"]
        assert found(catalogue, "amboslied") == disagreements(catalogue) == []
        load_aria(loader, "4", "Erwachen")
    assert [found(catalogue, text) for text in ("amboslied", "murmurs")] == [["Amboslied"], ["Murmurs"]]
    assert disagreements(catalogue) == list((catalogue.settings.data / "search.work").iterdir()) == []


def test_what_a_stopped_load_wrote_is_found(catalogue, aria, loader):
    with pytest.raises(KeyboardInterrupt), loader.service(TextIndex).loading():
        load_aria(loader, "2", "Moostanz")
        assert found(catalogue, "moostanz") == []
        killed = shutil.copytree(work := catalogue.settings.data / "search.work", work.with_name("killed"))
        raise KeyboardInterrupt
    work.rmdir()
    killed.rename(work)
    assert (found(catalogue, "moostanz"), list(work.iterdir())) == (["Moostanz"], [])


def test_a_change_of_another_process_is_read_again_until_it_is_surely_whole(catalogue, aria, loader, monkeypatch):
    monkeypatch.setattr(following, "VISIBLE_AFTER_SECONDS", 1_000)
    load_aria(loader, "2", "Moostanz")
    assert found(catalogue, "moostanz") == ["Moostanz"]
    last = catalogue.cypher("MATCH (c:Catalogue) RETURN c.sequence")[0][0]
    catalogue.cypher(
        "MATCH (n:Work {version: $last, title: 'Moostanz'}) SET n.title = 'Late', n.uniform_title = 'Siegfried. Late'",
        last=last,
    )
    assert found(catalogue, "late") == ["Late"]


def test_an_index_that_differs_from_the_graph_is_told(catalogue, aria):
    stray = catalogue.create("Stray")
    assert disagreements(catalogue) == []
    catalogue.cypher(
        "MATCH (n:Work {id: $id}) SET n.title = 'Other', n.uniform_title = 'Siegfried. Other'", id=aria["id"]
    )
    catalogue.cypher("MATCH (n:Work {id: $id}) SET n.id = 'wunknown'", id=stray)
    assert set(disagreements(catalogue)) == {
        f"{aria['id']} differs in the search index.",
        "wunknown is missing from the search index.",
        f"{stray} is gone or doubled, but still in the search index.",
    }


def flip_a_byte(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 0xFF
    path.write_bytes(data)


DAMAGES = {
    "gone": lambda build: shutil.rmtree(build.parent),
    "emptied": lambda build: [path.write_bytes(b"") for path in build.iterdir()],
    "without its terms": lambda build: next(build.glob("*.term")).unlink(),
    "without its list": lambda build: (build / "meta.json").unlink(),
    "bad list": lambda build: (build / "meta.json").write_text("[1]"),
    "bad list of files": lambda build: (build / ".managed.json").write_text("{"),
    "cut short": lambda build: next(build.glob("*.idx")).write_bytes(b"x" * 20),
    "one wrong byte": lambda build: flip_a_byte(next(build.glob("*.store"))),
    "half built": lambda build: build.rename(build.with_name("0")) and (build.parent / "f").mkdir(),
    "a file": lambda build: shutil.rmtree(build.parent) or build.parent.write_text("x"),
}


def test_a_missing_or_damaged_index_is_rebuilt(catalogue, aria):
    for name, damage in DAMAGES.items():
        catalogue.store.service(TextIndex).rebuild()
        damage(*builds(catalogue))
        assert found(catalogue, "nothung") == ["Nothung"], name
        catalogue.create(name)
        assert name in found(catalogue, f'"{name}"')
        assert len(builds(catalogue)) == 1


def test_an_index_of_another_layout_or_epoch_is_rebuilt(catalogue, aria, monkeypatch):
    before = builds(catalogue)
    assert TextIndex(catalogue.store).catch_up().path in before
    monkeypatch.setattr(index_files, "LAYOUT", index_files.LAYOUT + "a")
    assert TextIndex(catalogue.store).catch_up().path not in before
    monkeypatch.undo()
    catalogue.empty()
    catalogue.create("Another")
    assert (found(catalogue, "nothung"), found(catalogue, "another")) == ([], ["Another"])


def test_two_processes_make_the_documents_that_one_does(catalogue, tmp_path, monkeypatch):
    catalogue.load(*(record(str(number), ARIA.replace("Nothung", f"No. {number}")) for number in range(6)))
    with catalogue.store.read() as reader, closing(OutlineQueue(tmp_path / "queue.sqlite")) as queue:
        queue.put(outline_reading.every_outline(reader))
        queue.seal()
        with second_half.every_document(queue) as documents:
            alone = list(documents)
        monkeypatch.setattr(second_half, "WORTH_A_PROCESS", 0)
        monkeypatch.setattr(second_half.os, "cpu_count", lambda: 2)
        with second_half.every_document(queue) as documents:
            deadline = time.monotonic() + 60
            while not (tmp_path / "queue.documents-0").exists():
                assert time.monotonic() < deadline
                time.sleep(0.05)
            assert list(documents) == alone
        monkeypatch.setattr(outline_queue, "_AT_ONCE", 4)
        assert list(queue.batches_from_the_end())[::-1] == list(enumerate(queue.batches()))

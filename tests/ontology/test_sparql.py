"""The SPARQL endpoint, asked over HTTP."""

import re
import shutil

import psutil
import pyoxigraph
import pytest
import rdflib

from opusgraph.loaders.sample import SAMPLE_FILES
from opusgraph.ontology.rdf.namespaces import FIXED_NAMESPACE
from opusgraph.ontology.sparql import querying
from opusgraph.ontology.sparql.examples import EXAMPLES
from support import BASE_URL, ROOT, record
from support.editor import Editor
from support.linked import AWKWARD, AWKWARD_OUT, change, dump, hide, remove, scripted, show, site, triples

ROWS = 20_000
ENDLESS = "SELECT (COUNT(*) AS ?n) { " + " ".join(f"VALUES ?v{n} {{ 0 1 2 3 4 5 6 7 8 9 }}" for n in range(14)) + " }"
SONG = "100 1#$aSchubert, Franz,$d1797-1828\n240 10$aWinterreise.$p{}\n245 10$a{}"


@pytest.fixture(scope="module")
def client(engine):
    with site(engine, sparql_rows=ROWS) as client:
        yield client


def ask(client, query, accept="application/sparql-results+json"):
    return client.post("/sparql", data={"query": query}, headers={"Accept": accept})


def column(client, query):
    return [next(iter(row.values()))["value"] for row in ask(client, query).json()["results"]["bindings"]]


def assert_current(client, catalogue):
    """The dump passes through Oxigraph too, which respells numbers."""
    expected = pyoxigraph.Store()
    expected.load(dump(catalogue), pyoxigraph.RdfFormat.N_TRIPLES)
    everything = ask(client, "CONSTRUCT WHERE { ?s ?p ?o }", "application/n-triples")
    assert triples(everything.content) == {quad.triple for quad in expected}


def workers():
    children = psutil.Process().children()
    return [one for one in children if one.status() != psutil.STATUS_ZOMBIE and "sparql.worker" in str(one.cmdline())]


def test_the_examples_answer_on_the_sample_and_are_in_the_docs(client, catalogue):
    catalogue.load_files(*SAMPLE_FILES)
    answers = [ask(client, query).json()["results"]["bindings"] for query in EXAMPLES.values()]
    assert all(answers)
    assert "Winterreise. Lindenbaum" in {row["ofPart"]["value"] for row in answers[0]}
    printed = re.findall(r"```sparql\n(.*?)\n```", (ROOT / "docs/sparql.md").read_text(), re.DOTALL)
    assert printed == list(EXAMPLES.values())


def test_it_follows_every_kind_of_change(client, catalogue):
    catalogue.load(record("1", SONG.format("Lindenbaum", "One")), record("2", SONG.format("Post", "Two")))
    song, source, spare = catalogue.work_on("1"), catalogue.create("Source"), catalogue.create("Spare", sections=["A"])
    composer = song["creators"][0]["contributor"]["id"]
    steps = [
        lambda: catalogue.mutate("linkDerivative", source=source, derivative=song["id"]),
        lambda: catalogue.load(record("2", SONG.format("Rast", "Two") + "\n650 #0$aSongs")),
        lambda: hide(catalogue, source),
        lambda: hide(catalogue, composer),
        lambda: remove(catalogue, spare, source),
        lambda: (show(catalogue, composer), show(catalogue, source)),
        lambda: hide(catalogue, song["parent"]["id"]),
        lambda: show(catalogue, song["parent"]["id"]),
        lambda: catalogue.load(record("1", "245 10$aOne", status="d")),
    ]
    assert_current(client, catalogue)
    for step in steps:
        before = dump(catalogue)
        step()
        assert dump(catalogue) != before or step is steps[4]  # a merge into a draft shows only once that is published
        assert_current(client, catalogue)


def test_it_follows_labels_and_what_nodes_share(client, catalogue):
    def song(number, subject=""):
        return record(number, SONG.format("Lindenbaum", number) + subject)

    cited = "\n650 #0$aSongs.$0http://id.loc.gov/authorities/subjects/sh85125108"
    catalogue.load(song("1", cited), song("2", "\n650 #0$aSongs"), record("3", SONG.format("Lindenbaum;$oarr.", "3")))
    whole, editor = catalogue.work_on("1")["parent"]["id"], Editor(catalogue)
    twice = {"work": catalogue.work_on("2")["id"], "container": catalogue.container("2")["id"]}
    again = editor.create("Instantiation", **twice)
    assert_current(client, catalogue)
    for step in (
        lambda: catalogue.mutate("linkPart", whole=catalogue.create("Lieder"), part=whole),
        lambda: change(catalogue, whole, title="Winter journey"),
        lambda: hide(catalogue, again),
        lambda: catalogue.load(song("1", "\n650 #0$aSongs")),
        lambda: catalogue.load(song("1"), record("2", "245 10$a2", status="d")),
    ):
        step()
        assert_current(client, catalogue)
    assert column(client, "SELECT ?t { [] og:titledAfter [] ; rdfs:label ?t }") == [
        "Lieder. Winter journey. Lindenbaum; arr."
    ]


def test_the_setting_puts_everything_in_the_fixed_namespace(catalogue):
    work = catalogue.create("One", sections=["A"])
    with site(catalogue, fixed_namespace=True) as client:
        assert column(client, "SELECT ?p { [] ?p [ a og:Section ] }") == [f"{FIXED_NAMESPACE}hasSection"]
        for path in (f"/works/{work}.nt", "/dump.nt", "/shapes.nt", "/.well-known/void.nt"):
            text = client.get(path).text
            assert FIXED_NAMESPACE in text and f"{BASE_URL}/vocab/" not in text
        assert FIXED_NAMESPACE not in client.get("/dump.nt?namespace=site").text
        assert f"<{FIXED_NAMESPACE}order>" in client.get("/vocab/order.nt").text


def test_it_follows_merges_deletions_and_their_undoing(client, catalogue):
    catalogue.load(record("1", SONG.format("Lindenbaum", "One")), record("2", SONG.format("Winter dream", "Two")))
    editor, (keep, other) = Editor(catalogue), (catalogue.work_on(number)["id"] for number in "12")
    editor.do("linkVersion", work=catalogue.create("Early version"), version=other)
    assert_current(client, catalogue)
    for mutation, arguments, merged in (
        ("mergeWorks", {"keep": keep, "remove": other}, [f"{BASE_URL}/works/{other}"]),
        ("deleteContainer", {"id": catalogue.container("1")["id"], "withContents": True}, []),
    ):
        editor.do(mutation, **arguments)
        assert column(client, "SELECT ?old { ?old owl:sameAs [] }") == merged
        for old in merged:
            document = client.get(f"{old.removeprefix(BASE_URL)}.nt", follow_redirects=True).content
            assert triples(ask(client, f"DESCRIBE <{old}>", "application/n-triples").content) == triples(document)
        assert_current(client, catalogue)
        editor.undo()
        assert_current(client, catalogue)


def test_a_deleted_index_is_rebuilt(client, catalogue):
    catalogue.create("One")
    assert column(client, "SELECT ?t { [] a bf:Work ; rdfs:label ?t }") == ["One"]
    shutil.rmtree(catalogue.settings.data / "sparql" / "0")
    catalogue.create("Two")
    assert column(client, "SELECT ?t { [] a bf:Work ; rdfs:label ?t } ORDER BY ?t") == ["One", "Two"]


def test_the_three_ways_to_ask_and_every_format(client, catalogue):
    change(catalogue, catalogue.create("x"), title=AWKWARD)
    query = "SELECT ?title ?unbound { [] a bf:Work ; rdfs:label ?title }"
    direct = client.post("/sparql", content=query, headers={"Content-Type": "application/sparql-query"})
    assert direct.content == client.get("/sparql", params={"query": query}).content == ask(client, query).content
    for accept in ("application/sparql-results+json", "application/sparql-results+xml", "text/tab-separated-values"):
        response = ask(client, query, accept)
        format = pyoxigraph.QueryResultsFormat.from_media_type(response.headers["content-type"])
        assert [(row[0].value, row[1]) for row in pyoxigraph.parse_query_results(response.content, format)] == [
            (AWKWARD_OUT, None)
        ]
    assert ask(client, query, "text/csv").text.startswith('title,unbound\r\n"a ""q""')
    assert ask(client, "ASK { [] a bf:Work }").json()["boolean"] is True
    assert ask(client, "SELECT * {}").json()["results"]["bindings"] == [{}]
    described = ask(client, "DESCRIBE ?w { ?w a bf:Work }", "*/*")
    assert rdflib.Literal(AWKWARD_OUT) in rdflib.Graph().parse(data=described.content, format="turtle").objects()
    page = ask(client, query, "text/html").text
    assert "&lt;/script&gt;" in page and "</script>" not in page.partition("<main")[2]
    assert ask(client, query, "image/png").status_code == 406
    assert f"<{BASE_URL}/sparql>" in client.get("/sparql").text


@pytest.mark.parametrize("update", ["INSERT DATA { <a:a> <a:b> 1 }", "PREFIX a: <a:> DROP ALL", "LOAD <{address}/>"])
def test_updates_are_refused(client, catalogue, update):
    catalogue.create("Stays")
    with scripted(lambda path: (200, {}, "")) as (address, asked):
        update = update.replace("{address}", address)
        refusals = [
            client.post("/sparql", data={"update": update}),
            client.post("/sparql", content=update, headers={"Content-Type": "application/sparql-update"}),
            ask(client, update),
        ]
    assert [(one.status_code, "read-only" in one.text) for one in refusals] == [(403, True), (403, True), (400, True)]
    assert asked == []
    assert_current(client, catalogue)


def test_no_query_opens_a_connection_or_a_file(client, catalogue, tmp_path):
    catalogue.create("One")
    (file := tmp_path / "private.nt").write_text("<a:a> <a:b> <a:c> .\n")
    with scripted(lambda path: (200, {}, "")) as (address, asked):
        services = [
            f"SELECT * {{ SERVICE <{address}/> {{ ?s ?p ?o }} }}",
            f"ASK {{ ?s ?p ?o.sErViCeSILENT<{address}/>{{}} }}",
            f"PREFIX : <{address}/> SELECT * {{ SERVICE:x {{}} }}",
            f"PREFIX : <{address}/> PREFIX trueZERVICE: <a:> ASK {{ OPTIONAL {{ ?s ?p trueSERVICE:x {{}} }} }}",
            f"SELECT * {{ FILTER(1<2)SERVICE#>\n<{address}/> {{}} }}",
            f"SELECT * {{ BIND(<{address}/> AS ?a) FILTER EXISTS {{ SERVICE ?a {{}} }} }}",
            f"SELECT * {{ \\u0053ERVICE <{address}/> {{}} }}",
        ]
        refusals = [ask(client, query) for query in services]
        for graph in (f"{address}/", file.as_uri()):
            assert column(client, f"SELECT ?s FROM <{graph}> {{ ?s ?p ?o }}") == []
            assert client.get("/sparql", params={"query": "ASK {}", "default-graph-uri": graph}).status_code == 400
    assert asked == []
    assert {one.status_code for one in refusals} == {400}
    assert "SERVICE is refused" in refusals[0].text


def test_the_word_service_is_no_keyword_elsewhere(client, catalogue):
    catalogue.create("Evening service")
    query = """PREFIX service: <a:service> # SERVICE <a:a> {}
        SELECT ?service { [] rdfs:label ?service FILTER (CONTAINS(?service, "service") && ?service != service:x) }"""
    assert column(client, query) == ["Evening service"]


def test_the_row_limit(client, catalogue):
    endless = ENDLESS.replace("(COUNT(*) AS ?n)", "?v0")
    assert len(column(client, f"{endless} LIMIT {ROWS}")) == ROWS
    for query in (endless, endless.replace("SELECT ?v0", "CONSTRUCT { [] <a:a> ?v0 }")):
        refusal = ask(client, query, "*/*")
        assert (refusal.status_code, "20,000 rows" in refusal.text) == (500, True)


def test_the_time_limit_stops_the_work(catalogue):
    with site(catalogue, sparql_seconds=2) as client:
        others = set(workers())
        assert ask(client, "ASK {}").status_code == 200
        assert len(set(workers()) - others) == 1
        refusal = ask(client, ENDLESS)
        assert (refusal.status_code, "time limit of 2 seconds" in refusal.text) == (500, True)
        assert not set(workers()) - others
        assert ask(client, "ASK {}").status_code == 200
    assert not set(workers()) - others


def test_an_idle_worker_ends_and_the_next_query_gets_another(catalogue, monkeypatch):
    monkeypatch.setattr(querying, "IDLE_SECONDS", 1)
    with site(catalogue) as client:
        others = workers()
        assert ask(client, "ASK {}").status_code == 200
        (worker,) = set(workers()) - set(others)
        worker.wait(30)
        assert ask(client, "ASK {}").json()["boolean"] is True


def test_bad_requests_are_told_why(client, catalogue):
    assert "1:" in ask(client, "SELECT * { ?s ?p }").text
    assert "nested too deeply" in ask(client, "ASK " + "{" * 100_000 + "}" * 100_000).text
    assert ask(client, "#" * 1_100_000).status_code == 413
    assert client.post("/sparql", json={"query": "ASK {}"}).status_code == 415
    assert client.get("/sparql?query=ASK{}&query=ASK{}").status_code == 400
    assert ask(client, "ASK {}").json()["boolean"] is True

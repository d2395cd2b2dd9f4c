"""Reads wait neither for writes nor for the building of an index."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from opusgraph.graph.log import catching_up
from opusgraph.graph.read.reader import Reader
from opusgraph.graph.store import open_store
from opusgraph.ontology.oai import index as oai
from opusgraph.schema.entities import Work
from opusgraph.schema.errors import Unavailable
from opusgraph.search.index.text_index import TextIndex
from support import record
from support.linked import site

HEADERS = "/oai?verb=ListIdentifiers&metadataPrefix=oai_dc"
LABELS = "/sparql?query=SELECT ?name { ?thing rdfs:label ?name }"


@contextmanager
def held_up(name):
    """The work on an index stands still, and requests have little patience."""
    may_go_on, position = threading.Event(), Reader.position

    def slowly(reader):
        if threading.current_thread().name == name:
            may_go_on.wait(60)
        return position(reader)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Reader, "position", slowly)
        patch.setattr(catching_up, "PATIENCE_SECONDS", 0.1)
        patch.setattr(catching_up, "FIRST_PATIENCE_SECONDS", 0.2)
        try:
            yield
        finally:
            may_go_on.set()


def works_in(store, public):
    with store.read(public) as reader:
        lookup = store.service(TextIndex).lookup(reader)
    return lookup.count(lookup.every(Work))


@pytest.mark.parametrize(
    ("path", "name", "expected"),
    [(HEADERS, "OAI-PMH index", "<identifier>"), (LABELS, "SPARQL index", "Lieder")],
)
def test_a_long_first_build_is_not_waited_for(catalogue, path, name, expected):
    catalogue.load(record("1", "245 00$aLieder"))
    with site(catalogue) as client:
        with held_up(name):
            for refused in (client.get(path), client.get(path)):
                assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
                assert f"The {name} is being built" in refused.text
            assert [thread.name for thread in threading.enumerate()].count(name) == 1
            assert client.get("/graphql?query={containers{totalCount}}").json()["data"]["containers"]["totalCount"] == 1
        assert expected in client.get(path).text


def test_sparql_answers_as_it_stands_during_a_long_update_and_says_so(catalogue):
    catalogue.create("Lieder")
    with site(catalogue) as client:
        assert "X-Index-Behind" not in client.get(LABELS).headers
        catalogue.create("Duette")
        with held_up("SPARQL index"):
            behind = client.get(LABELS)
        assert (behind.headers["X-Index-Behind"], "Lieder" in behind.text, "Duette" in behind.text) == ("true", 1, 0)
        assert "Duette" in client.get(LABELS).text


def test_a_harvest_during_a_long_update_loses_nothing(catalogue):
    catalogue.load(record("1", "245 00$aLieder"))
    with site(catalogue) as client:
        client.get(HEADERS)
        catalogue.load(record("2", "245 00$aDuette"))
        time.sleep(1.1)  # datestamps are in seconds
        with held_up("OAI-PMH index"):
            behind = client.get(HEADERS).text
        new, since = catalogue.container("2")["id"], behind.partition("<responseDate>")[2].partition("<")[0]
        assert (behind.count("<identifier>"), new in behind) == (1, False)
        assert new in client.get(f"{HEADERS}&from={since}").text


def test_the_public_does_not_wait_for_the_index_while_editors_write(catalogue):
    with open_store(catalogue.settings) as store, ThreadPoolExecutor(1) as editor:
        store.service(TextIndex).serve()
        catalogue.create("Lieder")
        assert works_in(store, public=True) == 1
        catalogue.create("Duette")
        has_begun, may_end = threading.Event(), threading.Event()
        editor.submit(store.write, "Tester", "Think", lambda unit: (has_begun.set(), may_end.wait(60)))
        try:
            assert has_begun.wait(60)
            assert [works_in(store, public=True), works_in(store, public=False)] == [1, 2]
        finally:
            may_end.set()


def test_large_work_is_done_by_a_child_process(catalogue, monkeypatch):
    started, child = [], catching_up.Child
    monkeypatch.setattr(catching_up, "WORTH_A_PROCESS", 1)
    monkeypatch.setattr(catching_up, "PATIENCE_SECONDS", 120)
    monkeypatch.setattr(
        catching_up, "Child", lambda *given, **more: started.append(child(*given, **more)) or started[-1]
    )
    with open_store(catalogue.settings) as store, site(catalogue) as client:
        store.service(TextIndex).serve()
        catalogue.load(record("1", "100 1#$aZimmer, Ada\n245 10$aVerborgenheit"))
        assert works_in(store, public=True) == 1
        assert "Verborgenheit" in client.get(LABELS).text
        assert catalogue.container("1")["id"] in client.get(HEADERS).text
    assert [one.returncode for one in started] == [0, 0, 0]


def test_a_childs_failure_is_told_with_its_cause(catalogue):
    obstacle = catalogue.settings.data / oai.FOLDER / "items.lock"
    obstacle.unlink(missing_ok=True)
    obstacle.mkdir(parents=True)
    try:
        with pytest.raises(Unavailable, match="OAI-PMH index cannot be written: Is a directory"):
            catching_up.in_a_process(catalogue.store, oai.catch_up)
    finally:
        obstacle.rmdir()

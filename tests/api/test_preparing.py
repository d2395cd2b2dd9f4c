"""While the index of OAI-PMH or SPARQL is built, its requests are told so and all others are answered."""

import threading

import pytest

from opusgraph.api.routes.linked import preparing
from opusgraph.graph.read.reader import Reader
from support import record
from support.linked import site


@pytest.mark.parametrize(
    ("path", "name", "expected"),
    [
        ("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc", "OAI-PMH index", "<identifier>"),
        ("/sparql?query=SELECT ?name { ?thing rdfs:label ?name }", "SPARQL index", "Lieder"),
    ],
)
def test_a_long_build_is_not_waited_for(catalogue, monkeypatch, path, name, expected):
    catalogue.load(record("1", "245 00$aLieder"))
    may_go_on, position = threading.Event(), Reader.position

    def held_up(reader):
        if threading.current_thread().name == name:
            may_go_on.wait(60)
        return position(reader)

    monkeypatch.setattr(Reader, "position", held_up)
    monkeypatch.setattr(preparing, "PATIENCE_SECONDS", 0.1)
    with site(catalogue) as client:
        for refused in (client.get(path), client.get(path)):
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
            assert f"The {name} is being built" in refused.text
        assert [thread.name for thread in threading.enumerate()].count(name) == 1
        assert client.get("/graphql?query={containers{totalCount}}").json()["data"]["containers"]["totalCount"] == 1
        monkeypatch.setattr(preparing, "PATIENCE_SECONDS", 60)
        may_go_on.set()
        assert expected in client.get(path).text

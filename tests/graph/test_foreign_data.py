"""What the owner of the database keeps beside the catalogue is never read, copied or deleted."""

import zipfile

import pytest
from starlette.testclient import TestClient

from opusgraph.graph.migrations.formats import prepare
from opusgraph.schema.errors import OpusgraphError
from opusgraph.web.app import create_app
from support import record, titles

pytestmark = pytest.mark.store

SONG = "100 1#$aSchubert, Franz,$d1797-1828\n240 10$aWinterreise.$pLindenbaum\n245 10$aDer Lindenbaum"
THEIR_NODES = """
    CREATE (a:Account {id: '7', name: 'Theirs', role: 'buyer', theirs: true}), (g:Group {name: 'Theirs', theirs: true}),
      (:Token {id: 'abc', theirs: true}), (:Change {ticket: 'Theirs', theirs: true}),
      (:Work {id: 'w7', title: 'Theirs', theirs: true}), (:Work {name: 'Theirs', theirs: true}), (a)-[:MEMBER_OF]->(g)
"""
THEIR_LINKS = """
    MATCH (w:Work {title: 'Winterreise'}), (p:Work {title: 'Lindenbaum'})
    CREATE (w)-[:DEDICATED_TO]->(:Person {name: 'Theirs', theirs: true}), (p)-[:ECHOES]->(w),
      (:Festival {id: 1, title: 'Theirs', theirs: true})-[:PART_OF]->(w),
      (w)-[:RELATED_TO]->(:Poem {title: 'Theirs', theirs: true})
"""


@pytest.fixture
def shared_database(catalogue):
    yield catalogue
    catalogue.cypher("MATCH (n) WHERE n.theirs DETACH DELETE n")


def theirs(catalogue):
    return catalogue.cypher("MATCH (n) WHERE n.theirs RETURN count(n)")[0][0]


def succeeding(catalogue, *arguments):
    done = catalogue.command(*arguments)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_no_catalogue_is_set_up_among_nodes_with_our_labels(shared_database):
    catalogue = shared_database
    catalogue.cypher(THEIR_NODES)
    catalogue.cypher("MATCH (c:Catalogue) SET c.id = 'aside'")
    try:
        with pytest.raises(OpusgraphError, match=r"2 Work, 1 Token, 1 Account, 1 Group, .*1 Change.*NEO4J_DATABASE"):
            prepare(catalogue.store.connection, embedded=False)
    finally:
        catalogue.cypher("MATCH (c:Catalogue) SET c.id = 'catalogue'")
    assert theirs(catalogue) == 6


def test_their_nodes_and_relationships_are_passed_over_and_named(shared_database, tmp_path):
    catalogue = shared_database
    catalogue.load(record("1", SONG))
    dump, whole = succeeding(catalogue, "export"), catalogue.work_on("1")["parent"]["id"]
    catalogue.cypher(THEIR_NODES)
    catalogue.cypher(THEIR_LINKS)
    if not catalogue.store.embedded:
        catalogue.cypher("MATCH (w:Work {title: 'Winterreise'}) SET w.heard = date(), w.`our note` = 'fine'")

    assert succeeding(catalogue, "export") == dump
    succeeding(catalogue, "reindex")
    assert sorted(titles(catalogue.ask("{ works { nodes { title } } }"))) == ["Lindenbaum", "Winterreise"]
    assert titles(catalogue.work(whole)["parts"]) == ["Lindenbaum"]
    with TestClient(create_app(catalogue.store, catalogue.settings)) as client:
        assert client.get(f"/works/{whole}").status_code == 200
    named = succeeding(catalogue, "check")
    assert f"DEDICATED_TO, such as one from Work {whole}" in named and "2 with the label Work" in named

    succeeding(catalogue, "backup", backup := tmp_path / "backup.zip")
    with zipfile.ZipFile(backup) as archive:
        assert not any(b"Theirs" in archive.read(name) for name in archive.namelist())
    succeeding(catalogue, "restore", backup, "--replace")
    assert (theirs(catalogue), succeeding(catalogue, "export")) == (9, dump)
    assert catalogue.cypher("MATCH (:Account)-[e:MEMBER_OF]->(:Group) RETURN count(e)")[0][0] == 1

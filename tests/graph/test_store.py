"""The change log, snapshots, formats and `check`."""

import json
import random

import pytest

from formats import make
from opusgraph.cypher import statement
from opusgraph.graph.database.deadlines import waiting_at_most
from opusgraph.graph.database.embedded_engine import EmbeddedEngine
from opusgraph.graph.log.changes import read_changes
from opusgraph.graph.log.snapshot import Snapshot
from opusgraph.graph.migrations.formats import FORMAT, MIGRATIONS, prepare
from opusgraph.loaders.map.marc.mapping import restore_record
from opusgraph.loaders.write.writer import LOADER_VERSION
from opusgraph.schema.entities import NODE_TYPES, Work
from opusgraph.schema.errors import OpusgraphError
from opusgraph.schema.provenance import Record
from support import ROOT, parsed, record

SONGS = [record(str(n), f"100 1#$aSchubert.\n240 10$aWinterreise.$nNo. {n}\n999 ##$zlocal") for n in range(1, 8)]


def test_a_change_says_who_when_and_what_was_there_before(catalogue):
    source, derivative = catalogue.create("Source"), catalogue.create("Derivative")
    with catalogue.store.read() as reader:
        both = reader.get(Work, [source, derivative])  # a link is in the history of each of its ends
        before = both[derivative]
        catalogue.mutate("linkDerivative", source=source, derivative=derivative)
        after = reader.get(Work, [derivative])[derivative]
        first, _, last = read_changes(reader.runner, 0, reader.sequence())
    assert (first.before, last.before) == ({source: None}, both)
    assert (last.sequence, last.author, last.summary) == (3, "Tester", "Link a derivative")
    assert (after.version, after.changed, after.created) == (3, last.time, before.created)


def test_a_record_is_kept_whole(catalogue):
    catalogue.load(SONGS[0])
    with catalogue.store.read() as reader:
        (stored,) = reader.page(Record, "", 10)
    assert restore_record(stored.content).fields == parsed(SONGS[0])[0].fields
    assert (stored.source, stored.control_number, stored.loader_version) == ("local", "1", LOADER_VERSION)


def test_a_snapshot_holds_still_while_writes_go_on(catalogue):
    catalogue.load(*SONGS)
    with catalogue.store.read() as reader:
        expected = [entity for kind in NODE_TYPES for entity in Snapshot(reader).entities(kind)]
        snapshot, seen = Snapshot(reader, page_size=2), []
        for kind in NODE_TYPES:
            for entity in snapshot.entities(kind):
                seen.append(entity)
                number = len(seen)
                catalogue.load(record(str(number % 7 + 1), f"100 1#$aSchubert.\n240 10$aLied,$nD. {number}"))
    assert seen == expected and len(seen) == 23


def test_a_newer_format_is_refused_on_opening_and_on_writing(catalogue):
    catalogue.cypher("MATCH (c:Catalogue) SET c.format = $format", format=FORMAT + 1)
    result = catalogue.command("check")
    assert (result.returncode, "Upgrade opusgraph" in result.stderr) == (2, True)
    with pytest.raises(OpusgraphError, match="Upgrade opusgraph"):
        catalogue.load(SONGS[0])


def test_migrations_run_once_in_order_and_a_failed_one_changes_nothing(catalogue):
    def append(text):
        return lambda runner: runner.rows(
            "MATCH (w:Work) SET w.title = w.title + $text, w.uniform_title = w.uniform_title + $text", text=text
        )

    def fail(runner):
        append(" lost")(runner)
        raise ZeroDivisionError

    work, connection, embedded = catalogue.create("A"), catalogue.store.connection, catalogue.store.embedded
    with pytest.raises(ZeroDivisionError):
        prepare(connection, embedded, FORMAT + 2, {FORMAT + 1: append(" B"), FORMAT + 2: fail})
    for _ in range(2):
        prepare(connection, embedded, FORMAT + 2, {FORMAT + 1: append(" B"), FORMAT + 2: append(" C")})
    assert catalogue.work(work)["title"] == "A B C"


def test_every_format_has_a_migration_and_a_stored_example():
    assert sorted(MIGRATIONS) == list(range(2, FORMAT + 1))
    assert sorted(int(path.stem) for path in (ROOT / "tests/formats").glob("*.json")) == list(range(1, FORMAT + 1))


@pytest.mark.parametrize("format", range(1, FORMAT + 1))
def test_a_catalogue_of_each_format_still_opens_whole(catalogue, format):
    stored = json.loads((ROOT / f"tests/formats/{format}.json").read_text(encoding="utf-8"))
    make.restore(catalogue, stored)
    prepare(catalogue.store.connection, catalogue.store.embedded)
    assert catalogue.ask(stored["query"]) == stored["answer"]
    works = catalogue.count("works")
    assert catalogue.load(stored["records"]).unchanged == stored["records"].count("=LDR")
    catalogue.load(stored["records"], source="another library")
    assert catalogue.count("works") == works, "the same headings must still find the stored works"


FAULTS = {
    "loop": ("MATCH (a:Work)-[:PART_OF]->(b) CREATE (b)-[:PART_OF]->(a)", "PART_OF links form a loop"),
    "derives from itself": ("MATCH (a:Work) CREATE (a)-[:DERIVED_FROM]->(a)", "DERIVED_FROM links form a loop"),
    "two parents": ("MATCH (a:Work)-[:PART_OF]->(b) CREATE (a)-[:PART_OF]->(b)", "has 2 PART_OF links"),
    "wrong end": ("MATCH (a:Work), (c:Container) CREATE (a)-[:DERIVED_FROM]->(c)", "the model does not allow"),
    "no container": ("MATCH (c:Container) DETACH DELETE c", "missing required field `container`"),
    "lost record": ("MATCH (r:Record) DETACH DELETE r", "disagree on what they said"),
    "lost instantiation": ("MATCH (i:Instantiation) DETACH DELETE i", "lacks its node"),
    "unsupported": (
        "CREATE (:Work {id: 'wstray', created: 't', changed: 't', version: 1, title: 'Stray'})",
        "No record and no edit supports wstray",
    ),
    "duplicate": ("MATCH (w:Work) SET w.identity = 'same'", "have the one heading"),
    "stale title": (
        "MATCH (w:Work)-[:PART_OF]->() SET w.uniform_title = w.title",
        "should have the stored uniform_title",
    ),
    "lost change": ("MATCH (c:Change) DELETE c", "The change log has 0 entries"),
}


@pytest.mark.parametrize(("damage", "fault"), FAULTS.values(), ids=FAULTS)
def test_check_finds_damage(catalogue, damage, fault):
    catalogue.load(SONGS[0])
    catalogue.cypher(damage)
    assert fault in "\n".join(catalogue.faults())
    if "loop" in fault:
        assert catalogue.command("check").returncode == 1
    catalogue.empty()


def test_check_finds_a_search_index_that_disagrees_with_the_graph(catalogue):
    work = catalogue.create("Indexed")
    assert catalogue.ask('{ search(query: "indexed") { totalCount } }')["totalCount"] == 1
    catalogue.cypher(
        "MATCH (w:Work) SET w.title = 'Changed behind the log', w.uniform_title = 'Changed behind the log'"
    )
    result = catalogue.command("check")
    assert (result.returncode, work in result.stdout, "reindex" in result.stderr) == (1, True, True)


def test_a_statement_may_carry_more_than_16_megabytes(catalogue):
    with waiting_at_most(60):
        assert catalogue.cypher("RETURN size($text)", text="x" * 17_000_000) == [[17_000_000]]


def test_removing_many_links_of_one_node_leaves_no_ghost_edges(catalogue):
    engine, names = EmbeddedEngine(catalogue.settings.data), {"From": "Record", "TYPE": "NAMES"}
    rows = [[f"r{record}", f"w{work}"] for record in range(12) for work in range(37)]
    catalogue.cypher(
        "UNWIND range(0, 36) AS n CREATE (:Work {id: 'w' + toString(n)}), (:Record {id: 'r' + toString(n)})"
    )
    catalogue.cypher(statement("create_links", (), To="Work", **names), rows=rows)
    logged = engine.log_size()
    catalogue.cypher(statement("delete_links", **names), rows=sorted(random.Random(1).sample(rows, 400), key=min))
    left = catalogue.cypher("MATCH (:Work)<-[link:NAMES]-() RETURN count(link)")
    catalogue.empty()
    assert left == [[44]]
    assert catalogue.settings.neo4j or b"Ghost" not in (engine.folder / "engine.log").read_bytes()[logged:]

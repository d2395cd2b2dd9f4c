"""The database goes away, even in the middle of a commit, and comes back. The disk fills."""

import shutil
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from starlette.testclient import TestClient

from opusgraph.api.graphql import limits
from opusgraph.graph.accounts import tokens
from opusgraph.graph.database import driver
from opusgraph.graph.database.deadlines import waiting_at_most
from opusgraph.graph.database.embedded_engine import EmbeddedEngine
from opusgraph.graph.database.retries import InDoubt, Patience
from opusgraph.graph.log import catching_up
from opusgraph.graph.store import open_store
from opusgraph.names.authority.index import open_index
from opusgraph.schema.access import Role
from opusgraph.schema.entities import Work
from opusgraph.schema.errors import Unavailable
from opusgraph.schema.settings import BoltAddress
from opusgraph.web.app import create_app
from support import COMMAND, ROOT, Catalogue, clean_environment
from support.relay import Relay

CREATE = 'mutation { createWork(input: {title: "Once"}) { work { id } change { id } } }'
COUNT = "{ works { totalCount } }"


@pytest.fixture
def relay(catalogue):
    with closing(Relay(catalogue.store.connection._address.uri)) as relay:
        yield relay


@pytest.fixture
def relayed(catalogue, relay):
    """The same catalogue, reached through the relay."""
    settings = replace(catalogue.settings, neo4j=replace(catalogue.store.connection._address, uri=relay.uri))
    with open_store(settings) as store:
        yield Catalogue(store, settings, catalogue.folder)


@pytest.fixture
def impatient(monkeypatch):
    for name in ("READING", "WRITING"):
        monkeypatch.setattr(driver, name, Patience(0.2, 0.2))


@pytest.mark.parametrize("lost", ["request", "answer"])
def test_a_commit_without_an_answer_is_applied_once(catalogue, relay, relayed, lost):
    relay.cut, relay.on_cut = lost, lambda: catalogue.create("Once")  # a twin takes the number that may be free
    made = relayed.ask(CREATE)
    assert relay.cut is None
    assert (catalogue.count("works"), catalogue.sequence()) == (2, 2)
    assert made["change"]["id"] == ("1" if lost == "answer" else "2")
    assert catalogue.work(made["work"]["id"])["title"] == "Once"


def test_a_commit_that_cannot_be_looked_up_is_reported_as_doubtful(catalogue, relay, relayed, impatient):
    relay.cut, relay.on_cut = "answer", relay.go_down
    (error,) = relayed.run(CREATE).response["errors"]
    assert error["extensions"]["code"] == "UNAVAILABLE" and "Look before you make the change again" in error["message"]
    assert catalogue.count("works") == 1


def test_a_write_outside_the_log_is_not_repeated(catalogue, relay, relayed):
    relay.cut = "answer"
    with pytest.raises(InDoubt):
        tokens.create_token(relayed.store, "Once", Role.READER)
    with catalogue.store.read() as reader:
        assert len(tokens.bearer_tokens(reader)) == 1


def test_reads_and_writes_ride_out_a_short_outage(relay, relayed):
    def go_down_briefly():
        relay.go_down()
        threading.Timer(0.2, lambda: setattr(relay, "is_down", False)).start()

    with relayed.store.read() as reader:
        assert reader.count(Work) == 0
        go_down_briefly()
        relayed.create("Written")
        go_down_briefly()
        assert reader.count(Work) == 1


def test_a_read_is_one_round_trip(relay, relayed):
    before = relay.round_trips
    with relayed.store.read() as reader:
        reader.position()
    assert relay.round_trips == before + 1


def test_a_server_says_that_the_database_is_down_and_recovers(relay, relayed, impatient, monkeypatch):
    client = TestClient(create_app(relayed.store, relayed.settings))
    work = relayed.create("Kept")
    relay.go_down()
    for path in ("/health", f"/works/{work}", "/search?q=kept", "/dump.ttl", "/oai?verb=Identify"):
        for accept in ("text/html", "*/*"):
            response = client.get(path, headers={"Accept": accept})
            assert (path, response.status_code, "Cannot reach the database" in response.text) == (path, 503, True)
    with monkeypatch.context() as patch:
        patch.setattr(time, "sleep", lambda _: pytest.fail("a request waited, although the outage is a long one"))
        assert relayed.run(COUNT).response["errors"][0]["extensions"]["code"] == "UNAVAILABLE"
    relay.is_down = False
    assert client.get("/health").status_code == 200
    assert client.post("/graphql", json={"query": COUNT}).json() == {"data": {"works": {"totalCount": 1}}}


def test_the_log_has_the_cause_of_an_outage(relay, relayed, impatient, caplog):
    client, work = TestClient(create_app(relayed.store, relayed.settings)), relayed.create("Kept")
    relay.go_down()
    for path in (f"/works/{work}.ttl", "/dump.ttl", "/feed"):
        assert client.get(path).status_code == 503
    lines = [one.fields for one in caplog.records if one.name == "opusgraph.requests"]
    assert ["Cannot reach the database" in line.get("cause", "") for line in lines] == [True] * 3


@contextmanager
def frozen(catalogue):
    """The tests' own engine, stopped by a signal."""
    port = urlsplit(catalogue.store.connection._address.uri).port
    listening = (one for one in psutil.net_connections() if one.status == "LISTEN" and one.laddr.port == port)
    engine = psutil.Process(next(listening).pid)
    engine.suspend()
    try:
        yield
    finally:
        engine.resume()


def test_requests_to_a_frozen_engine_fail_by_their_deadline_and_succeed_when_it_goes_on(catalogue):
    headers = {"Authorization": f"Bearer {tokens.create_token(catalogue.store, 'Editor', Role.EDITOR)}"}
    work, settings = catalogue.create("Kept"), replace(catalogue.settings, database_seconds=1)
    with open_store(settings) as store, ThreadPoolExecutor(6) as threads:
        app = create_app(store, settings)
        client = TestClient(app)
        requests = [
            *(partial(client.get, path) for path in ("/health", f"/works/{work}", "/search?q=kept", "/dump.ttl")),
            partial(client.post, "/graphql", json={"query": COUNT}),
            partial(client.post, "/graphql", json={"query": CREATE}, headers=headers),
        ]
        with frozen(catalogue):  # it stays so until all have failed, and so none of them can have waited for it
            refusals = [one.result(timeout=25) for one in list(map(threads.submit, requests))]
        assert [one.status_code for one in refusals[:4]] == [503] * 4
        assert all("UNAVAILABLE" in one.text for one in refusals[4:])
        assert [one.text for one in refusals if "did not answer in time" not in one.text] == []
        app.settings = catalogue.settings
        assert [request().status_code for request in requests[1:]] == [200] * 5
    assert catalogue.count("works") == 2


@pytest.mark.parametrize("path", ["/oai?verb=Identify", "/sparql?query=ASK {}"])
def test_the_wait_for_an_index_is_not_added_to_the_deadline(catalogue, monkeypatch, path):
    monkeypatch.setattr(catching_up, "PATIENCE_SECONDS", 600)
    settings = replace(catalogue.settings, database_seconds=1)
    with open_store(settings) as store, ThreadPoolExecutor(1) as thread:
        client = TestClient(app := create_app(store, settings))
        with frozen(catalogue):
            refusal = thread.submit(client.get, path).result(timeout=25)
        assert (refusal.status_code, "did not answer in time" in refusal.text) == (503, True)
        app.settings = catalogue.settings
        assert client.get(path).status_code == 200


def test_a_writer_does_not_queue_past_its_deadline(catalogue):
    if not catalogue.store.embedded:
        pytest.skip("Neo4j queues its writers itself")
    with catalogue.store.turn(), waiting_at_most(0.05), pytest.raises(Unavailable, match="held the catalogue"):
        catalogue.store.write("test", "Nothing", lambda unit: None)
    catalogue.create("Afterwards")


def test_a_query_is_not_blamed_for_the_time_that_the_engine_takes_to_start(catalogue, monkeypatch):
    connection, query = catalogue.store.connection, "{ works { nodes { title } } }"
    catalogue.create("Lieder")
    catalogue.ask(query)
    locate = connection._locate
    monkeypatch.setattr(limits, "MAX_QUERY_SECONDS", 3)
    monkeypatch.setattr(connection, "_locate", lambda: time.sleep(3.1) or locate())
    connection._lost = True
    assert catalogue.ask(query) == {"nodes": [{"title": "Lieder"}]}


def test_the_port_of_a_web_server_is_named_as_the_cause():
    def answer():
        with listener.accept()[0] as client:
            client.recv(100)
            client.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer, daemon=True).start()
        address = BoltAddress(f"bolt://127.0.0.1:{listener.getsockname()[1]}")
        with pytest.raises(Unavailable, match="is a web server"), closing(driver.Connection(lambda: address)) as one:
            one.transact(lambda runner: runner.rows("RETURN 1"))


def test_an_embedded_engine_that_is_told_to_stop_is_started_again(catalogue):
    if not catalogue.store.embedded:
        pytest.skip("opusgraph does not start Neo4j")
    catalogue.create("Before")
    engine = EmbeddedEngine(catalogue.settings.data).process()
    engine.terminate()
    while EmbeddedEngine(catalogue.settings.data).process() in (engine, None):
        catalogue.store.write("test", "Nothing", lambda unit: None)
    assert catalogue.count("works") == 1


def test_a_full_disk_gets_clear_errors_and_loses_nothing():
    """The benchmark's first part, on a few records."""
    mounting = ["unshare", "--user", "--map-root-user", "--mount", "mount", "-t", "tmpfs", "tmpfs", ROOT / "docs"]
    if not shutil.which("unshare") or subprocess.run(mounting, capture_output=True).returncode:
        pytest.skip("needs Linux, and leave to mount a tmpfs in a namespace")
    command = [sys.executable, ROOT / "benchmarks/measure.py", "outages", "disk", "--records", "10"]
    result = subprocess.run(command, env=clean_environment(), capture_output=True, text=True, timeout=900)
    assert (result.returncode, "The disk of the data folder is full" in result.stdout) == (0, True), result


def test_a_full_disk_under_standard_output_gets_a_plain_message(catalogue):
    if not (full := Path("/dev/full")).exists():
        pytest.skip("needs /dev/full")
    with full.open("wb") as output:
        options = {"env": catalogue.environment(), "stdout": output, "stderr": subprocess.PIPE, "text": True}
        result = subprocess.run([*COMMAND, "backup", "-"], **options)
    message = "Error: The output cannot be written: No space left on device. Make room, and try again.\n"
    assert (result.returncode, result.stderr) == (2, message)


def test_an_authority_file_in_wal_mode_leaves_it_at_its_next_write(tmp_path):
    with open_index(tmp_path, create=True) as index:
        assert index.database.execute("PRAGMA journal_mode").fetchone() == ("delete",)
        index.database.execute("PRAGMA journal_mode = WAL")
    with open_index(tmp_path) as reading:
        assert reading.is_empty()
        with open_index(tmp_path, create=True) as index:
            assert index.database.execute("PRAGMA journal_mode").fetchone() == ("wal",)
    with open_index(tmp_path, create=True) as index:
        assert index.database.execute("PRAGMA journal_mode").fetchone() == ("delete",)

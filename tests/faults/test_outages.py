"""The database goes away, even in the middle of a commit, and comes back. The disk fills."""

import shutil
import subprocess
import sys
import threading
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from starlette.testclient import TestClient

from opusgraph.graph.accounts import tokens
from opusgraph.graph.database import driver
from opusgraph.graph.database.retries import InDoubt, Patience
from opusgraph.graph.store import open_store
from opusgraph.names.authority.index import open_index
from opusgraph.schema.access import Role
from opusgraph.schema.entities import Work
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

"""The embedded engine's life."""

import json
import stat

import httpx
import psutil

from opusgraph.graph.database.embedded_engine import EmbeddedEngine
from support import run_command, serving

CREATE = 'mutation { createWork(input: {title: "Kept"}) { work { id } } }'
COUNT = "{ works { totalCount } }"


def test_commands_share_one_engine_on_loopback_and_the_last_one_out_stops_it(tmp_path):
    data = tmp_path / "a folder: with ünïcode"
    engine = EmbeddedEngine(data)
    with serving("serve", "--data", data):
        process = engine.process()
        assert run_command("query", CREATE, "--data", data).returncode == 0
        assert engine.process() == process
        listening = {one.laddr.ip for one in process.net_connections() if one.status == psutil.CONN_LISTEN}
        assert listening and listening <= {"127.0.0.1", "::ffff:127.0.0.1"}
    assert engine.process() is None
    assert stat.S_IMODE((engine.folder / "password").stat().st_mode) == 0o600


def test_an_engine_left_by_a_killed_command_is_adopted(tmp_path):
    engine = EmbeddedEngine(tmp_path)
    with serving("serve", "--data", tmp_path) as (server, _):
        orphan = engine.process()
        server.kill()
    with serving("serve", "--data", tmp_path):
        assert engine.process() == orphan
    assert engine.process() is None


def test_a_killed_engine_loses_no_write_and_is_restarted(tmp_path):
    with (
        serving("serve", "--data", tmp_path) as (_, address),
        httpx.Client(base_url=address, trust_env=False) as client,
    ):
        run_command("query", CREATE, "--data", tmp_path)
        EmbeddedEngine(tmp_path).process().kill()
        answer = client.post("/graphql", json={"query": COUNT}, timeout=120).json()
    assert answer == {"data": {"works": {"totalCount": 1}}}


def test_a_data_folder_may_be_moved_and_lose_its_password(tmp_path):
    run_command("query", CREATE, "--data", tmp_path / "old")
    (tmp_path / "old").rename(tmp_path / "new")
    (tmp_path / "new" / "engine" / "password").unlink()
    assert (
        json.loads(run_command("query", COUNT, "--data", tmp_path / "new").stdout)["data"]["works"]["totalCount"] == 1
    )


def test_a_data_folder_that_is_a_file_gets_a_plain_message(tmp_path):
    (tmp_path / "file").touch()
    result = run_command("check", "--data", tmp_path / "file")
    assert (result.returncode, result.stderr) == (
        2,
        f"Error: Cannot use the data folder {tmp_path / 'file'}: Not a directory.\n",
    )

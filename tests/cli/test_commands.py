"""The commands, run as a user runs them."""

import json
import os
import pty
import socket
import subprocess
import time
from contextlib import suppress

import pytest

from support import COMMAND, as_iso, clean_environment, record, run_command

GOOD = [as_iso(record(str(n), f"100 1#$aBach.\n240 10$aSuites,$nBWV {n}.$pGigue")) for n in range(3)]


def test_load_reports_a_damaged_record_and_loads_the_others(catalogue, tmp_path):
    path = tmp_path / "scores.mrc"
    path.write_bytes(GOOD[0] + GOOD[1][:70] + GOOD[2])
    result = catalogue.command("load", path, "--json")
    message = f"it is cut short after 70 of its {len(GOOD[1])} bytes (the record starts at byte {len(GOOD[0])})"
    assert (result.returncode, result.stderr) == (1, f"Refused: {path}, record 2: {message}\n")
    report = json.loads(result.stdout)
    assert [report[key] for key in ("read", "created", "updated", "unchanged", "warnings")] == [3, 2, 0, 0, []]
    assert report["refused"] == [{"file": str(path), "position": 2, "message": message, "record": None, "field": None}]


def test_load_reads_a_folder_and_sums_up(catalogue, tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep" / "a").write_bytes(b"".join(GOOD))
    (tmp_path / "README").write_text("Our export.")
    result = catalogue.command("load", tmp_path, "--source", "mine")
    assert (result.returncode, "README: passed over" in result.stderr) == (0, True)
    assert result.stdout.startswith("Read 3 records: 3 created, 0 updated, 0 unchanged, 0 refused.\n")
    assert "6 works with 3 part links" in result.stdout
    assert catalogue.container("0", "mine")


def on_a_terminal(catalogue, *arguments):
    screen, terminal = pty.openpty()
    env = catalogue.environment() | {"TERM": "xterm"}
    with subprocess.Popen([*COMMAND, *arguments], env=env, stdout=subprocess.DEVNULL, stderr=terminal):
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    return shown


def test_load_shows_a_progress_bar_on_a_terminal(catalogue, tmp_path):
    (tmp_path / "a").write_bytes(b"".join(GOOD))
    shown = on_a_terminal(catalogue, "load", tmp_path / "a")
    assert b"Loading: 3 records" in shown and b"100%" in shown


def test_a_progress_bar_shows_a_files_name_escaped(catalogue, tmp_path):
    catalogue.load(record("0", "245 00$aTune"))
    (path := tmp_path / "a\u202eb.abc").write_text("X:1\nK:C\nCDEF|")
    shown = on_a_terminal(catalogue, "attach", "0", path).decode()
    assert r"Indexing a\u202eb.abc" in shown and "\u202e" not in shown


@pytest.mark.parametrize("before", [[], ["load"], ["user", "create"]])
def test_a_wrong_argument_is_shown_escaped(before):
    result = run_command(*before, "--a\u202eb")
    assert result.returncode == 2 and r"No such option: --a\u202eb" in result.stderr


@pytest.mark.parametrize(("content", "cause"), [(None, "no such file"), (b"", "is empty"), (b"a,b\n1,2", "not MARC")])
def test_an_unusable_file_gets_one_line_and_exit_2(tmp_path, content, cause):
    path = tmp_path / "input.mrc"
    if content is not None:
        path.write_bytes(content)
    result = run_command("load", path, "--data", tmp_path / "data")
    (line,) = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (2, "")
    assert line.startswith(f"Error: {path}: ") and cause in line


def test_a_killed_load_leaves_a_sound_graph_and_can_be_finished(catalogue, tmp_path):
    path, count = tmp_path / "large.mrk", 3_000
    fields = "100 1#$aComposer {}.\n240 10$aSuites,$nop. {}.$pGigue"
    path.write_text("".join(record(str(n), fields.format(n % 7, n % 1_000)) for n in range(count)))
    with subprocess.Popen([*COMMAND, "load", path], env=catalogue.environment()) as process:
        while not catalogue.sequence() and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.15)  # into the next batch
        process.kill()
    assert catalogue.command("check").returncode == 0
    report = json.loads(catalogue.command("load", path, "--json").stdout)
    assert 0 < report["unchanged"] == count - report["created"] < count
    assert [catalogue.count(name) for name in ("containers", "works", "contributors")] == [count, 2 * count, 7]


def test_query_reads_arguments_or_standard_input_and_may_write(catalogue):
    mutation = "mutation ($t: String!) { createWork(input: {title: $t}) { work { title } } }"
    assert catalogue.command("query", mutation, "--variables", '{"t": "Köln"}').returncode == 0
    result = catalogue.command("query", input="{ works { nodes { title } } }")
    assert json.loads(result.stdout) == {"data": {"works": {"nodes": [{"title": "Köln"}]}}}
    assert catalogue.command("query", "{ nothing }").returncode == 1
    assert catalogue.command("query", "{ __typename }", "--variables", "[").stderr.startswith("Error: --variables")


def test_export_takes_its_format_from_the_option_or_the_suffix(catalogue, tmp_path):
    work = catalogue.create("A")
    lines = catalogue.command("export", "--format", "ntriples", "--base-url", "https://x.example").stdout
    assert lines.startswith(f"<https://x.example/works/{work}> ")
    assert catalogue.command("export", "-o", tmp_path / "a.jsonld").returncode == 0
    assert json.loads((tmp_path / "a.jsonld").read_text())[0]["@id"] == f"http://localhost:8000/works/{work}"
    failed = catalogue.command("export", "-o", tmp_path / "no" / "a.ttl")
    assert (failed.returncode, failed.stderr.startswith("Error: Cannot write")) == (2, True)


def test_an_unreachable_database_gets_a_plain_message_and_spoils_no_file(tmp_path):
    (tmp_path / "a.ttl").write_text("the last good dump")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{deaf.getsockname()[1]}"
        result = run_command(
            "export", "-o", tmp_path / "a.ttl", env=clean_environment() | {"NEO4J_URI": f"bolt://{place}"}
        )
    assert (result.returncode, result.stderr) == (2, f"Error: Cannot reach the database at {place}. Is it running?\n")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the last good dump"]


def test_a_wrong_password_gets_a_plain_message(engine):
    uri = engine.store.connection._address.uri
    result = run_command("check", env=clean_environment() | {"NEO4J_URI": uri, "NEO4J_PASSWORD": "not the password"})
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)
    assert "refused the sign-in" in result.stderr


def test_schema_needs_no_database(tmp_path):
    assert "type Work implements Node" in run_command("--data", tmp_path / "none", "schema").stdout
    assert not (tmp_path / "none").exists()

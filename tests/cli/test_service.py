"""`serve` as a service manager runs it: its log, its stalled clients, its workers and its end."""

import json
import re
import socket
import subprocess
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection, IncompleteRead

import httpx
import psutil
import pytest

from opusgraph.graph.accounts import users
from opusgraph.graph.accounts.tokens import Role, create_token
from opusgraph.graph.edit import creating
from support import COMMAND, record, serving
from support.files import attach, image

COUNT = b'{"query": "{ works { totalCount } }"}'
CREATE = b'{"query": "mutation { createWork(input: {title: \\"Late\\"}) { work { id } } }"}'
PASSWORD = "correct-horse-battery"


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def begun(address, path, body, sent, **headers):
    """A POST of which only some bytes have been sent."""
    with closing(HTTPConnection(httpx.URL(address).netloc.decode(), timeout=60)) as connection:
        connection.request("POST", path, body[:sent], {"Content-Length": str(len(body)), **headers})
        yield connection


def metric(address, name):
    return float(re.search(rf"^{re.escape(name)} (.*)", httpx.get(f"{address}/metrics", trust_env=False).text, re.M)[1])


@pytest.fixture
def logging_server(catalogue):
    limits = {"OPUSGRAPH_CLIENT_SECONDS": "1", "OPUSGRAPH_METRICS_TOKEN": "for-prometheus"}
    command = [*COMMAND, "serve", "--port", "0", "--log-format", "json"]
    with subprocess.Popen(command, env=catalogue.environment() | limits, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process, json.loads(process.stderr.readline())["address"]
        finally:
            process.terminate()


def use_every_secret(catalogue, client):
    token = create_token(catalogue.store, "Script", Role.EDITOR)
    users.create_account(catalogue.store, "Editor", Role.EDITOR, PASSWORD)
    catalogue.load(record("1", "245 00$aScore"))
    media = attach(catalogue, catalogue.container("1")["id"], {"a.png": image()})["a.png"]
    leasing = {"query": f'mutation {{ leaseMedia(media: "{media}") {{ token }} }}'}
    answer = client.post("/graphql", json=leasing, headers={"Authorization": f"Bearer {token}"})
    lease, link = answer.json()["data"]["leaseMedia"]["token"], users.sign_in_path(catalogue.store, "Editor")
    csrf = re.search(r'name="csrf" value="(\w+)"', client.get("/sign-in").text)[1]
    assert client.post("/sign-in", data={"csrf": csrf, "name": "Editor", "password": PASSWORD}).status_code == 303
    secrets = [token, PASSWORD, csrf, lease.rpartition(".")[2], link.rpartition("/")[2], *client.cookies.values()]
    paths = [f"/files/{lease}/a.png", f"/iiif/image/{lease}~1/info.json", f"/files/{lease}/no/route", f"{link}/x", link]
    assert [client.get(path).status_code for path in paths] == [200, 200, 404, 404, 303]
    assert client.get("/metrics", headers={"Authorization": "Bearer for-prometheus"}).status_code == 200
    client.get(f"/search?q=x&password={PASSWORD}", headers={"X-Request-ID": token, "Referer": link})
    return [*secrets, "for-prometheus", catalogue.store.connection._address.password]


def check_that_stalled_clients_are_dropped(catalogue, server, address):
    claim = {"title": "long " * 390}
    catalogue.store.write("Tester", "Create", lambda unit: [creating.create_work(unit, claim) for _ in range(100)])
    page = "works(first: 100) { nodes { title } }"
    large = json.dumps({"query": "{" + " ".join(f"a{n}: {page}" for n in range(60)) + "}"}).encode()
    url = httpx.URL(address)
    with (
        socket.create_connection((url.host, url.port), timeout=60) as headless,
        begun(address, "/graphql", large, len(large)) as deaf,
        begun(address, "/graphql", COUNT, 5) as graphql,
        begun(address, "/sign-in", COUNT, 5) as form,
        begun(address, "/reconcile", COUNT, 5) as reconcile,
    ):
        headless.sendall(b"GET / HTTP/1.1\r\nHost: x")
        assert [one.getresponse().status for one in (graphql, form, reconcile)] == [408] * 3
        assert headless.recv(1) == b""
        until(lambda: all(one.raddr != deaf.sock.getsockname() for one in server.net_connections()))
        with pytest.raises((IncompleteRead, ConnectionError)):
            deaf.getresponse().read()


def test_the_log_has_each_request_and_no_secret_and_stalled_clients_are_dropped(catalogue, logging_server):
    process, address = logging_server
    with httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
        secrets = use_every_secret(catalogue, client)
        forged = client.get('/x%0A{"level": "error"}', headers={"X-Request-ID": "from-the-proxy"})
        made = client.post("/graphql", json={"query": "{ nothing }"}).headers["x-request-id"]
    check_that_stalled_clients_are_dropped(catalogue, psutil.Process(process.pid), address)
    process.terminate()
    log = process.stderr.read()
    assert (process.wait(), [secret for secret in secrets if secret in log]) == (0, [])
    lines = [json.loads(line) for line in log.splitlines()]
    by_id = {line.get("request_id"): line for line in lines}
    assert {line["level"] for line in lines} == {"info"} and lines[-1]["message"] == "stopping"
    assert by_id[forged.headers["x-request-id"]]["path"] == '/x\n{"level": "error"}' and "from-the-proxy" in by_id
    assert [by_id[made][name] for name in ("route", "status", "errors")] == ["/graphql", 200, "BAD_INPUT"]


def test_workers_share_their_metrics_are_replaced_and_finish_their_requests_before_they_end(catalogue):
    env = catalogue.environment() | {"OPUSGRAPH_DRAIN_SECONDS": "2", "OPUSGRAPH_SHUTDOWN_SECONDS": "1"}
    editor = {"Authorization": f"Bearer {create_token(catalogue.store, 'Script', Role.EDITOR)}"}
    with serving("serve", "--workers", "2", env=env) as (process, address):
        first, second = [one for one in psutil.Process(process.pid).children() if "spawn_main" in str(one.cmdline())]
        for asleep in (first, second):
            asleep.suspend()
            assert httpx.get(f"{address}/", trust_env=False).status_code == 200
            asleep.resume()
        answered = 'opusgraph_http_requests_total{method="GET",route="/",status="200"}'
        until(lambda: metric(address, answered) == 2)  # a request is counted after its answer
        first.kill()
        until(lambda: not first.is_running())
        until(lambda: sum("spawn_main" in str(one.cmdline()) for one in psutil.Process(process.pid).children()) == 2)
        until(lambda: metric(address, "opusgraph_workers") == 2)
        assert metric(address, answered) == 2
        family = psutil.Process(process.pid).children()

        def stop_while_the_catalogue_is_locked(unit):
            with (
                begun(address, "/graphql", CREATE, len(CREATE), **editor) as stuck,
                begun(address, "/graphql", COUNT, 5) as slow,
            ):
                until(lambda: metric(address, "opusgraph_http_requests_in_flight") == 3)
                process.terminate()
                until(lambda: httpx.get(f"{address}/health/ready", trust_env=False).json()["status"] == "draining")
                assert httpx.get(f"{address}/health/live", trust_env=False).status_code == 200
                slow.send(COUNT[5:])
                assert json.load(slow.getresponse()) == {"data": {"works": {"totalCount": 0}}}
                assert (stuck.getresponse().status, process.wait(60)) == (503, 0)

        catalogue.store.write("Tester", "Hold the lock", stop_while_the_catalogue_is_locked)
        until(lambda: not any(one.is_running() and one.status() != psutil.STATUS_ZOMBIE for one in family))
        assert "worker ended" in (log := process.stderr.read()) and "Traceback" not in log
    assert catalogue.count("works") == 0

"""A real server process, asked over HTTP."""

import socket
import time
from contextlib import ExitStack

import httpx
import pytest
import rdflib

from opusgraph.api.graphql.limits import MAX_DUMPS_AT_ONCE
from opusgraph.graph.edit import creating
from support import record, serving

CREATE = {"query": 'mutation { createWork(input: {title: "New"}) { work { uri evidence { description } } } }'}


@pytest.fixture(scope="module")
def client(engine):
    env = engine.environment() | {"OPUSGRAPH_CORS_ORIGINS": "https://front.example.org"}
    arguments = ("serve", "--base-url", "https://id.example.org/music/")
    with serving(*arguments, env=env) as (_, address), httpx.Client(base_url=address, trust_env=False) as client:
        yield client


def code(response):
    return response.json()["errors"][0]["extensions"]["code"]


def test_health(client):
    assert client.get("/health").json() == {"status": "ok"}


def test_writing_needs_an_editors_token_and_only_its_hash_is_kept(client, catalogue):
    editor, reader = (
        catalogue.command("token", "create", "Ann", "--role", role).stdout for role in ("editor", "reader")
    )
    assert len(editor.split()) == 1

    def write(token):
        return client.post("/graphql", json=CREATE, headers={"Authorization": f"bearer {token.strip()}"})

    refusals = [client.post("/graphql", json=CREATE), write("og_wrong"), write(reader)]
    assert ([code(one) for one in refusals], catalogue.sequence()) == (["UNAUTHENTICATED"] * 2 + ["FORBIDDEN"], 0)
    work = write(editor).json()["data"]["createWork"]["work"]
    assert work["uri"].startswith("https://id.example.org/music/works/w")
    assert work["evidence"] == [{"description": "Created by Ann"}]
    assert editor.strip() not in str(catalogue.cypher("MATCH (t:Token) RETURN properties(t)"))


def test_a_server_sees_what_another_process_loads(client, catalogue):
    catalogue.load(record("1", "245 00$aKöln"))
    query = "query ($n: String!) { containerByRecord(controlNumber: $n) { title } }"
    response = client.get("/graphql", params={"query": query, "variables": '{"n": "1"}'})
    assert response.json() == {"data": {"containerByRecord": {"title": "Köln"}}}


def test_get_cannot_write(client):
    assert "POST" in client.get("/graphql", params=CREATE).json()["errors"][0]["message"]


@pytest.mark.parametrize(
    "body", [b"", b"{", b"[]", b'{"query": 1}', b'{"query": "\\ud800"}', b'{"query": "\xff"}', b'{"variables": {}}']
)
def test_a_malformed_body_is_400(client, body):
    response = client.post("/graphql", content=body)
    assert (response.status_code, code(response)) == (400, "BAD_INPUT")


def test_a_large_body_is_413_whether_or_not_it_says_its_length(client):
    for content in (b" " * 1_100_000, iter([b" " * 100_000] * 11)):
        response = client.post("/graphql", content=content)
        assert (response.status_code, code(response)) == (413, "TOO_COMPLEX")


def test_cors_admits_the_configured_origin_alone(client):
    def preflight(origin):
        asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
        return client.options("/graphql", headers={"Origin": origin, **asked}).headers

    allowed = preflight("https://front.example.org")
    assert allowed["access-control-allow-origin"] == "https://front.example.org"
    assert "authorization" in allowed["access-control-allow-headers"]
    assert "access-control-allow-origin" not in preflight("https://other.example.org")


@pytest.mark.parametrize("suffix", ["ttl", "nt", "jsonld", "rdf"])
def test_each_dump_parses_by_its_content_type(client, catalogue, suffix):
    work = catalogue.create("Köln")
    response = client.get(f"/dump.{suffix}")
    graph = rdflib.Graph().parse(data=response.content, format=response.headers["content-type"].partition(";")[0])
    assert str(graph.value(rdflib.URIRef(f"https://id.example.org/music/works/{work}"), rdflib.RDFS.label)) == "Köln"


def test_dumps_are_limited_and_an_abandoned_one_gives_up_its_place(client, catalogue):
    claim = {"title": "long " * 390}  # enough to fill the sockets' buffers
    catalogue.store.write("Tester", "Create", lambda unit: [creating.create_work(unit, claim) for _ in range(3_000)])
    with ExitStack() as downloads:
        statuses = [
            downloads.enter_context(
                client.stream("GET", "/dump.nt", headers={"Accept-Encoding": "identity"})
            ).status_code
            for _ in range(MAX_DUMPS_AT_ONCE + 1)
        ]
    assert statuses == [200] * MAX_DUMPS_AT_ONCE + [429]
    deadline = time.monotonic() + 60
    while client.head("/dump.nt").status_code != 200:
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_a_busy_port_gets_a_plain_message(engine):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = engine.command("serve", "--port", port)
    message = f"Error: Port {port} on 127.0.0.1 is already in use. Choose another with --port.\n"
    assert (result.returncode, result.stderr) == (2, message)

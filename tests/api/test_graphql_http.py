"""GraphQL over HTTP, from a real server process: the standard's audit, Relay, caching and persisted queries."""

import hashlib
import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

import httpx
import pytest

from opusgraph.api.middleware.identity import COOKIE
from support import ROOT, serving
from support.browser import require
from support.drafts import set_status

NEWER = {"Accept": "application/graphql-response+json, application/json;q=0.9"}
TITLES = "{ works { nodes { title } } }"


@pytest.fixture(scope="module")
def client(engine):
    env = engine.environment() | {"OPUSGRAPH_PROXY_SECONDS": "30"}
    with serving("serve", env=env) as (_, address), httpx.Client(base_url=address, trust_env=False) as client:
        yield client


def node(client, script, *arguments):
    require(shutil.which("node") and (ROOT / "node_modules/relay-runtime").exists(), "Node.js, and `npm ci`")
    command = ["node", Path(__file__).parent / "clients" / script, str(client.base_url.join("/graphql")), *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def get(client, query=TITLES, **headers):
    return client.get("/graphql", params={"query": query}, headers=headers)


def test_it_passes_every_audit_of_graphql_over_http(client):
    results = node(client, "audit.js")
    assert ([one for one in results if one["status"] != "ok"], len(results)) == ([], 61)


def test_relays_store_holds_a_work_with_its_sections(client, catalogue):
    whole, part = catalogue.create("Opera", sections=["Overture"]), catalogue.create("Act", sections=["Aria"])
    catalogue.mutate("linkPart", whole=whole, part=part)
    query = "{ works { nodes { id title structure { id label work { id title } sections { id label } } } } }"
    held = node(client, "relay.js", query)
    assert (held["warnings"], held["data"]) == ([], get(client, query).json()["data"])
    types = sorted(record["__typename"] for id, record in held["records"].items() if not id.startswith("client:"))
    assert types == ["Section"] * 3 + ["Work"] * 2


@pytest.mark.parametrize(
    ("query", "status", "keys"),
    [
        ("{ operas }", 400, ["errors"]),
        ("query ($id: ID!) { work(id: $id) { id } }", 400, ["errors"]),
        ("mutation { __typename }", 405, ["errors"]),
        ("{ changes { totalCount } }", 200, ["data", "errors"]),
    ],
)
def test_only_a_client_that_names_the_newer_type_gets_its_statuses(client, query, status, keys):
    older, newer = get(client, query), get(client, query, **NEWER)
    assert (older.status_code, older.headers["content-type"], list(older.json())) == (200, "application/json", keys)
    assert (newer.status_code, newer.headers["content-type"]) == (status, "application/graphql-response+json")
    assert newer.json() == older.json()
    assert ("etag" in older.headers, older.headers["cache-control"]) == (False, "private, no-store")


@pytest.mark.parametrize("headers", [{}, {"Content-Type": "application/x-www-form-urlencoded"}])
def test_json_is_taken_as_curl_labels_it(client, headers):
    answer = client.post("/graphql", content=b'{"query": "{ __typename }"}', headers=headers)
    assert answer.json() == {"data": {"__typename": "Query"}}


def test_a_public_answer_has_a_tag_that_lasts_until_the_next_change(client, catalogue):
    catalogue.create("Winterreise")
    first = get(client)
    tag = first.headers["etag"]
    assert tag.startswith(f'W/"{catalogue.sequence()}-')
    assert first.headers["cache-control"] == "public, max-age=0, s-maxage=30"
    assert {"Accept", "Accept-Encoding", "Authorization", "Cookie"} <= set(first.headers["vary"].split(", "))
    again = get(client, **{"If-None-Match": tag})
    assert (again.status_code, again.content, again.headers["etag"]) == (304, b"", tag)
    assert get(client, "{ works { totalCount } }", **{"If-None-Match": tag}).status_code == 200
    catalogue.create("Schwanengesang")
    assert len(get(client, **{"If-None-Match": tag}).json()["data"]["works"]["nodes"]) == 2


def test_no_answer_to_credentials_may_be_kept(client, catalogue):
    set_status(catalogue, catalogue.create("Sketch"), "DRAFT")
    token = catalogue.command("token", "create", "Ann", "--role", "editor").stdout.strip()
    tag = get(client).headers["etag"]
    credentials = ({"Authorization": f"Bearer {token}"}, {"Authorization": "Bearer old"}, {"Cookie": f"{COOKIE}=old"})
    answers = [get(client, **one, **{"If-None-Match": tag}) for one in credentials]
    assert [len(one.json()["data"]["works"]["nodes"]) for one in answers] == [1, 0, 0]
    assert {(one.headers["cache-control"], "etag" in one.headers) for one in answers} == {("private, no-store", False)}


def test_a_long_answer_is_compressed_for_a_client_that_takes_it(client):
    query = "{ __schema { types { name } } }"
    packed, plain = (get(client, query, **{"Accept-Encoding": one}) for one in ("gzip", "gzip;q=0"))
    assert (packed.headers["content-encoding"], "content-encoding" in plain.headers) == ("gzip", False)
    assert packed.content == plain.content
    assert packed.num_bytes_downloaded < plain.num_bytes_downloaded / 3
    assert "content-encoding" not in get(client, query, Cookie=f"{COOKIE}=any").headers


def persisted(query, version=1):
    return {"persistedQuery": {"version": version, "sha256Hash": hashlib.sha256(query.encode()).hexdigest()}}


def by_hash(client, query):
    return client.get("/graphql", params={"extensions": json.dumps(persisted(query))}, headers=NEWER)


def test_a_persisted_query_is_asked_for_once_and_then_runs_by_its_hash(client, catalogue):
    query = "{ kind: __typename } # Köln"
    unknown = by_hash(client, query)
    assert (unknown.status_code, unknown.headers["cache-control"]) == (200, "no-store")
    assert unknown.json()["errors"][0]["message"] == "PersistedQueryNotFound"
    taught = client.post("/graphql", json={"query": query, "extensions": persisted(query)})
    known = by_hash(client, query)
    assert known.json() == taught.json() == {"data": {"kind": "Query"}}
    assert known.headers["cache-control"].startswith("public")
    assert client.post("/graphql", json={"extensions": persisted(query)}).json() == known.json()


@pytest.mark.parametrize("hashed", [False, True])
def test_readers_do_not_queue_behind_writers(client, catalogue, hashed):
    query = 'mutation { createWork(input: {title: "Lieder"}) { work { id } } }'
    headers = {
        "Authorization": f"Bearer {catalogue.command('token', 'create', 'e', '--role', 'editor').stdout.strip()}"
    }
    whole = {"query": query, "extensions": persisted(query)}
    write = partial(client.post, "/graphql", headers=headers, timeout=60)
    assert write(json=whole).json()["data"]["createWork"]["work"]

    def read_under_the_lock(unit):
        writes.extend(editors.submit(write, json=whole | {"query": None} if hashed else whole) for _ in range(20))
        assert not wait(writes, 1).done
        return client.get("/graphql", params={"query": "{ works { totalCount } }"}, timeout=20).json()

    with ThreadPoolExecutor(20) as editors:
        writes = []
        assert catalogue.store.write("Tester", "Think", read_under_the_lock) == {"data": {"works": {"totalCount": 1}}}
    assert catalogue.count("works") == 21


def test_a_hash_stands_only_for_its_own_document_and_cannot_write_by_get(client):
    for extensions in (persisted("{ other }"), persisted(TITLES, version=2), {"persistedQuery": "x"}):
        assert client.post("/graphql", json={"query": TITLES, "extensions": extensions}).status_code == 400
    assert by_hash(client, "{ other }").json()["errors"][0]["message"] == "PersistedQueryNotFound"
    mutation = "mutation { __typename }"
    client.post("/graphql", json={"query": mutation, "extensions": persisted(mutation)})
    assert by_hash(client, mutation).status_code == 405

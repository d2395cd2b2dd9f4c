"""Two server processes on one Neo4j, over neo4j://. They share the folders of originals, and nothing else."""

import os
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace

import httpx
import pytest

from opusgraph.graph.accounts import tokens, users
from opusgraph.graph.backup.contents import FOLDERS
from opusgraph.graph.database.driver import Connection
from opusgraph.graph.read.reader import Reader
from opusgraph.schema.access import Role
from opusgraph.schema.errors import Unavailable
from support import authority, record, serving
from support.files import image

pytestmark = pytest.mark.skipif(not os.environ.get("OPUSGRAPH_TEST_NEO4J_URI"), reason="needs .ci/with-neo4j")

CREATE = "mutation ($title: String!) { createWork(input: { title: $title }) { work { id } } }"


def routed(engine):
    return replace(engine.settings.neo4j, uri=engine.settings.neo4j.uri.replace("bolt://", "neo4j://"))


@pytest.fixture(scope="module")
def addresses(engine, tmp_path_factory):
    environment = engine.environment() | {"NEO4J_URI": routed(engine).uri}
    with ExitStack() as stack:
        found = []
        for data in map(tmp_path_factory.mktemp, ("one", "other")):
            for name in FOLDERS:
                (engine.settings.data / name).mkdir(parents=True, exist_ok=True)
                (data / name).symlink_to(engine.settings.data / name)
            found.append(stack.enter_context(serving("serve", "--data", data, env=environment))[1])
        yield found


@pytest.fixture
def servers(catalogue, addresses):
    """An editor's client of each."""
    headers = {"Authorization": f"Bearer {tokens.create_token(catalogue.store, 'Both', Role.EDITOR)}"}
    with ExitStack() as stack:
        clients = (httpx.Client(base_url=one, headers=headers, trust_env=False, timeout=120) for one in addresses)
        yield list(map(stack.enter_context, clients))


def ask(server, query, **variables):
    response = server.post("/graphql", json={"query": query, "variables": variables}).json()
    assert "errors" not in response, response
    return next(iter(response["data"].values()))


def create(server, title):
    return ask(server, CREATE, title=title)["work"]["id"]


def test_a_write_through_one_is_read_and_found_through_the_other_at_once(servers):
    for count, (title, (writer, reader)) in enumerate({"Ballade": servers, "Scherzo": servers[::-1]}.items()):
        del reader.headers["Authorization"]  # the public's answers are the ones that are cached
        search = f'{{ search(query: "{title}") {{ nodes {{ work {{ id }} }} }} }}'
        assert (ask(reader, search)["nodes"], ask(reader, "{ works { totalCount } }")["totalCount"]) == ([], count)
        id = create(writer, title)
        assert ask(reader, "{ works { totalCount } }")["totalCount"] == count + 1
        assert ask(reader, search)["nodes"] == [{"work": {"id": id}}]
        assert title in reader.get(f"/works/{id}", headers={"Accept": "text/html"}).text
        assert reader.get("/sparql", params={"query": f"ASK {{ <works/{id}> ?p ?o }}"}).json()["boolean"]
        reader.headers["Authorization"] = writer.headers["Authorization"]


@pytest.mark.parametrize("link", ["linkDerivative(source: $a, derivative: $b)", "linkPart(whole: $a, part: $b)"])
def test_of_opposite_links_through_two_servers_one_is_refused(servers, link):
    mutation = f"mutation ($a: ID!, $b: ID!) {{ {link} {{ problem {{ code }} }} }}"
    with ThreadPoolExecutor(2) as pool:
        for _ in range(8):
            a, b = (create(server, "Racer") for server in servers)
            race = [pool.submit(ask, servers[0], mutation, a=a, b=b), pool.submit(ask, servers[1], mutation, a=b, b=a)]
            assert sorted((one.result()["problem"] or {}).get("code", "") for one in race) == ["", "CYCLE"]


def test_a_sign_in_holds_on_both_and_ends_on_both(catalogue, addresses):
    one, other = addresses
    users.create_account(catalogue.store, "Clara", Role.EDITOR, password=None)
    link = users.sign_in_path(catalogue.store, "Clara")
    with httpx.Client(trust_env=False, timeout=120) as browser:
        assert (browser.get(one + link).status_code, browser.get(other + link).status_code) == (303, 410)
        cookie = {"Cookie": "; ".join(f"{name}={value}" for name, value in browser.cookies.items())}
        assert "Clara" in browser.get(f"{other}/account", headers=cookie).text
        csrf = re.search(r'name="csrf" value="(\w+)"', browser.get(f"{one}/account").text)[1]
        assert browser.post(f"{other}/sign-out", data={"csrf": csrf}).status_code == 303
        assert "Clara" not in browser.get(f"{one}/account", headers=cookie).text


def test_a_revoked_token_is_refused_by_both(catalogue, servers):
    assert all(create(server, "Allowed") for server in servers)
    tokens.revoke_token(catalogue.store, "Both")
    for server in servers:
        response = server.post("/graphql", json={"query": CREATE, "variables": {"title": "No"}}).json()
        assert response["errors"][0]["extensions"]["code"] == "UNAUTHENTICATED"


def test_a_file_and_its_lease_from_one_are_served_by_the_other(catalogue, servers):
    one, other = servers
    catalogue.load(record("1", "245 10$aScans"))
    (media,) = one.put(f"/uploads/{catalogue.container('1')['id']}/p1.png", content=image()).json()["attached"]
    lease = ask(one, "mutation ($id: ID!) { leaseMedia(media: $id) { token } }", id=media)["token"]
    assert other.get(f"/files/{lease}/p1.png").content == image()
    assert other.get(f"/files/{lease[:-4]}AAAA/p1.png").status_code == 403


def test_both_have_the_authority_file(catalogue, servers):
    catalogue.load(authority("shared-1", "100 1#$aFarrenc, Louise,$d1804-1875"))
    for server in servers:
        assert ask(server, '{ matchName(name: "Louise Farrenc") { authority } }') == [{"authority": "shared-1"}]


def test_a_read_waits_for_the_bookmark_of_a_write_that_another_driver_made(catalogue):
    address = routed(catalogue)
    with closing(Connection(lambda: address)) as ours, closing(Connection(lambda: address)) as theirs:
        sent = []
        for connection in (ours, theirs):
            with connection.session() as runner:
                Reader(runner).position()
        theirs.transact(lambda runner: runner.rows("MATCH (c:Catalogue) SET c.epoch = c.epoch + 'x'"))
        written, manager = theirs._bookmarks.get_bookmarks(), ours._bookmarks
        assert written != manager.get_bookmarks()
        send = ours._send
        ours._send = lambda *arguments: (sent.append(manager.get_bookmarks()), send(*arguments))[1]
        with ours.session() as runner:
            runner.rows("RETURN 1")
    assert sent[-1] == written


def test_reads_are_in_read_mode(catalogue):
    with catalogue.store.read() as reader, pytest.raises(Unavailable, match="read access mode"):
        reader.runner.rows("CREATE (:Work {id: 'wstray'})")

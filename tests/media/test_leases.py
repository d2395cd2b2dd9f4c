"""Attaching files, and who may fetch them."""

import time
from dataclasses import replace

import pytest
from starlette.testclient import TestClient

from opusgraph.api.app import create_app
from opusgraph.api.graphql.requests import Operation, bearer, execute
from opusgraph.graph.accounts import tokens, users
from opusgraph.graph.accounts.file_usage import most_used
from opusgraph.media.leases import Leases
from opusgraph.media.storage import MediaStorage
from opusgraph.schema.access import Actor, Role
from opusgraph.schema.entities import Media
from opusgraph.schema.files import Page
from opusgraph.schema.rules.edits import pinned
from support import BASE_URL, record
from support.files import attach, image, sound

DISC = "100 1#$aSchubert, Franz.\n240 10$aWinterreise\n245 10$aWinterreise"
LEASE = "mutation ($id: ID!, $again: Boolean! = false) { leaseMedia(media: $id, renewal: $again) { url token } }"
READER, MEMBER = Actor("R", Role.READER, ("Other",)), Actor("M", Role.READER, ("Seminar",))


@pytest.fixture
def disc(catalogue):
    catalogue.load(record("1", DISC, kind="j"))
    return catalogue.container("1")["id"]


@pytest.fixture(scope="module")
def client(engine):
    return TestClient(create_app(engine.store, engine.settings))


def lease(catalogue, id, actor=None, **more):
    """The lease, or the code of the refusal."""
    operation = Operation(LEASE, {"id": id, **more})
    response = execute(catalogue.store, BASE_URL, operation, (lambda _: actor) if actor else bearer(None)).response
    return response["errors"][0]["extensions"]["code"] if "errors" in response else response["data"]["leaseMedia"]


def file_names(catalogue):
    query = '{ containerByRecord(controlNumber: "1") { media { nodes { fileName } } } }'
    return [node["fileName"] for node in catalogue.ask(query)["media"]["nodes"]]


def test_the_command_attaches_the_good_files_in_natural_order(catalogue, disc, tmp_path):
    for name, data in {"p10.png": image(), "p2.png": image(width=310), "p1.png": image()[:99]}.items():
        (tmp_path / name).write_bytes(data)
    result = catalogue.command("attach", "1", tmp_path)
    assert result.returncode == 1 and "p1.png: it is damaged PNG" in result.stderr
    assert file_names(catalogue) == ["p2.png", "p10.png"]
    sequence = catalogue.sequence()
    attach(catalogue, disc, {"p10.png": image()})
    assert catalogue.sequence() == sequence
    attach(catalogue, disc, {name: image(width=320) for name in ("p11.png", "p4.png", "p3.png", "p1.png")})
    assert file_names(catalogue) == [f"p{number}.png" for number in (1, 2, 3, 4, 10, 11)]


def test_tagged_tracks_keep_their_order_and_their_bindings_outlast_a_new_record(catalogue, disc):
    ids = attach(catalogue, disc, {"a.flac": sound("flac", track="2"), "b.flac": sound("flac", track="1")})
    catalogue.load(record("1", DISC + "\n500 ##$aA note.", kind="j"))
    (holding,) = catalogue.holdings("1")
    assert [binding["media"]["id"] for binding in holding["bindings"]] == [ids["b.flac"], ids["a.flac"]]


def test_check_finds_an_original_that_has_changed_and_attaching_again_mends_it(catalogue, disc):
    id = attach(catalogue, disc, {"a.png": image()})["a.png"]
    file = catalogue.ask("query ($id: ID!) { node(id: $id) { ... on Media { file { checksum } } } }", id=id)["file"]
    (path := MediaStorage(catalogue.settings.data).original(file["checksum"])).chmod(0o644)
    path.write_bytes(image()[:-1])
    result = catalogue.command("check")
    assert result.returncode == 1 and "a.png, has changed on disk" in result.stdout
    attach(catalogue, disc, {"a.png": image()})
    assert path.read_bytes() == image()


def test_who_gets_a_lease(catalogue, disc):
    id = attach(catalogue, disc, {"a.png": image()})["a.png"]
    users.create_group(catalogue.store, "Seminar")

    def outcomes(setting=None):
        if setting:
            catalogue.ask(f'mutation {{ setAccess(container: "{disc}", {setting}) {{ problem {{ code }} }} }}')
        found = [lease(catalogue, id, actor) for actor in (None, READER, MEMBER, Actor("E", Role.EDITOR))]
        return [one if isinstance(one, str) else "yes" for one in found]

    assert outcomes() == outcomes('access: RESERVE, groups: ["Unknown"]') == ["UNAUTHENTICATED", "yes", "yes", "yes"]
    assert outcomes('access: RESERVE, groups: ["seminar"]') == ["UNAUTHENTICATED", "FORBIDDEN", "yes", "yes"]
    assert outcomes("access: PUBLIC") == ["yes"] * 4
    lease(catalogue, id, again=True)
    with catalogue.store.read() as reader:
        ((_, total, ((container, count),)),) = most_used(reader, 1, 1)
    assert (total, container.id, count) == (12, disc, 12)


def test_a_lease_delivers_ranges_in_each_quality(catalogue, disc, client):
    data = sound("flac")
    granted = lease(catalogue, attach(catalogue, disc, {'Mut "?#.flac': data})['Mut "?#.flac'], READER)
    whole, part = client.get(granted["url"]), client.get(granted["url"], headers={"Range": "bytes=10-19"})
    assert (whole.content, whole.headers["content-type"]) == (data, "audio/flac")
    assert (part.status_code, part.content) == (206, data[10:20]) and "private" in part.headers["cache-control"]
    high, low = (client.get(granted["url"], params={"quality": quality}) for quality in ("high", "low"))
    assert high.headers["content-type"] == "audio/mpeg" and len(high.content) > 3 * len(low.content)
    assert len(client.get(f"/waveforms/{granted['token']}").content) == 40


def test_an_altered_or_expired_lease_gets_403(catalogue, disc, client):
    ids = attach(catalogue, disc, {"a.wav": sound(), "b.wav": sound(hertz=220)})
    token = lease(catalogue, ids["a.wav"], READER)["token"]
    media, expires, _, signature = token.split(".")
    brief = Leases(catalogue.store)
    brief.seconds = 0
    expired = brief.grant(media, staff=False)
    time.sleep(1)
    altered = [
        token.replace(media, ids["b.wav"]),
        token.replace(expires, str(int(expires) + 1)),
        f"{media}.{expires}.1.{signature}",
        token[:-1] + "é",
        media,
    ]
    for bad in (expired, *altered):
        assert client.get(f"/files/{bad}/a.wav").status_code == client.get(f"/waveforms/{bad}").status_code == 403
    assert client.get(f"/files/{token}/a.wav").status_code == 200


def test_a_lease_ends_with_its_token_and_cannot_be_cut_loose_from_it(catalogue, disc, client):
    id = attach(catalogue, disc, {"a.wav": sound()})["a.wav"]
    headers = {"Authorization": f"Bearer {tokens.create_token(catalogue.store, 'Script', Role.READER)}"}
    answer = client.post("/graphql", json={"query": LEASE, "variables": {"id": id}}, headers=headers)
    token = answer.json()["data"]["leaseMedia"]["token"]
    assert [client.get(f"/files/{one}/a.wav").status_code for one in (token, token[:-64])] == [200, 403]
    tokens.revoke_token(catalogue.store, "Script")
    assert client.get(f"/files/{token}/a.wav").status_code == 403


def test_hidden_pages_stay_hidden_even_within_a_public_file(catalogue, disc, client):
    ids = attach(catalogue, disc, {"a.pdf": image("pdf", pages=2), "b.png": image()})

    def hide(unit):
        for name, pages in (("a.pdf", (Page("1"), Page(hidden=True))), ("b.png", (Page(hidden=True),))):
            unit.put(pinned(unit.get(Media, ids[name]), pages=pages))

    catalogue.store.write("Tester", "Hide", hide)
    assert lease(catalogue, ids["b.png"], READER) == "FORBIDDEN"
    assert client.get(lease(catalogue, ids["a.pdf"], READER)["url"]).status_code == 403
    assert client.get(lease(catalogue, ids["a.pdf"], replace(READER, role=Role.EDITOR))["url"]).status_code == 200

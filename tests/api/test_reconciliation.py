"""The reconciliation service, asked as OpenRefine asks it."""

import json

import pytest
from starlette.testclient import TestClient

from opusgraph.api.app import create_app
from support import BASE_URL, record

SCHUBERT = "100 1#$aSchubert, Franz,$d1797-1828"
LISZT = "100 1#$aLiszt, Franz,$d1811-1886"
RECORDS = (
    record("1", f"{SCHUBERT}\n240 10$aWinterreise.$pLindenbaum\n245 10$aDer Lindenbaum"),
    record("2", f"{SCHUBERT}\n240 10$aSonatas,$mpiano,$nD. 960,$rB♭ major\n245 10$aSonata"),
    record("3", f"{SCHUBERT}\n240 10$aSonatas,$mpiano,$nD. 959,$rA major\n245 10$aSonata"),
    record("4", "100 1#$aStrauss, Johann,$d1804-1849\n245 10$aWinterreise"),
    record("6", f"{LISZT}\n240 10$aRhapsodies hongroises.$nNo. 2\n245 10$aRhapsody"),
    record("7", f"{LISZT}\n240 10$aRhapsodies hongroises.$nNo. 6;$oarr.\n245 10$aRhapsody"),
    record("8", f"{LISZT}\n240 10$aConsolations.$nNo. 2\n245 10$aConsolation"),
    record("9", "100 1#$aMozart, Wolfgang Amadeus,$d1756-1791\n240 10$aZauberflöte\n245 10$aDie Zauberflöte"),
    *(record(f"m{number}", f"{SCHUBERT}\n240 10$aMinuet\n245 10$aMinuet") for number in (1, 2)),
    record("10", "245 00$aOvertures\n710 2#$aRiver Philharmonic (Ohio).$4prf", kind="j"),
    record("5", "100 1#$aStrauss, Johann,$d1825-1899\n245 10$aTritsch <b>Tratsch</b>"),
)


@pytest.fixture(scope="module")
def client(engine):
    engine.empty()
    engine.load(*RECORDS)
    engine.create("Secret cantata", status="DRAFT")
    with TestClient(create_app(engine.store, engine.settings), BASE_URL) as client:
        yield client


def ask(client, query, type=None, **properties):
    asked = {"query": query, "type": type, "properties": [{"pid": pid, "v": v} for pid, v in properties.items()]}
    response = client.post("/reconcile", data={"queries": json.dumps({"q0": asked})})
    assert response.status_code == 200, response.text
    return response.json()["q0"]["result"]


def matched(client, query, type=None, **properties):
    return next((one for one in ask(client, query, type, **properties) if one["match"]), None)


def test_the_manifest_leads_to_every_service(client):
    response = client.get("/reconcile", headers={"Origin": "http://openrefine.example"})
    manifest, id = response.json(), matched(client, "Franz Schubert")["id"]
    assert response.headers["access-control-allow-origin"] == "*" and manifest["versions"] == ["0.2"]
    assert [type["id"] for type in manifest["defaultTypes"]] == ["Contributor", "Work"]
    view = client.get(manifest["view"]["url"].replace("{{id}}", id), follow_redirects=False)
    assert view.headers["location"] == f"{BASE_URL}/contributors/{id}"
    assert "Schubert, Franz" in client.get(manifest["preview"]["url"].replace("{{id}}", id)).text
    for what, prefix, expected in (("entity", "schub", id), ("type", "wo", "Work"), ("property", "compos", "creator")):
        service = manifest["suggest"][what]
        found = client.get(service["service_url"] + service["service_path"], params={"prefix": prefix}).json()
        assert found["result"][0]["id"] == expected
    service = manifest["extend"]["propose_properties"]
    offered = client.get(service["service_url"] + service["service_path"], params={"type": "Work"}).json()
    assert "creator" in [one["id"] for one in offered["properties"]]


def test_contributors(client):
    assert matched(client, "F. Schubert", "Contributor")["name"] == "Schubert, Franz, 1797-1828"
    assert len(ask(client, "Johann Strauss", "Contributor")) == 2 and not matched(client, "Johann Strauss")
    assert matched(client, "Johann Strauss", dates="1825-1899")["name"].endswith("1825-1899")
    assert matched(client, "Johann Strauss", year=1830)["name"].endswith("1804-1849")
    assert not matched(client, "Ferdinand Schubert") and ask(client, "Anonymous", "Contributor") == []


def test_works(client):
    schubert = matched(client, "Franz Schubert")
    assert not matched(client, "Winterreise", "Work")
    for creator in ("J. Strauss", {"id": schubert["id"], "name": schubert["name"]}):
        found = matched(client, "Winterreise", "Work", creator=creator)
        assert ("Strauss" in found["description"]) == (creator == "J. Strauss")
    assert "D. 960" in matched(client, "Piano sonata D. 960", "Work", creator="Schubert")["description"]
    assert ask(client, "Violin sonata", "Work")[0]["score"] < ask(client, "Piano sonata", "Work")[0]["score"] < 80
    assert not matched(client, "Sonata", "Work", creator="Schubert")
    assert "Lindenbaum" in matched(client, "Schubert: Der Lindenbaum", "Work")["name"]


def test_a_father_is_not_matched_to_his_son(client):
    assert matched(client, "Johann Strauss Sr.")["name"].endswith("1804-1849")
    assert matched(client, "Strauss, Johann, Jr.")["name"].endswith("1825-1899")


def test_a_body_is_matched_by_its_name_alone(client):
    assert matched(client, "river philharmonic, ohio")["name"] == "River Philharmonic (Ohio)"
    assert not matched(client, "River Philharmonic (Iowa)")


def test_a_part_is_not_matched_to_its_set_or_to_another_part(client):
    assert not matched(client, "Rhapsodies hongroises. No. 12", "Work", creator="Liszt, Franz")
    found = matched(client, "Hungarian rhapsody no. 2", "Work", creator="Liszt")
    assert found["name"] == "Rhapsodies hongroises. No. 2"
    assert matched(client, "No. 2", "Work", creator="Liszt", parent="Consolations")["name"] == "Consolations. No. 2"


def test_a_title_is_matched_as_a_load_would_match_it(client):
    found = matched(client, "The magic flute", "Work", creator="W. A. Mozart")
    assert found["name"] == "Zauberflöte" and "same_creator" in [one["id"] for one in found["features"]]
    assert not matched(client, "Zauberflöte", "Work", creator="Liszt, Franz")
    assert not matched(client, "Zauberflöte", "Work", creator="Mozart", number="K. 527")


def test_each_uniform_title_matches_its_own_work_unless_two_have_it(client, engine):
    query = "{ works(first: 100) { nodes { id uniformTitle creators { contributor { name dates } } } } }"
    works = [one for one in engine.ask(query)["nodes"] if one["creators"]]
    assert len(works) > 12
    for work in works:
        found = matched(client, work["uniformTitle"], "Work", creator=work["creators"][0]["contributor"]["name"])
        assert (found and found["id"]) == (None if work["uniformTitle"] == "Minuet" else work["id"]), work


def test_the_uniform_title_and_the_sources_can_be_fetched(client):
    id = matched(client, "Rhapsodies hongroises. No. 6; arr.", "Work", creator="Liszt")["id"]
    asked = {"ids": [id], "properties": [{"id": "uniformTitle"}, {"id": "sources"}]}
    row = client.get("/reconcile", params={"extend": json.dumps(asked)}).json()["rows"][id]
    assert row["uniformTitle"] == [{"str": "Rhapsodies hongroises. No. 6; arr."}]
    assert [one["name"] for one in row["sources"]] == ["Rhapsodies hongroises. No. 6"]


def test_an_id_or_uri_finds_its_entity_and_can_be_extended(client):
    work = matched(client, "Lindenbaum", "Work")["id"]
    assert matched(client, work)["id"] == matched(client, f"{BASE_URL}/works/{work}")["id"] == work
    asked = {"ids": [work, "gone"], "properties": [{"id": "creator"}, {"id": "uri"}]}
    rows = client.get("/reconcile", params={"extend": json.dumps(asked)}).json()["rows"]
    assert rows[work]["creator"][0]["name"] == "Schubert, Franz, 1797-1828"
    assert (rows[work]["uri"], rows["gone"]["uri"]) == ([{"str": f"{BASE_URL}/works/{work}"}], [])


def test_a_draft_is_not_shown(client, engine):
    draft = engine.ask('{ search(query: "secret") { nodes { work { id } } } }')["nodes"][0]["work"]["id"]
    assert ask(client, "Secret cantata") == [] and draft not in str(ask(client, draft))
    assert client.get("/reconcile/preview", params={"id": draft}).status_code == 404


def test_a_title_stays_text_in_a_preview(client):
    page = client.get("/reconcile/preview", params={"id": ask(client, "Tritsch", "Work")[0]["id"]}).text
    assert "&lt;b&gt;Tratsch" in page and "<b>" not in page


@pytest.mark.parametrize(
    ("form", "status"),
    [
        ({"queries": "{"}, 400),
        ({"queries": '{"q": {"query": 5}}'}, 400),
        ({"queries": json.dumps({"q": {"query": "x" * 1001}})}, 400),
        ({"queries": json.dumps({str(number): {"query": "x"} for number in range(101)})}, 413),
        ({"queries": "x" * 1_100_000}, 413),
        ({"other": ""}, 400),
    ],
)
def test_a_bad_request_says_why(client, form, status):
    response = client.post("/reconcile", data=form)
    assert response.status_code == status and response.json()["message"]

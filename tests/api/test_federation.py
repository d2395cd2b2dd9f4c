"""Harvesting and federated search, between real instances and against scripted servers on loopback."""

import json
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from urllib.parse import parse_qsl, urlsplit

import pytest

from opusgraph.graph.store import open_store
from opusgraph.loaders.harvest import client as harvest_client
from opusgraph.loaders.harvest.client import Client, HarvestError, Patience, checked_address, retry_after
from opusgraph.loaders.harvest.harvester import Harvest, harvest
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.report import Report
from opusgraph.schema.settings import Peer, Settings
from support import Catalogue, as_xml, record
from support.linked import address_of, hide, listener, scripted, show, site

SONG = "100 1#$aSchubert, Franz,$d1797-1828,$ecomposer.\n240 10$a{0}\n245 10$a{0}"
SEARCH = """query ($words: String!) { federatedSearch(query: $words) {
  hits { repository { name local } uri uniformTitle creators work { title } }
  answers { repository { name } totalCount failure }
} }"""
FORMATS = "".join(
    f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix><metadataNamespace>{name}</metadataNamespace></metadataFormat>"
    for prefix, name in (
        ("oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc/"),
        ("m", "http://www.loc.gov/MARC21/slim"),
    )
)


def harvested(catalogue, address, **wanted):
    report = Report()
    with closing(Client(checked_address(address), Patience(first_wait=0))) as client:
        harvest(catalogue.store, client, Harvest(**wanted), LoadOptions(), report)
    assert report.refused == []
    return report.created, report.updated, report.unchanged


def search(client, words):
    response = client.post("/graphql", json={"query": SEARCH, "variables": {"words": words}}).json()
    assert "errors" not in response
    return response["data"]["federatedSearch"]


def envelope(body, date="2030-01-02T03:04:05Z"):
    head = f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>{date}</responseDate>'
    return 200, {}, f"{head}{body}</OAI-PMH>"


def page(number, token="", **more):
    marc = as_xml(record(str(number), f"245 00$aItem {number}"))
    entry = f"<record><header><identifier>oai:x:{number}</identifier></header><metadata>{marc}</metadata></record>"
    return envelope(f"<ListRecords>{entry}<resumptionToken>{token}</resumptionToken></ListRecords>", **more)


def error(code):
    return envelope(f'<error code="{code}">Sorry.</error>')


def repository(*lists, deletions="persistent", formats=FORMATS):
    """It dates by the day, calls MARCXML `m`, and answers each ListRecords with the next of `lists`."""
    waiting = list(lists)

    def answer(path):
        if "verb=Identify" in path:
            return envelope(
                f"<Identify><deletedRecord>{deletions}</deletedRecord><granularity>YYYY-MM-DD</granularity></Identify>"
            )
        return (
            envelope(f"<ListMetadataFormats>{formats}</ListMetadataFormats>") if "Formats" in path else waiting.pop(0)
        )

    return scripted(answer)


def lists_asked(paths):
    queries = [dict(parse_qsl(urlsplit(path).query)) for path in paths]
    return [query for query in queries if query.pop("verb") == "ListRecords"]


def test_two_instances_harvest_and_search_each_other(catalogue, tmp_path):
    settings, (here, there) = (
        Settings(data=tmp_path / "data", base_url="https://other.example"),
        (listener(), listener()),
    )
    peers = (Peer("Vienna", address_of(here)),), (Peer("Brno", address_of(there)),)
    with open_store(settings) as store:
        other = Catalogue(store, settings, tmp_path)
        catalogue.load(record("v1", SONG.format("Erlkönig")), record("v2", SONG.format("Forelle")))
        other.load(record("b1", SONG.format("Ganymed")))
        with (
            site(catalogue, here, repository_name="Vienna", peers=peers[1], peer_seconds=60) as vienna,
            site(other, there, repository_name="Brno", peers=peers[0], peer_seconds=60) as brno,
        ):
            found = search(vienna, "schubert")
            assert [hit["repository"]["name"] for hit in found["hits"]] == ["Vienna", "Brno", "Vienna"]
            assert [answer["totalCount"] for answer in found["answers"]] == [2, 1]
            assert found["hits"][1] == {
                "repository": {"name": "Brno", "local": False},
                "uri": f"https://other.example/works/{other.work_on('b1')['id']}",
                "uniformTitle": "Ganymed",
                "creators": ["Schubert, Franz"],
                "work": None,
            }
            assert [hit["repository"]["name"] for hit in search(brno, "forelle")["hits"]] == ["Vienna"]

            to_vienna, to_brno = (f"{peer.url}/oai" for (peer,) in peers)
            result = other.command("harvest", f"{to_vienna}?verb=Identify", "--json")
            assert (result.returncode, result.stderr) == (0, "")
            assert json.loads(result.stdout)["created"] == 2
            assert harvested(catalogue, to_brno) == (1, 0, 2)  # its own two come back, and are known
            assert catalogue.work_on("b1")["title"] == "Ganymed"
            container = catalogue.container("v2")["id"]
            catalogue.load(record("v1", SONG.format("Erlkönig") + "\n260 ##$bDiabelli"))
            hide(catalogue, container)
            assert harvested(other, to_vienna)[:2] == (0, 1)
            assert (other.container("v1")["publisher"], other.container("v2")) == ("Diabelli", None)
            assert harvested(catalogue, to_brno)[:2] == (0, 0)  # nor does its own deletion come back to it
            show(catalogue, container)
            harvested(other, to_vienna)
            assert other.work_on("v2")["title"] == "Forelle"
            for prefix in ("mods", "oai_dc"):
                other.empty()
                assert harvested(other, to_vienna, prefix=prefix) == (3, 0, 0)
                assert other.count("contributors") == 1
        assert other.faults() == []


def test_a_harvest_is_incremental_by_the_repositorys_clock(catalogue):
    later = {"date": "2030-01-03T00:00:01Z"}
    with repository(page(1, "a b&amp;c"), page(2, **later), error("noRecordsMatch"), page(1)) as (address, asked):
        assert harvested(catalogue, f"{address}/?key=1", set="music") == (2, 0, 0)
        assert harvested(catalogue, f"{address}/?key=1", set="music") == (0, 0, 0)
        assert harvested(catalogue, f"{address}/?key=1", set="music", full=True) == (0, 0, 1)
    first = {"key": "1", "metadataPrefix": "m", "set": "music"}
    assert lists_asked(asked) == [
        first,
        {"key": "1", "resumptionToken": "a b&c"},
        first | {"from": "2030-01-02"},
        first,
    ]


def test_setbacks_are_retried_after_the_wait_that_is_asked_for(catalogue, monkeypatch):
    waits = []
    monkeypatch.setattr(harvest_client, "sleep", waits.append)
    cut_short = (200, {}, page(1)[2][:-30])
    with repository((503, {"Retry-After": "7"}, ""), (500, {}, ""), cut_short, page(1)) as (address, _):
        assert harvested(catalogue, address) == (1, 0, 0)
    assert waits == [7, 0, 0]
    assert 50 < retry_after(format_datetime(datetime.now(UTC) + timedelta(seconds=60), usegmt=True)) <= 60
    assert [retry_after(text) for text in ("", "soon", "-1", "Mon, 01 Jan 2001 00:00:00 GMT")] == [None, None, None, 0]


def test_a_busy_repository_is_waited_for_as_long_as_it_asks_up_to_an_hour(catalogue, monkeypatch):
    waits = []
    monkeypatch.setattr(harvest_client, "sleep", waits.append)
    with repository(*[(503, {"Retry-After": "10"}, "")] * 20, page(1)) as (address, _):
        assert (harvested(catalogue, address), waits) == ((1, 0, 0), [10] * 20)
    busy = repository(*[(503, {"Retry-After": "1200"}, "")] * 4)
    with busy as (address, _), pytest.raises(HarvestError, match="after 3,600 seconds of waiting"):
        harvested(catalogue, address)


def test_a_full_harvest_withdraws_what_a_repository_has_dropped_in_silence(catalogue):
    def warnings(**wanted):
        with closing(Client(checked_address(address), Patience())) as client:
            harvest(catalogue.store, client, Harvest(**wanted), LoadOptions(), report := Report())
        return " ".join(note.message for note in report.warnings)

    many = [page(number, "more" * (number < 13)) for number in range(14)]
    formats = FORMATS.replace("http://www.loc.gov/MARC21/slim", "info:lc/xmlns/marcxchange-v2")
    with repository(*many, page(3), page(3), *many[1:], deletions="no", formats=formats) as (address, asked):
        assert ["Only a harvest with --full" in warnings() for _ in range(2)] == [True, True]
        assert "no longer lists 13 of its 14" in warnings(full=True) and catalogue.count("containers") == 14
        assert warnings(full=True) == "" and catalogue.count("containers") == 13
    assert lists_asked(asked)[0]["metadataPrefix"] == "m" and catalogue.container("0") is None


def test_a_harvest_that_breaks_off_goes_on_from_there(catalogue):
    failures = [(502, {}, "")] * harvest_client.MAX_ATTEMPTS
    rest = [page(2, "u"), error("badResumptionToken"), page(1, "v"), page(3)]
    with repository(page(1, "t"), *failures, *rest) as (address, asked):
        with pytest.raises(HarvestError, match="answered 502"):
            harvested(catalogue, address)
        assert catalogue.count("containers") == 1
        assert harvested(catalogue, address) == (2, 0, 1)
    assert [query.get("resumptionToken") for query in lists_asked(asked)][-4:] == ["t", "u", None, "v"]


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ([(200, {}, "<html><p>Welcome")], "does not answer in OAI-PMH"),
        ([(404, {}, "")], "answered 404"),
        ([(503, {"Retry-After": "86400"}, "")], "asks for a wait of 86,400 seconds"),
        ([error("cannotDisseminateFormat")], "cannotDisseminateFormat: Sorry"),
        ([page(1, "same")] * 2, "round in a circle"),
    ],
)
def test_a_repository_that_cannot_be_harvested_is_told_of(catalogue, answers, cause):
    with repository(*answers) as (address, _), pytest.raises(HarvestError, match=cause) as raised:
        harvested(catalogue, address.replace("//", "//ann:secret@"))
    assert "secret" not in str(raised.value)


def test_a_harvest_contacts_no_other_address(catalogue):
    with scripted(lambda path: page(9)) as (other, asked):
        entity = f'<!DOCTYPE OAI-PMH [<!ENTITY e SYSTEM "{other}/e">]>' + page(2)[2].replace("<header>", "<header>&e;")
        moves = [(302, {"Location": "/moved?verb=ListRecords"}, ""), page(1, "t"), (200, {}, entity)]
        with repository(*moves, (302, {"Location": f"{other}/oai"}, "")) as (address, _):
            assert harvested(catalogue, address)[0] == 2
            with pytest.raises(HarvestError, match=f"redirects to {other}/oai"):
                harvested(catalogue, address)
    assert asked == []
    for address in ("file:///tmp/oai.xml", "library.example.org/oai", "http://"):
        with pytest.raises(HarvestError, match="must look like"):
            checked_address(address)


def test_slow_dead_and_broken_peers_are_named_while_the_rest_answer(catalogue):
    catalogue.load(record("1", SONG.format("Forelle")))
    works = [{"uri": uri, "title": "T", "uniformTitle": "U", "creators": []} for uri in ("javascript:x", "http://a/w")]
    good = {"data": {"search": {"totalCount": 2, "nodes": [{"work": work} for work in works]}}}
    released = threading.Event()
    answers = {
        "good": (200, {}, json.dumps(good)),
        "slow": None,
        "moved": (307, {"Location": "/elsewhere/graphql"}, ""),
        "odd": (200, {}, "<html>"),
        "cross": (200, {}, '{"errors": [{"message": "No."}]}'),
        "vast": (200, {}, " " * 5_000_001),
    }

    def answer(path):
        return answers[path.split("/")[1]] or (released.wait() and answers["good"])

    with scripted(answer) as (address, asked), listener() as dead:
        dead.shutdown(2)  # the port stays ours, and refuses connections
        peers = (*(Peer(name, f"{address}/{name}") for name in answers), Peer("dead", address_of(dead)))
        try:
            with site(catalogue, peers=peers, peer_seconds=3) as client:
                found = search(client, "forelle")
        finally:
            released.set()
    assert [(hit["repository"]["name"], hit["uniformTitle"]) for hit in found["hits"]] == [
        ("opusgraph", "Forelle"),
        ("good", "U"),
    ]
    assert {one["repository"]["name"]: one["failure"] for one in found["answers"]} == {
        "opusgraph": None,
        "good": None,
        "slow": "did not answer within 3 seconds",
        "moved": "answered with the status 307",
        "odd": "did not answer as an opusgraph does",
        "cross": "refused the search: No",
        "vast": "sent more than 5,000,000 bytes",
        "dead": "could not be reached",
    }
    assert sorted(asked) == sorted(f"/{name}/graphql" for name in answers)

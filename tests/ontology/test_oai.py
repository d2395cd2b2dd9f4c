"""The OAI-PMH repository, asked by an independent client and checked against the schemas."""

import re
import runpy
import shutil
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from opusgraph.graph.write import unit
from opusgraph.loaders.sample import SAMPLE_FILES
from opusgraph.ontology.oai import index, repository
from support import ROOT, as_xml, record, shared
from support.backups import back_up, restore
from support.editor import Editor
from support.linked import AWKWARD, AWKWARD_OUT, change, hide, show, site

CHECKS = runpy.run_path(ROOT / "benchmarks/quality/oai_checks.py")
PREFIXES = ("oai_dc", "mods", "marc21", "mets")
SONG = "100 1#$aSchubert, Franz,$d1797-1828,$ecomposer.\n240 10$aWinterreise.$p{}\n245 10$aSong"
ALBUM = """
    100 1#$aChopin, Frédéric,$d1810-1849,$ecomposer.
    245 10$aAlbum /$cChopin.
    700 12$aChopin, Frédéric,$d1810-1849.$tBallades,$mpiano,$nno. 2, op. 38.
    700 12$aChopin, Frédéric,$d1810-1849.$tNocturnes,$mpiano,$nop. 15.$nNo. 2.
    700 1#$aSchumann, Robert,$d1810-1856,$ededicatee.
"""


@pytest.fixture(scope="module")
def client(engine):
    with site(engine, repository_name="Music & more", admin_email="music@example.org") as client:
        yield client


@pytest.fixture
def clock(monkeypatch, engine):
    """Sets the time of changes and of requests."""

    def set_to(time):
        for module in (unit, index):
            monkeypatch.setattr(module, "now", lambda: time)

    shutil.rmtree(engine.settings.data / "oai", ignore_errors=True)
    return set_to


@cache
def schema():
    return CHECKS["schema_in"](shared("data/schemas"))


def ask(client, query="", **arguments):
    response = client.get(f"/oai?{query}" if query else "/oai", params=arguments or None)
    assert (response.status_code, response.headers["content-type"]) == (200, "text/xml; charset=utf-8")
    return etree.fromstring(response.content)


def texts(element, path):
    return [one.text for one in element.iterfind(".//" + "/".join(f"{{*}}{step}" for step in path.split("/")))]


def listed(client, **arguments):
    """Each container's datestamp, or None if it is deleted."""
    headers = ask(client, verb="ListIdentifiers", metadataPrefix="mods", **arguments).iter("{*}header")
    return {one[0].text.rpartition(":")[2]: None if one.get("status") else one[1].text for one in headers}


def metadata(client, id, prefix):
    return ask(client, verb="GetRecord", identifier=f"oai:music.example.org:{id}", metadataPrefix=prefix)


@pytest.mark.real_data
def test_an_independent_client_harvests_every_container_and_every_response_is_valid(client, catalogue, monkeypatch):
    monkeypatch.setattr(repository, "RECORDS_PER_PAGE", 25)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    catalogue.load_files(*SAMPLE_FILES, shared("data/marc/bib/princeton.xml"), shared("data/marc/bib/trln.xml"))
    odd = as_xml(record("", ALBUM)).replace('ind1="1"', 'ind1="X"').replace('code="c"', 'code="@"')
    (path := catalogue.folder / "odd.xml").write_text(
        odd.replace("<datafield", '<controlfield tag="FMT">MU</controlfield><datafield', 1)
    )
    catalogue.load_files(path, source="Städtische Bücherei: Noten")
    ids = [node["id"] for node in catalogue.ask("{ containers(first: 500) { nodes { id } } }")["nodes"]]
    listed(client)
    hide(catalogue, ids[0])
    change(catalogue, ids[1], title=AWKWARD, publisher=AWKWARD, subjects=(AWKWARD,), other_contributors=(), year=800)
    with CHECKS["Validating"](str(client.base_url.join("/oai")), schema()) as scythe:
        assert "Music &amp; more" in scythe.identify().raw
        assert len(list(scythe.list_metadata_formats())) >= len(PREFIXES)
        sets = [one.setSpec for one in scythe.list_sets()]
        for prefix in PREFIXES:
            records = list(scythe.list_records(metadata_prefix=prefix))
            assert [one.header.identifier for one in records] == [f"oai:music.example.org:{id}" for id in ids]
            assert [one.deleted for one in records] == [True] + [False] * (len(ids) - 1)
            assert not scythe.get_record(records[1].header.identifier, prefix).deleted
        assert (
            len(list(scythe.list_identifiers(metadata_prefix="mods", set_=next(one for one in sets if "~" in one))))
            == 1
        )
    assert scythe.faults == []
    page = client.get("/oai?verb=ListRecords&metadataPrefix=mods").text
    assert etree.fromstring(re.search("<metadata>(.*?)</metadata>", page, re.DOTALL)[1]).get("version") == "3.8"
    assert not schema().validate(etree.fromstring(page.replace("titleInfo", "titleInf").encode()))


def test_mods_has_uniform_titles_roles_constituents_and_opus_numbers(client, catalogue):
    catalogue.load(record("1", ALBUM), record("2", SONG.format("Lindenbaum")))
    album, song = (metadata(client, catalogue.container(number)["id"], "mods").find(".//{*}mods") for number in "12")
    ballade, nocturne = album.findall("{*}relatedItem[@type='constituent']")
    assert texts(ballade, "titleInfo[@type='uniform']/title") == ["Ballades, piano, no. 2, op. 38"]
    assert (texts(nocturne, "title"), texts(nocturne, "partName")) == (["Nocturnes, piano, op. 15"], ["No. 2"])
    assert texts(ballade, "extension/opus") == ["op. 38"]
    assert texts(nocturne, "extension/opus")[0].startswith("op. 15")
    roles = {texts(name, "namePart")[0]: texts(name, "roleTerm") for name in album.findall("{*}name")}
    assert roles == {"Chopin, Frédéric": ["composer", "cmp"], "Schumann, Robert": ["dedicatee", "dte"]}
    assert [one.text for one in song.find("{*}titleInfo[@type='uniform']")] == ["Winterreise", "Lindenbaum"]
    assert texts(song, "relatedItem") == []


def test_every_format_shows_edits_and_hides_drafts(client, catalogue):
    catalogue.load(record("1", ALBUM + "    500 ##$aA note."))
    id, (ballade, _) = catalogue.container("1")["id"], catalogue.works_on("1")
    change(catalogue, catalogue.holdings("1")[0]["id"], bindings=())
    assert "no. 2, op. 38." in texts(metadata(client, id, "marc21"), "subfield")
    change(catalogue, id, title=AWKWARD)
    hide(catalogue, ballade["id"])
    for prefix in PREFIXES:
        text = "".join(metadata(client, id, prefix).itertext())
        assert AWKWARD_OUT in text and "Nocturnes" in text and "Schumann" in text and "Ballades" not in text
    assert "A note." in texts(metadata(client, id, "marc21"), "subfield")


def test_datestamps_follow_what_a_record_shows(client, catalogue, clock):
    clock("2030-01-01T10:00:00Z")
    catalogue.load(record("1", SONG.format("Lindenbaum")), record("2", ALBUM), record("3", "245 00$aThird"))
    song, album, third = (catalogue.container(number)["id"] for number in "123")
    work, days = catalogue.work_on("1"), iter(range(2, 30))

    def moved_by(action):
        clock(time := f"2030-01-{next(days):02}T10:00:00Z")
        action()
        return {id: stamp is not None for id, stamp in listed(client, **{"from": time}).items()}

    assert len(listed(client)) == 3
    assert list(moved_by(lambda: catalogue.load(record("4", SONG.format("Post")))).values()) == [True]
    fourth = catalogue.container("4")["id"]
    assert moved_by(lambda: catalogue.create("Unrelated")) == {}
    assert moved_by(lambda: catalogue.load(record("2", ALBUM + "    500 ##$aA note."))) == {album: True}
    assert moved_by(lambda: change(catalogue, work["parent"]["id"], title="Journey")) == {song: True, fourth: True}
    composer = work["creators"][0]["contributor"]["id"]
    assert moved_by(lambda: change(catalogue, composer, dates="1797")) == {song: True, fourth: True}
    assert moved_by(lambda: hide(catalogue, work["id"])) == {song: True}
    assert moved_by(lambda: hide(catalogue, album)) == {album: False}
    assert moved_by(lambda: change(catalogue, album, title="Secret")) == {}
    assert moved_by(lambda: show(catalogue, album)) == {album: True}
    assert moved_by(lambda: catalogue.load(record("3", "245 00$aThird", status="d"))) == {third: False}
    assert moved_by(lambda: Editor(catalogue).do("deleteContainer", id=album, withContents=True)) == {album: False}
    assert moved_by(lambda: Editor(catalogue).undo(str(catalogue.sequence()))) == {album: True}
    assert metadata(client, third, "marc21").find(".//{*}header").get("status") == "deleted"
    assert list(listed(client, until="2030-01-06")) == [fourth] == list(listed(client, until="2030-01-06T10:00:00Z"))
    assert listed(client, until="2030-01-06T09:59:59Z") == {}
    assert (len(listed(client, set="format:score")), listed(client, set="format:video")) == (4, {})
    known = listed(client)
    (catalogue.settings.data / "oai/items.sqlite").write_text("damaged")
    assert listed(client) == known


def test_a_change_that_commits_after_a_harvest_is_not_dated_before_it(client, catalogue, clock):
    clock("2030-01-01T10:00:05Z")
    assert listed(client) == {}
    clock("2030-01-01T10:00:04Z")
    catalogue.load(record("1", "245 00$aSlow"))
    clock("2030-01-01T10:00:06Z")
    assert list(listed(client, **{"from": "2030-01-01T10:00:05Z"}).values()) == ["2030-01-01T10:00:05Z"]


def test_tokens_outlast_changes_and_not_the_catalogue(client, catalogue, monkeypatch):
    monkeypatch.setattr(repository, "HEADERS_PER_PAGE", 2)
    catalogue.load(*(record(str(number), f"245 00$aItem {number}") for number in range(5)))
    pages = [etree.fromstring(client.post("/oai", data={"verb": "ListIdentifiers", "metadataPrefix": "mods"}).content)]
    while token := texts(pages[-1], "resumptionToken")[0]:
        change(catalogue, texts(pages[-1], "identifier")[0].rpartition(":")[2], title="Changed")
        pages.append(ask(client, verb="ListIdentifiers", resumptionToken=token))
    assert len({identifier for page in pages for identifier in texts(page, "identifier")}) == 5
    assert [dict(page.find(".//{*}resumptionToken").attrib) for page in pages] == [
        {"completeListSize": "5", "cursor": cursor} for cursor in "024"
    ]
    catalogue.empty()
    stale = ask(client, verb="ListIdentifiers", resumptionToken=texts(pages[0], "resumptionToken")[0])
    assert stale.find("{*}error").get("code") == "badResumptionToken"


LIST = "verb=ListRecords&metadataPrefix=mods"
ERRORS = {
    "badVerb": ["", "verb=Nonsense", "verb=Identify&verb=Identify", "verb=%00", "metadataPrefix=mods"],
    "badArgument": [
        *("verb=Identify&set=a", "verb=ListRecords", "verb=GetRecord&metadataPrefix=mods", "verb=ListSets&%00=1"),
        *(f"{LIST}&from={date}" for date in ("junk", "2020-02-30", "2020-01-01T00:00:00", "", "2020-01-01T00:00:61Z")),
        *(f"{LIST}&from=2020-01-02&until={date}" for date in ("2020-01-01", "2020-01-03T00:00:00Z")),
        *(f"{LIST}&{more}" for more in ("metadataPrefix=mods", "resumptionToken=x", "set=a+b")),
        'verb=GetRecord&metadataPrefix=mods&identifier=invalid"id',
    ],
    "badResumptionToken": ["verb=ListRecords&resumptionToken=junk", "verb=ListSets&resumptionToken=%01é"],
    "cannotDisseminateFormat": ["verb=ListRecords&metadataPrefix=lido"],
    "idDoesNotExist": [
        "verb=GetRecord&metadataPrefix=mods&identifier=oai:a:b",
        "verb=ListMetadataFormats&identifier=x",
    ],
    "noRecordsMatch": [f"{LIST}&until=1990-01-01", f"{LIST}&set=none"],
}


def test_wrong_arguments_get_the_protocols_codes(client, catalogue):
    catalogue.load(record("1", "245 00$aOne"))
    for code, queries in ERRORS.items():
        for query in queries:
            response = ask(client, query)
            assert [one.get("code") for one in response.findall("{*}error")] == [code], query
            assert bool(response.find("{*}request").attrib) == (code not in ("badVerb", "badArgument"))


@pytest.mark.real_data
@settings(max_examples=60)
@given(
    verb=st.sampled_from(["GetRecord", "ListIdentifiers", "ListMetadataFormats", "ListSets"]),
    arguments=st.dictionaries(
        st.sampled_from(["identifier", "metadataPrefix", "set", "from", "resumptionToken"]),
        st.text("a1:/%#[?@-é \x00", max_size=8) | st.sampled_from(["mods", "2020-01-01"]),
        max_size=2,
    ),
)
def test_whatever_is_asked_the_response_is_valid(client, verb, arguments):
    schema().assertValid(ask(client, verb=verb, **arguments))


def test_what_a_restore_takes_away_is_reported_as_deleted(catalogue, client, tmp_path):
    folder = catalogue.settings.data / "oai"
    shutil.rmtree(folder, ignore_errors=True)
    catalogue.load(record("1", SONG.format("Post")))
    backup = back_up(catalogue, tmp_path / "backup.zip")
    catalogue.load(record("2", SONG.format("Mut")), record("3", SONG.format("Rast")))
    kept, vanished, withdrawn = (catalogue.container(number)["id"] for number in "123")
    catalogue.load(record("3", SONG.format("Rast"), status="d"))
    assert listed(client)[vanished]
    since = texts(ask(client, verb="Identify"), "responseDate")[0]
    restore(catalogue, backup)
    for _ in ("with the index from before", "with a new one"):
        found = listed(client, set="format:score", **{"from": since})
        assert {id: bool(stamp) for id, stamp in found.items()} == {kept: True, vanished: False, withdrawn: False}
        assert metadata(client, vanished, "mods").find(".//{*}header").get("status") == "deleted"
        shutil.rmtree(folder)
    catalogue.load(record("2", SONG.format("Mut")))
    assert listed(client)[vanished]

"""Searching by the music through GraphQL: the projection, who sees what, scans and peers."""

import shlex
import shutil
import sys
import time
from dataclasses import replace

import pytest
import pyvips

from opusgraph.api.graphql.requests import Operation, execute
from opusgraph.api.middleware.identity import bearer
from opusgraph.content.index import FOLDER, ContentIndex
from opusgraph.graph.accounts import tokens
from opusgraph.graph.store import open_store
from opusgraph.media.storage import MediaStorage
from opusgraph.schema.access import Role
from opusgraph.schema.entities import Media
from opusgraph.schema.files import Access, Page
from opusgraph.schema.settings import Peer
from support import BASE_URL, Catalogue, files, record
from support.linked import address_of, hide, listener, show, site
from support.music import DUET, JOY, TUNES, set_access, stock

HIT = "work { id title } media { id } score measure page piece context restricted engraving player"
TWINKLE = "C4 C4 G4 G4 A4 A4 G4 F4 F4"
# It stands in for Audiveris: it takes the same arguments, and writes a scale for any page.
RECOGNISER = """
import pathlib, sys
assert sys.argv[1:4] == ["-batch", "-export", "-output"] and open(sys.argv[-1], "rb").read(4) == b"\\x89PNG"
note = "<note><pitch><step>{}</step><octave>4</octave></pitch><duration>1</duration><type>quarter</type></note>"
pathlib.Path(sys.argv[4], "page.xml").write_text(
    '<score-partwise><part-list><score-part id="P"><part-name/></score-part></part-list><part id="P">'
    "<measure number='1'><attributes><divisions>1</divisions></attributes>" + "".join(map(note.format, "CEDFEGFAGB"))
    + "</measure></part></score-partwise>"
)
"""


@pytest.fixture(scope="module")
def media(engine):
    engine.empty()
    return stock(engine)


def search(catalogue, call, public=False):
    query = f"{{ hits: {call} {{ {HIT} }} }}"
    if not public:
        return catalogue.ask(query)
    return execute(catalogue.store, BASE_URL, Operation(query), bearer(None)).response["data"]["hits"]


def titles(hits):
    return [hit["work"]["title"] for hit in hits]


def change_media(catalogue, id, **values):
    catalogue.store.write("Tester", "Change", lambda unit: unit.put(replace(unit.get(Media, id), **values)))


class TestSearching:
    def test_a_hit_has_its_work_file_and_measure(self, engine, media):
        hit = search(engine, 'searchMelody(notes: "D5 C5 B4 A4 G4 G4 A4 B4")')[0]
        assert (hit["work"]["title"], hit["media"]["id"], hit["measure"]) == ("Nightingale", media["duet.krn"], 2)
        assert hit["player"] == f"/play/{media['duet.krn']}?at=1&measure=2"
        (hit,) = search(engine, 'searchLyrics(query: "bitter bread")')
        assert hit["context"] == "The nightingale ate the bitter bread by the light of the moon."

    def test_a_file_is_hit_once(self, engine, media):
        hits = search(engine, 'searchPattern(pattern: "dir:down dir:down")')
        assert sorted(hit["media"]["id"] for hit in hits if hit["media"]) == sorted(media.values())

    def test_incipits_are_found_by_notes_and_words_and_by_one_another(self, engine, media):
        hits = search(engine, 'searchMelody(notes: "C4 E4 F4 G4 A4 G4 A4 B4 C5")')
        assert sorted(titles(hits[:2])) == ["Dixit", "Laudate"] and hits[0]["media"] is None
        (nameless,) = search(engine, 'searchLyrics(query: "dixit dominvs")')
        assert titles(search(engine, f'similarIncipits(work: "{nameless["work"]["id"]}")')) == ["Laudate"]

    def test_a_one_box_query_narrows_the_hits(self, engine, media):
        notes = 'notes: "C4 E4 F4 G4 A4 G4 A4 B4 C5"'
        assert titles(search(engine, f'searchMelody({notes}, filter: "alder")')) == ["Laudate"]
        assert search(engine, f'searchMelody({notes}, filter: "nobody")') == []
        assert titles(search(engine, 'searchPattern(pattern: "dir:up @work:larch")')) == ["Nightingale"]

    def test_a_mistake_is_bad_input_with_its_position(self, engine, media):
        (error,) = engine.run('{ searchMelody(notes: "C4 D4 X4") { score } }').response["errors"]
        assert error["extensions"] == {"code": "BAD_INPUT", "position": 7}

    def test_anyone_sees_that_a_restricted_file_matched_but_not_its_content(self, engine, media):
        call = 'searchPattern(pattern: "pitch:C4{2} pitch:G4{2}")'
        (seen,), (hidden,) = search(engine, call), search(engine, call, public=True)
        assert "C4 C4 G4 G4" in seen["context"] and not seen["restricted"]
        assert (hidden["media"], hidden["restricted"]) == (seen["media"], True)
        assert (hidden["context"], hidden["engraving"]) == (None, None)
        with site(engine) as client:
            assert client.get(seen["engraving"]).status_code == 401

    def test_a_hit_is_engraved_with_its_notes_marked(self, engine, media):
        calls = {'searchLyrics(query: "bitter bread")': 3, 'searchMelody(notes: "C4 E4 F4 G4 A4 G4 A4")': 7}
        with site(engine) as client:
            for call, marked in calls.items():
                svg = client.get(search(engine, call, public=True)[0]["engraving"])
                assert (svg.headers["content-type"], svg.text.count("note marked")) == ("image/svg+xml", marked)
            paths = ("1.svg?notes=x", "1.svg?notes=9999", "7.svg?notes=1")
            assert [client.get(f"/engravings/{media['duet.krn']}/{path}").status_code for path in paths] == [
                400,
                404,
                404,
            ]

    def test_drafts_are_found_by_editors_alone(self, engine, media):
        calls = ('searchLyrics(query: "bitter bread")', 'searchLyrics(query: "dixit dominus")')
        drafts = [engine.container("duet")["id"], engine.work_on("nameless")["id"]]
        for id in drafts:
            hide(engine, id)
        assert [(len(search(engine, call)), search(engine, call, public=True)) for call in calls] == [(1, [])] * 2
        for id in drafts:
            show(engine, id)

    def test_peers_are_asked_as_the_public(self, engine, media):
        query = """query ($notes: String) { searchPeersByMusic(search: MELODY, query: $notes, first: 1) {
          hits { repository { name } uniformTitle measure player } answers { failure } } }"""
        with site(engine) as peer, listener() as dead:
            peers = (Peer("Brno", str(peer.base_url).rstrip("/")), Peer("Graz", address_of(dead)))
            dead.close()
            with site(engine, peers=peers, peer_seconds=60) as client:
                found = client.post("/graphql", json={"query": query, "variables": {"notes": JOY}}).json()
                page = client.get("/music/lyrics", params={"q": "bitter bread", "peers": "on"}).text
        (hit,), answers = found["data"]["searchPeersByMusic"].values()
        assert (hit["repository"]["name"], hit["uniformTitle"], hit["measure"]) == ("Brno", "Nightingale", 1)
        assert hit["player"].startswith(f"{peers[0].url}/play/")
        assert [answer["failure"] for answer in answers] == [None, "could not be reached"]
        assert "Brno found 1 work" in page and "Graz could not be reached" in page


class TestIndexing:
    @pytest.fixture
    def item(self, catalogue):
        catalogue.load(record("item", "245 00$aAn item"))
        return catalogue.container("item")["id"]

    def test_indexing_resumes_and_one_bad_file_blocks_no_other(self, catalogue, item):
        index, steps = catalogue.store.service(ContentIndex), []
        assert index.status().files == 0
        media = files.attach(catalogue, item, {"a.abc": TUNES, "b.krn": DUET})
        with catalogue.store.read() as reader:
            lost = reader.resolve(Media, media["a.abc"]).file.checksum
        storage = MediaStorage(catalogue.settings.data)
        storage.original(lost).unlink()
        shutil.rmtree(storage.derived_folder(lost))

        def stop_at_the_third(done, total, name):
            steps.append(total)
            if done == 2:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            index.catch_up(stop_at_the_third)
        assert index.status().waiting == 2
        index.catch_up(lambda done, total, name: steps.append(total))
        assert steps[-1] == steps[0] - 2
        status = catalogue.ask("{ indexing { files waiting failures { fileName cause } } }")
        assert (status["files"], status["waiting"], status["failures"][0]["fileName"]) == (2, 0, "a.abc")
        assert "is missing" in status["failures"][0]["cause"]
        assert len(search(catalogue, 'searchLyrics(query: "bitter bread")')) == 1
        files.attach(catalogue, item, {"a.abc": TUNES})
        assert index.catch_up(retry=True) == []
        assert search(catalogue, f'searchMelody(notes: "{TWINKLE}")')[0]["media"]["id"] == media["a.abc"]

    def test_the_index_follows_the_graph_and_may_be_deleted(self, catalogue, item):
        call, index = f'searchMelody(notes: "{TWINKLE}")', catalogue.store.service(ContentIndex)
        assert search(catalogue, call) == []
        (id,) = files.attach(catalogue, item, {"a.abc": TUNES}).values()
        index.in_background().join()
        assert len(search(catalogue, call)) == 1
        shutil.rmtree(catalogue.settings.data / FOLDER)
        index.in_background().join()
        assert len(search(catalogue, call)) == 1
        change_media(catalogue, id, file=None)
        assert (search(catalogue, call), index.status().files) == ([], 0)

    def test_an_upload_is_indexed_in_the_background(self, catalogue, item):
        token = tokens.create_token(catalogue.store, "Uploader", Role.EDITOR)
        with site(catalogue) as client:
            client.post(f"/uploads/{item}/duet.krn", content=DUET, headers={"Authorization": f"Bearer {token}"})
            deadline = time.monotonic() + 60
            while (status := catalogue.store.service(ContentIndex).status()).waiting and time.monotonic() < deadline:
                time.sleep(0.05)
        assert status == (1, 0, [])

    def test_each_tune_of_a_loaded_file_leads_to_its_own_work(self, catalogue, tmp_path):
        (tmp_path / "tunes.abc").write_bytes(TUNES)
        assert catalogue.command("load", tmp_path / "tunes.abc").returncode == 0
        assert catalogue.store.service(ContentIndex).status().waiting == 0
        assert titles(search(catalogue, 'searchMelody(notes: "B4 D5 G5 F#5 E5 D5 B4 G4")')) == ["The second"]
        assert titles(search(catalogue, 'searchPattern(pattern: "dir:up", filter: "first")')) == ["The first"]

    def test_a_scan_is_read_for_words_and_notes(self, catalogue, item, tmp_path):
        (tmp_path / "omr.py").write_text(RECOGNISER)
        command = shlex.join([sys.executable, str(tmp_path / "omr.py")])
        ink = pyvips.Image.text("Over the sil - ver mea - dow", dpi=200)
        page = ink.invert().embed(40, 300, 800, 700, extend="white").write_to_buffer(".png")
        (id,) = files.attach(catalogue, item, {"page.png": page}).values()
        set_access(catalogue, "item", Access.PUBLIC)
        with open_store(settings := replace(catalogue.settings, ocr=True, omr_command=command)) as store:
            assert store.service(ContentIndex).catch_up() == []
            reading, call = Catalogue(store, settings, tmp_path), 'searchLyrics(query: "silver meadow")'
            (hit,) = search(reading, call, public=True)
            assert (hit["page"], hit["context"], hit["engraving"]) == (1, "Over the silver meadow", None)
            (hit,) = search(reading, 'searchMelody(notes: "D4 F#4 E4 G4 F#4 A4 G4")')
            assert (hit["page"], hit["player"]) == (1, f"/play/{id}?at=1")
            change_media(reading, id, pages=(Page(hidden=True),))
            assert (len(search(reading, call)), search(reading, call, public=True)) == (1, [])

    def test_a_page_of_music_that_fails_among_others_is_named_and_tried_again(self, catalogue, item, tmp_path):
        blank = pyvips.Image.black(400, 400).invert()
        music = blank
        for top in range(100, 160, 12):
            music = music.draw_rect(0, 20, top, 360, 1, fill=True)
        book = pyvips.Image.arrayjoin([blank, music, music], across=1).write_to_buffer(".tif", page_height=400)
        files.attach(catalogue, item, {"book.tif": book})
        fails_at_calls_1_2_and_4 = f"""
with open({str(tmp_path / "calls")!r}, "a") as calls:
    calls.write("x")
    assert calls.tell() not in (1, 2, 4), "Timeout"
"""
        command = shlex.join([sys.executable, "-c", fails_at_calls_1_2_and_4 + RECOGNISER])
        with open_store(settings := replace(catalogue.settings, omr_command=command)) as store:
            reading, call = Catalogue(store, settings, tmp_path), 'searchMelody(notes: "D4 F#4 E4 G4 F#4 A4 G4")'
            (failure,) = store.service(ContentIndex).catch_up()
            assert failure.cause.startswith("1 of its 3 pages gave no notes: on page 2") and "Timeout" in failure.cause
            assert failure.warning.startswith("Not all of book.tif can be searched")
            assert [hit["page"] for hit in search(reading, call)] == [3]
            assert store.service(ContentIndex).catch_up(retry=True) == []
            assert [hit["page"] for hit in search(reading, call)] == [2]

    def test_a_recogniser_that_fails_is_named(self, catalogue, item):
        files.attach(catalogue, item, {"page.png": files.image()})
        command = shlex.join([sys.executable, "-c", "print('WARN [page] Sheet 12 | Too low interline'); exit(3)"])
        with open_store(replace(catalogue.settings, omr_command=command)) as store:
            (failure,) = store.service(ContentIndex).catch_up()
        assert failure.name == "page.png" and failure.cause.endswith("status 3, and said: Too low interline")

"""Cue sheets, spreadsheets and METS; bare files; and uploads."""

import io
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from starlette.testclient import TestClient

from opusgraph.api.app import create_app
from opusgraph.graph.accounts.tokens import create_token
from opusgraph.loaders.media import cue, sheet
from opusgraph.media.formats import BadFile
from opusgraph.schema.access import Role
from opusgraph.schema.files import Cue, Page
from support import record, run_command, shared
from support.files import deliver, image, sound

MEDLEY = "245 00$aMedley\n700 12$aFoster, Stephen.$tOh! Susanna\n700 12$aFoster, Stephen.$tCamptown races"
CUE = """REM DISCNUMBER 2
TITLE "Medley"
FILE "C:\\rips\\..\\Side A.wav" WAVE
  TRACK 01 AUDIO
    TITLE "Oh! Susanna"
    INDEX 01 00:00:00
  TRACK 02 AUDIO
    TITLE "Camptown Races"
    PERFORMER "Café band"
    INDEX 00 00:01:00
    INDEX 01 00:01:30
"""
PAGES = "Label,Milestone,Hidden\ni,Title,\nii,,yes\n1,Camptown races,no\n"
SHOWN = """{ containerByRecord(controlNumber: "%s") { title metsUrl
  media(first: 500) { totalCount nodes { fileName externalUrl disc file { kind } pages { label milestone hidden } } }
  outline { kind label spans { start end media { fileName } } divisions { label spans { start end } } } } }"""


@pytest.fixture
def medley(catalogue):
    catalogue.load(record("1", MEDLEY, kind="j"))
    return catalogue.container("1")["id"]


@pytest.fixture(scope="module")
def client(engine):
    return TestClient(create_app(engine.store, engine.settings))


def shown(catalogue, number="1"):
    return catalogue.ask(SHOWN % number)


def works(catalogue, number="1"):
    outline = shown(catalogue, number)["outline"]
    spans = {one["label"]: one["spans"] for one in outline if one["kind"] == "WORK"}
    return {
        label: [(span["media"]["fileName"], span["start"], span["end"]) for span in some]
        for label, some in spans.items()
    }


def pages(catalogue, number="1"):
    return [tuple(page.values()) for media in shown(catalogue, number)["media"]["nodes"] for page in media["pages"]]


def mets_file(*references):
    files = "".join(f'<file ID="f{n}"><FLocat xlink:href="{one}"/></file>' for n, one in enumerate(references))
    divs = "".join(f'<div ORDERLABEL="{n + 1}"><fptr FILEID="f{n}"/></div>' for n in range(len(references)))
    return f"""<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink"><dmdSec ID="d">
    <mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Songs</title></titleInfo>
    <recordInfo><recordIdentifier>m1</recordIdentifier></recordInfo></mods></dmdSec>
    <fileSec><fileGrp>{files}</fileGrp></fileSec><structMap><div>{divs}</div></structMap></mets>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_cue_sheet_reads_alike_however_it_was_saved(encoding, line_end):
    (side,) = cue.read(io.BytesIO(CUE.replace("\n", line_end).encode(encoding)))
    assert (side.name, side.disc) == ("Side A.wav", "2")
    assert side.cues == [Cue("Oh! Susanna", 0), Cue("Camptown Races", 1.4, performer="Café band")]


@given(st.integers(0, 999), st.integers(0, 59), st.integers(0, 99))
def test_an_index_counts_75_frames_a_second(minutes, seconds, frames):
    text = io.BytesIO(f"FILE a.wav WAVE\nTRACK 1 AUDIO\nINDEX 01 {minutes:02}:{seconds:02}:{frames:02}".encode())
    if frames < 75:
        assert cue.read(text)[0].cues[0].start == pytest.approx(60 * minutes + seconds + frames / 75, abs=0.001)
    else:
        with pytest.raises(BadFile, match="line 3"):
            cue.read(text)


def test_a_spreadsheet_reads_alike_however_it_was_saved():
    saved = "Pages of the score\r\n\r\n" + PAGES.upper().replace(",", ";").replace("\n", "\r\n;;\r\n")
    (layout,) = sheet.read(io.BytesIO(saved.encode("utf-16")), is_workbook=False)
    assert layout.pages == {1: Page("I", "TITLE"), 2: Page("II", hidden=True), 3: Page("1", "CAMPTOWN RACES")}
    (side,) = sheet.read(io.BytesIO(b"file,title,start\na.wav,One,1:02.5\nTotal,,62.5\nChecked"), is_workbook=False)
    assert side.cues == [Cue("One", 62.5)]
    with pytest.raises(BadFile, match="row 3, column start: “soon” is not a time"):
        sheet.read(io.BytesIO(b"title,start\nOne,1:02.5\nTwo,soon"), is_workbook=False)
    with pytest.raises(BadFile, match="row 4: the track “Checked in May” has no start"):
        sheet.read(io.BytesIO(b"title,start\nOne,\nTwo,62\nChecked in May"), is_workbook=False)


@pytest.mark.parametrize("cue_first", [True, False])
def test_a_cue_sheet_puts_each_song_at_its_second(catalogue, medley, cue_first):
    steps = [{"a.cue": CUE}, {"side a.flac": sound("flac", 3)}]
    assert [deliver(catalogue, medley, step) for step in (steps if cue_first else reversed(steps))] == [[], []]
    assert works(catalogue) == {
        "Oh! Susanna": [("side a.flac", 0, 1.4)],
        "Camptown races": [("side a.flac", 1.4, None)],
    }
    (refusal,) = deliver(catalogue, medley, {"b.cue": CUE.replace("00:01:30", "09:00:00")})
    assert "does not lie within side a.flac, which lasts 3 s" in refusal


def test_a_spreadsheet_labels_the_pages_across_files(catalogue, medley):
    assert deliver(catalogue, medley, {"pages.csv": PAGES, "p10.png": image(), "p2.pdf": image("pdf", pages=2)}) == []
    assert pages(catalogue) == [("i", "Title", False), ("ii", None, True), ("1", "Camptown races", False)]
    assert works(catalogue) == {"Camptown races": [("p10.png", 1, 1)]}
    media = catalogue.container("1")["media"]["nodes"][0]["id"]
    change = 'mutation { describeFile(media: "%s", pages: [{number: %d, label: "x"}]) { problem { message } } }'
    assert catalogue.ask(change % (media, 3))["problem"] == {"message": "p2.pdf has no page 3."}
    catalogue.ask(change % (media, 2))
    assert pages(catalogue)[:2] == [("i", "Title", False), ("x", None, False)]


def test_measure_times_become_bindings(catalogue, medley):
    times = {"a.wav": sound(seconds=3), "times.csv": "start;measure\n0,5;1\n1,5;2\n2,25;2.999\n"}
    assert "several works" in deliver(catalogue, medley, times)[0]
    holding = catalogue.holdings("1")[0]["id"]
    assert deliver(catalogue, holding, times) == []
    query = "query ($id: ID!) { node(id: $id) { ... on Instantiation { bindings { measure start end } } } }"
    bound = [tuple(one.values()) for one in catalogue.ask(query, id=holding)["bindings"]]
    assert bound == [(None, None, None), (1, 0.5, 1.5), (2, 1.5, 2.25)]


def test_mets_takes_only_the_files_within_its_folder(catalogue, tmp_path):
    (folder := tmp_path / "item").mkdir()
    for path in (folder / "one page.png", tmp_path / "secret.png"):
        path.write_bytes(image())
    (folder / "link.png").symlink_to(tmp_path / "secret.png")
    outside = ("../secret.png", f"file://{tmp_path}/secret.png", "link.png", "https://images.example.org/5.png")
    (folder / "mets.xml").write_text(mets_file("one%20page.png", *outside))
    report = catalogue.load_files(folder / "mets.xml")
    assert (report.created, report.refused) == (1, []) and "3 of its files" in report.warnings[0].message
    held = [media["fileName"] for media in shown(catalogue, "m1")["media"]["nodes"] if media["file"]]
    assert held == ["one page.png"] and [label for label, _, _ in pages(catalogue, "m1")] == list("12345")


@pytest.mark.real_data
def test_real_mets_files_load_with_their_page_labels(catalogue):
    paths = sorted(shared("data/mets").glob("*.xml"))
    report = catalogue.load_files(*paths)
    assert (report.created, report.refused) == (5, [])
    sequence, counts = catalogue.sequence(), []
    assert catalogue.load_files(*paths).unchanged == 5 and catalogue.sequence() == sequence
    for node in catalogue.ask("{ containers { nodes { id controlNumber } } }")["nodes"]:
        (path,) = [path for path in paths if path.stem.partition("_")[2] in node["controlNumber"]]
        divs = etree.parse(path).xpath("//*[@TYPE='PHYSICAL']//*[@TYPE='page']")
        labels = [div.get("ORDERLABEL").strip(" -") or None for div in sorted(divs, key=lambda d: int(d.get("ORDER")))]
        got = [label for label, _, _ in pages(catalogue, node["controlNumber"])]
        assert got == labels[: len(got)] and len(got) >= min(len(labels), 499)
        counts.append(len(labels))
    assert sorted(counts) == [0, 7, 25, 188, 536]
    assert pages(catalogue, "PPN1769395962")[0][1] == "Title page"


@pytest.mark.real_data
def test_our_mets_validates_and_loads_again(catalogue, medley, client, tmp_path):
    files = {"pages.csv": PAGES, "p10.png": image(), "p2.pdf": image("pdf", pages=2)}
    assert deliver(catalogue, medley, files | {"a.cue": CUE, "side a.flac": sound("flac", 3)}) == []
    document = client.get(shown(catalogue)["metsUrl"]).content

    class Local(etree.Resolver):
        def resolve(self, url, id, context):
            return self.resolve_filename(str(shared("data/schemas") / url.rpartition("/")[2]), context)

    (parser := etree.XMLParser()).resolvers.add(Local())
    schema = etree.XMLSchema(etree.parse(next(shared("data/schemas").glob("mets*.xsd")), parser))
    harvested = etree.fromstring(client.get("/oai", params={"verb": "ListRecords", "metadataPrefix": "mets"}).content)
    for root in (etree.fromstring(document), harvested.find(".//{*}mets")):
        schema.assertValid(root)
        assert root.xpath("//@ORDERLABEL") == ["i", "1"] and root.findtext(".//{*}title") == "Medley"
    catalogue.empty()
    (tmp_path / "ours.xml").write_bytes(document)
    assert catalogue.load_files(tmp_path / "ours.xml").refused == []
    number = catalogue.ask("{ containers { nodes { controlNumber } } }")["nodes"][0]["controlNumber"]
    assert pages(catalogue, number) == [("i", "Title", False), ("1", "Camptown races", False)]
    (disc,) = (one for one in shown(catalogue, number)["outline"] if one["kind"] == "DISC")
    assert disc["divisions"][1]["spans"] == [{"start": 1.4, "end": None}]


def test_bare_files_make_their_works_from_tags_or_names(catalogue, tmp_path):
    album = {"album": "Two songs", "artist": "Jane Singer", "composer": "Franz Schubert, D. 550"}
    tunes = "X:1\nT:Reel\nK:C\nCDEF|\n\nX:2\nT:Reel\nK:C\nGABc|\n\nX:3\nK:C\ncBAG|\n"
    files = {
        "a.flac": sound("flac", 1, title="Die Forelle", track="2", **album),
        "b.mp3": sound("mp3", 1, title="Erlkönig", track="1", **album),
        "03 Scott Joplin - maple_leaf_rag.wav": sound("wav", 1),
        "fiddle_book.abc": tunes.encode(),
        "cut.flac": sound("flac")[:5000],
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    assert catalogue.load_files(tmp_path, dry_run=True).created == 3 and catalogue.sequence() == 0
    report = catalogue.load_files(tmp_path)
    assert [note.file[-8:] for note in report.refused] == ["cut.flac"]
    nodes = catalogue.ask("{ containers { nodes { title controlNumber } } }")["nodes"]
    numbers = {node["title"]: node["controlNumber"] for node in nodes}
    assert works(catalogue, numbers["Two songs"]) == {
        "Erlkönig": [("b.mp3", None, None)],
        "Die Forelle": [("a.flac", None, None)],
    }
    assert catalogue.holdings(numbers["Two songs"])[1]["performers"][0]["contributor"]["name"] == "Singer, Jane"
    assert catalogue.works_on(numbers["Two songs"])[1]["creators"][0]["contributor"]["name"] == "Schubert, Franz"
    assert catalogue.work_on(numbers["Maple leaf rag"])["creators"][0]["contributor"]["name"] == "Joplin, Scott"
    book = catalogue.holdings(numbers["Fiddle book"])
    assert [(one["work"]["title"], one["bindings"][0]["start"]) for one in book] == [
        ("Reel", 1),
        ("Reel", 2),
        ("Tune 3", 3),
    ]
    sequence = catalogue.sequence()
    assert catalogue.load_files(tmp_path).unchanged == 4 and catalogue.sequence() == sequence


def test_an_editor_uploads_a_file(catalogue, medley, client):
    headers = {"Authorization": f"Bearer {create_token(catalogue.store, 'Editor', Role.EDITOR)}"}
    good = client.post(f"/uploads/{medley}/Seite%201.png", content=image(), headers=headers)
    bad = client.post(f"/uploads/{medley}/b.png", content=b"text", headers=headers)
    assert (good.status_code, bad.status_code) == (200, 422) and bad.json()["refused"][0].startswith("b.png: its name")
    assert [media["fileName"] for media in shown(catalogue)["media"]["nodes"]] == ["Seite 1.png"]
    huge = client.post(f"/uploads/{medley}/c.png", content=b"x", headers=headers | {"Content-Length": str(2**40)})
    assert huge.status_code == 413


def test_without_the_media_extra_the_rest_loads_and_it_says_what_to_install(catalogue, tmp_path):
    (blocked := tmp_path / "blocked").mkdir()
    for name in ("av", "numpy", "numba", "pyvips", "pypdfium2", "verovio", "music21", "mido"):
        (blocked / f"{name}.py").write_text(f"raise ModuleNotFoundError(name={name!r})")
    (tmp_path / "a.wav").write_bytes(sound())
    (tmp_path / "b.mrk").write_text(record("1", MEDLEY))
    env = catalogue.environment()
    env["PYTHONPATH"] = os.pathsep.join([str(blocked), *filter(None, [env.get("PYTHONPATH")])])
    result = run_command("load", tmp_path / "a.wav", tmp_path / "b.mrk", env=env)
    assert result.returncode == 1 and "a.wav" in result.stderr and "Install the `media` extra" in result.stderr
    assert run_command("query", "{ works { totalCount } }", env=env).stdout.count('"totalCount": 2') == 1

"""Every example in the README and the docs runs on the demo's catalogue, or says why it cannot."""

import base64
import gzip
import io
import json
import re
import shutil
import tarfile
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest

from opusgraph.loaders.media.demo import add_playable_piece
from opusgraph.schema.settings import Peer
from support import ROOT, as_iso, as_xml, authority, record
from support.files import image, sound
from support.linked import address_of, listener, scripted, site
from support.manual import EXAMPLES, PAGES, anchors, examples_in, links
from support.terminal import Terminal

PIECE = "100 1#$aHarris, Chas. K.\n240 10$a{0}\n245 10$a{0}"
CUE = 'FILE "side-a.flac" WAVE\n  TRACK 01 AUDIO\n    TITLE "After the ball"\n    INDEX 01 00:00:00\n'
MADS, HARRIS = "http://www.loc.gov/mads/rdf/v1#", "<http://id.loc.gov/authorities/names/n1>"
NAMES = f"""{HARRIS} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{MADS}PersonalName> .
{HARRIS} <{MADS}authoritativeLabel> "Harris, Charles K., 1864-1930" .
"""
SHEET = "tag,title1,creator2,c4,c5,c6,c7,c8,c9,c10,c11,c12,title5,words\n1,Hello Central,Harris,,,,,,,,,,x,Harris\n"
OAI = {
    "Identify": "<granularity>YYYY-MM-DD</granularity>",
    "ListMetadataFormats": "<metadataFormat><metadataPrefix>marc21</metadataPrefix>"
    "<metadataNamespace>http://www.loc.gov/MARC21/slim</metadataNamespace></metadataFormat>",
    "ListRecords": "<record><header><identifier>oai:example:1</identifier><datestamp>2024-03-01</datestamp></header>"
    f"<metadata>{as_xml(record('harvested', PIECE.format('Fallen by the wayside')))}</metadata></record>",
}


def users_files():
    """All that the examples suppose their reader to have."""
    return {
        "records.mrc": as_iso(record("r1", PIECE.format("Break the news to mother"))),
        "catalogue.mrc": as_iso(record("c1", PIECE.format("Always in the way"))),
        "authorities.xml": as_xml(authority("a1", "100 1#$aWinner, Septimus,$d1827-1902")).encode(),
        "authorities.nt.gz": gzip.compress(NAMES.encode()),
        "sheet-music.csv": SHEET.encode(),
        "side-a.flac": sound("flac", 1),
        "side-a.cue": CUE.encode(),
        "scans/1.png": image(),
        "songs/01 Harris - Kiss and let's make up.flac": sound("flac", 1, 220),
    }


def library(path):
    """What library.example.org answers."""
    if verb := parse_qs(urlsplit(path).query).get("verb"):
        body = f"<responseDate>2024-03-02T00:00:00Z</responseDate><{verb[0]}>{OAI[verb[0]]}</{verb[0]}>"
        return 200, {}, f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">{body}</OAI-PMH>'
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("export.mrc")
        member.size = len(data := as_iso(record("e1", PIECE.format("Better than gold"))))
        archive.addfile(member, io.BytesIO(data))
    return 200, {}, packed.getvalue()


class Reader:
    """Someone who has the demo running, and follows the docs. Each method runs the examples of one language."""

    def __init__(self, catalogue, client, folder, library_address):
        self.catalogue, self.client, self.folder = catalogue, client, folder
        here = str(client.base_url).rstrip("/")
        self.stand_ins = {
            **dict.fromkeys(("http://localhost:8000", "http://127.0.0.1:8000"), here),
            **dict.fromkeys(("CONTAINER", "CONTROL_NUMBER"), "disc"),
            "https://library.example.org": library_address,
            "ID": catalogue.work_on("schubert-liszt-lindenbaum")["id"],
        }
        self.token = self.terminal().type("opusgraph token create reader-of-the-docs --role editor").strip()

    def terminal(self, **stand_ins):
        return Terminal(self.catalogue, self.folder, self.stand_ins | stand_ins)

    def sh(self, example):
        self.terminal(NAME=f"user-{example.page[:-3]}-{example.line}").follow(example)

    console = sh

    def csv(self, example):
        (self.folder / "example.csv").write_text(example.text, encoding="utf-8")
        report = json.loads(self.terminal().type("opusgraph load example.csv --source example --dry-run --json"))
        assert (report["created"], report["warnings"]) == (example.text.count("\n") - 1, [])

    def python(self, example):
        with pytest.MonkeyPatch.context() as patch:
            for name, value in self.catalogue.environment().items():
                patch.setenv(name, value)
            exec(example.text.replace("/srv/opusgraph", str(self.catalogue.settings.data)), names := {})
        assert all(value for name, value in names.items() if not name.startswith("_"))

    def sparql(self, example):
        assert self.client.post("/sparql", data={"query": example.text}).json()["results"]["bindings"]

    def graphql(self, example):
        variables = {name: self.variable(name) for name in set(re.findall(r"\$(\w+):", example.text))}
        request, headers = {"query": example.text, "variables": variables}, {"Authorization": f"Bearer {self.token}"}
        answer = self.client.post("/graphql", json=request, headers=headers).json()
        assert "errors" not in answer and all(map(is_a_find, answer["data"].values())), answer
        assert not example.answer or answer == json.loads(example.answer)

    def variable(self, name):
        catalogue = self.catalogue
        recording = catalogue.container("demo-sound")
        media, (held,) = recording["media"]["nodes"][0]["id"], recording["instantiations"]["nodes"]
        if name == "audio":
            return base64.b64encode(self.client.get(f"/files/{media}/theme.wav").content).decode()
        if name == "instantiation":  # one whose measures are yet to be found
            bindings = f'{{bindings: [{{media: "{media}"}}]}}'
            arguments = f'id: "{held["id"]}", version: {self.version(held["id"])}, input: {bindings}'
            assert catalogue.ask(f"mutation {{ updateInstantiation({arguments}) {{ change {{ id }} }} }}")["change"]
        work = catalogue.work_on("disc")["id"]
        return {"media": media, "instantiation": held["id"], "work": work, "version": self.version(work)}[name]

    def version(self, id):
        return self.catalogue.ask("query ($id: ID!) { node(id: $id) { version } }", id=id)["version"]


def is_a_find(value):
    """An example that finds nothing, or is refused, shows nothing."""
    if isinstance(value, dict):
        counted = all(value.get(key, True) for key in ("totalCount", "hits"))
        return counted and any(value.values()) and not value.get("problem")
    return bool(value)


@pytest.fixture(scope="module")
def reader(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    for name, data in users_files().items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    add_playable_piece(sample.store)
    sample.load(record("disc", PIECE.format("After the ball"), kind="j"))
    sample.load(*(record(number, PIECE.format(f"Waltz {number}")) for number in (4711, 4712)), source="main-library")
    sample.load_files(folder / "authorities.nt.gz")
    peer = Peer("Brno", address_of(bound := listener()))
    with site(sample, bound, peers=(peer,)) as client, scripted(library) as (address, _):
        yield Reader(sample, client, folder, address)
    shutil.rmtree(sample.settings.data / "authorities")


RUNNABLE = {"sh", "console", "csv", "python", "sparql", "graphql", "js"}  # the last in test_browser_pages.py


def unaccounted(examples):
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    return [
        str(one)
        for one in examples
        if not (one.reason or (f"def {one.test}(" in tests if one.test else one.language in RUNNABLE))
    ]


def test_every_example_is_run_or_says_why_not():
    assert unaccounted(EXAMPLES) == [], "see Examples in docs/development.md"
    fence = "```{}\nx\n```\n".format
    page = fence("yaml") + "<!-- not run: a file -->\n" + fence("yaml") + "<!-- run by test_gone -->\n" + fence("sh")
    assert unaccounted(examples_in("page", page + fence("sh"))) == ["page:1", "page:9"]


RUN_HERE = [one for one in EXAMPLES if one.language in RUNNABLE - {"js"} and not (one.reason or one.test)]


# A restore goes last, since every index has to be built again after it.
@pytest.mark.parametrize("example", sorted(RUN_HERE, key=lambda one: " restore " in one.text), ids=str)
def test_the_example_works(reader, example):
    getattr(reader, example.language)(example)


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("sh", "opusgraph search"),
        ("console", "$ opusgraph --version\nopusgraph 0"),
        ("sh", "make"),
        ("graphql", '{ search(query: "zzyzx") { totalCount } }'),
        ("graphql", "{ noSuchField }"),
    ],
)
def test_a_wrong_example_is_noticed(reader, language, text):
    with pytest.raises(AssertionError):
        getattr(reader, language)(replace(EXAMPLES[0], language=language, text=text))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_the_files_that_are_named_exist(page):
    broken = [(to, anchor) for to, anchor in links(page) if not to.exists() or (anchor and anchor not in anchors(to))]
    named = re.findall(r"(?<![\w/.])(?:benchmarks|tests|\w+(?=/[\w/]+\.py))/[\w/]+\.\w+", page.read_text("utf-8"))
    missing = [name for name in named if not ((ROOT / name).exists() or any(ROOT.glob(f"[a-z]*/{name}")))]
    assert (broken, missing) == ([], [])


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) - {to for to, _ in links(PAGES[0])} == set()

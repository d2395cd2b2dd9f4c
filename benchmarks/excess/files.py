"""Files for `load`, `attach` and `restore`."""

import gzip
import hashlib
import io
import json
import struct
import wave
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import mido
import pypdfium2
from fuzzing.fixtures import workbook, zipped

from .limit import Limit

LEADER = "=LDR  00000ncm\\a2200000\\i\\4500\n"
_WORK = "http://localhost:8000/works/w1apk8nyrf42x"
_RDF = f'<RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><Description about="{_WORK}">'
_METS = '<mets xmlns="http://www.loc.gov/METS/">'
_CUE = "FILE a.wav WAVE\nTRACK 1 AUDIO\nINDEX 01 00:00:00\n"
_COMPOSER = '{"composer": {"complete_name": "A"}, "works": '
_RELEASE = '{"id": "00000000-0000-0000-0000-000000000000", "disambiguation": '


@dataclass(frozen=True)
class Sparse:
    """A start, and then zeros that take no room on the disk."""

    start: bytes
    size: int


@dataclass(frozen=True)
class Case:
    """`make` is given the limit. `lowered` is the limit for tests, where the true one takes too long to reach."""

    name: str
    command: str
    limit: Limit
    make: Callable[[int], bytes | str | Sparse]
    lowered: int | None = None
    suffix: str = ""

    def write(self, folder: Path) -> Path:
        content, path = self.make(self.limit.value), folder / f"input{self.suffix}"
        with path.open("wb") as file:
            if isinstance(content, Sparse):
                file.write(content.start)
                file.truncate(content.size)
            else:
                file.write(content.encode() if isinstance(content, str) else content)
        return path


def _nested(depth: int, opening: str = "<a>", closing: str = "</a>") -> str:
    return opening * (depth + 1) + "0" + closing * (depth + 1)


def _marcxml(title: str) -> str:
    return f'<record><datafield tag="245"><subfield code="a">{title}</subfield></datafield></record>'


def _marc_json(title: str) -> str:
    return f'{{"leader": "", "fields": [{{"245": {{"subfields": [{{"a": {title}}}]}}}}]}}'


def _packed(levels: int) -> bytes:
    data = LEADER.encode()
    for level in range(levels + 1):
        data = gzip.compress(data) if level % 2 else zipped({"inner": data})
    return data


def _dense() -> bytes:
    """A record of 200 MB, in gzip members that take no time to make."""
    return gzip.compress(LEADER.encode()) + gzip.compress(b"x" * 1_000_000) * 200


def _dense_zip(name: str = "a.mrk") -> bytes:
    return zipped({"[Content_Types].xml" if name.startswith("xl/") else "b": "", name: bytes(35_000_000)}, _DEFLATED)


_DEFLATED = zipfile.ZIP_DEFLATED


def _wide_sheet(columns: int) -> bytes:
    """Every row has one empty cell in the last column that Excel has, and the last row is too wide."""
    return workbook(b'<row><c r="XFD1"/></row>' * 3_000 + b"<row>" + b"<c><v>1</v></c>" * (columns + 1) + b"</row>")


def _png(width: int, height: int) -> bytes:
    def chunk(data: bytes) -> bytes:
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    rows = zlib.compress(bytes((width + 15) // 8 * height), 1)
    header = struct.pack(">4sIIBBBBB", b"IHDR", width, height, 1, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT" + rows) + chunk(b"IEND")


WIDE_PAGE = _png(17_000, 3_000)


def _pdf(pages: int) -> bytes:
    document = pypdfium2.PdfDocument.new()
    for _ in range(pages + 1):
        document.new_page(100, 100).close()
    document.save(output := io.BytesIO())
    return output.getvalue()


def _wav(seconds: int) -> bytes:
    with wave.open(output := io.BytesIO(), "wb") as file:
        file.setparams((1, 1, 10, 0, "NONE", ""))
        file.writeframes(bytes(10 * seconds + 10))
    return output.getvalue()


def _midi(measures: int) -> bytes:
    track = mido.MidiTrack([mido.Message("note_on", time=4 * measures + 4)])
    mido.MidiFile(ticks_per_beat=1, tracks=[track]).save(file=(output := io.BytesIO()))
    return output.getvalue()


def _mxl(size: int) -> bytes:
    return zipped({"META-INF/container.xml": '<c><rootfile full-path="a"/></c>', "a": bytes(size + 1)}, _DEFLATED)


def _backup(nodes: bytes) -> bytes:
    members = {"nodes/Work.jsonl": {"size": len(nodes), "sha256": hashlib.sha256(nodes).hexdigest()}}
    manifest = json.dumps({"format": 2, "sequence": 0, "taken": "", "members": members})
    return zipped({"nodes/Work.jsonl": nodes, "manifest.json": manifest}, _DEFLATED)


_RECORD = Limit("loaders.read.marc_record", "MAX_RECORD_BYTES")
_XML_DEPTH, _JSON_DEPTH = Limit("schema.xml_limits", "MAX_DEPTH"), Limit("loaders.read.json_cutting", "MAX_DEPTH")
_RDF_DEPTH = Limit("ontology.rdf.mapping_rules", "MAX_NESTING")
_RATIO = Limit("loaders.read.unpacking", "MAX_RATIO")
_LEVELS = Limit("loaders.map.marc.works.headings", "MAX_LEVELS")
_COLUMNS = Limit("loaders.read.tables", "MAX_COLUMNS")
_SCORE = Limit("media.notation.sources", "MAX_BYTES", "MiB")

_LOADS = (
    ("record size, ISO 2709", _RECORD, lambda n: b"00000ncm  2200000   4500\x1e" + b"x" * n + b"\x1d"),
    ("record size, MARCXML", _RECORD, lambda n: _marcxml("x" * n)),
    ("record size, JSON", _RECORD, lambda n: _marc_json(f'"{"x" * n}"')),
    ("record size, MarcEdit", _RECORD, lambda n: f"{LEADER}=245  10$a{'x' * n}"),
    ("record size, Aleph", _RECORD, lambda n: f"000000001 24510 L $$a{'x' * n}"),
    ("record size, MAB2", _RECORD, lambda n: f"### 00000nM2.01200024      h\n331 {'x' * n}"),
    ("subfields", Limit("loaders.read.marc_record", "MAX_SUBFIELDS"), lambda n: f"{LEADER}=245  10{'$ax' * (n + 1)}"),
    (
        "title heading",
        Limit("loaders.map.marc.works.headings", "MAX_HEADING_LENGTH"),
        lambda n: f"{LEADER}=130  0 $ax{'x' * n}",
    ),
    ("levels of a heading", _LEVELS, lambda n: f"{LEADER}=130  0 $aDeep{'.$pPart' * n}"),
    ("nesting, MARCXML", _XML_DEPTH, lambda n: _marcxml(_nested(100 * n))),
    ("nesting, JSON", _JSON_DEPTH, lambda n: _marc_json(_nested(n, "[", "]"))),
    ("nesting, JSON records", _JSON_DEPTH, lambda n: _nested(1_000 * n, '{"leader": ', "}")),
    ("nesting, RDF/XML", _RDF_DEPTH, lambda n: f"{_RDF}{_nested(n)}</Description></RDF>"),
    ("nesting, JSON-LD", _RDF_DEPTH, lambda n: f'{{"@id": "{_WORK}", "a:b": {_nested(n, "[", "]")}}}'),
    ("nesting, archives", Limit("loaders.read.unpacking", "MAX_NESTING"), _packed),
    ("compression, gzip", _RATIO, lambda n: _dense()),
    ("compression, zip", _RATIO, lambda n: _dense_zip()),
    ("compression, workbook", _RATIO, lambda n: _dense_zip("xl/sharedStrings.xml")),
    (
        "files in an archive",
        Limit("loaders.read.unpacking", "MAX_MEMBERS"),
        lambda n: zipped(dict.fromkeys(map(str, range(n + 1)), "")),
        50,
    ),
    (
        "Open Opus dump",
        Limit("loaders.map.lists.open_opus", "MAX_CHARACTERS"),
        lambda n: f'{_COMPOSER}[{{"title": "{"x" * n}"}}]}}',
        1_000,
    ),
    (
        "MusicBrainz response",
        Limit("loaders.map.lists.musicbrainz", "MAX_CHARACTERS"),
        lambda n: f'{_RELEASE}"{"x" * n}"}}',
        1_000,
    ),
    ("rows", Limit("loaders.read.tables", "MAX_ROWS"), lambda n: "id,title\n" + "1,Song\n" * n, 50),
    ("rows, by a number", Limit("loaders.read.tables", "MAX_ROWS"), lambda n: workbook(b'<row r="%d"/>' % n**2)),
    ("columns", _COLUMNS, lambda n: "id,title\n" + "x," * (n + 1)),
    ("columns, workbook", _COLUMNS, _wide_sheet),
    (
        "characters of a sheet",
        Limit("loaders.read.tables", "MAX_CHARACTERS"),
        lambda n: "id,title\n" + f"1,{'x' * 997}\n" * (n // 1_000),
        200_000,
    ),
    (
        "line of a name file",
        Limit("loaders.names.indexing", "MAX_LINE"),
        lambda n: f"uri,heading\nhttp://example.org/1,{'x' * n}",
    ),
    (
        "heading in a name file",
        Limit("loaders.names.indexing", "MAX_HEADING"),
        lambda n: f"uri,heading\nhttp://example.org/1,x{'x' * n}",
    ),
)
_ATTACHMENTS = (
    ("media file", Limit("media.storage", "MAX_FILE_BYTES", "GiB"), lambda n: Sparse(b"fLaC", n + 1)),
    ("score", _SCORE, lambda n: Sparse(b"<score-partwise>", n + 1)),
    ("compression, MXL", _SCORE, _mxl),
    ("nesting, MusicXML", _XML_DEPTH, lambda n: f"<score-partwise>{_nested(n)}</score-partwise>"),
    ("tunes", Limit("media.notation.sources", "MAX_PIECES"), lambda n: "X:1\nK:C\nC\n\n" * (n + 1)),
    ("measures of MIDI", Limit("media.notation.midi", "MAX_MEASURES"), _midi),
    (
        "length of GUIDO",
        Limit("media.notation.guido", "MAX_WHOLE_NOTES"),
        lambda n: f"[ c*1000/1 {'c ' * (n // 1000)}]",
    ),
    ("nesting, GUIDO", Limit("media.notation.guido", "MAX_NESTING"), lambda n: "[" + "\\slur(" * (n + 1)),
    ("METS", Limit("loaders.media.mets", "MAX_BYTES", "MiB"), lambda n: Sparse(_METS.encode(), n + 1)),
    ("nesting, METS", _XML_DEPTH, lambda n: f"{_METS}{_nested(n)}</mets>"),
    (
        "cue sheet",
        Limit("loaders.media.delivery", "MAX_STRUCTURE_BYTES", "MiB"),
        lambda n: _CUE + f"REM {'x' * 995}\n" * (n // 1_000 + 1),
    ),
    ("lines of a cue sheet", Limit("loaders.media.cue", "MAX_LINES"), lambda n: _CUE + "\n" * n),
    ("compression, page workbook", _RATIO, lambda n: _dense_zip("xl/sharedStrings.xml"), None, ".xlsx"),
    ("rows of pages", Limit("media.layout", "MAX_PAGE"), lambda n: "label,milestone\n" + "i,\n" * (n + 1)),
    ("label of a page", Limit("media.layout", "MAX_LABEL"), lambda n: f"label,milestone\n{'x' * (n + 1)},"),
    ("tracks", Limit("media.layout", "MAX_CUES"), lambda n: "file,title,start\n" + "a.wav,Song,1\n" * (n + 1)),
    (
        "files of a container",
        Limit("media.layout", "MAX_FILES"),
        lambda n: "file,label\n" + "".join(f"{at}.png,i\n" for at in range(n + 1)),
    ),
    ("length of sound", Limit("media.sound", "MAX_SECONDS", "hours"), _wav),
    ("pixels", Limit("media.pages", "MAX_PIXELS"), lambda n: _png(40_000, n // 40_000 + 1)),
    ("side of a page", Limit("media.pages", "MAX_SIDE"), lambda n: _png(n + 1, 1)),
    ("pages", Limit("media.pages", "MAX_PAGES"), _pdf, 5),
)
CASES = (
    *(Case(name, "load", *rest) for name, *rest in _LOADS),
    *(Case(name, "attach", *rest) for name, *rest in _ATTACHMENTS),
    Case(
        "line of a backup",
        "restore",
        Limit("graph.backup.archive", "MAX_LINE_BYTES", "MiB"),
        lambda n: _backup(b'[{"id": "%s"}, []]\n' % (b"x" * (n - 5))),
        2**20,
    ),
)

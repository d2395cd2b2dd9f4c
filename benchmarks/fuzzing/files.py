"""Spreadsheets, archives, backups, authority files and RDF dumps."""

import bz2
import gzip
import hashlib
import io
import json
import lzma
import re
import tarfile
import zipfile
from contextlib import closing, suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import msgspec
from pyoxigraph import RdfFormat, parse, serialize

from opusgraph.graph.backup import restoring
from opusgraph.graph.backup.archive import MANIFEST, open_archive
from opusgraph.loaders.names.mads import MADS
from opusgraph.loaders.names.table import AUTHORITY_TABLE, read_answers
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.rdf.reading import plan_load
from opusgraph.loaders.rdf.sorting import TripleSorter
from opusgraph.loaders.rdf.syntaxes import read_quads, syntax_of
from opusgraph.loaders.read.files import inputs_in
from opusgraph.loaders.read.format_kinds import Head, Unusable
from opusgraph.loaders.report import Report
from opusgraph.schema.errors import OpusgraphError

from .fixtures import seeds, workbook, zipped
from .records import load
from .target import as_file, mixed, refusing

_RECORD = b"=LDR  00000ncm\\a2200000\\i\\4500\n=245  10$aSong\n"
_BASE, _BIBFRAME = "http://localhost:8000/", "http://id.loc.gov/ontologies/bibframe/"
_PREFIXES = f"@base <{_BASE}> . @prefix bf: <{_BIBFRAME}> . "
_SHEET = (
    '<row r="1"><c t="inlineStr"><is><t>title</t></is></c><c t="str"><v>year</v></c><c t="str"><v>note</v></c></row>'
    '<row r="3"><c r="A3" t="str"><v>Song</v></c><c><v>1895.0</v></c><c t="d"><v>1895-05-01</v></c></row>'
)
_NODES = (
    '[{"id":"w1apk8nyrf42x","title":"Lindenbaum","genres":["Songs"]},[["PART_OF","wznkfe82k2q2w",{"order":1.5}]]]',
    '[{"id":"wznkfe82k2q2w","hidden":false},[]]',
)
_NAME_TABLES = (
    "uri\theading\tvariants\tnotes\nhttp://example.org/n1\tWinner, Septimus, 1827-1902\tStreet, Apsley|Sep\tcomposer\n",
    'Our names,,\r\n,URI,Heading,notes\r\n,<http://example.org/n2>,"Lee & Walker (Firm)","Songs,\nand more"\r\n',
)


def _spreadsheet_seeds() -> list[bytes]:
    works, items = seeds("works.csv", "items.csv")
    return [works, items, b"sep=;\n" + items.decode().encode("cp1252"), items.replace(b";", b"\t"), b"Ours\n\n" + works]


def _unpack(data: bytes) -> bool:
    return bool(inputs_in("input", data, LoadOptions(), Report()))


def _tarred(format: int) -> bytes:
    with tarfile.open(fileobj=(output := io.BytesIO()), mode="w", format=format) as archive:
        member = tarfile.TarInfo("Köln/" + "a" * 100)
        member.size = len(_RECORD)
        archive.addfile(member, io.BytesIO(_RECORD))
    return output.getvalue()[:3072]


def _archive_seeds() -> list[bytes]:
    methods = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
    zips = [zipped({"a/ö.mrk": _RECORD, ".hidden": ""}, method) for method in methods]
    tars = [_tarred(tarfile.PAX_FORMAT), _tarred(tarfile.GNU_FORMAT)]
    streams = [compress(_RECORD) for compress in (gzip.compress, bz2.compress, lzma.compress)]
    return [*zips, *tars, *streams, gzip.compress(tars[0]), zipped({"b.zip": zips[0]}), workbook(_SHEET.encode())]


@refusing(OpusgraphError)
def _verify(data: bytes) -> bool:
    with open_archive(as_file(data)) as archive:
        restoring.verify(archive)
    return True


def _manifest(nodes: bytes) -> str:
    members = {"nodes/Work.jsonl": {"size": len(nodes), "sha256": hashlib.sha256(nodes).hexdigest()}}
    return json.dumps({"opusgraph_backup": 1, "format": 2, "sequence": 0, "taken": "", "members": members})


def _backup(nodes: bytes, manifest: bytes | None = None) -> bytes:
    """With checksums that fit, since no mutation would get past them."""
    return zipped({"nodes/Work.jsonl": nodes, MANIFEST: _manifest(nodes) if manifest is None else manifest})


@refusing(Unusable)
def _authorities(data: bytes) -> bool:
    """A dry run needs of the store only the name of its folder."""
    store: Any = SimpleNamespace(settings=SimpleNamespace(data=as_file(b"").parent))
    report = Report()
    for importer in (MADS, AUTHORITY_TABLE):
        if importer.recognises(Head(data)):
            importer.run(store, "input", io.BytesIO(data), LoadOptions(dry_run=True), report)
    return report.created > 0


def _authority_seeds() -> list[bytes | str]:
    (blocks,) = seeds("names.nt")
    return [blocks, blocks.replace(b"# BEGIN", b"#"), *_NAME_TABLES]


@refusing(Unusable)
def _rdf(data: bytes) -> bool:
    if not (syntax := syntax_of(Head(data))):
        return False
    with closing(TripleSorter(Path(":memory:"))) as sorter:
        sorter.fill(read_quads(io.BytesIO(data), syntax, None, as_file(b"")))
        ids = [id for group in plan_load("input", sorter, Report()).groups() for id in group]
        msgspec.msgpack.encode([sorter.entity(id) for id in ids])
    return bool(ids)


def _sound_statements(data: bytes) -> bool:
    """Nearly any change breaks a file's syntax, and so would never reach the mapping. This leaves out such lines."""
    kept = []
    for line in data.splitlines():
        with suppress(SyntaxError):
            kept += parse(_PREFIXES.encode() + line, RdfFormat.TURTLE)
    return _rdf(serialize(kept, format=RdfFormat.N_TRIPLES))


def _statement_seeds() -> list[str]:
    texts = ("".join(f"{triple} .\n" for triple in triples) for triples in _nodes())
    return [re.sub(rf"<{_BIBFRAME}(\w+)>", r"bf:\1", text.replace(_BASE, "")) for text in texts]


def _nodes() -> list[list[Any]]:
    """Node by node, since short inputs run faster and are changed more usefully."""
    nodes: dict[str, list[Any]] = {}
    for quad in parse(seeds("dump.ttl")[0], RdfFormat.TURTLE):
        nodes.setdefault(quad.subject.value.partition("#")[0], []).append(quad.triple)
    return list(nodes.values())


def _syntax_seeds() -> list[bytes]:
    formats = (RdfFormat.TURTLE, RdfFormat.JSON_LD, RdfFormat.RDF_XML)
    return [serialize(min(_nodes(), key=len), format=format, prefixes={"bf": _BIBFRAME}) for format in formats]


TARGETS = (
    mixed(
        "spreadsheets",
        "loaders/map/spreadsheets/* loaders/read/tables",
        (load, _spreadsheet_seeds),
        (lambda sheet: load(workbook(sheet)), lambda: [_SHEET]),
    ),
    mixed(
        "archives",
        "loaders/read/unpacking loaders/read/files graph/backup/*",
        (_unpack, _archive_seeds),
        (_verify, lambda: [_backup(b"")]),
        (lambda nodes: _verify(_backup(nodes)), lambda: [_NODES[0], "\n".join(_NODES)]),
        (lambda manifest: _verify(_backup(b"", manifest)), lambda: [_manifest(b"")]),
    ),
    mixed(
        "authorities",
        "loaders/names/* names/authority/records names/authority/filing",
        (_authorities, _authority_seeds),
        (refusing(OpusgraphError)(lambda data: read_answers(as_file(data))), lambda: ["name,uri,year\nWinner,n1,1865"]),
    ),
    mixed(
        "rdf",
        "loaders/rdf/* ontology/rdf/mapping_rules ontology/rdf/datatypes ontology/rdf/mapping ontology/rdf/namespaces",
        (_rdf, _syntax_seeds),
        (_sound_statements, _statement_seeds),
    ),
)

"""Telling a dump's syntax from its start, and parsing it. Nothing that a file refers to is ever fetched."""

import mmap
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO
from xml.parsers import expat

from pyoxigraph import Quad, RdfFormat, parse

from ...ontology.rdf.mapping_rules import MAX_NESTING
from ...ontology.rdf.namespaces import BF, FOLDERS
from ..read.encodings.decoding import open_text, refuse_undecoded
from ..read.format_kinds import Head, Unusable
from ..read.marc_record import Damaged

_BLOCK = 1 << 20
_STARTS = {
    RdfFormat.JSON_LD: re.compile(r"\s*+(?:\[\s*+)?\{"),
    RdfFormat.RDF_XML: re.compile(
        r"(?>\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?RDF[\s>]", re.DOTALL
    ),
    # Turtle includes N-Triples.
    RdfFormat.TURTLE: re.compile(r"(?>\s|#.*+)*+(?:@prefix|@base|(?i:prefix|base)\s+(?:[\w.-]*:\s*)?<|<https?://)"),
}
_OURS = re.compile(rf"{re.escape(BF.iri)}|/(?:{'|'.join(FOLDERS)})/[a-z][0-9a-z]{{12}}\b")
_REMOTE_CONTEXT = re.compile(r'"@(?:context|import)"\s*:\s*\[?\s*"')
_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>\n]*\?>")
_TO_A_BRACKET = re.compile(rb'(?>[^"\[\]{}]++|"(?>[^"\\]++|\\.)*+")*+(?:([\[{])|[\]}])', re.DOTALL)
_TO_A_TRIPLE_TERM = re.compile(
    rb"(?>[^\"'<#\\]++|\\.|#[^\r\n]*+|<(?!<)[^>]*+>|(\"\"\"|'''|\"|')(?>\\.|(?!\1).)*+\1)*+<<", re.DOTALL
)
_PLACE = re.compile(r"^Parser error (?:at|between) ")


def syntax_of(head: Head) -> RdfFormat | None:
    """Only of RDF that looks like a catalogue's, or that cannot be told without its remote context."""
    text = head.text.replace("\\/", "/")
    syntax = next((syntax for syntax, start in _STARTS.items() if start.match(text)), None)
    if syntax == RdfFormat.JSON_LD and not re.search(r'"@(?:id|context)"', text):
        return None
    return syntax if _OURS.search(text) or _REMOTE_CONTEXT.search(text) else None


def read_quads(stream: BinaryIO, syntax: RdfFormat, encoding: str | None, scratch: Path) -> Iterator[Quad]:
    """Raises `Unusable`, perhaps only at the end."""
    _copy_as_utf8(stream, encoding, scratch)
    _refuse_hazards(scratch, syntax)
    try:
        yield from parse(path=scratch, format=syntax)
    except (SyntaxError, MemoryError) as error:  # the second is for a term that is too long for the parser
        cause = str(getattr(error, "msg", error))
        if "LoadDocumentCallback" in cause:
            raise Unusable("it has a remote JSON-LD context, and those are never fetched. Put it inline") from None
        raise Unusable(f"its {syntax.name} is broken: {_PLACE.sub('', cause)[:300]}") from None


def _copy_as_utf8(stream: BinaryIO, encoding: str | None, path: Path) -> None:
    text, line = open_text(stream, encoding), 1
    try:
        with path.open("wb") as copy:
            while block := text.read(_BLOCK):
                refuse_undecoded(block, text.encoding, line)
                copy.write((block if copy.tell() else _DECLARATION.sub(r"\1", block)).encode())
                line += block.count("\n")
    except Damaged as cause:
        raise Unusable(str(cause)) from None


def _refuse_hazards(path: Path, syntax: RdfFormat) -> None:
    """Oxigraph's parsers expand entities, recurse without limit, and take XML that is cut short as whole."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if syntax == RdfFormat.RDF_XML:
            _check_xml(file)
        elif syntax == RdfFormat.JSON_LD:
            _check_nesting(data)
        elif data.find(b"<<") >= 0 and _TO_A_TRIPLE_TERM.match(data):
            raise Unusable("it has triples as terms (<< >>), which no dump has")


def _check_xml(file: BinaryIO) -> None:
    def refuse(*_: object) -> None:
        raise Unusable("it has a DOCTYPE, and entities are never expanded. Save it without one")

    def enter(name: str, attributes: object) -> None:
        entered.append(name)
        if len(entered) > MAX_NESTING:
            raise Unusable(f"its XML is nested more than {MAX_NESTING} deep")

    parser, entered = expat.ParserCreate(), list[str]()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, enter
    parser.EndElementHandler = lambda name: entered.pop()
    try:
        parser.ParseFile(file)
    except expat.ExpatError as error:
        raise Unusable(f"its RDF/XML is broken or cut short: {error}") from None


def _check_nesting(data: mmap.mmap) -> None:
    depth = at = 0
    while bracket := _TO_A_BRACKET.match(data, at):
        depth, at = depth + (1 if bracket[1] else -1), bracket.end()
        if depth > MAX_NESTING:
            raise Unusable(f"its JSON is nested more than {MAX_NESTING} deep")

"""Records in XML: MARCXML, MABxml, MODS and Dublin Core, bare or inside an OAI-PMH or SRU response."""

import html
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

from lxml import etree

from ...music.text import tidy
from ...schema.ids import digest
from . import mab2
from .encodings.decoding import TextFile
from .marc_record import (
    MAX_RECORD_BYTES,
    Damaged,
    Field,
    MarcRecord,
    Original,
    Reading,
    Readings,
    composed,
    composed_record,
    data_field,
)
from .xml_cutting import PREFIX, Piece, XmlCutter, local_name, new_parser, parse_piece

MODS, DUBLIN_CORE = "mods", "dc"

_MARC_ELEMENT = re.compile(rf"<{PREFIX}(?:leader|controlfield|datafield)[\s>]")
_OAI_HEADER = re.compile(rf"<{PREFIX}header(\s[^<>]{{0,500}})?>\s*<{PREFIX}identifier(?:\s[^<>]{{0,500}})?>([^<]+)<")
_ASIDE = re.compile(rf"<(/?){PREFIX}(?:about|extraRecordData)(?:\s[^<>]{{0,500}})?(?<!/)>")
_DELETED = re.compile(r"status\s*=\s*[\"']deleted")
_SRU_STRING = re.compile(rf"<{PREFIX}recordData[^<>]{{0,500}}>\s*(?:<!\[CDATA\[(.*?)\]\]>|(&lt;[^<]*))", re.DOTALL)
_SERVER_ERROR = re.compile(
    rf"<{PREFIX}error\s+code=.(?!noRecordsMatch)(\w+)|<{PREFIX}diagnostic[\s>].{{0,2000}}?message>([^<]+)", re.DOTALL
)


def looks_like(head: str) -> bool:
    return head.lstrip().startswith("<")


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    text_file, parser = TextFile(file, encoding), new_parser()
    header: Reading | None = None  # the OAI-PMH header whose record is awaited
    for piece in _without_asides(_pieces(text_file)):
        if reading := _reading(piece, text_file, parser):
            yield replace(reading, harvested_as=header.harvested_as) if header else reading
            header = None
        elif piece.opens and (match := _OAI_HEADER.search(piece.text)):
            yield from filter(None, [header])
            header = _header(piece.line, match)
        elif error := _SERVER_ERROR.search(piece.text):
            yield Reading(f"line {piece.line}", damage=f"the server sent an error: {_printable(error[1] or error[2])}")
    yield from filter(None, [header])


def _pieces(file: TextFile) -> Iterator[Piece]:
    """SRU may send each record as a string, with its markup escaped."""
    for piece in XmlCutter(file.stream).pieces():
        if "recordData" in piece.text and (packed := _SRU_STRING.search(piece.text)):
            inner = XmlCutter(io.StringIO(packed[1] or html.unescape(packed[2] or ""))).pieces()
            yield from (one._replace(line=piece.line + one.line - 1) for one in inner)
        else:
            yield piece


def _without_asides(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """What a response says about a record, such as its rights, is often Dublin Core, but is no record itself."""
    within = False
    for piece in pieces:
        begins_record = piece.opens == "record" and _OAI_HEADER.search(piece.text)
        if not within or begins_record:
            yield piece
        within = within and not begins_record
        if piece.opens in ("", "record") and not _MARC_ELEMENT.search(piece.text):
            for closes in _ASIDE.findall(piece.text):
                within = not closes


def _header(line: int, match: re.Match[str]) -> Reading:
    """What the header comes to if no record follows it."""
    deleted = bool(_DELETED.search(match[1] or ""))
    damage = "" if deleted else "its metadata is not MARCXML, MABxml, MODS or Dublin Core"
    return Reading(f"line {line}", damage=damage, harvested_as=_printable(html.unescape(match[2])), deleted=deleted)


def _printable(text: str) -> str:
    return tidy(text.encode(errors="replace").decode())


def _reading(piece: Piece, file: TextFile, parser: etree.XMLParser) -> Reading | None:
    """None for a piece of the wrapping. OAI-PMH and SRU call their envelopes `record` too."""
    marc = _MARC_ELEMENT.search(piece.text)
    place, warnings = f"line {piece.line}", []
    if piece.opens and piece.too_long:
        return Reading(place, damage=f"it is longer than {MAX_RECORD_BYTES:,} characters")
    if not piece.opens:
        if piece.closes and (marc or piece.closes != "record"):
            line = piece.line + piece.text.count("\n", 0, marc.start() if marc else 0)
            return Reading(f"line {line}", damage=f"its opening <{piece.closes}> tag is missing")
        return None
    if piece.opens == "record" and not marc:
        return Reading(place, damage="it is cut short: the file ends inside it") if piece.last else None
    try:
        if piece.closes != piece.opens:
            raise Damaged(f"it is cut short: its <{piece.opens}> is never closed")
        text = file.mended(piece.text, piece.line, warnings)
        element = parse_piece(text, piece.line, parser, warnings)
        if piece.opens in (MODS, DUBLIN_CORE):
            return Reading(place, original=Original(piece.opens, text, _checksum(element)), warnings=tuple(warnings))
        return Reading(place, _record(element) if marc else mab2.from_xml(element), warnings=tuple(warnings))
    except Damaged as cause:
        return Reading(place, damage=str(cause))


def _checksum(record: etree._Element) -> str:
    """Of what the record says, whatever its prefixes, its indentation and the attributes of its root."""
    said = []
    for element in record.iterdescendants():
        attributes = sorted(f"{str(name).rpartition('}')[2]}={value}" for name, value in element.items())
        said.append(f"{local_name(element)} {len(element)} {attributes} {tidy(element.text or '')}")
    return digest(composed("\n".join(said)))


def _record(element: etree._Element) -> MarcRecord:
    if element.get("format", "").lower().startswith(("interxmarc", "intermarc")):
        raise Damaged("it is INTERMARC, which is not read. Ask for the same record in UNIMARC")
    leader, fields = "", []
    for child in element:
        name = local_name(child)
        if name == "leader":
            leader = child.text or ""
        elif name in ("controlfield", "datafield"):
            fields.append(_field(child, name))
    if len(leader.strip("\r\n\t")) > 24:  # indented by a pretty-printer
        leader = leader.strip()
    return composed_record(leader, fields)


def _field(element: etree._Element, name: str) -> Field:
    tag = element.get("tag", "").strip()
    if not tag:
        raise Damaged(f"a {name} has no tag")
    tag = tag.zfill(3) if tag.isdecimal() else tag
    if name == "controlfield":
        return Field(tag, data=_text(element))
    indicators = (element.get("ind1") or " ")[0] + (element.get("ind2") or " ")[0]
    return data_field(tag, indicators, ((subfield.get("code", ""), _text(subfield)) for subfield in element))


def _text(element: etree._Element) -> str:
    return "".join(map(str, element.itertext())) if len(element) else element.text or ""

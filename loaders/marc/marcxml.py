"""MARCXML. Each record is cut out and parsed alone, so a damaged one stops no other.

The document's DTD never reaches the parser, so no entity is ever declared, expanded or fetched.
"""

import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple, TextIO

from lxml import etree

from .decoding import open_text, refuse_undecoded
from .record import MAX_RECORD_BYTES, Damaged, Field, MarcRecord, Reading, Readings, composed, data_field

_BLOCK = 1 << 18
_PREFIX = r"(?:[\w.-]{1,100}:)?"
_LONGEST_TAG = 4_000
_MARKUP = re.compile(rf"<(?:(!--)|(!\[CDATA\[)|(/?){_PREFIX}record(?=[\s>])[^<>]{{0,{_LONGEST_TAG}}}(?<!/)>)")
_MARC_ELEMENT = re.compile(rf"<{_PREFIX}(?:leader|controlfield|datafield)[\s>]")
_USED_PREFIX = re.compile(r"(?:</?|\s)([A-Za-z_][\w.-]{0,100}):[A-Za-z_]")
_ILLEGAL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0*(?:[1-8bcef]|1[0-9a-f])|0*(?:[1-8]|1[124-9]|2\d|3[01]));", re.I
)


class _Piece(NamedTuple):
    line: int
    text: str
    damage: str = ""


def looks_like(head: str) -> bool:
    return head.lstrip().startswith("<")


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    stream = open_text(file, encoding)
    for line, text, damage in _Cutter(stream).pieces():
        try:
            if damage:
                raise Damaged(damage)
            refuse_undecoded(text, stream.encoding, line)
            yield _reading(text, line, parser)
        except Damaged as cause:
            yield Reading(f"line {line}", damage=str(cause))


class _Cutter:
    """Finds the innermost `record` elements that hold MARC, in bounded memory."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._buffer = ""
        self._start = 0  # of the text since the last record tag
        self._at = 0
        self._line = 1
        self._open = False
        self._too_long = False

    def pieces(self) -> Iterator[_Piece]:
        while tag := self._next_tag():
            closing = bool(tag[3])
            yield from self._piece(tag.end() if closing else tag.start(), closing)
            self._open = not closing
        yield from self._piece(len(self._buffer), closed=False)

    def _piece(self, end: int, closed: bool) -> Iterator[_Piece]:
        text, line = self._buffer[self._start : end], self._line
        self._start, self._line = end, line + text.count("\n")
        if self._open and (self._too_long or len(text) > MAX_RECORD_BYTES):
            yield _Piece(line, "", f"it is longer than {MAX_RECORD_BYTES:,} characters")
        elif self._open and _MARC_ELEMENT.search(text):
            yield _Piece(line, text, "" if closed else "it is cut short: its <record> is never closed")
        elif closed and (element := _MARC_ELEMENT.search(text)):
            yield _Piece(line + text.count("\n", 0, element.start()), "", "its opening <record> tag is missing")
        elif self._open and not closed and end == len(self._buffer):
            yield _Piece(line, "", "it is cut short: the file ends inside it")
        self._too_long = False

    def _next_tag(self) -> re.Match[str] | None:
        while True:
            match = _MARKUP.search(self._buffer, self._at)
            if match is None:
                self._at = max(self._at, len(self._buffer) - 2 * _LONGEST_TAG)
                if not self._fill():
                    return None
            elif match[1] or match[2]:
                self._at = match.end()
                self._skip_to("-->" if match[1] else "]]>")
            else:
                self._at = match.end()
                return match

    def _skip_to(self, ending: str) -> None:
        """An opening that never ends is left for the parser to report."""
        while (end := self._buffer.find(ending, self._at)) < 0:
            if len(self._buffer) - self._at > MAX_RECORD_BYTES or not self._fill():
                return
        self._at = end

    def _fill(self) -> bool:
        if self._at - self._start > MAX_RECORD_BYTES:
            self._line += self._buffer.count("\n", self._start, self._at)
            self._start, self._too_long = self._at, True
        block = self._stream.read(_BLOCK)
        if block:
            self._buffer = self._buffer[self._start :] + block
            self._start, self._at = 0, self._at - self._start
        return bool(block)


def _reading(text: str, line: int, parser: etree.XMLParser) -> Reading:
    warnings: tuple[str, ...] = ()
    try:
        element = etree.fromstring(_wrapped(text, _USED_PREFIX.findall(text, 0, text.index(">"))), parser)
    except etree.XMLSyntaxError:
        mended, controls = _ILLEGAL.subn(" ", text)
        warnings = ("it has control characters, which XML forbids; they were read as spaces",) if controls else ()
        try:
            element = etree.fromstring(_wrapped(mended, _USED_PREFIX.findall(mended)), parser)
        except etree.XMLSyntaxError as error:
            raise Damaged(_cause(error, line)) from None
    return Reading(f"line {line}", _record(element[0]), warnings=warnings)


def _wrapped(text: str, prefixes: list[str]) -> str:
    """Prefixes may be declared on an ancestor that was cut away. Elements are known by their local names."""
    declarations = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in set(prefixes) - {"xml", "xmlns"})
    return f"<cut{declarations}>{text}</cut>"


def _cause(error: etree.XMLSyntaxError, first_line: int) -> str:
    line = first_line + (error.lineno or 1) - 1
    if entity := re.search(r"Entity '(.{1,50}?)' not defined", error.msg):
        return f"it uses the entity &{entity[1]}; on line {line}, and entities are never expanded"
    # libxml2's line numbers count from the start of the record, and would mislead.
    return f"its XML is broken on line {line}: {re.sub(r',? line [0-9]+(, column [0-9]+)?', '', error.msg).strip()}"


def _record(element: etree._Element) -> MarcRecord:
    leader, fields = "", []
    for child in element:
        name = child.tag.rpartition("}")[2]
        if name == "leader":
            leader = child.text or ""
        elif name in ("controlfield", "datafield"):
            fields.append(_field(child, name))
    if len(leader.strip("\r\n\t")) > 24:  # indented by a pretty-printer
        leader = leader.strip()
    return MarcRecord(leader, fields)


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
    return composed("".join(map(str, element.itertext())) if len(element) else element.text or "")

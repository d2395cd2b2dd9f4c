"""Cutting records out of an XML file and parsing each alone, so that a damaged one stops no other.

The document's DTD never reaches the parser, so no entity is ever declared, expanded or fetched.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple, TextIO

from lxml import etree

from ...schema.xml_limits import plain_cause
from .marc_record import MAX_RECORD_BYTES, Damaged

PREFIX = r"(?:[\w.-]{1,100}:)?"

_BLOCK = 1 << 18
_LONGEST_TAG = 4_000
_MARKUP = re.compile(
    rf"<(?:(!--)|(!\[CDATA\[)|(/?){PREFIX}(record|mods|datensatz|dc)(?=[\s>])[^<>]{{0,{_LONGEST_TAG}}}(?<!/)>)"
)
_USED_PREFIX = re.compile(r"(?:</?|\s)([A-Za-z_][\w.-]{0,100}):[A-Za-z_]")
_ILLEGAL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0*(?:[1-8bcef]|1[0-9a-f])|0*(?:[1-8]|1[124-9]|2\d|3[01]));", re.I
)


class Piece(NamedTuple):
    """The text between two record tags, with the names of the element that it opens and of the one that it closes."""

    line: int
    text: str
    opens: str
    closes: str
    too_long: bool
    last: bool = False


class XmlCutter:
    """Cuts a document at each tag of a record element, in bounded memory."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._buffer = ""
        self._start = 0  # of the text since the last record tag
        self._at = 0
        self._searched: dict[str, int] = {}  # how far each ending is known to be absent
        self._line = 1
        self._open = ""
        self._too_long = False

    def pieces(self) -> Iterator[Piece]:
        while tag := self._next_tag():
            closing, name = bool(tag[3]), tag[4]
            if self._open == "mods" and name != "mods":  # its <extension> may hold anything
                continue
            yield self._piece(tag.end() if closing else tag.start(), name if closing else "")
            self._open = "" if closing else name
        yield self._piece(len(self._buffer), "")._replace(last=True)

    def _piece(self, end: int, closed_by: str) -> Piece:
        text, line = self._buffer[self._start : end], self._line
        self._start, self._line = end, line + text.count("\n")
        too_long, self._too_long = self._too_long or len(text) > MAX_RECORD_BYTES, False
        return Piece(line, text, self._open, closed_by, too_long)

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
        while (end := self._buffer.find(ending, max(self._at, self._searched.get(ending, 0)))) < 0:
            self._searched[ending] = len(self._buffer) - len(ending)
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
            self._searched = {ending: at - self._start for ending, at in self._searched.items()}
            self._start, self._at = 0, self._at - self._start
        return bool(block)


def new_parser() -> etree.XMLParser:
    return etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)


def parse_piece(text: str, line: int, parser: etree.XMLParser, warnings: list[str]) -> etree._Element:
    try:
        return etree.fromstring(_wrapped(text, _USED_PREFIX.findall(text, 0, text.index(">"))), parser)[0]
    except etree.XMLSyntaxError:
        mended, controls = _ILLEGAL.subn(" ", text)
    if controls:
        warnings.append("it has control characters, which XML forbids; they were read as spaces")
    try:
        return etree.fromstring(_wrapped(mended, _USED_PREFIX.findall(mended)), parser)[0]
    except etree.XMLSyntaxError as error:
        raise Damaged(_cause(error, line)) from None


def local_name(element: etree._Element) -> str:
    return element.tag.rpartition("}")[2]


def _wrapped(text: str, prefixes: list[str]) -> str:
    """Prefixes may be declared on an ancestor that was cut away. Elements are known by their local names."""
    declarations = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in set(prefixes) - {"xml", "xmlns"})
    return f"<cut{declarations}>{text}</cut>"


def _cause(error: etree.XMLSyntaxError, first_line: int) -> str:
    line = first_line + (error.lineno or 1) - 1
    if entity := re.search(r"Entity '(.{1,50}?)' not defined", error.msg):
        return f"it uses the entity &{entity[1]}; on line {line}, and entities are never expanded"
    # libxml2's line numbers count from the start of the record, and would mislead.
    cause = re.sub(r",? line [0-9]+(, column [0-9]+)?", "", plain_cause(error.msg)).strip()
    return f"its XML is broken on line {line}: {cause}"

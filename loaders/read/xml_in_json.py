"""MARCXML that lies in the strings of a JSON file, as Alma's API and Solr's exports give it."""

import io
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

from . import marcxml
from .encodings.decoding import TextFile
from .marc_record import MAX_RECORD_BYTES, Damaged, Reading, Readings

_STRING = re.compile(r'"(?>[^"\\\n]++|\\.)*+(")?')
_MARC_ELEMENT = re.compile(r"(?:<|\\u003[cC])(?:[\w.-]{1,100}:)?(?:leader|datafield)\b")
_BLOCK = 1 << 18


def looks_like(head: str) -> bool:
    return head.lstrip().startswith(("{", "[")) and bool(_MARC_ELEMENT.search(head))


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    text_file = TextFile(file, encoding)
    for line, string in _strings(text_file):
        if not _MARC_ELEMENT.search(string):
            continue
        place, warnings = f"line {line}", []
        try:
            if len(string) > MAX_RECORD_BYTES:
                raise Damaged(f"it is longer than {MAX_RECORD_BYTES:,} characters")
            xml = json.loads(text_file.mended(string, line, warnings), strict=False).encode()
        except Damaged as damage:
            yield Reading(place, damage=str(damage))
        except ValueError as error:
            yield Reading(place, damage=f"its JSON is broken: {getattr(error, 'msg', 'half a character')}")
        else:
            for reading in marcxml.read(io.BytesIO(xml), "utf-8"):
                yield replace(reading, place=place, warnings=(*warnings, *reading.warnings))


def _strings(file: TextFile) -> Iterator[tuple[int, str]]:
    """Each with its quotation marks and its line. One that a block cuts in two waits for the next block."""
    line, rest = 1, ""
    while block := file.stream.read(max(_BLOCK, len(rest))):
        text, rest, counted = rest + block, "", 0
        for match in _STRING.finditer(text):
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            if not match[1] and match.end() >= len(text) - 1 and len(match[0]) <= MAX_RECORD_BYTES:
                rest = text[match.start() :]
            else:
                yield line, match[0]
        line += text.count("\n", counted, len(text) - len(rest))
    if rest:
        yield line, rest

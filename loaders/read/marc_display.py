"""MARC as yaz-marcdump, MARC4J and catalogues' staff views show it: `245 10 $a Title / $c Name`."""

import re

from .field_lines import Lines, LineSyntax
from .marc_record import Damaged, Field, composed, data_field

_LEADER = re.compile(r"(?:(?i:LEADER|LDR|000):?\s+)?([\d*-]{5}[a-z]{2}[a-z\s#^].{4,16})\s*$")
_TAGGED = re.compile(r"(\d{3})(?:\s|$)")
_DATA = re.compile(r"\d{3}[ \t]([^$|‡ǂ]{0,8})([$|‡ǂ])(?=\w)")
_WITH_SUBFIELD = re.compile(r"\s{0,20}\d{3}\s.{0,300}?[$|‡ǂ]\w")
_WITHOUT_FIRST_CODE = re.compile(r"\d{3}[ \t]([\w #\\]{2})[ \t]+(.*)")


def _fields(lines: Lines) -> list[Field]:
    """A long field may go on in indented lines."""
    texts: list[str] = []
    for number, pasted in lines:
        line = pasted.replace("\xa0", " ")
        if _TAGGED.match(line.lstrip()) and not (texts and line.startswith("    ")):
            texts.append(line.lstrip())
        elif texts and line[0].isspace():
            texts[-1] = f"{texts[-1].rstrip()} {line.lstrip()}"
        else:
            raise Damaged(f"line {number} does not start with a tag such as 245")
    return [_field(composed(text)) for text in texts]


def _field(text: str) -> Field:
    tag = text[:3]
    if tag < "010":
        return Field(tag, data=text[4:].lstrip())
    if (match := _DATA.match(text)) and len(marks := match[1].replace("\t", "")[:2] + match[1][2:].strip()) <= 3:
        return data_field(tag, marks if len(marks) < 3 else marks[::2], _subfields(text[match.end(1) :], match[2]))
    if match := _WITHOUT_FIRST_CODE.match(text):
        delimiter = next((mark for mark in "‡ǂ|" if mark in match[2]), "$")
        return data_field(tag, match[1], _subfields(f"{delimiter}a{match[2]}", delimiter))
    return Field(tag, data=text[4:])


def _subfields(text: str, delimiter: str) -> list[tuple[str, str]]:
    """Nothing is escaped. Where codes are set off by spaces, `$12.95` is therefore text."""
    mark = re.escape(delimiter)
    spaced = text[2:3] == " "
    _, *pieces = re.split(rf"(?:^| ){mark}(\w)(?: |$)" if spaced else rf"{mark}(\w)", text)
    return [(code, value.strip()) for code, value in zip(pieces[::2], pieces[1::2], strict=True)]


_SYNTAX = LineSyntax(_LEADER, _TAGGED, _fields)
read = _SYNTAX.read


def looks_like(head: str) -> bool:
    return _SYNTAX.recognises(head) and any(map(_WITH_SUBFIELD.match, head.splitlines()))

"""MarcEdit's text form (.mrk), in which the sample catalogue is written."""

import re

from .field_lines import Lines, LineSyntax
from .marc_record import Damaged, Field, composed, data_field

_FIELD_LINE = re.compile(r"=([0-9A-Za-z]{3})(?:[ \xa0]{1,2}|\t|$)(.*)")
_LEADER_LINE = re.compile(r"=(?:LDR|000(?!.*\$))(?:[ \xa0]{1,2}|\s|$)(.*)", re.IGNORECASE)
_MNEMONIC = re.compile(r"\{(\w+)\}")
_LETTERS = {
    "dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}", "AElig": "Æ", "aelig": "æ", "Dstrok": "Đ", "dstrok": "đ",
    "Lstrok": "Ł", "lstrok": "ł", "OElig": "Œ", "oelig": "œ", "Ohorn": "Ơ", "ohorn": "ơ", "Ostrok": "Ø", "ostrok": "ø",
    "THORN": "Þ", "thorn": "þ", "Uhorn": "Ư", "uhorn": "ư", "eth": "ð", "inodot": "ı", "copy": "©", "phono": "℗",
    "reg": "®", "deg": "°", "flat": "♭", "sharp": "♯", "pound": "£", "plusmn": "±", "middot": "·", "iexcl": "¡",
    "iquest": "¿", "scriptl": "ℓ", "softsign": "ʹ", "hardsign": "ʺ", "mlrhring": "ʼ", "mllhring": "ʻ",
}  # fmt: skip
_ACCENTS = {
    "grave": 0x300, "acute": 0x301, "circ": 0x302, "tilde": 0x303, "macr": 0x304, "breve": 0x306, "dot": 0x307,
    "uml": 0x308, "hooka": 0x309, "ring": 0x30A, "dblac": 0x30B, "caron": 0x30C, "candra": 0x310, "commaa": 0x313,
    "rcommaa": 0x315, "rcedil": 0x31C, "dotb": 0x323, "dbldotb": 0x324, "ringb": 0x325, "commab": 0x326,
    "cedil": 0x327, "ogon": 0x328, "breveb": 0x32E, "under": 0x332, "dblunder": 0x333, "llig": 0xFE20, "rlig": 0xFE21,
    "ldbltil": 0xFE22, "rdbltil": 0xFE23,
}  # fmt: skip
_ACCENTED = re.compile(rf"((?:\{{(?:{'|'.join(_ACCENTS)})\}}){{1,5}})(\{{\w+\}}|.)")


def _fields(lines: Lines) -> list[Field]:
    fields = []
    for number, line in lines:
        if not (match := _FIELD_LINE.fullmatch(line.lstrip(" \t"))):
            raise Damaged(f"line {number} does not start with a tag such as =245")
        fields.append(_field(match[1], match[2].rstrip()))
    return fields


def _field(tag: str, text: str) -> Field:
    if tag < "010" or "$" not in text:
        return Field(tag, data=_text(text.replace("\\", " ")))
    indicators, *pieces = text.split("$")
    return data_field(tag, indicators, ((piece[0], _text(piece[1:])) for piece in pieces if piece))


def _text(text: str) -> str:
    """As in MARC-8, a mnemonic accent stands before its letter."""
    if "{" in text:
        text = _ACCENTED.sub(
            lambda run: run[2] + "".join(chr(_ACCENTS[name]) for name in _MNEMONIC.findall(run[1])), text
        )
        text = _MNEMONIC.sub(lambda match: _LETTERS.get(match[1], match[0]), text)
    return composed(text)


_SYNTAX = LineSyntax(_LEADER_LINE, _FIELD_LINE, _fields)
looks_like, read = _SYNTAX.recognises, _SYNTAX.read

"""Genre, medium, numbers and key from the fields that state them apart from the heading (380 to 384)."""

import re

from .....music.keys import parse_key
from .....music.numbers import SERIAL, WorkNumber, parse_numbers
from .....music.text import trim, unique
from ....read.marc_record import Field, MarcRecord
from ...description import Facts
from .headings import media_of

_ARRANGED_SUBJECT = re.compile(r"(?:[^(]*\((.+)\)|(.+?) music|(.+ with .+)), Arranged")


def read_facts(record: MarcRecord) -> Facts:
    keys = (parse_key(field.first("a")) for field in record.all("384") if field.indicators[:1] != "1")
    return Facts(
        key=next(filter(None, keys), None),
        instrumentation=unique(medium for field in record.all("382") for medium in _media(field)),
        numbers=unique(number for field in record.all("383") for number in _numbers(field)),
        genres=unique(trim(value) for field in record.all("380") for value in field.values("a") if trim(value)),
    )


def transposed_key(record: MarcRecord) -> str | None:
    """384 with first indicator 1 is the key of an arrangement, not of the original."""
    return next((parse_key(field.first("a")) for field in record.all("384") if field.indicators[:1] == "1"), None)


def arranged_forces(record: MarcRecord) -> tuple[str, ...]:
    """Before 382, only a subject said what an arrangement is for: `Sonatas (Flute and piano), Arranged`."""
    matches = (_ARRANGED_SUBJECT.fullmatch(trim(field.first("a"))) for field in record.all("650"))
    phrases = unique((match[1] or match[2] or match[3]).lower() for match in matches if match)
    if len(phrases) != 1:
        return ()
    return media_of(re.sub(r" (?:and|with) ", ", ", phrases[0].replace("orchestral", "orchestra")))


def _media(field: Field) -> list[str]:
    """$a and $b name a medium, and the $n after one counts its players."""
    media: list[str] = []
    counting = False
    for code, value in field.subfields:
        if code in ("a", "b"):
            media += media_of(value)
        elif code == "n" and counting and media and trim(value) not in ("", "1"):
            media[-1] += f" ({trim(value)})"
        counting = code in ("a", "b")
    return media


def _numbers(field: Field) -> list[WorkNumber]:
    numbers: list[WorkNumber] = []
    schemes = {"a": SERIAL, "b": "op.", "c": trim(field.first("d"))}
    for code, value in field.subfields:
        text = trim(value)
        if code in schemes and text:
            numbers += parse_numbers(f"{schemes[code]} {text}" if text[0].isdecimal() else text)
    return numbers

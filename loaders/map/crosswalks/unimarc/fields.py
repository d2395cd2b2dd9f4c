"""The shapes that UNIMARC's fields share: sorting marks, embedded fields and links between fields."""

import re

from ....read.marc_record import Field, MarcRecord, data_field
from ..marc_builder import Pairs

SUBDIVISIONS = {"j": "v", "x": "x", "y": "z", "z": "y"}

_SORTING_MARKS = re.compile(r"^([^|]{0,20})\|")  # the BnF's, before the first word that files


def first_value(record: MarcRecord, tag: str, code: str) -> str:
    return (record.first(tag) or Field(tag)).first(code)


def plain(title: str) -> str:
    return _SORTING_MARKS.sub(r"\1", title)


def recoded(field: Field, codes: dict[str, str]) -> Pairs:
    return [(codes[code], plain(value) if code in "at" else value) for code, value in field.subfields if code in codes]


def piece_of(field: Field) -> str:
    """The BnF ties the fields that describe one piece of an item together with $9, as `a001000`."""
    link = field.first("9")
    return link if re.fullmatch(r"a\d{6}", link) else ""


def embedded(field: Field) -> MarcRecord:
    """The fields that a linking field holds, each after a $1."""
    groups: list[tuple[str, Pairs]] = []
    for code, value in field.subfields:
        if code == "1":
            groups.append((value, []))
        elif groups:
            groups[-1][1].append((code, value))
    fields = [
        Field(start[:3], data=start[3:]) if start < "010" else data_field(start[:3], start[3:5], pairs)
        for start, pairs in groups
    ]
    return MarcRecord("", fields)

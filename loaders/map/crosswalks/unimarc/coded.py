"""UNIMARC's coded data on music: form and key (128), and medium of performance (145, 146)."""

import re

from .....music.vocabulary import ALL_FORMS, ALL_MEDIA
from ....read.marc_record import Field, MarcRecord
from ..marc_builder import Builder, Pairs
from .fields import piece_of

TAGS = ("128", "145", "146")

_FORMS, _MEDIA = (
    {code.code: code.label or entry.name for entry, code in table.codes("iaml")} for table in (ALL_FORMS, ALL_MEDIA)
)
_KEY = re.compile("([a-g])([bx]?)(m?)")
_ACCIDENTALS = {"": "", "b": "-flat", "x": "-sharp"}
# The other subfields count the players, or break an ensemble down into its instruments.
_PERFORMERS = {"145": {"b": "a", "c": "a"}, "146": {"b": "b", "c": "a", "d": "a"}}


def is_arranged(record: MarcRecord) -> bool:
    return any(field.indicators[:1] == "1" for field in _forces(record))


def add_coded(out: Builder, record: MarcRecord) -> None:
    """MARC 21 states these for the whole item, so those that are tied to one piece are left out."""
    for field in record.all("128"):
        if not piece_of(field):
            out.each("380", "  ", "a", (_FORMS.get(code.strip(" #"), "").capitalize() for code in field.values("a")))
            if key := _KEY.fullmatch(field.first("d").strip(" #")):
                name = f"{key[1].upper()}{_ACCIDENTALS[key[2]]} {'minor' if key[3] else 'major'}"
                out.add("384", "  ", [("a", name)])
            out.add(
                "048",
                "  ",
                [({"b": "a", "c": "b"}[code], text) for code, text in field.subfields if code in ("b", "c")],
            )
    if out.has("130", "240") or not is_arranged(record):  # without a heading they would pass for the original's
        for field in _forces(record)[:1]:
            out.add("382", "01", _media(field))


def _forces(record: MarcRecord) -> list[Field]:
    """Second indicator 1 gives an alternative."""
    return [
        field for field in record.all("146") or record.all("145") if not piece_of(field) and field.indicators[1:] != "1"
    ]


def _media(field: Field) -> Pairs:
    """Each is two digits for how many, three letters for what, and perhaps a letter for its size."""
    pairs: Pairs = []
    for code, text in field.subfields:
        if code in _PERFORMERS[field.tag] and (medium := _MEDIA.get(text[2:6]) or _MEDIA.get(text[2:5])):
            count = text[:2].lstrip("0") if text[:2].isdecimal() else ""
            pairs += [(_PERFORMERS[field.tag][code], medium), ("n", count)]
    return pairs

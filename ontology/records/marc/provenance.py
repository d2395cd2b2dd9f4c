"""Marking what opusgraph adds to a record, and taking it out again when the record comes back.

| Addition | Mark |
| a field that the graph supplied | its $8 links it to an 883 with first indicator 0 |
| identifiers in one of the record's own fields | its $8 links it to an 883 with first indicator 1, which lists them |
| a heading for an editor's work | a $7 that names opusgraph as its author |
| the URI of one of our nodes | its shape, under any base URL |
"""

import re
from collections.abc import Iterable, Sequence

from ....schema.entities import URI_PATH
from ....schema.marc_field import Field

PROCESS = "opusgraph"
BY_AN_EDITOR = ("7", f"(dpeaa){PROCESS}")

_TAG, _WHOLLY, _PARTLY = "883", "0 ", "1 "
_LINK = re.compile(r"\s*(\d{1,9})(?:\.\d+)?\s*(\\*p)?")  # `1\p`: the link type for metadata provenance
_OUR_URI = re.compile(rf"(?:\(uri\) ?)?https?://\S+{URI_PATH}\.?")


class Marker:
    """Marks the fields of one record. `notes` are then its 883s."""

    def __init__(self, fields: Iterable[Field], base_url: str, time: str) -> None:
        links = (_LINK.match(value) for field in fields for value in field.values("8"))
        self._first = 1 + max((int(link[1]) for link in links if link), default=0)
        self._about = (("a", PROCESS), ("d", time[:10].replace("-", "")), ("u", base_url))
        self._links: dict[tuple[str, tuple[tuple[str, str], ...]], tuple[str, str]] = {}

    def supplied(self, field: Field) -> Field:
        return self._linked(field, _WHOLLY, ())

    def identified(self, field: Field, identifiers: Sequence[tuple[str, str]]) -> Field:
        outside = tuple(one for one in identifiers if not _OUR_URI.fullmatch(one[1]))
        return self._linked(field._replace(subfields=(*field.subfields, *identifiers)), _PARTLY, outside)

    def notes(self) -> list[Field]:
        return [Field(_TAG, how, (link, *self._about, *listed)) for (how, listed), link in self._links.items()]

    def _linked(self, field: Field, how: str, listed: tuple[tuple[str, str], ...]) -> Field:
        link = self._links.setdefault((how, listed), ("8", f"{self._first + len(self._links)}\\p"))
        start = int(field.subfields[0][0] == "6")  # $6 always comes first
        return field._replace(subfields=(*field.subfields[:start], link, *field.subfields[start:]))


def may_have_additions(text: str) -> bool:
    """A quick test on a whole record, in any syntax that leaves ASCII as it is."""
    return PROCESS in text or re.search(URI_PATH, text) is not None


def is_our_note(field: Field) -> bool:
    return field.tag == _TAG and field.first("a").strip().lower().startswith(PROCESS)


def without_additions(fields: Sequence[Field]) -> list[Field]:
    """What the record itself says. A cataloguer adopts a field by deleting its $8 or its $7."""
    notes = {number: note for note in fields if is_our_note(note) for number in map(_number, note.values("8"))}
    own = []
    for field in fields:
        linked = [notes[number] for number in map(_number, field.values("8")) if number and number in notes]
        is_supplied = any(note.indicators[:1] != _PARTLY[0] for note in linked)
        if is_supplied or is_our_note(field) or BY_AN_EDITOR in field.subfields:
            continue
        listed = {value.rstrip(". ") for note in linked for value in note.values("01")}
        subfields = tuple(
            (code, value)
            for code, value in field.subfields
            if not (code == "8" and linked and _number(value) in notes)
            and not (code in ("0", "1") and value.rstrip(". ") in listed)
            and not ((code in ("0", "1") or (field.tag, code) == ("024", "a")) and _OUR_URI.fullmatch(value.strip()))
        )
        if len(subfields) == len(field.subfields):
            own.append(field)
        elif subfields:
            own.append(field._replace(subfields=subfields))
    return own


def undated(fields: Iterable[Field]) -> list[Field]:
    """For telling whether a record that came back already says all that would be added again."""
    kept = (field for field in fields if field.tag != "005")
    return sorted(
        one._replace(subfields=tuple(pair for pair in one.subfields if pair[0] != "d")) if is_our_note(one) else one
        for one in kept
    )


def _number(link: str) -> str:
    found = _LINK.match(link)
    return found[1] if found and found[2] else ""

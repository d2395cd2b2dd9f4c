"""A MARC record, the same whichever file format it came in."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ...schema.marc_field import Field

MAX_RECORD_BYTES = 10_000_000
MAX_SUBFIELDS = 50_000
LEADER_LENGTH = 24

_UNIMARC_HEADINGS = ("200", "210", "215", "220", "230", "231", "232", "240", "241", "242", "250")
_PADDED_LEADER = re.compile(r"\s+\d{5}[a-z]{2}")


class Damaged(Exception):
    """A record that cannot be read. The message gives the cause."""


class MarcRecord:
    def __init__(self, leader: str, fields: Iterable[Field], decomposed: Iterable[tuple[str, str]] = ()) -> None:
        self.decomposed = tuple(decomposed)  # tags and texts as they came, where `fields` has them composed
        self.leader = (leader.lstrip() if _PADDED_LEADER.match(leader) else leader).ljust(LEADER_LENGTH)
        self.fields = tuple(fields)
        self._by_tag: dict[str, list[Field]] = {}
        for field in self.fields:
            self._by_tag.setdefault(field.tag, []).append(field)
        self.tags = set(self._by_tag)
        if sum([len(field.subfields) or 1 for field in self.fields]) > MAX_SUBFIELDS:
            raise Damaged(f"it has more than {MAX_SUBFIELDS:,} subfields")

    def all(self, *tags: str) -> list[Field]:
        if not (present := self.tags.intersection(tags)):
            return []
        if len(present) == 1:
            return self._by_tag[present.pop()].copy()
        return [field for field in self.fields if field.tag in present]

    def first(self, *tags: str) -> Field | None:
        if not (present := self.tags.intersection(tags)):
            return None
        return self._by_tag[present.pop()][0] if len(present) == 1 else self.all(*tags)[0]

    def control(self, tag: str) -> str:
        field = self.first(tag)
        return field.data if field else ""


class Original(NamedTuple):
    """A record that is not shaped like MARC, as it is kept. Its checksum ignores how it was saved."""

    syntax: str
    content: str
    checksum: str


@dataclass(frozen=True, slots=True)
class Reading:
    """One record's worth of a file: the record, or else why it could not be read."""

    place: str  # "byte 1024" or "line 12"
    record: MarcRecord | None = None  # of MARC 21, UNIMARC or MAB2
    damage: str = ""
    warnings: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()  # warnings about the whole file
    original: Original | None = None
    harvested_as: str | None = None  # the identifier in its OAI-PMH header
    deleted: bool = False  # it is only a header, which says that the record is gone


Readings = Iterator[Reading]


def composed(text: str) -> str:
    """Unicode NFC, so that `Köln` is the same text from a MARC-8 file and from a UTF-8 one."""
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def composed_record(leader: str, fields: list[Field]) -> MarcRecord:
    """Of fields as a Unicode file has them. Their form is noted, so that the record can go back as it came."""
    decomposed = [
        (field.tag, text)
        for field in fields
        for text in ([value for _, value in field.subfields] or [field.data])
        if not text.isascii() and not unicodedata.is_normalized("NFC", text)
    ]
    tags = {tag for tag, _ in decomposed}
    return MarcRecord(leader, (_composed(one) if one.tag in tags else one for one in fields), dict.fromkeys(decomposed))


def _composed(field: Field) -> Field:
    return Field(*field[:2], tuple((code, composed(value)) for code, value in field.subfields), composed(field.data))


def data_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Field:
    return Field(tag, _indicators(indicators[:2]), tuple(subfields))


@lru_cache(maxsize=1_000)
def _indicators(marks: str) -> str:
    """Exports write a blank indicator in several ways."""
    return "".join(mark if mark.isalnum() else " " for mark in marks.ljust(2))


def has_unimarc_tags(tags: Collection[str]) -> bool:
    """UNIMARC has its title in 200, a tag that MARC 21 does not use."""
    return "200" in tags and "245" not in tags and "008" not in tags


def is_unimarc(record: MarcRecord) -> bool:
    """Its 100 holds coded data that starts with a date, where MARC 21 has a name."""
    if record.tags.isdisjoint(_UNIMARC_HEADINGS):
        return False
    coded = record.first("100")
    is_unimarc_authority = record.leader[6] == "x" and not record.tags.isdisjoint(("231", "232", "241", "242"))
    return (
        has_unimarc_tags(record.tags)
        or is_unimarc_authority
        or bool(coded and coded.first("a")[:8].isdecimal() and len(coded.first("a")) > 19)
    )

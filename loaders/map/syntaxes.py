"""From a record in any syntax, just read or long stored, to what it says.

Every record is kept as it came. Those of other library standards are crosswalked to MARC 21 each time that they
are mapped, so a better crosswalk reaches stored records too.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from ...schema.provenance import BIBLIOGRAPHIC, Record
from ..media import tagged
from ..read import marcxml
from ..read.mab2 import is_mab2
from ..read.marc_record import Damaged, MarcRecord, Original, Reading, is_unimarc
from .crosswalks import mab2, mods, unimarc
from .crosswalks.unimarc.bibliographic import TAGS_READ
from .description import Incoming, Unread
from .lists import musicbrainz, open_opus
from .marc.mapping import SYNTAX, keep_record, map_record, restore_record
from .spreadsheets import rows

UNIMARC, MAB2 = "unimarc", "mab2"
WITHDRAWN = "withdrawn"  # all that is left of a record that its repository has deleted

_CROSSWALKS: dict[str, Callable[[str], MarcRecord | None]] = {
    SYNTAX: restore_record,
    UNIMARC: lambda content: unimarc.to_marc21(restore_record(content)),
    MAB2: lambda content: mab2.to_marc21(restore_record(content)),
    marcxml.MODS: mods.mods_to_marc21,
    marcxml.DUBLIN_CORE: mods.dublin_core_to_marc21,
    rows.SYNTAX: rows.to_marc21,
    tagged.SYNTAX: tagged.to_marc21,
}
# For what MARC 21 cannot say: links between works that are on no item.
_MAPPERS: dict[str, Callable[[Original, str | None, list[str]], Incoming]] = {
    rows.SYNTAX: rows.map_row,
    tagged.SYNTAX: tagged.map_file,
    open_opus.SYNTAX: open_opus.map_entry,
    musicbrainz.SYNTAX: musicbrainz.map_entity,
}


def map_reading(reading: Reading, source: str | None, warnings: list[str]) -> Incoming:
    """Raises `Damaged` for a record that cannot be used."""
    record, original = reading.record, reading.original
    if record and (syntax := MAB2 if is_mab2(record) else UNIMARC if is_unimarc(record) else None):
        original = keep_record(record, syntax)
    if original:
        incoming = _map(original, source, warnings)
    elif record:
        incoming = map_record(record, source, warnings)
    else:
        raise Damaged(reading.damage)
    if reading.harvested_as and (not incoming.control_number or incoming.is_numbered_locally):
        return replace(incoming, control_number=reading.harvested_as)
    return incoming


def can_map(record: Record) -> bool:
    """False for a withdrawn record, and for one that an importer made and kept no content for."""
    return record.syntax in _CROSSWALKS or record.syntax in _MAPPERS


def checksum_of(reading: Reading) -> str | None:
    """As mapping it would give, at a small part of the cost."""
    if reading.original:
        return reading.original.checksum
    return reading.record and keep_record(reading.record, SYNTAX).checksum


def comes_from_record_files(syntax: str) -> bool:
    """False for what an importer made, and for a withdrawn record."""
    return syntax != tagged.SYNTAX and (syntax in _CROSSWALKS or syntax in _MAPPERS)


def is_withdrawn(record: Record) -> bool:
    """Whether its present version is a notice of its deletion."""
    if record.syntax == WITHDRAWN or record.footprints or not can_map(record):
        return record.syntax == WITHDRAWN
    try:
        return map_stored(record, []).says is None
    except Damaged:
        return False


def map_stored(record: Record, warnings: list[str]) -> Incoming:
    if record.syntax == SYNTAX:
        return map_record(restore_record(record.content), record.source, warnings)
    return _map(Original(record.syntax, record.content, record.checksums[-1]), record.source, warnings)


def as_marc21(record: Record) -> MarcRecord | None:
    """A stored record as it came or, from another standard, crosswalked. None if MARC 21 has no form for it."""
    crosswalk = _CROSSWALKS.get(record.syntax)
    return crosswalk(record.content) if crosswalk else None


def _map(original: Original, source: str | None, warnings: list[str]) -> Incoming:
    if mapper := _MAPPERS.get(original.syntax):
        return mapper(original, source, warnings)
    marc_warnings: list[str] = []
    incoming = map_record(_CROSSWALKS[original.syntax](original.content) or MarcRecord("", ()), source, marc_warnings)
    # The tags in these are not the record's own.
    warnings += [re.sub(r"^(?=\d{3}\b)", "in MARC 21 terms, ", warning) for warning in marc_warnings]
    unread = [one for one in incoming.unread if one.kind != "field"]
    if original.syntax == UNIMARC and incoming.kind == BIBLIOGRAPHIC:
        unread += [
            Unread("field", f"UNIMARC {tag}") for tag in sorted(restore_record(original.content).tags - TAGS_READ)
        ]
    incoming = replace(incoming, unread=tuple(unread))
    return replace(incoming, syntax=original.syntax, content=original.content, checksum=original.checksum)

"""From a record in any syntax, just read or long stored, to what it says."""

from ...schema.provenance import Record
from ..description import Incoming
from ..marc.mapping import map_record, restore_record
from ..marc.record import Damaged, MarcRecord, Reading


def map_reading(reading: Reading, source: str | None, warnings: list[str]) -> Incoming:
    if reading.record is None:
        raise Damaged(reading.damage)
    return map_record(reading.record, source, warnings)


def map_stored(record: Record, warnings: list[str]) -> Incoming:
    return map_record(restore_record(record.content), record.source, warnings)


def as_marc21(record: Record) -> MarcRecord | None:
    """A stored record as it came or, from another standard, crosswalked. None for an entry in a list of works."""
    return restore_record(record.content)

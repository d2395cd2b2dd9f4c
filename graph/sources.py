"""The sources that records were loaded from."""

from ..cypher import statement
from ..schema.provenance import AUTHORITY, Record
from .reader import Reader


def record_counts(reader: Reader) -> dict[str, int]:
    return dict(sorted(reader.runner.collected(statement("count_sources"))))


def records_of_source(reader: Reader, source: str) -> list[str]:
    """Authority records come last, so that unloading them has none of the source's own records to revisit."""
    rows = reader.runner.collected(statement("records_of_source"), source=source)
    return [id for _, id in sorted(rows, key=lambda row: (row[0] == AUTHORITY, row[1]))]


def records_numbered(reader: Reader, source: str, control_number: str) -> list[str]:
    """There are several where control numbers clash."""
    records = reader.find(Record, "identity", [Record.identity_of(control_number)])
    return [record.id for record in records if record.source == source]

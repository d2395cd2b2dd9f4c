"""The sources that records were loaded from."""

from ...cypher import statement
from ...schema.entities import Container
from ...schema.provenance import AUTHORITY, Record
from ..log.following import ChangeLog, Position
from ..store import Store
from .reader import Reader

_WORTH_FOLLOWING = 5_000  # touched nodes


class SourceCounts:
    """Get it with `store.service(SourceCounts)`. Counting reads every record, so it waits until one has changed."""

    def __init__(self, store: Store) -> None:
        self._log = store.service(ChangeLog)
        self._held: tuple[Position, dict[str, int]] = ("", 0), {}

    def current(self, reader: Reader) -> dict[str, int]:
        held, counts = self._held
        backlog = self._log.since(reader, held)
        touched = backlog.touched(_WORTH_FOLLOWING)
        if touched is None or any(id.startswith(Record.PREFIX) for id in touched):
            counts = record_counts(reader)
        self._held = backlog.reached, counts
        return counts


def record_counts(reader: Reader) -> dict[str, int]:
    return dict(sorted(reader.runner.collected(statement("count_sources"))))


def records_of_source(reader: Reader, source: str) -> list[str]:
    """Authority records come last, so that unloading them has none of the source's own records to revisit."""
    rows = reader.runner.collected(statement("records_of_source"), source=source)
    return [id for _, id in sorted(rows, key=lambda row: (row[0] == AUTHORITY, row[1]))]


def present_versions(reader: Reader, source: str) -> list[tuple[str, str, str]]:
    """Each record's id, syntax and checksum."""
    return reader.runner.collected(statement("present_versions"), source=source)


def containers_as_loaded(reader: Reader, source: str | None) -> list[str]:
    """Hidden ones too, in the order in which their records first came. Those without a record come last."""
    loaded = [id for _, id in sorted(reader.runner.collected(statement("containers_as_loaded"), source=source))]
    others = () if source else reader.runner.collected(statement("read_ids", Label=Container.__name__))
    return [*loaded, *sorted(set(others).difference(loaded))]


def records_numbered(reader: Reader, source: str, control_number: str) -> list[str]:
    """There are several where control numbers clash."""
    records = reader.find(Record, "identity", [Record.identity_of(control_number)])
    return [record.id for record in records if record.source == source]

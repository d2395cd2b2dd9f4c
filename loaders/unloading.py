"""Taking a source, or some of its records, out of the catalogue. What people made of them stays."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ..graph.changes import Entry, read_entries
from ..graph.sources import record_counts, records_numbered, records_of_source
from ..graph.store import Store
from ..graph.unit import Unit
from ..schema.errors import ProblemCode, Refusal
from ..schema.ids import digest
from ..schema.labels import listing
from ..schema.provenance import Record
from .batch import Batch
from .formats.syntaxes import WITHDRAWN
from .options import LoadOptions
from .pipeline import load
from .report import Report

RECORDS_AT_ONCE = 200  # it keeps the catalogue lock for about as long as a batch of a load does


@dataclass(slots=True)
class Unloaded:
    records: int = 0
    changes: list[Entry] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)  # the containers that edits or attached files keep


def unload(store: Store, author: str, source: str, control_numbers: Sequence[str] | None = None) -> Unloaded:
    """Without `control_numbers`, the whole source. Each batch is one change."""
    ids, unloaded = _chosen(store, source, control_numbers), Unloaded()
    for start in range(0, len(ids), RECORDS_AT_ONCE):
        some = ids[start : start + RECORDS_AT_ONCE]
        summary = f"Unload {_described(control_numbers, start, len(some))} of source {source}"
        records, unit = store.write(author, summary, partial(_unload_records, ids=some))
        unloaded.records += len(records)
        unloaded.changes += filter(None, [unit.entry])
        unloaded.kept += filter(None, (record.container for record in records))
    revisit(store, author)
    if unloaded.changes:
        unloaded.changes += _consequences(store, unloaded.changes[-1])
    return unloaded


def _consequences(store: Store, last: Entry) -> list[Entry]:
    """What the revisit changed, oldest first. It has to be undone before the unloading can be."""
    with store.read() as reader:
        later = read_entries(reader.runner, range(last.sequence + 1, reader.sequence() + 1))
    return [entry for entry in reversed(later) if entry.author == last.author and not entry.subjects]


def revisit(store: Store, author: str) -> None:
    """Finish as a load does, with the records whose headings have come to mean something else."""
    load(store, [], Report(), LoadOptions(author=author))


def _described(control_numbers: Sequence[str] | None, start: int, count: int) -> str:
    if control_numbers and len(control_numbers) == 1:
        return f"record {control_numbers[0]}"
    return f"records {start + 1} to {start + count}"


def _chosen(store: Store, source: str, control_numbers: Sequence[str] | None) -> list[str]:
    with store.read() as reader:
        if control_numbers is None:
            found, missing = {source: records_of_source(reader, source)}, "no records"
        else:
            found = {number: records_numbered(reader, source, number) for number in control_numbers}
            missing = "no record " + ", ".join(repr(number[:40]) for number, ids in found.items() if not ids)
        if all(found.values()):
            return list(dict.fromkeys(id for ids in found.values() for id in ids))
        sources = list(record_counts(reader))
    if source in sources:
        message, field = f"The source {source!r} has {missing}.", "controlNumber"
    else:
        known = f"The sources are: {listing(sources[:20], len(sources))}." if sources else "Nothing has been loaded."
        message, field = f"There is no source {source[:80]!r}. {known}", "source"
    raise Refusal(ProblemCode.NOT_FOUND, message, fields={field: message})


def _unload_records(unit: Unit, ids: Sequence[str]) -> tuple[list[Record], Unit]:
    """Each is applied as a record that says nothing, and then removed, so that it can be loaded afresh.

    Where edits keep its container, its key stays too. Loading it again then finds that container, and the edits.
    """
    records, batch = unit.find(Record, "id", ids), Batch(unit)
    batch.fetch([(record, None) for record in records])
    emptied = [batch.apply(record, None) for record in records]
    batch.finish()
    for record in emptied:
        if record.container:
            unit.put(replace(record, syntax=WITHDRAWN, content=WITHDRAWN, checksums=(digest(WITHDRAWN, record.id),)))
        else:
            unit.remove(record)
    return emptied, unit

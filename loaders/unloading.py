"""Taking a source, or some of its records, out of the catalogue. What people made of them stays."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ..graph.log.changes import Entry, read_entries
from ..graph.read.reader import Reader
from ..graph.read.record_sources import record_counts, records_numbered, records_of_source
from ..graph.store import Store
from ..graph.write.unit import Unit
from ..schema.errors import ProblemCode, Refusal
from ..schema.ids import digest
from ..schema.labels import listing
from ..schema.provenance import Record
from .map.syntaxes import WITHDRAWN
from .names.indexing import indexed_keys, unindex_source
from .names.marc import follow_stored
from .options import LoadOptions
from .pipeline import load
from .report import Report
from .write.batch import Batch

RECORDS_AT_ONCE = 200  # it keeps the catalogue lock for about as long as a batch of a load does


@dataclass(slots=True)
class Unloaded:
    records: int = 0
    unindexed: int = 0  # those of them that only the authority index had, and that no undo brings back
    changes: list[Entry] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)  # the containers that edits or attached files keep


def unload(store: Store, author: str, source: str, control_numbers: Sequence[str] | None = None) -> Unloaded:
    """Without `control_numbers`, the whole source. Each batch is one change."""
    with store.read() as reader:
        ids, strays = _stored(reader, source, control_numbers)
    if lacking := sorted(set(strays) - indexed_keys(store, source, strays)):
        raise _refusal(store, source, lacking)
    unloaded = Unloaded()
    for start in range(0, len(ids), RECORDS_AT_ONCE):
        some = ids[start : start + RECORDS_AT_ONCE]
        summary = f"Unload {_described(control_numbers, start, len(some))} of source {source}"
        records, unit = store.write(author, summary, partial(_unload_records, ids=some))
        follow_stored(store, unit.changed())
        unloaded.records += len(records)
        unloaded.changes += filter(None, [unit.entry])
        unloaded.kept += filter(None, (record.container for record in records))
    unloaded.unindexed = unindex_source(store, source, None if control_numbers is None else strays)
    unloaded.records += unloaded.unindexed
    if not (ids or unloaded.unindexed):
        raise _refusal(store, source, [])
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


def _stored(reader: Reader, source: str, control_numbers: Sequence[str] | None) -> tuple[list[str], list[str]]:
    """The ids of the stored records, and the control numbers that have none."""
    if control_numbers is None:
        return records_of_source(reader, source), []
    found = {number: records_numbered(reader, source, number) for number in control_numbers}
    ids = dict.fromkeys(id for ids in found.values() for id in ids)
    return list(ids), [number for number in found if not found[number]]


def _refusal(store: Store, source: str, lacking: Sequence[str]) -> Refusal:
    with store.read() as reader:
        sources = list(record_counts(reader))
    if lacking and (source in sources or indexed_keys(store, source, None)):
        numbers = ", ".join(repr(number[:80]) for number in lacking)
        message, field = f"The source {source!r} has no record {numbers}.", "controlNumber"
    else:
        known = f"The sources are: {listing(sources[:20], len(sources))}." if sources else "Nothing has been loaded."
        message, field = f"There is no source {source[:80]!r}. {known}", "source"
    return Refusal(ProblemCode.NOT_FOUND, message, fields={field: message})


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

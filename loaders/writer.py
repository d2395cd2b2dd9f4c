"""Writing records: each batch is one change, so a killed load leaves only whole records behind."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ..graph.records import pending_records
from ..graph.unit import Loop, Unit
from ..schema.entities import Work
from ..schema.provenance import Record
from .batch import Batch
from .description import Incoming
from .formats.syntaxes import map_stored
from .report import Note, Report
from .versions import Shelf, earlier_version, identity_of

# Raise this when the same record would give another graph.
LOADER_VERSION = 1


@dataclass(frozen=True, slots=True)
class Entry:
    file: str
    position: int
    incoming: Incoming

    def note(self, message: str) -> Note:
        return Note(self.file, self.position, message)


def write_entries(unit: Unit, entries: Sequence[Entry], on_writing: Callable[[], object]) -> Report:
    unit.on_writing = on_writing
    report, shelf = Report(), Shelf(unit, [entry.incoming for entry in entries])
    changed = [(entry, record) for entry in entries if (record := _next_version(unit, entry, shelf, report))]
    batch = Batch(unit)
    batch.fetch([(record, entry.incoming.says) for entry, record in changed])
    applied: dict[str, tuple[Entry, Record]] = {}
    for entry, record in changed:
        if record.id in applied:  # two versions in one batch: the second takes back what the first put in
            first = applied[record.id][1]
            record = replace(record, container=first.container, footprints=first.footprints, owned=first.owned)
        applied[record.id] = entry, batch.apply(record, entry.incoming.says)
    for loop in batch.finish():
        blamed = [entry for entry, record in applied.values() if _asks_for(unit, record, loop)]
        report.warnings += [entry.note(f"a link was left out. {loop.message}") for entry in blamed]
    return report


def reapply_pending(unit: Unit, limit: int) -> tuple[int, list[Note]]:
    """Apply stored records again under the present authority records. Returns how many, and any warnings."""
    records = pending_records(unit, limit)
    entries = [(record, map_stored(record, []).says) for record in records]
    batch = Batch(unit)
    batch.fetch(entries)
    applied = [batch.apply(record, says) for record, says in entries]
    return len(records), [
        Note(f"stored record {record.control_number} ({record.source})", None, f"a link was left out. {loop.message}")
        for loop in batch.finish()
        for record in applied
        if _asks_for(unit, record, loop)
    ]


def _next_version(unit: Unit, entry: Entry, shelf: Shelf, report: Report) -> Record | None:
    """The record to store for this entry, or None if it has been loaded before."""
    incoming, candidates = entry.incoming, shelf.with_key_of(entry.incoming)
    if known := next((record for record in candidates if incoming.checksum in record.checksums), None):
        report.unchanged += 1
        if incoming.checksum != known.checksums[-1]:
            report.warnings.append(
                entry.note("a later version has replaced this one, and stays. To go back, give it a new 005")
            )
        return None
    earlier = earlier_version(incoming, candidates)
    if candidates and not earlier:
        clash = f"control number {incoming.control_number} of source {incoming.source} already belongs to another item"
        report.warnings.append(entry.note(f"{clash}; both are kept. Use --source to keep catalogues apart"))
    report.updated += bool(earlier)
    report.created += not earlier
    record = Record(
        id=earlier.id if earlier else Record.new_id(),
        created=earlier.created if earlier else "",
        identity=identity_of(incoming),
        kind=incoming.kind,
        source=incoming.source,
        control_number=incoming.control_number,
        arrival=earlier.arrival if earlier else (unit.sequence, report.created),
        syntax=incoming.syntax,
        content=incoming.content,
        loader_version=LOADER_VERSION,
        checksums=(*(earlier.checksums if earlier else ()), incoming.checksum),
        title=incoming.title,
        main_entry=incoming.main_entry,
        container=earlier.container if earlier else None,
        footprints=earlier.footprints if earlier else (),
        owned=earlier.owned if earlier else (),
    )
    shelf.add(record)
    return record


def _asks_for(unit: Unit, record: Record, loop: Loop) -> bool:
    """Whether the link that was left out is this record's."""
    owner, target = loop.works[0], loop.works[1 % len(loop.works)]
    digests = {footprint.digest for footprint in record.footprints if footprint.node == owner}
    work = unit.get(Work, owner)
    claims = [backed.claim for backed in work.claims if backed.digest in digests] if work else []
    return any(target == claim.parent or target in claim.sources for claim in claims)

"""A complete load: the files are the whole of one source. They are compared with it before anything is written."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from ..graph.read.reader import Reader
from ..graph.read.record_sources import present_versions
from ..graph.store import Store
from ..graph.write.unit import Unit
from ..schema.errors import OpusgraphError
from ..schema.provenance import Record
from ..schema.settings import Settings
from .absent_records import OF_A_COMPLETE_LOAD
from .batches import ReadBatch, batches_of
from .garbage import seldom_collecting
from .map.syntaxes import checksum_of, comes_from_record_files, is_withdrawn
from .names.marc import follow_stored
from .options import LoadOptions
from .read.files import InputFile
from .read.marc_record import Reading
from .report import Finding, Note, Report
from .write.new_ids import NewIds
from .write.versions import StoredVersions
from .write.writer import Entry, withdraw

_MOST_WEIGHT_KEPT = 100_000  # with more that has changed, the files are read again as they are written
_WITHDRAWN_AT_ONCE = 200
_NAMED = 3

Place = tuple[str, int]  # a file, and a record's position in it


@dataclass(slots=True)
class Comparison:
    changed: list[ReadBatch] | None = None  # None where it is as cheap to load the files in the usual way
    absent: dict[str, str] = field(default_factory=dict)  # the checksum of each stored record that the files lack
    warning: Note | None = None


def compare(store: Store, inputs: Sequence[InputFile], options: LoadOptions, unreadable: bool, full: int) -> Comparison:
    """Raises an error if too much is absent. `unreadable` says that a file could not be opened."""
    with store.read() as reader, seldom_collecting():
        versions = present_versions(reader, options.source or "")
        stored = {checksum: id for id, syntax, checksum in versions if comes_from_record_files(syntax)}
        if not stored:
            return Comparison()
        survey, kept, weight = _Survey(reader, stored, store.settings), list[ReadBatch](), 0
        for batch in batches_of(inputs, options, full, survey.is_stored):
            survey.add(batch)
            unreadable |= any(note.position is None for note in batch.report.refused)
            weight += batch.weight
            kept += [batch] if weight <= _MOST_WEIGHT_KEPT else []
        absent, gone_already = survey.absent()
    changed = [survey.without_superseded(batch) for batch in kept] if weight <= _MOST_WEIGHT_KEPT else None
    if absent and not options.force:
        _check_share(absent, len(stored) - gone_already, options)
        if unreadable or survey.unreadable:
            message = f"nothing is withdrawn: the {len(absent):,} that the files lack may be in what could not be read"
            return Comparison(changed, warning=Note(f"source {options.source}", None, f"{message}. --force goes on"))
    return Comparison(changed, {record.id: record.checksums[-1] for record in absent})


def withdraw_absent(store: Store, comparison: Comparison, options: LoadOptions, report: Report) -> None:
    def withdraw_some(unit: Unit, ids: Sequence[str]) -> tuple[list[Record], Unit]:
        """One that has changed since the comparison is some other load's business."""
        records = [one for one in unit.find(Record, "id", ids) if one.checksums[-1] == comparison.absent[one.id]]
        withdraw(unit, records)
        return records, unit

    report.warnings += filter(None, [comparison.warning])
    ids, summary = list(comparison.absent), f"Withdraw records that source {options.source} no longer has"
    for start in range(0, len(ids), _WITHDRAWN_AT_ONCE):
        some = partial(withdraw_some, ids=ids[start : start + _WITHDRAWN_AT_ONCE])
        records, unit = store.write(options.author, summary, some)
        if not options.dry_run:
            follow_stored(store, unit.changed())
        report.deleted += len(records)
        report.absent += [Finding(_named(one), tuple(filter(None, [one.container]))) for one in records]


class _Survey:
    """Which stored records the files have, as they are or in another version."""

    def __init__(self, reader: Reader, stored: dict[str, str], settings: Settings) -> None:
        self.unreadable = False  # a record was so damaged that its number is not known
        self._reader = reader
        self._stored = stored
        self._settings = settings
        self._turns: dict[Place, int] = {}  # of each record that differs, among all that were read
        self._read = 0
        self._last_seen: dict[str, int] = {}  # the turn at which each stored record last came as it is
        self._replaced: dict[Place, str] = {}
        self._present: set[str] = set()

    def is_stored(self, file: str, position: int, reading: Reading) -> bool:
        self._read += 1
        self.unreadable |= bool(reading.damage)
        if id := self._stored.get(checksum_of(reading) or ""):
            self._last_seen[id] = self._read
        else:
            self._turns[file, position] = self._read
        return bool(id) and not reading.harvested_as

    def add(self, batch: ReadBatch) -> None:
        """A record that was refused still shows that the stored one is wanted."""
        numbers = [Record.identity_of(note.record) for note in batch.report.refused if note.record]
        refused = self._reader.find(Record, "identity", numbers) if numbers else ()
        deleted = self._reader.find(Record, "harvested_as", [one.harvested_as for one in batch.deletions])
        self._present.update(record.id for record in (*refused, *deleted))
        unit = Unit(self._reader, 0, "", self._settings)  # it is only read
        stored_versions = StoredVersions(unit, NewIds(unit))
        stored_versions.fetch([entry.incoming for entry in batch.entries])
        for entry in batch.entries:
            if earlier := stored_versions.version_of(entry.incoming, entry.harvested_as):
                self._replaced[entry.file, entry.position] = earlier.id
                self._present.add(earlier.id)

    def absent(self) -> tuple[list[Record], int]:
        """Those to withdraw, and how many more are only notices of earlier deletions."""
        ids = [id for id in self._stored.values() if id not in self._last_seen and id not in self._present]
        records = sorted(self._reader.find(Record, "id", ids), key=lambda one: one.arrival)
        absent = [record for record in records if not is_withdrawn(record)]
        return absent, len(records) - len(absent)

    def without_superseded(self, batch: ReadBatch) -> ReadBatch:
        """Of two versions in the files the later wins, so the earlier need not be written night after night."""

        def is_superseded(entry: Entry) -> bool:
            place = entry.file, entry.position
            return self._turns.get(place, self._read) < self._last_seen.get(self._replaced.get(place, ""), 0)

        entries = [entry for entry in batch.entries if not is_superseded(entry)]
        batch.report.unchanged += len(batch.entries) - len(entries)
        batch.entries = entries
        return batch


def _check_share(absent: Sequence[Record], known: int, options: LoadOptions) -> None:
    if not OF_A_COMPLETE_LOAD.allows(len(absent), known):
        examples = ", ".join(one.control_number or f"“{one.title[:40]}”" for one in absent[:_NAMED])
        raise TooManyAbsent(
            f"The files lack {len(absent):,} of the {known:,} records of source {options.source}, such as {examples}. "
            f"That is more than {OF_A_COMPLETE_LOAD.share:.0%}, so nothing was loaded. "
            "If they are really gone, add --force."
        )


def _named(record: Record) -> str:
    return f"{record.control_number or 'A record without a number'} is no longer in source {record.source}"


class TooManyAbsent(OpusgraphError):
    """Nothing has been written."""

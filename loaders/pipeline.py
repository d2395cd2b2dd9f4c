"""A load or a reload: records are matched, written in batches, and followed by those that they move."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from itertools import chain, groupby

from ..graph.database.codec import kind_of
from ..graph.queues.pending_records import pending_ids
from ..graph.read.counts import summarise
from ..graph.store import Store
from ..graph.write.dry_run import dry_run
from ..music.works.index import CROWD
from ..schema.entities import Contributor
from ..schema.provenance import AUTHORITY, Record
from .batches import ReadBatch
from .complete import Comparison, compare, withdraw_absent
from .garbage import end_phase, free_garbage, free_old_garbage, seldom_collecting
from .match.projection import open_profiles
from .match.stage import Stage, queue_everything
from .names.marc import index_authorities
from .options import LoadOptions
from .read.files import InputFile, inputs_in
from .read.format_kinds import Importer, Unusable, cause_of
from .reading_ahead import read_ahead
from .report import Finding, Note, Report
from .waiting import Waiting
from .write.batch import Claimed
from .write.prematch import Prematch
from .write.writer import (
    LOADER_VERSION,
    Entry,
    Remapped,
    reapply,
    reapply_pending,
    remap,
    write_deletions,
    write_entries,
)

# In nodes, about. It keeps the catalogue lock well under a second, and the statements large enough to be cheap.
BATCH_WEIGHT = 2_000
# Matching reads every block that it touches whole, so it pays to do it once. A still larger load goes on with what it
# has written: until then, a kill loses all.
MATCHED_WEIGHT = 5_000_000
HELD_WEIGHT = 150_000  # of that, how much is in memory at a time
_REREAD_AT_ONCE = 250
_LISTED_AT_ONCE = 2_000
_COUNTED = ("works", "part_links", "derivative_links", "instantiations", "containers", "media", "contributors")
_BY_EVIDENCE = ("works_by_evidence", "contributors_by_evidence")

OnProgress = Callable[[float, Report], None]  # the share of the work that is done, and the report so far


def load(
    store: Store,
    inputs: Sequence[InputFile],
    report: Report,
    options: LoadOptions,
    on_progress: OnProgress = lambda share, report: None,
    started: Iterator[ReadBatch] | None = None,
) -> Report:
    """Adds to `report` as it goes, so that it is true even of a load that is cut short.

    `started` is from `start_reading`. A dry run must do without, since it may have to begin again.
    """
    unopened = bool(report.refused)

    def work(store: Store, report: Report, stage: Stage) -> None:
        comparison = compare(store, inputs, options, unopened, BATCH_WEIGHT) if options.complete else Comparison()
        ready = started if comparison.changed is None else iter(comparison.changed)
        with nullcontext(ready) if ready else start_reading(inputs, options) as batches:
            _import(store, inputs, report, options, after_records=False)
            size = sum(input_file.size for input_file in inputs)
            _Writing(store, report, options, stage, lambda done: on_progress(done / (size or 1), report)).run(batches)
        withdraw_absent(store, comparison, options, report)
        _match(store, report, options, stage)
        _import(store, inputs, report, options, after_records=True)

    return _run(store, report, options, work)


def start_reading(inputs: Sequence[InputFile], options: LoadOptions) -> AbstractContextManager[Iterator[ReadBatch]]:
    """For a caller that has yet to open the store: the files are read while the engine starts."""
    return read_ahead(inputs, options, BATCH_WEIGHT)


def load_bytes(store: Store, name: str, data: bytes, options: LoadOptions) -> Report:
    """Load what a file of this content would give."""
    report = Report()
    return load(store, inputs_in(name, data, options, report), report, options)


def reload(
    store: Store,
    report: Report,
    options: LoadOptions,
    only_outdated: bool = False,
    on_progress: OnProgress = lambda share, report: None,
) -> Report:
    """Map the stored records again, in the order of their arrival. `options.source` limits it to one source."""

    def work(store: Store, report: Report, stage: Stage) -> None:
        stored = _stored_records(store, options.source, only_outdated)
        with seldom_collecting():
            done = 0
            for some in _remapped(store, stored):
                report.add(store.write(options.author, "Map stored records again", partial(reapply, remapped=some)))
                on_progress((done := done + len(some)) / len(stored), report)
        if not (options.source or only_outdated):
            queue_everything(store, stage.profiles)
        _match(store, report, options, stage)

    return _run(store, report, options, work)


def _run(store: Store, report: Report, options: LoadOptions, work: Callable[[Store, Report, Stage], None]) -> Report:
    """A dry run is the same work, on a store that forgets it."""

    def counting(store: Store, report: Report) -> Report:
        before = _counts(store)
        with open_profiles(store) as profiles:
            work(store, report, Stage(store, profiles, options.author))
        report.made.update({name: count - before[name] for name, count in _counts(store).items()})
        return report

    if not options.dry_run:
        return counting(store, report)
    report.add(dry_run(store, lambda dry_store: counting(dry_store, Report())))
    return report


def _counts(store: Store) -> dict[str, int]:
    with store.read() as reader:
        summary = summarise(reader)
    return {name: getattr(summary, name) for name in _COUNTED}


def _stored_records(store: Store, source: str | None, only_outdated: bool) -> list[str]:
    """Authority records first, as in a load."""
    found, last = [], ""
    with store.read() as reader:
        while page := reader.page(Record, last, _LISTED_AT_ONCE):
            last = page[-1].id
            found += [
                (record.kind != AUTHORITY, record.arrival, record.id)
                for record in page
                if source in (None, record.source) and not (only_outdated and record.loader_version >= LOADER_VERSION)
            ]
    return [id for *_, id in sorted(found)]


def _remapped(store: Store, ids: Sequence[str]) -> Iterator[list[Remapped]]:
    """In batches of the weight that a load's have."""
    batch, weight = list[Remapped](), 0
    for start in range(0, len(ids), _REREAD_AT_ONCE):
        with store.read() as reader:
            records = reader.get(Record, some := ids[start : start + _REREAD_AT_ONCE])
        for one in (remap(records[id]) for id in some if id in records):
            batch.append(one)
            if (weight := weight + one.weight) >= BATCH_WEIGHT // 2:  # each node is read as well as written
                yield batch
                batch, weight = [], 0
                free_garbage()
    if batch:
        yield batch


def _import(
    store: Store, inputs: Sequence[InputFile], report: Report, options: LoadOptions, after_records: bool
) -> None:
    for input_file in inputs:
        if isinstance(input_file.format, Importer) and input_file.format.after_records == after_records:
            try:
                with input_file.file.open() as (stream, _):
                    input_file.format.run(store, input_file.name, stream, options, report)
            except (OSError, Unusable) as error:
                report.refused.append(Note(input_file.name, None, cause_of(error)))


class _Writing:
    def __init__(
        self, store: Store, report: Report, options: LoadOptions, stage: Stage, on_progress: Callable[[float], None]
    ) -> None:
        self._store = store
        self._report = report
        self._options = options
        self._stage = stage
        self._on_progress = on_progress
        self._read = self._written = 0  # bytes

    def run(self, batches: Iterable[ReadBatch]) -> None:
        """Authority records change what later records claim, so those are written as they come."""
        with seldom_collecting():
            for has_authorities, some in groupby(batches, _has_authorities):
                (self._write_each if has_authorities else self._match_and_write_all)(some)

    def _write_each(self, batches: Iterator[ReadBatch]) -> None:
        for batch in batches:
            self._write(batch, self._write_unmatched)

    def _match_and_write_all(self, batches: Iterator[ReadBatch]) -> None:
        for first in batches:
            self._match_and_write(chain([first], batches))

    def _match_and_write(self, batches: Iterator[ReadBatch]) -> None:
        """As many of them as are matched at once."""
        _apply_pending(self._store, self._report, self._options)
        with closing(Waiting[tuple[ReadBatch, Claimed]](self._store.settings.data)) as waiting:
            with self._store.read() as reader:
                prematch = Prematch(self._store, reader, self._stage, self._options.author)
                with closing(prematch):
                    self._place(batches, prematch, waiting)
                    if waiting.is_set_aside:  # a smaller load's caches are of use to its next phase
                        end_phase()
                    prematch.match()
            if waiting.is_set_aside:
                end_phase()
            for batch, claimed in waiting:
                self._write(batch, partial(prematch.write, claimed))
        prematch.finish()

    def _place(
        self, batches: Iterator[ReadBatch], prematch: Prematch, waiting: Waiting[tuple[ReadBatch, Claimed]]
    ) -> None:
        weight = held = 0
        for batch in batches:
            waiting.put((batch, prematch.add(batch.entries)))
            self._advance(batch.bytes_done, self._written)
            weight, held = weight + batch.weight, held + batch.weight
            if weight >= MATCHED_WEIGHT or (held >= HELD_WEIGHT and not prematch.has_records):
                break
            if held >= HELD_WEIGHT:
                waiting.set_aside()
                prematch.set_aside()
                free_old_garbage()
                held = 0

    def _write(self, batch: ReadBatch, write: Callable[[str, Sequence[Entry]], Report]) -> None:
        if batch.entries:
            batch.report.add(write(batch.summary, batch.entries))
        if batch.deletions:
            withdraw = partial(write_deletions, deletions=batch.deletions)
            summary = "Withdraw records that their repository deleted"
            batch.report.add(self._store.write(self._options.author, summary, withdraw))
        self._report.add(batch.report)
        self._advance(max(self._read, batch.bytes_done), batch.bytes_done)

    def _write_unmatched(self, summary: str, entries: Sequence[Entry]) -> Report:
        """The index comes first, so that a kill cannot leave the graph with a record that the index lacks."""
        if not self._options.dry_run:
            index_authorities(self._store, [entry.incoming for entry in entries])
        return self._store.write(self._options.author, summary, partial(write_entries, entries=entries))

    def _advance(self, read: int, written: int) -> None:
        self._read, self._written = read, written
        free_garbage()
        self._on_progress((read + written) / 2)


def _has_authorities(batch: ReadBatch) -> bool:
    return any(entry.incoming.kind == AUTHORITY for entry in batch.entries)


def _apply_pending(store: Store, report: Report, options: LoadOptions) -> None:
    """Authority records and matches both change what stored records mean, and those are then applied again."""

    def waiting() -> list[str]:
        with store.read() as reader:
            return pending_ids(reader)

    while ids := waiting():
        for some in _remapped(store, ids):
            again = partial(reapply_pending, remapped=some)
            notes = dict.fromkeys(store.write(options.author, "Apply records again", again))
            report.warnings += [note for note in notes if note not in report.warnings]


def _match(store: Store, report: Report, options: LoadOptions, stage: Stage) -> None:
    """Whatever could not be matched before it was written."""
    apply_pending = partial(_apply_pending, store, report, options)
    with seldom_collecting():
        apply_pending()
        stage.match_queued(apply_pending)
    matched = stage.outcome()
    crowded = (
        f"“{label}” resembles more than {CROWD} others, and was not compared with all" for label in matched.crowded
    )
    report.warnings += (Note("matching", None, message) for message in crowded)
    report.matches += [Finding(remark.message, remark.nodes) for remark in matched.joined]
    report.review += [Finding(remark.message, remark.nodes) for remark in matched.review]
    report.matched.update(_BY_EVIDENCE[kind_of(remark.nodes[0]) is Contributor] for remark in matched.joined)

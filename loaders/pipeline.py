"""A load: batches are written one by one, and the next is read and mapped while the store is busy."""

import gc
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from ..graph.rehearsal import rehearse
from ..graph.store import Store
from .description import Incoming, Item
from .files import Source, cause_of, sources_in
from .formats.kinds import Importer, RecordFormat, Unusable
from .formats.syntaxes import map_reading
from .marc.record import Damaged, Reading
from .options import LoadOptions
from .report import Note, Report
from .writer import Entry, reapply_pending, write_entries

# In nodes, about. It keeps the catalogue lock well under a second, and the statements large enough to be cheap.
BATCH_WEIGHT = 2_000
_REAPPLIED_AT_ONCE = 100

OnProgress = Callable[[int, Report], None]


@dataclass(slots=True)
class _Parcel:
    """A batch, with the notes and the progress that reading it gave."""

    file: str
    entries: list[Entry] = field(default_factory=list)
    report: Report = field(default_factory=Report)
    weight: int = 0
    bytes_done: int = 0


def load(
    store: Store,
    sources: Sequence[Source],
    report: Report,
    options: LoadOptions,
    on_progress: OnProgress = lambda bytes_done, report: None,
) -> Report:
    """Adds to `report` as it goes, so that it is true even of a load that is cut short."""
    if options.dry_run:
        report.add(rehearse(store, lambda rehearsal: _run(rehearsal, sources, Report(), options, on_progress)))
        return report
    return _run(store, sources, report, options, on_progress)


def load_bytes(store: Store, name: str, data: bytes, options: LoadOptions) -> Report:
    """Load what a file of this content would give."""
    report = Report()
    return load(store, sources_in(name, data, options, report), report, options)


def _run(store: Store, sources: Sequence[Source], report: Report, options: LoadOptions, tell: OnProgress) -> Report:
    _import(store, sources, report, options, after_records=False)
    _write_records(store, sources, report, options, tell)
    _apply_authorities(store, report, options)
    _import(store, sources, report, options, after_records=True)
    return report


def _import(store: Store, sources: Sequence[Source], report: Report, options: LoadOptions, after_records: bool) -> None:
    for source in sources:
        if isinstance(source.format, Importer) and source.format.after_records == after_records:
            try:
                with source.file.open() as (stream, _):
                    source.format.run(store, source.name, stream, options, report)
            except (OSError, Unusable) as error:
                report.refused.append(Note(source.name, None, cause_of(error)))


def _write_records(
    store: Store, sources: Sequence[Source], report: Report, options: LoadOptions, on_progress: OnProgress
) -> None:
    parcels = _parcels(sources, options)
    with _tuned_interpreter(), ThreadPoolExecutor(1, thread_name_prefix="reader") as reader:

        def read_next() -> Future[_Parcel | None]:
            return reader.submit(lambda: next(parcels, None))

        upcoming = read_next()
        while parcel := upcoming.result():
            read_ahead = cache(read_next)  # once, even if the write is run again
            if entries := parcel.entries:
                summary = f"Load records {entries[0].position} to {entries[-1].position} of {parcel.file}"
                write = partial(write_entries, entries=entries, on_writing=read_ahead)
                parcel.report.add(store.write(options.author, summary, write))
            upcoming = read_ahead()
            report.add(parcel.report)
            on_progress(parcel.bytes_done, report)


def _apply_authorities(store: Store, report: Report, options: LoadOptions) -> None:
    while True:
        count, warnings = store.write(
            options.author, "Apply authority records", lambda unit: reapply_pending(unit, _REAPPLIED_AT_ONCE)
        )
        report.warnings += warnings
        if not count:
            return


@contextmanager
def _tuned_interpreter() -> Iterator[None]:
    """A load makes many objects and few cycles, and the writer must not wait on the reader for each reply."""
    thresholds, interval = gc.get_threshold(), sys.getswitchinterval()
    gc.set_threshold(100_000)
    sys.setswitchinterval(0.0002)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        sys.setswitchinterval(interval)


def _parcels(sources: Sequence[Source], options: LoadOptions) -> Iterator[_Parcel]:
    done = 0
    for source in sources:
        if not isinstance(source.format, RecordFormat):
            continue
        parcel = _Parcel(Path(source.name).name)
        try:
            with source.file.open() as (stream, bytes_read):
                for position, reading in enumerate(source.format.read(stream, options), 1):
                    _add(parcel, source.name, position, reading, options)
                    if parcel.weight >= BATCH_WEIGHT:
                        parcel.bytes_done = done + bytes_read()
                        yield parcel
                        parcel = _Parcel(parcel.file)
        except (OSError, Unusable) as error:
            parcel.report.refused.append(Note(source.name, None, f"reading stopped: {cause_of(error)}"))
        parcel.bytes_done = done = done + source.size
        yield parcel


def _add(parcel: _Parcel, file: str, position: int, reading: Reading, options: LoadOptions) -> None:
    parcel.report.read += 1
    parcel.weight += 1
    warnings = list(reading.warnings)
    try:
        incoming = map_reading(reading, options.source, warnings)
    except Damaged as damage:
        parcel.report.refused.append(Note(file, position, f"{damage} (the record starts at {reading.place})"))
        return
    parcel.entries.append(Entry(file, position, incoming))
    parcel.report.warnings += [Note(file, position, warning) for warning in warnings]
    parcel.weight += _weight(incoming)


def _weight(incoming: Incoming) -> int:
    says, size = incoming.says, len(incoming.content) // 5_000
    if isinstance(says, Item):
        return size + 1 + len(says.media) + sum(1 + len(mention.heading.levels) for mention in says.contents)
    return size + (1 + len(says.variant_names) + len(says.variant_headings) if says else 0)

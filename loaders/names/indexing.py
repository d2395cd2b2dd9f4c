"""Putting a stream of authority records into the index, a batch at a time."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby, islice

from ...graph.store import Store
from ...names.index import open_index
from ...names.records import AuthorityRecord
from ..formats.kinds import Unusable
from ..options import LoadOptions
from ..report import Note, Report

MAX_LINE = 1_000_000
MAX_HEADING = 1_000
_BATCH = 20_000
_MOST_REFUSALS = 10_000


@dataclass(frozen=True, slots=True)
class Withdrawn:
    key: str


Entry = AuthorityRecord | Withdrawn | Note


def index_all(store: Store, entries: Iterable[Entry], options: LoadOptions, report: Report, outline: bool) -> None:
    """Each batch is one transaction, so a load that is cut short keeps what it reported, and can be run again."""
    stream, refused = iter(entries), 0
    with open_index(store.settings.data, create=not options.dry_run) as index:
        while batch := list(islice(stream, _BATCH)):
            report.read += len(batch)
            for _, group in groupby(batch, key=lambda entry: isinstance(entry, Withdrawn)):
                run = list(group)
                tally = index.put([one for one in run if isinstance(one, AuthorityRecord)], outline, options.dry_run)
                keys = [one.key for one in run if isinstance(one, Withdrawn)]
                gone = sum(bool(index.find(key)) for key in keys) if options.dry_run else index.withdraw(keys)
                notes = [one for one in run if isinstance(one, Note)]
                report.add(Report(0, tally.created, tally.updated + gone, tally.unchanged + len(keys) - gone, notes))
                refused += len(notes)
            if refused > _MOST_REFUSALS:
                raise Unusable(f"reading stopped, as more than {_MOST_REFUSALS:,} of its records were refused")

"""Putting a stream of authority records into the index, a batch at a time."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby, islice

from msgspec.structs import replace

from ...graph.store import Store
from ...names.authority.index import open_index
from ...names.authority.records import AuthorityRecord
from ..options import LoadOptions
from ..read.format_kinds import Unusable
from ..report import Note, Report

DEFAULT_SOURCE = "authorities"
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
    stream, refused, source = iter(entries), 0, _as_stored(options.source or DEFAULT_SOURCE)
    with open_index(store.settings.data, create=not options.dry_run) as index:
        while batch := list(islice(stream, _BATCH)):
            report.read += len(batch)
            for _, group in groupby(batch, key=lambda entry: isinstance(entry, Withdrawn)):
                run = list(group)
                records = [one for one in run if isinstance(one, AuthorityRecord)]
                tally = index.put([replace(one, source=source) for one in records], outline, options.dry_run)
                keys = [one.key for one in run if isinstance(one, Withdrawn)]
                gone = sum(bool(index.find(key)) for key in keys) if options.dry_run else index.withdraw(keys, source)
                notes = [one for one in run if isinstance(one, Note)]
                report.add(
                    Report(0, tally.created, tally.updated, tally.unchanged + len(keys) - gone, notes, deleted=gone)
                )
                refused += len(notes)
            if refused > _MOST_REFUSALS:
                raise Unusable(f"reading stopped, as more than {_MOST_REFUSALS:,} of its records were refused")


def unindex_source(store: Store, source: str, keys: Iterable[str] | None = None) -> int:
    """Without `keys`, all that the source has in the index. Returns how many records went."""
    with open_index(store.settings.data) as index:
        return index.withdraw_source(_as_stored(source), keys)


def indexed_keys(store: Store, source: str, keys: Iterable[str] | None) -> set[str]:
    """The keys that the source has in the index: all of them, or those among `keys`."""
    with open_index(store.settings.data) as index:
        return set(index.keys_from(_as_stored(source), keys))


def _as_stored(source: str) -> str:
    """The default takes no room in millions of records."""
    return "" if source == DEFAULT_SOURCE else source

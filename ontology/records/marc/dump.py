"""Choosing the records of a MARC export, and writing them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from ....graph.read.reader import Reader
from ....graph.read.record_sources import containers_as_loaded, record_counts, records_of_source
from ....graph.store import Store
from ....schema.entities import Work
from ....schema.errors import OpusgraphError
from ....schema.provenance import Record
from ..item import Item, read_items
from .authorities import authority_records
from .bibliographic import Outgoing, bibliographic_record
from .files import Iso2709Writer, MarcxmlWriter, Unwritable
from .loaded import Loaded

_PAGE = 500


@dataclass(frozen=True, slots=True)
class Choice:
    source: str | None = None
    changed_since: str = ""  # a UTC time in ISO 8601
    authorities: bool = False
    enriched: bool = False
    with_drafts: bool = False


@dataclass(slots=True)
class Outcome:
    written: int = 0
    left_out: list[str] = field(default_factory=list)  # each record, and why
    abridged: list[str] = field(default_factory=list)  # those that lack the fields which name a draft


@dataclass(frozen=True, slots=True)
class Exporter:
    store: Store
    choice: Choice
    loaded: Callable[[Record | None], Loaded | None]
    changed: Callable[[str], set[str]]  # the containers whose records have changed since a time

    def write(self, writer: Iso2709Writer | MarcxmlWriter) -> Outcome:
        outcome, choice = Outcome(), self.choice
        changed = self.changed(choice.changed_since) if choice.changed_since and not choice.authorities else None
        with self.store.read(public=not choice.with_drafts) as reader:
            if choice.source and choice.source not in (sources := record_counts(reader)):
                known = f" There are: {', '.join(sources)}." if sources else ""
                raise OpusgraphError(f"No stored record has the source {choice.source!r}.{known}")
            records = self._authorities(reader) if choice.authorities else self._items(reader, changed, outcome)
            for name, record in records:
                try:
                    writer.write(record)
                    outcome.written += 1
                except Unwritable as cause:
                    outcome.left_out.append(f"{name} is left out: {cause}")
        writer.close()
        return outcome

    def _items(self, reader: Reader, changed: set[str] | None, outcome: Outcome) -> Iterator[tuple[str, Outgoing]]:
        ids = [id for id in containers_as_loaded(reader, self.choice.source) if changed is None or id in changed]
        for page in _pages(ids):
            items = read_items(reader, self.store.settings.base_url, page, with_records=True)
            for item in (items[id] for id in page if id in items):
                if item.withheld:
                    outcome.abridged.append(_name(item))
                yield _name(item), bibliographic_record(item, self.loaded(item.record), self.choice.enriched)

    def _authorities(self, reader: Reader) -> Iterator[tuple[str, Outgoing]]:
        named, after = self._works_of_source(reader) if self.choice.source else None, ""
        while page := reader.page(Work, after, _PAGE):
            after = page[-1].id
            recent = (one for one in page if one.changed >= self.choice.changed_since)
            chosen = [one for one in recent if named is None or one.id in named]
            for work, record in authority_records(reader, self.store.settings.base_url, chosen) if chosen else ():
                yield f"Work {work.id}", record

    def _works_of_source(self, reader: Reader) -> set[str]:
        pages = _pages(records_of_source(reader, self.choice.source or ""))
        return {one.node for page in pages for record in reader.find(Record, "id", page) for one in record.footprints}


def _pages(ids: Sequence[str]) -> Iterator[Sequence[str]]:
    return (ids[start : start + _PAGE] for start in range(0, len(ids), _PAGE))


def _name(item: Item) -> str:
    container = item.container
    number = container.control_number
    return f"Record {number} ({container.source})" if number else f"The record of container {container.id}"

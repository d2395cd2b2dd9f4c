"""Telling a new record from a new version, a repeat, or a clash of control numbers."""

from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher

from ...graph.write.unit import Unit
from ...music.frozen import replace
from ...schema.entities import Container
from ...schema.ids import derived_id
from ...schema.provenance import Record, Tombstone
from ..map.description import Incoming
from ..map.marc.mapping import DEFAULT_SOURCE, composed_content
from .new_ids import NewIds, first_free

_ALIKE = 0.8
_MARK_NON_ASCII = bytes(range(128)) + b"?" * 128
_BLANK = Record(id="", identity="", kind="", source="", arrival=(), syntax="", loader_version=0, checksums=())


def key_of(incoming: Incoming) -> str:
    return Record.key_of(incoming.kind, incoming.source, identity_of(incoming))


def identity_of(incoming: Incoming) -> str:
    return Record.identity_of(incoming.control_number) if incoming.control_number else incoming.checksum


class StoredVersions:
    """The stored records that share a key with those of one batch."""

    def __init__(self, unit: Unit, new_ids: NewIds) -> None:
        self.returning: set[str] = set()  # the ids of those that were here once, and unloaded
        self._unit = unit
        self._new_ids = new_ids
        self._records: defaultdict[tuple[str, str, str], dict[str, Record]] = defaultdict(dict)

    def fetch(self, batch: Sequence[Incoming]) -> None:
        self._new_ids.fetch_keys(map(key_of, batch))
        for record in sorted(self._unit.find(Record, "identity", map(identity_of, batch)), key=lambda one: one.arrival):
            self._records[record.kind, record.source, record.identity].setdefault(record.id, record)

    def add(self, record: Record) -> None:
        self._records[record.kind, record.source, record.identity][record.id] = record

    def with_key_of(self, incoming: Incoming) -> list[Record]:
        """Earlier releases kept a record without a 001 under its checksum, though it had a local number."""
        identities = dict.fromkeys([identity_of(incoming), *[incoming.checksum] * incoming.is_numbered_locally])
        return [
            one for identity in identities for one in self._records[incoming.kind, incoming.source, identity].values()
        ]

    def version_of(self, incoming: Incoming, harvested_as: str | None) -> Record | None:
        """The stored record that has been this one before, or else that this is a new version of."""
        candidates = self.with_key_of(incoming)
        known = next((record for record in candidates if incoming.checksum in record.checksums), None)
        return known or earlier_version(incoming, candidates, harvested_as)

    def other_sources(self, incoming: Incoming) -> list[str]:
        """Those that have a record with its number."""
        key = incoming.kind, identity_of(incoming)
        return sorted(source for (kind, source, one), some in self._records.items() if some and (kind, one) == key)

    def first_id(self, incoming: Incoming) -> str:
        """Of a record that is no version of a stored one. It is the id that the item had, if it was unloaded."""
        key, taken = key_of(incoming), {one.id for one in self.with_key_of(incoming)}
        unloaded = [_record_on(one) for one in self._new_ids.buried(Container.PREFIX, key)]
        if former := earlier_version(incoming, [one for one in unloaded if one.id not in taken]):
            self.returning.add(former.id)
            return former.id
        return first_free(derived_id(Record.PREFIX, key), taken.union(one.id for one in unloaded))


def former_container(record: Record, new_ids: NewIds) -> str | None:
    """The container that the record had until it was unloaded or withdrawn, unless it is now of another item."""
    buried = ((one.id, _record_on(one)) for one in new_ids.buried(Container.PREFIX, record.key))
    return next((id for id, then in buried if then.id == record.id and not _is_another_item(record, then)), None)


def _record_on(tombstone: Tombstone) -> Record:
    """As much of it as tells one item from another."""
    id, title, main_entry = (tombstone.note or "\n\n").split("\n")
    return replace(_BLANK, id=id, title=title, main_entry=main_entry)


def earlier_version(incoming: Incoming, candidates: list[Record], harvested_as: str | None = None) -> Record | None:
    """The likeliest of the records with this key that is not another item.

    A harvested record that names no source may be any library's, so its number alone must not replace one of ours.
    """
    if harvested_as and (known := [record for record in candidates if record.harvested_as == harvested_as]):
        return known[0]
    if harvested_as and incoming.source == DEFAULT_SOURCE:
        candidates = [record for record in candidates if record.title == incoming.title]
    same = [record for record in candidates if not _is_another_item(incoming, record)]
    return max(same, key=lambda one: (one.title == incoming.title, one.main_entry == incoming.main_entry), default=None)


def _is_another_item(incoming: Incoming | Record, record: Record) -> bool:
    """It takes another title and another main entry. Where neither has a main entry, the titles must be unlike."""
    if not incoming.title or not record.title or incoming.title == record.title:
        return False
    if _only_respelled(incoming, record):
        return False
    if incoming.main_entry or record.main_entry:
        return incoming.main_entry != record.main_entry
    old, new = set(record.title.split()), set(incoming.title.split())
    shared = old & new.union(*(title.split() for title in getattr(incoming, "former_titles", ())))
    alike = SequenceMatcher(None, record.title[:200], incoming.title[:200]).ratio() >= _ALIKE
    return not alike and 2 * len(shared) < min(len(old), len(new))


def _only_respelled(incoming: Incoming | Record, record: Record) -> bool:
    """The same record with both its title and its name written out more fully, or read in another encoding."""
    if _extends(incoming.title, record.title) and _extends(incoming.main_entry, record.main_entry):
        return True
    return not _skeletons(incoming.content).isdisjoint(_skeletons(record.content))


def _extends(one: str, other: str) -> bool:
    shorter, longer = sorted((one, other), key=len)
    return f"{longer} ".startswith(f"{shorter} ")


def _skeletons(content: str) -> set[bytes]:
    """The ASCII of a text, with a mark for each other byte that it had in a code page, or in UTF-8."""
    content = composed_content(content)
    return {content.encode("ascii", errors="replace"), content.encode().translate(_MARK_NON_ASCII)}

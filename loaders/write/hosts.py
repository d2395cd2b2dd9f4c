"""Linking a container to the one that holds it, whichever of the two records says so and whichever comes first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...graph.write.unit import Unit
from ...schema.entities import Container
from ...schema.provenance import Enclosure, Record
from ..map.description import Item, RecordLink

_Key = tuple[str, str]  # a record's source and identity


def enclosures_in(record: Record, item: Item) -> list[Enclosure]:
    def key(link: RecordLink) -> _Key:
        return link.source or record.source, Record.identity_of(link.control_number)

    own = (record.source, record.identity)
    pairs = [(own, key(host), None) for host in item.hosts]
    pairs += [(key(one), own, float(place)) for place, one in enumerate(item.constituents, 1)]
    return [
        Enclosure(
            id=Enclosure.new_id(),
            inner_source=inner[0],
            inner=inner[1],
            outer_source=outer[0],
            outer=outer[1],
            order=order,
        )
        for inner, outer, order in pairs
        if inner != outer
    ]


def link_hosts(unit: Unit, applied: Sequence[Record]) -> None:
    """Settle the host of every container that these records describe, hold or used to hold."""
    records = [record for record in applied if record.container]
    if not records:
        return
    unit.flush()
    identities = [record.identity for record in records]
    held = {one.inner for one in unit.find(Enclosure, "outer", identities)}
    held |= {Record.identity_of(one.control_number) for one in _held_before(unit, records) if one.control_number}
    statements: defaultdict[_Key, list[Enclosure]] = defaultdict(list)
    for one in unit.find(Enclosure, "inner", list(held.union(identities))):
        statements[one.inner_source, one.inner].append(one)
    outer = {one.outer for stated in statements.values() for one in stated}
    containers = _containers(unit, held | outer) | {_key(one): one.container for one in records if one.container}
    inner = held.union(identities)
    for key, id in containers.items():
        if key[1] in inner and (container := unit.get(Container, id)):
            _place(unit, container, statements.get(key, []), containers)


def _key(record: Record) -> _Key:
    return record.source, record.identity


def _held_before(unit: Unit, records: Iterable[Record]) -> list[Container]:
    """Only a container from an earlier change can hold others already."""
    containers = (unit.get(Container, record.container or "") for record in records)
    earlier = [one.id for one in containers if one and one.created]
    referrers = unit.reader.referrers(Container, earlier).values() if earlier else ()
    ids = [id for ids in referrers for id in ids if id.startswith(Container.PREFIX)]
    return unit.find(Container, "id", ids) if ids else []


def _containers(unit: Unit, identities: set[str]) -> dict[_Key, str]:
    """Where control numbers clash, the number means the record that came first."""
    records = unit.find(Record, "identity", list(identities)) if identities else []
    latest_first = sorted(records, key=lambda record: record.arrival, reverse=True)
    found = {_key(record): record.container for record in latest_first if record.container}
    unit.fetch(Container, found.values())
    return found


def _place(unit: Unit, container: Container, statements: list[Enclosure], containers: dict[_Key, str]) -> None:
    """A host that lists the item is preferred, since it also gives its place."""
    if "host" in container.edited:
        return
    ranked = sorted(statements, key=lambda one: (one.order is None, one.outer, one.order))
    hosts = ((containers.get((one.outer_source, one.outer)), one.order) for one in ranked)
    usable = ((host, order) for host, order in hosts if host and not _lies_in(unit, host, container.id))
    host, order = next(usable, (None, None))
    if (host, order) != (container.host, container.order):
        unit.put(replace(container, host=host, order=order))


def _lies_in(unit: Unit, inner: str | None, outer: str) -> bool:
    seen = set()
    while inner and inner != outer and inner not in seen:
        seen.add(inner)
        container = unit.get(Container, inner)
        inner = container.host if container else None
    return inner == outer

"""Linking a container to the one that holds it, whichever of the two records says so and whichever comes first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...graph.write.unit import Unit
from ...schema.entities import Container
from ...schema.provenance import Enclosure, Record
from ..map.description import Item, RecordLink
from ..map.marc.holdings import OCLC

_Key = tuple[str, str]  # a record's source and identity, or `_ANY_SOURCE` and its number in another catalogue
_ANY_SOURCE = "*"


def with_numbers(record: Record, item: Item | None) -> Record:
    numbers = item.system_numbers if item else ()
    oclc = next((one for one in numbers if one.startswith(OCLC)), None)
    other = next((one for one in numbers if not one.startswith(OCLC)), None)
    return replace(record, oclc_number=oclc, system_number=other)


def enclosures_in(record: Record, item: Item) -> list[Enclosure]:
    def keys(link: RecordLink) -> list[_Key]:
        key = link.source or record.source, Record.identity_of(link.control_number)
        return [key, (_ANY_SOURCE, link.system_number)] if link.system_number else [key]

    own = (record.source, record.identity)
    pairs: list[tuple[_Key, _Key, float | None]] = [(own, key, None) for host in item.hosts for key in keys(host)]
    pairs += [(key, own, float(place)) for place, one in enumerate(item.constituents, 1) for key in keys(one)]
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
    own = [identity for record in records for _, identity in _keys(record)]
    held = {(one.inner_source, one.inner) for one in unit.find(Enclosure, "outer", own)}
    earlier = (one for one in _held_before(unit, records) if one.source and one.control_number)
    held |= {(one.source or "", Record.identity_of(one.control_number or "")) for one in earlier}
    inner = {one.id: one for one in (*_records(unit, held).values(), *records)}.values()
    statements: defaultdict[_Key, list[Enclosure]] = defaultdict(list)
    for one in unit.find(Enclosure, "inner", [identity for record in inner for _, identity in _keys(record)]):
        statements[one.inner_source, one.inner].append(one)
    outer = _records(unit, {(one.outer_source, one.outer) for stated in statements.values() for one in stated})
    containers = {key: record.container for key, record in outer.items() if record.container}
    unit.fetch(Container, [*containers.values(), *(record.container or "" for record in inner)])
    for record in inner:
        if container := unit.get(Container, record.container or ""):
            _place(unit, container, [one for key in _keys(record) for one in statements.get(key, ())], containers)


def _keys(record: Record) -> list[_Key]:
    numbers = filter(None, (record.oclc_number, record.system_number))
    return [(record.source, record.identity), *((_ANY_SOURCE, number) for number in numbers)]


def _held_before(unit: Unit, records: Iterable[Record]) -> list[Container]:
    """Only a container from an earlier change can hold others already."""
    containers = (unit.get(Container, record.container or "") for record in records)
    earlier = [one.id for one in containers if one and one.created]
    referrers = unit.reader.referrers(Container, earlier).values() if earlier else ()
    ids = [id for ids in referrers for id in ids if id.startswith(Container.PREFIX)]
    return unit.find(Container, "id", ids) if ids else []


def _records(unit: Unit, keys: set[_Key]) -> dict[_Key, Record]:
    """Where numbers clash, the number means the record that came first."""
    wanted: defaultdict[str, list[str]] = defaultdict(list)
    for source, identity in keys:
        number = "oclc_number" if identity.startswith(OCLC) else "system_number"
        wanted[number if source == _ANY_SOURCE else "identity"].append(identity)
    records = [one for name, values in wanted.items() for one in unit.find(Record, name, values) if one.container]
    latest_first = sorted(records, key=lambda record: record.arrival, reverse=True)
    return {key: record for record in latest_first for key in _keys(record) if key in keys}


def _place(unit: Unit, container: Container, statements: list[Enclosure], containers: dict[_Key, str]) -> None:
    """A host that lists the item is preferred, since it also gives its place."""
    if "host" in container.edited:
        return
    ranked = sorted(
        statements, key=lambda one: (one.order is None, one.outer_source == _ANY_SOURCE, one.outer, one.order)
    )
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

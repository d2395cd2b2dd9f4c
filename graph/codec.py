"""How entities lie in the store: plain fields are properties, nested ones JSON, and ids of others are links."""

from collections import defaultdict
from dataclasses import MISSING, dataclass, fields
from functools import cache
from typing import Any, NamedTuple, TypeVar

import msgspec

from ..schema.entities import NODE_TYPES, Container, Contributor, Entity, Instantiation, Media, Work
from ..schema.provenance import Record, Reference

E = TypeVar("E", bound=Entity)

PART_OF = "PART_OF"
DERIVED_FROM = "DERIVED_FROM"
KINDS: tuple[type[Entity], ...] = (*NODE_TYPES, Record, Reference)
_BY_PREFIX = {kind.PREFIX: kind for kind in KINDS}
_JSON_FIELDS = frozenset({"numbers", "sections", "claims", "source_edits", "parent_edit", "authorities", "footprints"})


class Link(NamedTuple):
    type: str
    target: str
    properties: dict[str, Any]


@dataclass(frozen=True, slots=True)
class LinkField:
    """A field that is stored as links: one id, many ids, or many values whose attribute `end` is an id."""

    name: str
    link_type: str
    target: type[Entity]
    many: bool = False
    end: str | None = None
    ordered: bool = False  # the link carries the entity's `order`


def _credits(name: str, link_type: str) -> LinkField:
    return LinkField(name, link_type, Contributor, many=True, end="contributor")


LINK_FIELDS: dict[type[Entity], tuple[LinkField, ...]] = {
    Work: (
        LinkField("parent", PART_OF, Work, ordered=True),
        LinkField("sources", DERIVED_FROM, Work, many=True),
        _credits("creators", "CREATED_BY"),
    ),
    Instantiation: (
        LinkField("work", "INSTANTIATES", Work),
        LinkField("container", "HELD_IN", Container, ordered=True),
        _credits("performers", "PERFORMED_BY"),
        LinkField("bindings", "BOUND_TO", Media, many=True, end="media"),
    ),
    Container: (_credits("other_contributors", "CONTRIBUTED_BY"),),
    Media: (LinkField("container", "FILE_OF", Container, ordered=True),),
    Contributor: (),
    Record: (LinkField("container", "DESCRIBES", Container), LinkField("namings", "NAMES", Work, True, "work")),
    Reference: (),
}
_BY_TYPE = {field.link_type: field for link_fields in LINK_FIELDS.values() for field in link_fields}


def kind_of(id: str) -> type[Entity] | None:
    return _BY_PREFIX.get(id[:1])


def link_target(link_type: str) -> type[Entity]:
    return _BY_TYPE[link_type].target


def properties(entity: Entity) -> dict[str, Any]:
    """Empty fields are left out, and read back as their defaults."""
    stored: dict[str, Any] = {}
    for name, required in _property_fields(type(entity)):
        value = getattr(entity, name)
        if value or required:
            stored[name] = msgspec.json.encode(value).decode() if name in _JSON_FIELDS else _plain(value)
    return stored


def links(entity: Any) -> list[Link]:
    found: list[Link] = []
    for field in LINK_FIELDS[type(entity)]:
        value = getattr(entity, field.name)
        if field.end:
            found += [_valued_link(field.link_type, field.end, item, rank) for rank, item in enumerate(value)]
        elif field.many:
            found += [Link(field.link_type, target, {}) for target in value]
        elif value:
            found.append(Link(field.link_type, value, {"order": float(entity.order or 0)} if field.ordered else {}))
    return found


def decode(kind: type[E], stored: dict[str, Any], stored_links: list[list[Any]]) -> E:
    values = {name: msgspec.json.decode(value) if name in _JSON_FIELDS else value for name, value in stored.items()}
    lists: defaultdict[str, list[Any]] = defaultdict(list)
    for link_type, target, attributes in sorted(stored_links, key=lambda link: (link[2].get("rank", 0), link[1])):
        field = _BY_TYPE[link_type]
        if field.many:
            lists[field.name].append({**attributes, field.end: target} if field.end else target)
        else:
            values |= {**attributes, field.name: target}
    return msgspec.convert(values | lists, kind)


def _valued_link(link_type: str, end: str, item: Any, rank: int) -> Link:
    attributes = {name: _plain(value) for name in item.__slots__ if (value := getattr(item, name)) is not None}
    return Link(link_type, attributes.pop(end), attributes | {"rank": rank})


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else str(value) if isinstance(value, str) else value


@cache
def _property_fields(kind: type[Entity]) -> tuple[tuple[str, bool], ...]:
    linked = {field.name for field in LINK_FIELDS[kind]} | {"order"}
    return tuple((field.name, field.default is MISSING) for field in fields(kind) if field.name not in linked)

"""An item in MARCXML: the record that it was loaded from, with what editors have changed since.

An item that has no such record gets one made from the graph.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from ...schema.entities import Contributor, Instantiation, Media
from ...schema.roles import CODES
from ...schema.values import AgentKind, Format
from .item import Content, Credit, Item
from .xml import Element, add, root

NAMESPACE = "http://www.loc.gov/MARC21/slim"
SCHEMA = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"

Subfields = Sequence[tuple[str, str]]
Field = tuple[str, str, Subfields, str]  # tag, indicators, subfields, and a control field's data

_TYPES = {Format.SCORE: "c", Format.RECORDING: "j", Format.VIDEO: "g", Format.OTHER: "a"}
_NAME_TAGS = {AgentKind.PERSON: "00", AgentKind.FAMILY: "00", AgentKind.ORGANIZATION: "10", AgentKind.MEETING: "11"}
# Of an instantiation or a file, what its record states. Binding a file to it outdates nothing.
_CATALOGUED = frozenset({"work", "container", "partial", "performers", "external_url", "label", "media_type"})
_CONTROL_TAG = re.compile(r"00[1-9A-Za-z]")
_DATA_TAG = re.compile(r"(?!00)(?:[0-9A-Z]{3}|[0-9a-z]{3})")
_CODE = re.compile(r"[0-9A-Za-z!-/:-?\[-`{}~]")


@dataclass(frozen=True, slots=True)
class _Aspect:
    """Some of a record's fields, which are written anew once the graph no longer says what they do."""

    tags: str  # a pattern
    write: Callable[[Item], Iterable[Field]]
    outdated: Callable[[Item], bool]


def marcxml(item: Item, leader: str | None, loaded: Sequence[Field]) -> Element:
    """`leader` is None for an item without a record."""
    fields = list(loaded)
    for aspect in _ASPECTS:
        if leader is None or aspect.outdated(item):
            fields = [field for field in fields if not re.fullmatch(aspect.tags, field[0])] + [*aspect.write(item)]
            fields.sort(key=lambda field: field[0])
    if item.record and item.record.harvested_as:  # by which the repository that it came from knows it again
        place = next((place for place, field in enumerate(fields) if field[0] > "035"), len(fields))
        fields.insert(place, _field("035", "  ", ("a", item.record.harvested_as)))
    record = root("record", NAMESPACE, SCHEMA)
    add(record, "leader", _leader(item, leader))
    for tag, _, _, data in [*_keys(item, fields), *(field for field in fields if field[0] not in ("001", "003"))]:
        if _CONTROL_TAG.fullmatch(tag) and data:
            add(record, "controlfield", data, tag=tag)
    for field in fields:
        _add_data_field(record, field)
    return record


def _leader(item: Item, loaded: str | None) -> str:
    """Exports put marks where the schema wants blanks, and the lengths mean nothing in XML."""
    leader = re.sub(r"[^0-9A-Za-z]", " ", loaded or "     n m         7u").ljust(20)
    kind = _TYPES[item.container.format] if leader[6] == " " or "format" in item.container.edited else leader[6]
    return f"00000{leader[5]}{kind}{leader[7:9]}a2200000{leader[17:20]}4500"


def _keys(item: Item, fields: Sequence[Field]) -> Iterator[Field]:
    """Harvesters tell records apart by these two, so a record that lacked a number gets its container's id."""
    loaded = {tag: data for tag, _, _, data in reversed(fields)}
    container = item.container
    yield "001", "", (), loaded.get("001", "").strip() or container.control_number or container.id
    yield "003", "", (), container.source if container.source not in (None, "local") else loaded.get("003", "")


def _add_data_field(record: Element, field: Field) -> None:
    """What the schema has no place for is mended: an odd indicator is blank, and an odd subfield code is local."""
    tag, indicators, subfields, _ = field
    if subfields and _DATA_TAG.fullmatch(tag):
        first, second = re.sub(r"[^0-9a-z]", " ", indicators).ljust(2)[:2]
        element = add(record, "datafield", tag=tag, ind1=first, ind2=second)
        for code, value in subfields:
            add(element, "subfield", value, code=code if _CODE.fullmatch(code) else "9")


def _field(tag: str, indicators: str, *subfields: tuple[str, str | None]) -> Field:
    return tag, indicators, [(code, value) for code, value in subfields if value], ""


def _titles(item: Item) -> Iterator[Field]:
    yield _field("245", "10", ("a", item.container.title), ("c", item.container.responsibility))


def _imprint(item: Item) -> Iterator[Field]:
    year = item.container.year
    yield _field("264", " 1", ("b", item.container.publisher), ("c", str(year) if year else None))


def _subjects(item: Item) -> Iterator[Field]:
    return (_field("650", " 4", ("a", subject)) for subject in item.container.subjects)


def _files(item: Item) -> Iterator[Field]:
    for media in item.media:
        if media.external_url:
            yield _field("856", "4 ", ("u", media.external_url), ("q", media.media_type), ("y", media.label))


def _name(block: str, who: Contributor, second: str, *more: tuple[str, str | None]) -> Field:
    first = {AgentKind.PERSON: "1" if "," in who.name else "0", AgentKind.FAMILY: "3"}.get(who.kind, "2")
    return _field(block + _NAME_TAGS[who.kind], first + second, ("a", who.name), ("d", who.dates), *more)


def _credit(block: str, credit: Credit) -> Field:
    term = "j" if credit.who.kind is AgentKind.MEETING else "e"
    links = (("0", address) for address in credit.who.same_as)
    return _name(block, credit.who, " ", (term, credit.role), ("4", CODES[credit.role]), *links)


def _title(code: str, content: Content) -> list[tuple[str, str | None]]:
    whole, *parts = (work.title for work in content.line)
    marks = [("k", "Selections" * content.instantiation.partial), ("o", "arranged" * content.borrows_title)]
    return [(code, whole), *(("p", part) for part in parts), *marks]


def _headings(item: Item) -> Iterator[Field]:
    sole = item.contents[0] if len(item.contents) == 1 else None
    if sole and sole.main_creator:
        yield from (_credit("1", sole.main_creator), _field("240", "10", *_title("a", sole)))
    elif sole:
        yield _field("130", "0 ", *_title("a", sole))
    for content in () if sole else item.contents:
        creator = content.main_creator
        yield (
            _name("7", creator.who, "2", *_title("t", content))
            if creator
            else _field("730", "02", *_title("a", content))
        )
    mains = {(one.main_creator.who.id, one.main_creator.role) for one in item.contents if one.main_creator}
    for credit in (*item.creators, *item.performers, *item.others):
        if (credit.who.id, credit.role) not in mains:
            yield _credit("7", credit)


def _edited(*names: str) -> Callable[[Item], bool]:
    return lambda item: any(name in item.container.edited for name in names)


def _differ(item: Item, kind: type[Instantiation | Media], present: Sequence[Instantiation | Media]) -> bool:
    loaded = {id for id in (item.record.owned if item.record else ()) if id.startswith(kind.PREFIX)}
    return loaded != {one.id for one in present} or any(_CATALOGUED.intersection(one.edited) for one in present)


def _headings_outdated(item: Item) -> bool:
    renamed = any("title" in work.edited for content in item.contents for work in content.line) or any(
        {"name", "dates"} & {*credit.who.edited} for credit in (*item.creators, *item.performers, *item.others)
    )
    held = [content.instantiation for content in item.contents]
    return item.hides_headings or renamed or _differ(item, Instantiation, held) or _edited("other_contributors")(item)


_ASPECTS = (
    _Aspect("245", _titles, _edited("title", "responsibility")),
    _Aspect("260|264", _imprint, _edited("publisher", "year")),
    _Aspect("6[0-5].", _subjects, _edited("subjects")),
    _Aspect("856", _files, lambda item: _differ(item, Media, [one for one in item.media if one.external_url])),
    _Aspect("1..|24[03]|505|7[0-4].|774", _headings, _headings_outdated),
)

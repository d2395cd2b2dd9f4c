"""An item in MODS, as Chopin Early Editions uses it: uniform titles, roles, constituents and opus numbers."""

from collections.abc import Iterable

from lxml import etree

from ...schema.entities import Container
from ...schema.roles import CODES
from ...schema.values import AgentKind, Format
from ..rdf.datatypes import portable
from ..rdf.namespaces import RELATORS
from .item import Content, Credit, Item
from .xml import Element, MetadataFormat, add, add_each, root

EXTENSION = "urn:opusgraph:mods"
_NAMESPACE = "http://www.loc.gov/mods/v3"
_SCHEMA = "http://www.loc.gov/standards/mods/v3/mods-3-8.xsd"
_RESOURCES = {Format.SCORE: "notated music", Format.RECORDING: "sound recording", Format.VIDEO: "moving image"}
_NAMES = {
    AgentKind.PERSON: "personal",
    AgentKind.FAMILY: "family",
    AgentKind.ORGANIZATION: "corporate",
    AgentKind.MEETING: "conference",
}
_IDENTIFIERS = {"plate number": "music plate", "music publisher number": "music publisher"}


def mods(item: Item) -> Element:
    """An item's sole work gives it a uniform title. Several are its constituents."""
    container, record = item.container, root("mods", _NAMESPACE, _SCHEMA)
    record.set("version", "3.8")
    add(add(record, "titleInfo", usage="primary"), "title", container.title)
    for title in container.variant_titles:
        add(add(record, "titleInfo", type="alternative"), "title", title)
    sole = item.contents[0] if len(item.contents) == 1 else None
    if sole:
        _uniform_title(record, item, sole)
    _names(record, item, (*item.creators, *item.performers, *item.others), sole and sole.main_creator)
    add_each(record, "typeOfResource", _RESOURCES.get(container.format))
    add_each(record, "genre", *item.genres)
    _description(record, container)
    _places(record, item)
    for content in () if sole else item.contents:
        _constituent(add(record, "relatedItem", type="constituent"), item, content)
    _related(record, item)
    _opus_numbers(record, item.contents)
    origin = add(record, "recordInfo")
    add_each(origin, "recordContentSource", container.source)
    add(origin, "recordIdentifier", container.control_number or container.id, source=container.source)
    return record


def _uniform_title(parent: Element, item: Item, content: Content) -> None:
    """A title that is borrowed from a source is given whole, or it would read as the source's own."""
    group = f"{content.work.id}-heading" if content.main_creator else None
    info = add(parent, "titleInfo", type="uniform", valueURI=item.uri(content.work), nameTitleGroup=group)
    first, *parts = [content.uniform_title] if content.borrows_title else [work.title for work in content.line]
    add(info, "title", first)
    for part in parts:
        add(info, "partName", part)


def _names(parent: Element, item: Item, credits: Iterable[Credit], main: Credit | None) -> None:
    by_person: dict[str, list[Credit]] = {}
    for credit in credits:
        by_person.setdefault(credit.who.id, []).append(credit)
    groups = [info.get("nameTitleGroup") for info in parent.iterchildren(f"{{{_NAMESPACE}}}titleInfo")]
    for id, some in by_person.items():
        who, heads = (
            some[0].who,
            {"usage": "primary", "nameTitleGroup": groups[-1]} if main and main.who.id == id else {},
        )
        name = add(parent, "name", type=_NAMES[who.kind], valueURI=item.uri(who), **heads)
        add(name, "namePart", who.name)
        add_each(name, "namePart", who.dates, type="date")
        add_each(name, "nameIdentifier", *who.same_as, type="uri")
        for term in dict.fromkeys(credit.role for credit in some):
            role, relator = add(name, "role"), {"authority": "marcrelator", "valueURI": RELATORS.iri + CODES[term]}
            add(role, "roleTerm", term, type="text", **relator)
            add(role, "roleTerm", CODES[term], type="code", **relator)


def _description(record: Element, container: Container) -> None:
    if container.publisher or container.year:
        origin = add(record, "originInfo", eventType="publication")
        add_each(origin, "publisher", container.publisher)
        add_each(origin, "dateIssued", f"{container.year:04}" if container.year else None, encoding="w3cdtf")
    add_each(record, "tableOfContents", container.contents_note)
    add_each(record, "note", container.responsibility, type="statement of responsibility")
    for subject in container.subjects:
        add(add(record, "subject"), "topic", subject)
    for one in container.identifiers:
        add(record, "identifier", one.value, type=_IDENTIFIERS.get(one.scheme, one.scheme.lower()))


def _places(record: Element, item: Item) -> None:
    online = add(record, "location")
    add(online, "url", item.uri(item.container), usage="primary display", access="object in context")
    for media in item.media:
        add_each(online, "url", media.external_url, displayLabel=media.label)
    for copy in item.container.copies:
        shelf = add(record, "location")
        add_each(shelf, "physicalLocation", copy.institution, copy.location)
        add_each(shelf, "shelfLocator", copy.shelfmark)


def _constituent(related: Element, item: Item, content: Content) -> None:
    _uniform_title(related, item, content)
    _names(related, item, (*content.creators, *content.performers), content.main_creator)
    add_each(related, "genre", *content.work.genres)
    _opus_numbers(related, [content])


def _related(record: Element, item: Item) -> None:
    if title := item.host.title if item.host else item.container.host_title:
        host = add(record, "relatedItem", type="host")
        add(add(host, "titleInfo"), "title", title)
        add_each(host, "identifier", item.host and item.uri(item.host), type="uri")
    for title in item.container.related_titles:
        add(add(add(record, "relatedItem"), "titleInfo"), "title", title)


def _opus_numbers(parent: Element, contents: Iterable[Content]) -> None:
    """MODS has no element for the opus number alone: `partNumber` mixes it with other numbers."""
    if numbers := dict.fromkeys(filter(None, (content.opus for content in contents))):
        extension = add(parent, "extension")
        for number in numbers:
            etree.SubElement(extension, f"{{{EXTENSION}}}opus", nsmap={"music": EXTENSION}).text = portable(number)


MODS = MetadataFormat("mods", _NAMESPACE, _SCHEMA, mods)

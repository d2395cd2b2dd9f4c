"""An item in unqualified Dublin Core."""

from ...schema.values import Format
from ..rdf.mapping import heading
from .item import Item
from .xml import Element, MetadataFormat, add_each, root

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
_ELEMENTS = "http://purl.org/dc/elements/1.1/"
# The DCMI type, which counts a score as text, then the word that MODS has.
_TYPES = {
    Format.SCORE: ("Text", "notated music"),
    Format.RECORDING: ("Sound", "sound recording"),
    Format.VIDEO: ("MovingImage", "moving image"),
}


def dublin_core(item: Item) -> Element:
    container, record = item.container, root("dc", _NAMESPACE, _SCHEMA, "oai_dc", dc=_ELEMENTS)
    elements = {
        "title": [container.title, *container.variant_titles],
        "creator": [heading(credit.who) for credit in item.creators],
        "contributor": [heading(credit.who) for credit in (*item.performers, *item.others)],
        "subject": [*container.subjects, *item.genres],
        "description": [container.responsibility, container.contents_note],
        "publisher": [container.publisher],
        "date": [f"{container.year:04}" if container.year else None],
        "type": _TYPES.get(container.format, ()),
        "format": [media.media_type for media in item.media],
        "identifier": [item.uri(container), *(f"{one.scheme} {one.value}" for one in container.identifiers)],
        "relation": [
            *(text for content in item.contents for text in (content.uniform_title, item.uri(content.work))),
            item.uri(item.host) if item.host else container.host_title,
            *(media.external_url for media in item.media),
        ],
    }
    for name, texts in elements.items():
        add_each(record, f"{{{_ELEMENTS}}}{name}", *texts)
    return record


OAI_DC = MetadataFormat("oai_dc", _NAMESPACE, _SCHEMA, dublin_core)

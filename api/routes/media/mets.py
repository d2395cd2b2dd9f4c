"""METS for one container, by its own address and through OAI-PMH."""

from lxml import etree
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from ....graph.store import Store
from ....media import mets
from ....media.outline import Contents
from ....ontology.records.item import Item, read_items
from ....ontology.records.mods import mods
from ....ontology.records.xml import Element, MetadataFormat
from ....schema.entities import Container
from ..origin import origin_of


def _document(item: Item, origin: str | None = None) -> Element:
    works = {content.work.id: content.work for content in item.contents}
    contents = Contents(item.container, item.media, [one.instantiation for one in item.contents], works, public=True)
    return mets.mets(contents, mods(item), origin or item.base_url, item.uri(item.container))


METS = MetadataFormat("mets", mets.NAMESPACE, mets.SCHEMA, _document)


def mets_response(store: Store, request: Request) -> Response:
    base_url = store.settings.base_url
    with store.read(public=True) as reader:
        if (container := reader.resolve(Container, request.path_params["id"])) is None:
            raise HTTPException(404, "There is no container with this id.")
        item = read_items(reader, base_url, [container.id])[container.id]
    document = _document(item, origin_of(request, base_url))
    text = etree.tostring(document, xml_declaration=True, encoding="UTF-8", pretty_print=True)
    return Response(text, media_type="application/xml")

"""Records that a repository once harvested from this catalogue, and now offers back.

Loading them would tie the originals to their copies, and a deletion there would then remove them here.
"""

import re
from copy import deepcopy

from lxml import etree

from ...graph.store import Store
from ...graph.write.tombstones import retired
from ...schema.entities import Container
from .client import Page

_OUR_IDENTIFIER = re.compile(rf"oai:[^:]+:({Container.PREFIX}[0-9a-z]{{12}})")


def without_echoes(store: Store, page: Page) -> tuple[Page, int]:
    """The page, and how many records were taken out of it."""
    if not (cited := {id for record in page.all("ListRecords/record") for id in _origins(record)}):
        return page, 0
    with store.read() as reader:
        ours = {*reader.get(Container, cited), *retired(reader, cited)}
    if not ours:
        return page, 0
    copy = Page(b"", deepcopy(page.root))
    echoes = [record for record in copy.all("ListRecords/record") if ours.intersection(_origins(record))]
    for record in echoes:
        copy.all("ListRecords")[0].remove(record)
    return Page(etree.tostring(copy.root, encoding="UTF-8"), copy.root), len(echoes)


def _origins(record: etree._Element) -> list[str]:
    """An opusgraph notes in MARC 035 under which identifier it harvested a record."""
    numbers = record.iterfind("{*}metadata/{*}record/{*}datafield[@tag='035']/{*}subfield")
    return [match[1] for number in numbers if (match := _OUR_IDENTIFIER.fullmatch(number.text or ""))]

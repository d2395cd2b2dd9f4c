"""Building XML in which any text is safe."""

from collections.abc import Callable
from dataclasses import dataclass

from lxml import etree

from ..rdf.datatypes import portable
from .item import Item

XSI = "http://www.w3.org/2001/XMLSchema-instance"
Element = etree._Element


@dataclass(frozen=True, slots=True)
class MetadataFormat:
    prefix: str
    namespace: str
    schema: str
    write: Callable[[Item], Element]
    needs_record: bool = False


def root(name: str, namespace: str, schema: str, prefix: str | None = None, **others: str) -> Element:
    namespaces: dict = {prefix: namespace, "xsi": XSI, **others}
    return etree.Element(f"{{{namespace}}}{name}", {f"{{{XSI}}}schemaLocation": f"{namespace} {schema}"}, namespaces)


def add(parent: Element, name: str, text: str | None = None, /, **attributes: str | None) -> Element:
    """A name without a namespace takes its parent's."""
    tag = name if name.startswith("{") else f"{parent.tag.partition('}')[0]}}}{name}"
    child = etree.SubElement(parent, tag, {key: portable(value) for key, value in attributes.items() if value})
    child.text = text and portable(text)
    return child


def add_each(parent: Element, name: str, /, *texts: str | None, **attributes: str | None) -> None:
    for text in dict.fromkeys(texts):
        if text:
            add(parent, name, text, **attributes)

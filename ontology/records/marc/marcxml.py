"""A record for OAI-PMH, which must be valid MARCXML and be told from all others by its 001 and 003."""

import re
from collections.abc import Iterator, Sequence

from ....schema.marc_field import Field
from ..item import Item
from ..xml import Element, add, root
from .bibliographic import Outgoing, type_of_record
from .draft import insert_in_order
from .subfields import data_field

NAMESPACE = "http://www.loc.gov/MARC21/slim"
SCHEMA = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"

_CONTROL_TAG = re.compile(r"00[1-9A-Za-z]")
_DATA_TAG = re.compile(r"(?!00)(?:[0-9A-Z]{3}|[0-9a-z]{3})")
_CODE = re.compile(r"[0-9A-Za-z!-/:-?\[-`{}~]")


def marcxml(item: Item, outgoing: Outgoing) -> Element:
    fields = list(outgoing.fields)
    if item.record and item.record.harvested_as:  # by which the repository that it came from knows it again
        insert_in_order(fields, data_field("035", "  ", ("a", item.record.harvested_as)))
    record = root("record", NAMESPACE, SCHEMA)
    add(record, "leader", _leader(item, outgoing.leader))
    for field in [*_keys(item, fields), *(field for field in fields if field.tag not in ("001", "003"))]:
        if _CONTROL_TAG.fullmatch(field.tag) and field.data:
            add(record, "controlfield", field.data, tag=field.tag)
    for field in fields:
        _add_data_field(record, field)
    return record


def _leader(item: Item, loaded: str) -> str:
    """Exports put marks where the schema wants blanks, and the lengths mean nothing in XML."""
    leader = re.sub(r"[^0-9A-Za-z]", " ", loaded).ljust(20)
    kind = type_of_record(item) if leader[6] == " " else leader[6]
    return f"00000{leader[5]}{kind}{leader[7:9]}a2200000{leader[17:20]}4500"


def _keys(item: Item, fields: Sequence[Field]) -> Iterator[Field]:
    """A record that lacked a number gets its container's id."""
    loaded, container = {field.tag: field.data for field in reversed(fields)}, item.container
    number = loaded.get("001", "")
    yield Field("001", data=number if number.strip() else container.control_number or container.id)
    yield Field(
        "003", data=container.source if container.source and container.source != "local" else loaded.get("003", "")
    )


def _add_data_field(record: Element, field: Field) -> None:
    """What the schema has no place for is mended: an odd indicator is blank, and an odd subfield code is local."""
    if field.subfields and _DATA_TAG.fullmatch(field.tag):
        first, second = re.sub(r"[^0-9a-z]", " ", field.indicators).ljust(2)[:2]
        element = add(record, "datafield", tag=field.tag, ind1=first, ind2=second)
        for code, value in field.subfields:
            add(element, "subfield", value, code=code if _CODE.fullmatch(code) else "9")

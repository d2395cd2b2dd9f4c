"""An item in MARC 21: the record that it was loaded from, in which an edit changes only what it concerns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ....schema.entities import Contributor, Work
from ....schema.marc_field import Field
from ....schema.values import Format
from ..item import Item
from . import brief
from .description import revise_description
from .draft import Draft, insert_in_order
from .enrichment import enrich
from .loaded import Loaded
from .names import is_renamed, revise_names
from .provenance import is_our_note, undated, without_additions
from .titles import revise_titles

_TYPES = {Format.SCORE: "c", Format.RECORDING: "j", Format.VIDEO: "g", Format.OTHER: "a"}
_SAME_FORMAT = {"d": "c", "i": "j"}


@dataclass(frozen=True, slots=True)
class Outgoing:
    leader: str
    fields: Sequence[Field]


def bibliographic_record(item: Item, loaded: Loaded | None, enriched: bool = False) -> Outgoing:
    kind = type_of_record(item)
    if loaded is None:
        return Outgoing(f"{brief.LEADER[:6]}{kind}{brief.LEADER[7:]}", brief.brief_fields(item, enriched))
    leader, fields, time = loaded.leader, loaded.fields, ""
    if enriched or _is_edited(item):
        fields, time = _revised(item, loaded, enriched)
    if "format" in item.container.edited and _SAME_FORMAT.get(leader[6], leader[6]) != kind:
        leader, time = f"{leader[:6]}{kind}{leader[7:]}", max(time, item.container.changed)
    fields = _dated(fields, time) if time else fields
    return Outgoing(leader, [_as_it_came(field, loaded) for field in fields] if loaded.decomposed else fields)


def type_of_record(item: Item) -> str:
    return _TYPES[item.container.format]


def latest_transaction(time: str) -> Field:
    return Field("005", data=f"{re.sub('[^0-9]', '', time)[:14]}.0")


def _revised(item: Item, loaded: Loaded, enriched: bool) -> tuple[Sequence[Field], str]:
    """The fields and, if edits have changed them, when. Earlier additions are made anew, as they may be outdated."""
    own = without_additions(loaded.fields)
    draft, entries = Draft(own), loaded.read(own)
    revise_description(draft, item, entries)
    headed = revise_titles(draft, item, entries)
    revise_names(draft, item, entries)
    time = draft.time if draft.fields() != own else ""
    if not (time or enriched):
        return loaded.fields, ""
    if enriched or any(map(is_our_note, loaded.fields)):
        enrich(draft, item, entries, headed)
    fields = draft.fields()
    return (loaded.fields, "") if undated(fields) == undated(loaded.fields) else (fields, time)


def _is_edited(item: Item) -> bool:
    """Whether a person has touched anything that the record tells of."""
    record, held = item.record, [one.instantiation for one in item.contents]
    if record is None or record.struck or item.withheld or item.container.edited:
        return record is not None
    if any(one.edited or one.id not in record.owned for one in (*held, *item.media)):
        return True
    nodes = (*item.named.values(), *(work for one in item.contents for work in (one.work, *one.line)))
    return any(_is_touched(node) for node in nodes)


def _is_touched(node: Work | Contributor) -> bool:
    return bool(node.edited or node.merged_names or node.parent_edit) if isinstance(node, Work) else is_renamed(node)


def _dated(fields: Sequence[Field], time: str) -> list[Field]:
    new = latest_transaction(time)
    dated = [new if field.tag == new.tag else field for field in fields]
    if new not in dated:
        insert_in_order(dated, new)
    return dated


def _as_it_came(field: Field, loaded: Loaded) -> Field:
    spelled = loaded.decomposed.get
    subfields = tuple((code, spelled((field.tag, value), value)) for code, value in field.subfields)
    return field._replace(subfields=subfields, data=spelled((field.tag, field.data), field.data))

"""The record and field, or the editor, behind each fact."""

from collections.abc import Mapping
from typing import Any

import strawberry
from strawberry.utils.str_converters import to_camel_case

from ....graph.read import origins
from ....graph.read.neighbours import get_any, ties
from ....loaders.map.marc import tracing
from ....loaders.map.syntaxes import as_marc21
from ....loaders.read.marc_record import MarcRecord
from ....music.years import Years
from ....schema.entities import Contributor, Entity, Instantiation, Work
from ....schema.provenance import AUTHORITY, Record
from ..fields import extends
from ..limits import MAX_OBJECTS
from ..queries import Id, Info, Query

_COST = MAX_OBJECTS // 20
# The attribute that stands for a value of several parts.
_TELLING = ("contributor", "work", "value", "label", "shelfmark", "institution", "notation", "text", "title", "place")


@strawberry.type(description="A field of a loaded record, in MARC 21 terms whatever its syntax.")
class RecordField:
    tag: str = strawberry.field(description="Such as `240`; `LDR` for the leader.")
    text: str = strawberry.field(description="Its subfields, as in `$a Winterreise`.")


@strawberry.type(description="A loaded record.")
class LoadedRecord:
    source: str = strawberry.field(description="The catalogue that it came from.")
    control_number: str | None = strawberry.field(description="Its number there.")
    syntax: str = strawberry.field(description="How it was written: `marc21`, `unimarc`, `mods` and so on.")
    is_authority: bool = strawberry.field(description="Whether it establishes a heading, and describes no item.")
    container_id: strawberry.ID | None = strawberry.field(description="The container that it describes.")


@strawberry.type(description="Where one value of one field came from.")
class Origin:
    fact: str = strawberry.field(description="The field's name: `key`, `creators`, `sources`.")
    value: str = strawberry.field(description="The value as text or, for a link, the id at its other end.")
    record: LoadedRecord | None = strawberry.field(description="One record that gives it. Null if an editor did.")
    fields: list[RecordField] = strawberry.field(description="The fields of that record in which it stands.")
    editor: str | None = strawberry.field(description="The editor, where the link or the node is signed.")


@extends(Query)
class _Origins:
    @strawberry.field(description="Where each fact of a work, or of any other record, came from.")
    def origins(self, info: Info, id: Id) -> list[Origin]:
        reader = info.context.reader
        info.context.budget.spend(_COST)
        node = next(iter(get_any(reader, [id])), None)
        if node is None:
            return []
        linked = {one.id: _called(one) for one in get_any(reader, (tie.end for tie in ties(node)))}
        found = origins.origins_of(reader, node)
        records = {origin.record.id: origin.record for origin in found if origin.record}
        marc = {id: as_marc21(record) for id, record in records.items()}
        return [_view(node, origin, linked, origin.record and marc[origin.record.id]) for origin in found]


def _view(node: Entity, origin: origins.Origin, linked: Mapping[str, str], marc: MarcRecord | None) -> Origin:
    record, value, fields = origin.record, _text(origin.value), []
    if record and marc:
        work = node.work if isinstance(node, Instantiation) else node.id
        title = linked.get(work) or _called(node)
        fields = tracing.fields_giving(marc, origin.fact, linked.get(value, value), _tags_naming(record, work), title)
    return Origin(
        fact=to_camel_case(origin.fact),
        value=value,
        record=_record_view(record) if record else None,
        fields=[RecordField(tag=field.tag, text=tracing.written(field)) for field in fields],
        editor=origin.editor or None,
    )


def _tags_naming(record: Record, work: str) -> set[str]:
    return {field[:3] for naming in record.namings if naming.work == work for field in naming.fields}


def _record_view(record: Record) -> LoadedRecord:
    return LoadedRecord(
        source=record.source,
        control_number=record.control_number,
        syntax=record.syntax,
        is_authority=record.kind == AUTHORITY,
        container_id=strawberry.ID(record.container) if record.container else None,
    )


def _text(value: Any) -> str:
    if isinstance(value, str | int | Years):
        return str(value)
    return next((text for name in _TELLING if (text := getattr(value, name, None))), "")


def _called(node: Entity) -> str:
    return node.name if isinstance(node, Contributor) else node.title if isinstance(node, Work) else ""

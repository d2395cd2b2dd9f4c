"""A brief record, made from the graph, for an item that was not loaded from one."""

from collections.abc import Iterator

from ....schema.marc_field import Field
from ..item import Content, Item
from .description import link_field, subject_field
from .headings import content_title, credit_field, entry_for, identifier
from .subfields import data_field

LEADER = "00000n m a22000007u 4500"


def brief_fields(item: Item, with_uris: bool) -> list[Field]:
    container = item.container
    sole = item.contents[0] if len(item.contents) == 1 else None
    has_main_entry = "1" if sole else "0"
    fields = [
        Field("001", data=container.control_number or container.id),
        data_field("245", f"{has_main_entry}0", ("a", container.title), ("c", container.responsibility)),
        data_field("264", " 1", ("b", container.publisher), ("c", str(container.year or ""))),
        *map(subject_field, container.subjects),
        *(link_field(media) for media in item.media if media.external_url),
        *_headings(item, with_uris),
    ]
    return sorted((field for field in fields if field.data or field.subfields), key=lambda field: field.tag)


def _headings(item: Item, with_uris: bool) -> Iterator[Field]:
    def identified(field: Field, content: Content) -> Field:
        uris = (*content.work.same_as, item.uri(content.work)) if with_uris else ()
        return field._replace(subfields=(*field.subfields, *map(identifier, uris)))

    sole = item.contents[0] if len(item.contents) == 1 else None
    if sole and sole.main_creator:
        yield from (credit_field("1", sole.main_creator), identified(entry_for(sole, as_uniform_title=True), sole))
    elif sole:
        yield identified(data_field("130", "0 ", *content_title("a", sole)), sole)
    else:
        yield from (identified(entry_for(content), content) for content in item.contents)
    mains = {(one.main_creator.who.id, one.main_creator.role) for one in item.contents if one.main_creator}
    for credit in (*item.creators, *item.performers, *item.others):
        if (credit.who.id, credit.role) not in mains:
            yield credit_field("7", credit)

"""What the graph has found, added to a record: identifiers, and headings for the works that lack one."""

from collections.abc import Iterable, Mapping

from ....music.text import UNTITLED, fold
from ....schema.entities import Contributor, Work
from ....schema.marc_field import Field
from ..item import Content, Item
from .draft import Draft
from .headings import entry_for, identifier
from .loaded import Entries, TitleEntry
from .provenance import BY_AN_EDITOR, Marker
from .titles import takes_uniform_title


def enrich(draft: Draft, item: Item, entries: Entries, headed: Mapping[int, Content | None]) -> None:
    """`headed` is as `revise_titles` returns it."""
    container = item.container
    time = max(one.changed for one in (container, *(content.work for content in item.contents)))
    marker = Marker(draft.fields(), item.base_url, time)

    def identify(place: int, uris: Iterable[str], said: Iterable[str]) -> None:
        if (field := draft.get(place)) and (new := _missing(field, uris, said)):
            is_ours = BY_AN_EDITOR in field.subfields
            draft.put(place, _with(field, new) if is_ours else marker.identified(field, new), container)

    for place, content in headed.items():
        entry = entries.titles.get(place)
        named = item.named.get(entry.levels[-1].node or "") if entry and not entry.is_derived else None
        if isinstance(work := content.work if content else named, Work):
            is_partial = entry.is_partial if entry else bool(content and content.instantiation.partial)
            identify(place, _uris(item, work, is_partial), entry.uris if entry else ())
    for place, name in entries.names.items():
        if place not in entries.titles and isinstance(who := item.named.get(name.node or ""), Contributor):
            identify(place, who.same_as, name.uris)
    named_works = {
        content.work.id
        for place, content in headed.items()
        if content and _is_as_good(entries.titles.get(place), content)
    }
    for content in item.contents:
        if content.work.id not in named_works and content.work.title != UNTITLED:
            new = entry_for(content, takes_uniform_title(draft, item, entries))
            uris = _uris(item, content.work, content.instantiation.partial)
            draft.add(marker.supplied(_with(new, _missing(new, uris, ()))), container)
    for note in marker.notes():
        draft.add(note, container)


def _is_as_good(entry: TitleEntry | None, content: Content) -> bool:
    """False where the graph knows the work by another title than the record's heading, or as a part."""
    if entry is None or entry.is_derived or content.instantiation.recorded_as:
        return True
    if any(work.edited or work.merged_names or work.parent_edit for work in content.line):  # the heading has followed
        return True
    return fold(" ".join(one.title for one in entry.levels)) == fold(" ".join(one.title for one in content.line))


def _uris(item: Item, work: Work, is_partial: bool) -> tuple[str, ...]:
    """An authority file has another record for excerpts than for the whole work."""
    return (*(() if is_partial else work.same_as), item.uri(work))


def _missing(field: Field, uris: Iterable[str], said: Iterable[str]) -> list[tuple[str, str]]:
    present = {*said, *field.values("01")}
    return sorted(identifier(uri) for uri in uris if uri not in present)


def _with(field: Field, identifiers: list[tuple[str, str]]) -> Field:
    return field._replace(subfields=(*field.subfields, *identifiers))

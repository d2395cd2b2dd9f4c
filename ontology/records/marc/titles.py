"""An editor's changes to the works that a record names.

A heading is corrected where it stands. A title that is only transcribed (245, 505) stays as it is on the item,
and the work gains a heading.
"""

from collections.abc import Iterator, Mapping
from functools import partial

from ....music.numbers import ordinal
from ....music.text import fold, words
from ....music.titles import read_segment
from ....schema.entities import Entity, Instantiation, Work
from ....schema.marc_field import Field
from ..item import Content, Item
from .description import refiled
from .draft import Draft
from .headings import content_title, entry_for, fits_heading, name_field, title_subfields
from .loaded import Entries, TitleEntry, TitleLevel
from .names import name_end, reidentified
from .provenance import BY_AN_EDITOR
from .subfields import data_field, places_of, reworded, with_subfield, without

_TITLE_CODES = "atmnprgd"
_CONTENTS_NOTES = ("501", "505", "740", "774")


def revise_titles(draft: Draft, item: Item, entries: Entries) -> dict[int, Content | None]:
    """Returns the headings that now stand in the record, each with the work on the item that it names, if any."""
    record, headed = item.record, dict[int, Content | None]()
    if record is None:
        return headed
    has_lost_one = item.withholds(Instantiation) or any(key.startswith(Work.PREFIX) for key in record.struck)
    for place, entry in entries.titles.items():
        content, field = content_of(entry, item), draft.get(place)
        is_gone = entry.levels[-1].is_struck or any(one.node in item.withheld for one in entry.levels)
        if is_gone or (entry.is_held and entry.levels[-1].node and has_lost_one and not content):
            _remove_title(draft, place, record)
        elif field:
            headed[place] = content
            _revise(draft, place, field, entry, content, item)
            _reassign(draft, place, entries, content)
    if item.withholds(Work) or item.withholds(Instantiation):  # a note may call a draft by any of its titles
        for place, _ in list(draft.having(*_CONTENTS_NOTES)):
            draft.remove(place, record)
    for content in item.contents:
        shown = any(one is content and _shows_all(entries.titles[at], content) for at, one in headed.items())
        if not shown and (cause := next(_unrecorded_edits(content, item, entries), None)):
            new = entry_for(content, takes_uniform_title(draft, item, entries))
            headed[draft.add(new._replace(subfields=(*new.subfields, BY_AN_EDITOR)), cause)] = content
    return headed


def content_of(entry: TitleEntry, item: Item) -> Content | None:
    node = entry.levels[-1].node

    def is_meant(content: Content) -> bool:
        recorded = item.named.get(content.instantiation.recorded_as or "", content.work)
        sources = recorded.sources if isinstance(recorded, Work) else ()
        return node in sources if entry.is_derived else node == recorded.id

    return next(filter(is_meant, item.contents), None) if entry.is_held else None


def takes_uniform_title(draft: Draft, item: Item, entries: Entries) -> bool:
    """A record has one 240 at most, for its one work, under its creator as the main entry."""
    mains = [place for place, _ in draft.having("100", "110", "111")]
    creator = item.contents[0].main_creator if len(item.contents) == 1 else None
    if not (creator and mains) or mains[0] in entries.titles or any(draft.having("130", "240", "243")):
        return False
    return mains[0] in entries.names and entries.names[mains[0]].node == creator.who.id


def _remove_title(draft: Draft, place: int, cause: Entity) -> None:
    field = draft.get(place)
    if field and field.tag in ("100", "110", "111"):
        draft.put(place, without(field, range(name_end(field), len(field.subfields))), cause)
    else:
        draft.remove(place, cause)


def _revise(draft: Draft, place: int, field: Field, entry: TitleEntry, content: Content | None, item: Item) -> None:
    if content and content.instantiation.recorded_as not in (None, content.work.id):
        draft.put(place, _for_another_work(field, content), content.instantiation)
        return
    if content and not entry.is_derived and (moved := _moved(entry, content)):
        draft.put(place, _with_title(field, title_subfields("a", content.line)), moved)
        return
    works = [item.named.get(level.node or "") for level in entry.levels]
    for level, work in reversed(list(zip(entry.levels, works, strict=True))):  # so that earlier places hold
        if isinstance(work, Work) and _is_retitled(level, work):
            if not level.pieces:
                line = [one for one in works if isinstance(one, Work)]
                draft.put(place, _with_title(field, title_subfields("a", line)), work)
                break
            field = _retitled(field, level.pieces, work)
            if level is entry.levels[0] and not field.first("t"):
                field = refiled(field, int(field.tag in ("240", "243")), level.title, work.title)
            draft.put(place, field, work)
    field, last = draft.get(place) or field, works[-1]
    if isinstance(last, Work) and "same_as" in last.edited and not (entry.is_derived or entry.is_partial):
        draft.put(place, field := reidentified(field, entry.uris, last.same_as, _title_start(field)), last)
    if content and "partial" in content.instantiation.edited and content.instantiation.partial != entry.is_partial:
        draft.put(place, _with_selections(field, content.instantiation.partial), content.instantiation)


def _is_retitled(level: TitleLevel, work: Work) -> bool:
    return level.title != work.title and ("title" in work.edited or level.title in work.merged_names)


def _retitled(field: Field, pieces: Mapping[int, str], work: Work) -> Field:
    """A part that is known by its number keeps that beside a name."""
    places = list(pieces)
    if field.subfields[places[0]][0] == "n" and ordinal(work.title.partition(", ")[0]) is None:
        if len(places) == 1 or field.subfields[places[1]][0] != "p":
            return with_subfield(field, places[0] + 1, "p", work.title, ",")
        places = places[1:]
    return reworded(field, {at: pieces[at] for at in places}, work.title, fits_heading, partial(_stays, work))


def _stays(work: Work, code: str, text: str) -> bool:
    """A new title leaves the medium, number and key in the heading, unless it gives its own or they were edited."""
    said = read_segment(work.title)
    facts = {"m": ("instrumentation", said.forces), "n": ("numbers", said.numbers), "r": ("key", said.key)}
    if code not in facts or facts[code][1] or f" {fold(text)} " in f" {fold(work.title)} ":
        return False
    present = [*work.instrumentation, *map(str, work.numbers), work.key or ""]
    return facts[code][0] not in work.edited or {*words(text)} <= {*words(" ".join(present))}


def _moved(entry: TitleEntry, content: Content) -> Work | None:
    """The work whose edit has given the heading other wholes than it names."""
    if [one.node for one in entry.levels] == [one.id for one in content.line] or content.borrows_title:
        return None
    is_merged = entry.levels[-1].title in content.work.merged_names
    return next((one for one in content.line if one.parent_edit), content.work if is_merged else None)


def _title_start(field: Field) -> int:
    return name_end(field) if field.first("t") and field.tag[1:] in ("00", "10", "11") else 0


def _with_title(field: Field, title: list[tuple[str, str]]) -> Field:
    """What follows the title proper stays: its form, language, version and identifiers."""
    old = [at for at in places_of(field, _TITLE_CODES) if at >= _title_start(field)]
    new = [(field.subfields[old[0]][0], title[0][1]), *title[1:]]
    rest = [one for at, one in enumerate(field.subfields) if at > old[0] and at not in old]
    if rest and rest[0][0].isalpha():
        new[-1] = (new[-1][0], new[-1][1].removesuffix(".") + (";" if rest[0][0] == "o" else "."))
    field = field._replace(subfields=(*field.subfields[: old[0]], *new, *rest))
    return field if field.first("t") else refiled(field, int(field.tag in ("240", "243")), "", title[0][1])


def _for_another_work(field: Field, content: Content) -> Field:
    """The identifiers go too, since they are those of the work that it named."""
    if field.tag >= "700":
        return entry_for(content)
    start = _title_start(field)
    indicators = field.indicators if start else "0 " if field.tag == "130" else "10"
    return data_field(field.tag, indicators, *field.subfields[:start], *content_title("t" if start else "a", content))


def _reassign(draft: Draft, place: int, entries: Entries, content: Content | None) -> None:
    """Puts a heading under the creator whom an editor has given its work."""
    field = draft.get(place)
    if not (field and content and (creator := content.main_creator)):
        return
    if field.tag == "240" and content.instantiation.recorded_as:
        mains = [at for at, _ in draft.having("100", "110", "111") if at in entries.names]
        if mains and all(one.who.id != entries.names[mains[0]].node for one in content.creators):
            draft.put(mains[0], name_field("1", creator.who), content.instantiation)
    elif field.tag >= "700" and "creators" in content.work.edited and not content.instantiation.recorded_as:
        name = entries.names.get(place)
        if all(not name or one.who.id != name.node for one in content.creators):
            title = field.subfields[_title_start(field) or (places_of(field, "a") or [0])[0] :]
            new = name_field("7", creator.who, field.indicators[1:], [("t", title[0][1]), *title[1:]])
            lead = tuple(one for one in field.subfields if one[0] == "i")
            draft.put(place, new._replace(subfields=(*lead, *new.subfields)), content.work)


def _with_selections(field: Field, is_partial: bool) -> Field:
    if not is_partial:
        return without(field, places_of(field, "k"))
    return with_subfield(field, places_of(field, _TITLE_CODES)[-1] + 1, "k", "Selections", ".")


def _shows_all(entry: TitleEntry, content: Content) -> bool:
    """An arrangement is named through its source, so a title of its own needs an entry of its own."""
    return not (entry.is_derived and "title" in content.work.edited and not content.instantiation.recorded_as)


def _unrecorded_edits(content: Content, item: Item, entries: Entries) -> Iterator[Entity]:
    one = content.instantiation
    if item.record and (one.id not in item.record.owned or one.recorded_as not in (None, one.work)):
        yield one
    for work in (*content.line, content.work):
        said = entries.work_titles.get(work.id, frozenset())
        is_retitled = "title" in work.edited or not said.isdisjoint(work.merged_names)
        if (is_retitled and work.title not in said) or (work.parent_edit and work.parent):
            yield work

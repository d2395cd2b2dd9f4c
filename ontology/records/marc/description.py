"""An editor's changes to the description of an item: its titles, imprint, subjects and links."""

import re
from collections.abc import Callable, Mapping, Sequence

from ....music.text import fold, trim
from ....schema.entities import Container, Media
from ....schema.marc_field import Field
from ..item import Item
from .draft import Draft
from .loaded import Entries
from .subfields import data_field, pieces_of, places_of, reworded, with_subfield, with_text, without

_TITLE_CODES = "abnp"


def revise_description(draft: Draft, item: Item, entries: Entries) -> None:
    container = item.container

    def differs(name: str) -> bool:
        return name in container.edited and getattr(container, name) != getattr(entries, name)

    if differs("title"):
        _retitle(draft, container, entries.title)
    if differs("responsibility"):
        _set(draft, container, _first(draft, container, "245", "00"), "c", container.responsibility, " /")
    if differs("publisher"):
        _set(draft, container, _imprint(draft, container, "b", entries.publisher), "b", container.publisher, " :")
    if differs("year"):
        _redate(draft, container, entries.year)
    if "subjects" in container.edited:
        _relist(draft, container, entries.subjects, container.subjects, subject_field)
    if "variant_titles" in container.edited:
        _relist(draft, container, entries.variant_titles, container.variant_titles, _variant_title_field)
    _relink(draft, item, entries)


def subject_field(subject: str) -> Field:
    heading, *subdivisions = subject.split(" -- ")
    return data_field("650", " 4", ("a", heading), *(("x", one) for one in subdivisions))


def link_field(media: Media) -> Field:
    return data_field("856", "4 ", ("u", media.external_url), ("q", media.media_type), ("y", media.label))


def _variant_title_field(title: str) -> Field:
    return data_field("246", "3 ", ("a", title))


def _first(draft: Draft, container: Container, tag: str, indicators: str) -> int:
    found = next((place for place, _ in draft.having(tag)), None)
    return draft.add(Field(tag, indicators), container) if found is None else found


def _retitle(draft: Draft, container: Container, old: str) -> None:
    place = _first(draft, container, "245", "00")
    field = draft.get(place) or Field("245")
    if pieces := pieces_of(field, _TITLE_CODES):
        field = reworded(field, pieces, container.title, _fits_title)
    else:
        start = len(places_of(field, "68"))
        field = field._replace(subfields=(*field.subfields[:start], ("a", container.title), *field.subfields[start:]))
    draft.put(place, refiled(field, 1, old, container.title), container)


def _fits_title(code: str, text: str) -> bool:
    return text.lstrip()[:1] in (":=;" if code == "b" else ".")


def refiled(field: Field, indicator: int, old: str, new: str) -> Field:
    """The count of non-filing characters holds only while the title starts as it did."""
    count = field.indicators[indicator : indicator + 1]
    if not count.isdecimal() or old[: int(count)] == new[: int(count)]:
        return field
    return field._replace(indicators=f"{field.indicators[:indicator]}0{field.indicators[indicator + 1 :]}")


def _set(draft: Draft, container: Container, place: int, code: str, text: str | None, mark: str) -> None:
    field = draft.get(place) or Field("")
    places = places_of(field, code)
    if places and text:
        field = with_text(without(field, places[1:] if field.tag == "245" else ()), places[0], text)
    elif text:
        later = places_of(field, "cefg" if code == "b" else "")
        field = with_subfield(field, later[0] if later else len(field.subfields), code, text, mark)
        if later and places_of(field, code)[0] == 0:
            field = with_text(field, 0, f"{text},")
    else:
        field = without(field, places if field.tag == "245" else places[:1])
    if field.subfields:
        draft.put(place, field, container)
    else:
        draft.remove(place, container)


def _imprint(draft: Draft, container: Container, code: str, said: object) -> int:
    """The field that gave the value, else the statement of publication."""
    imprints = list(draft.having("260", "264"))
    giving = (place for place, field in imprints if said and fold(str(said)) in fold(field.text(code)))
    published = (place for place, field in imprints if field.tag == "260" or field.indicators[1:] == "1")
    place = next(giving, next(published, None))
    return draft.add(Field("264", " 1"), container) if place is None else place


def _redate(draft: Draft, container: Container, old: int | None) -> None:
    year = f"{container.year:04}" if container.year else None
    for place, coded in draft.having("008"):
        if len(coded.data) > 10:
            draft.put(place, coded._replace(data=f"{coded.data[:7]}{year or 'uuuu'}{coded.data[11:]}"), container)
    place = _imprint(draft, container, "c", old)
    stated = trim((draft.get(place) or Field("")).first("c"))
    amended = re.sub(rf"(?<!\d){old}(?!\d)", year, stated, count=1) if year else None
    _set(draft, container, place, "c", amended if year and amended and year in amended else year, ",")


def _relist(
    draft: Draft, container: Container, said: Mapping[int, str], texts: Sequence[str], made: Callable[[str], Field]
) -> None:
    wanted, present = set(map(fold, texts)), {fold(container.title), *map(fold, said.values())}
    for place, text in said.items():
        field = draft.get(place)
        if field and field.tag != "880" and fold(text) and fold(text) not in (*wanted, fold(container.title)):
            draft.remove(place, container)
    for text in texts:
        if fold(text) not in present:
            draft.add(made(text), container)


def _relink(draft: Draft, item: Item, entries: Entries) -> None:
    files = {media.recorded_as or media.external_url: media for media in item.media}
    for (place, at), address in sorted(entries.addresses.items(), reverse=True):
        if not (field := draft.get(place)):
            continue
        if media := files.get(address):
            draft.put(place, _with_edits_of(media, field, at, address), media)
        elif item.record and (address in item.record.struck or item.withholds(Media)):
            if len(field.values("u")) > 1:
                draft.put(place, without(field, [at]), item.record)
            else:
                draft.remove(place, item.record)
    said = set(entries.addresses.values())
    for address, media in files.items():
        is_the_records = item.record and media.id in item.record.owned and not media.edited
        if media.external_url and not is_the_records and said.isdisjoint([address, media.external_url]):
            draft.add(link_field(media), media)


def _with_edits_of(media: Media, field: Field, at: int, address: str) -> Field:
    subfields = list(field.subfields)
    if media.external_url and media.external_url != address:
        subfields[at] = ("u", media.external_url)
    for name, codes in (("label", "3yz"), ("media_type", "q")):
        if name in media.edited:
            place = next((places[0] for code in codes if (places := places_of(field, code))), None)
            if place is not None:
                subfields[place] = (subfields[place][0], getattr(media, name) or "")
            elif getattr(media, name):
                subfields.append((codes[len(codes) // 2], getattr(media, name)))
    return field if tuple(subfields) == field.subfields else data_field(field.tag, field.indicators, *subfields)

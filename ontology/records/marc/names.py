"""An editor's changes to who is named in a record, and to their names."""

from ....music.text import fold
from ....schema.entities import Contributor, Entity
from ....schema.marc_field import Field
from ....schema.roles import CODES, UNKNOWN, parse_role
from ....schema.values import AgentKind
from ..item import Credit, Item
from .draft import Draft
from .headings import credit_field, identifier, relator_code
from .loaded import Entries, NameEntry
from .subfields import pieces_of, places_of, reworded, with_subfield, with_text, without


def revise_names(draft: Draft, item: Item, entries: Entries) -> None:
    for place, entry in entries.names.items():
        who, field = item.named.get(entry.node or ""), draft.get(place)
        if isinstance(who, Contributor) and field:
            draft.put(place, _renamed(field, entry, who), who)
        elif item.record and (entry.is_struck or entry.node in item.withheld):
            _remove_name(draft, item, place, item.record)
    _recredit(draft, item, entries)


def is_renamed(who: Contributor) -> bool:
    """Whether a person has had a say in its heading."""
    is_linked = any(claim.editor for claim in who.authorities)
    return bool({"name", "dates", "same_as"} & {*who.edited} or who.merged_names or is_linked)


def name_end(field: Field) -> int:
    return next((at for at, (code, _) in enumerate(field.subfields) if code == "t"), len(field.subfields))


def _renamed(field: Field, entry: NameEntry, who: Contributor) -> Field:
    is_linked = any(claim.editor for claim in who.authorities)
    is_another_heading = is_linked or entry.name in who.merged_names
    is_personal = field.tag.endswith("00")
    if entry.name != who.name and ("name" in who.edited or is_another_heading):
        codes = "ab" + "c" * (field.first("c").strip(" ,.()") in entry.name) if is_personal else "abcdgnq"
        if pieces := pieces_of(field, codes, name_end(field)):
            field = reworded(field, pieces, who.name, lambda code, text: code == "b" and text.startswith("."))
        if is_personal and who.kind is AgentKind.PERSON and "," in who.name and "," not in entry.name:
            field = field._replace(indicators="1" + field.indicators[1:])
    if is_personal and entry.dates != who.dates and ("dates" in who.edited or (is_another_heading and who.dates)):
        field = _redated(field, who.dates)
    if name_end(field) == len(field.subfields) and (is_linked or "same_as" in who.edited):
        chosen = (uri for claim in who.authorities if claim.editor for uri in claim.same_as)
        field = reidentified(field, entry.uris, who.same_as if "same_as" in who.edited else (*entry.uris, *chosen))
    return field


def reidentified(field: Field, said: tuple[str, ...], wanted: tuple[str, ...], start: int = 0) -> Field:
    """Only an identifier that is written as its URI can be told to be one that the editor took away."""
    gone = [at for at in places_of(field, "01") if at >= start and field.subfields[at][1] in {*said} - {*wanted}]
    added = (identifier(uri) for uri in dict.fromkeys(wanted) if uri not in said)
    return field._replace(subfields=(*without(field, gone).subfields, *added))


def _redated(field: Field, dates: str | None) -> Field:
    places = places_of(field, "d", name_end(field))
    if not dates:
        return without(field, places)
    if places:
        return with_text(field, places[0], dates)
    return with_subfield(field, max(places_of(field, "abcq", name_end(field)), default=-1) + 1, "d", dates, ",")


def _remove_name(draft: Draft, item: Item, place: int, cause: Entity) -> None:
    """The title that stood under the name stays, as a title entry."""
    if not (field := draft.get(place)):
        return
    if title := field.subfields[name_end(field) :]:
        tag, indicators = ("130", "0 ") if field.tag < "200" else ("730", "0" + field.indicators[1:])
        lead = tuple(one for one in field.subfields[: name_end(field)] if one[0] in ("i", "3", "6", "8"))
        draft.put(place, Field(tag, indicators, (*lead, ("a", title[0][1]), *title[1:])), cause)
        return
    heir = item.contents[0].main_creator if field.tag < "200" and len(item.contents) == 1 else None
    draft.remove(place, cause)
    if heir:
        draft.add(credit_field("1", heir), cause)
    for at, uniform in list(draft.having("240")) if field.tag < "200" and not heir else ():
        draft.put(at, Field("130", f"{uniform.indicators[1:] or '0'} ", uniform.subfields), cause)


def _recredit(draft: Draft, item: Item, entries: Entries) -> None:
    edits = [("other_contributors", item.container, item.others)]
    edits += [("performers", one.instantiation, one.performers) for one in item.contents]
    edits += [("creators", one.work, one.creators) for one in item.contents]
    owned = item.record.owned if item.record else ()
    now = {(one.who.id, one.role) for _, _, credits in edits for one in credits}
    said = frozenset[tuple[str, str]]().union(*entries.credits.values())
    alone = [(place, entry.node) for place, entry in entries.names.items() if place not in entries.titles]
    for name, holder, credits in edits:
        if name not in holder.edited and not (name == "performers" and holder.id not in owned):
            continue
        for id, role in sorted(entries.credits[name] - now if name in holder.edited else ()):
            for place in (place for place, node in alone if node == id):
                if all(other != id for other, _ in now):
                    _remove_name(draft, item, place, holder)
                elif field := draft.get(place):
                    draft.put(place, _without_role(field, role), holder)
        for credit in (one for one in credits if (one.who.id, one.role) not in said):
            _credit(draft, credit, [place for place, node in alone if node == credit.who.id], holder)


def _credit(draft: Draft, credit: Credit, places: list[int], cause: Entity) -> None:
    for place in places:
        if field := draft.get(place):
            draft.put(place, _with_role(field, credit.role), cause)
            return
    new = credit_field("7", credit)
    present = (field for _, field in draft.having(new.tag, f"1{new.tag[1:]}"))
    if all(fold(field.text("adej")) != fold(new.text("adej")) or field.first("t") for field in present):
        draft.add(new, cause)


def _roles(field: Field, role: str) -> list[int]:
    places = places_of(field, relator_code(field.tag) + "4")
    return [at for at in places if parse_role(field.subfields[at][1]) == role]


def _without_role(field: Field, role: str) -> Field:
    return without(field, _roles(field, role))


def _with_role(field: Field, role: str) -> Field:
    """In the way that the field states its other roles."""
    term = relator_code(field.tag)
    if role == UNKNOWN or _roles(field, role):
        return field
    if field.first("4") and not field.first(term):
        return field._replace(subfields=(*field.subfields, ("4", CODES[role])))
    return with_subfield(field, max(places_of(field, "abcdejnq"), default=-1) + 1, term, role, ",")

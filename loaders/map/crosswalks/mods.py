"""MODS and simple Dublin Core as MARC 21."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from lxml import etree

from ....music.text import fold, tidy, without_markup
from ....names.headings import Name, make_name
from ....names.personal import split_dates
from ....schema import roles
from ....schema.values import AgentKind
from ...read.marc_record import MarcRecord
from ...read.xml_cutting import local_name, new_parser, parse_piece
from ..marc.credits.durations import parse_duration
from ..marc.identifiers import web_address
from .marc_builder import (
    MANUSCRIPT,
    RECORDING,
    SCORE,
    TEXT,
    VIDEO,
    Builder,
    Pairs,
    as_added_title,
    fixed_field,
    kind_named,
    names_in,
    subfielded,
)

_Element = etree._Element

_RESOURCES = {  # music first, since a song sheet is often `text` as well
    "notated music": SCORE,
    "sound recording-musical": RECORDING,
    "sound recording": RECORDING,
    "moving image": VIDEO,
    "sound recording-nonmusical": "i",
}
_KINDS = {"corporate": AgentKind.ORGANIZATION, "conference": AgentKind.MEETING, "family": AgentKind.FAMILY}
_IDENTIFIERS = {
    "isbn": ("020", "  "),
    "ismn": ("024", "2 "),
    "isrc": ("024", "0 "),
    "upc": ("024", "1 "),
    "ean": ("024", "3 "),
    "issue number": ("028", "00"),
    "matrix number": ("028", "10"),
    "music plate": ("028", "20"),
    "music publisher": ("028", "30"),
}
_NOTES = {"performers": "511", "venue": "518", "creation/production credits": "508"}
_LINKS = {"otherVersion": "775", "otherFormat": "776", "preceding": "780", "succeeding": "785"}
_CARRIER = re.compile(r"(?:side|dis[ck]|cd|tape|face|seite) ?\w{1,3}")
_MAKERS = (roles.COMPOSER, roles.CREATOR)
_OWN_NUMBERS = ("local", "pid", "uri", "hdl", "doi", "ark")


def mods_to_marc21(content: str) -> MarcRecord:
    mods, out = parse_piece(content, 1, new_parser(), []), Builder()
    _add_key(out, mods)
    _add_imprint(out, mods)
    credits, uniform = list(_credits(mods)), _uniform_titles(mods)
    out.credits(credits, _grouped_name(mods, uniform[0]) if len(uniform) == 1 else None)
    _add_titles(out, mods)
    composer = _sole_maker(credits)
    for info in uniform[: len(uniform) * (len(uniform) > 1)]:  # several are the item's contents
        _add_work(out, _grouped_name(mods, info) or composer, _heading(info))
    for related in _all(mods, "relatedItem"):
        _add_related(out, related)
    _add_constituents(out, mods, composer)
    _add_details(out, mods)
    return out.record(_kind(mods))


def dublin_core_to_marc21(content: str) -> MarcRecord:
    """It has no roles and no uniform titles, so its works are known only by their titles."""
    record, out = parse_piece(content, 1, new_parser(), []), Builder()
    titles = _texts(record, "title")
    out.add("245", "00", [("a", title) for title in titles[:1]])
    out.each("246", "3 ", "a", [*titles[1:], *_texts(record, "alternative")])
    stated = (("creator", roles.CREATOR), ("contributor", roles.UNKNOWN))
    out.credits(credit for name, role in stated for text in _texts(record, name) for credit in names_in(text, role))
    out.imprint(_text(record, "publisher"), _text(record, "date"))
    out.each("650", " 4", "a", _texts(record, "subject"))
    out.each("500", "  ", "a", _texts(record, "description"))
    out.each("856", "4 ", "u", filter(web_address, _texts(record, "identifier")))
    return out.record(kind_named([*_texts(record, "type"), *_texts(record, "format")]) or TEXT)


def _all(parent: _Element, path: str) -> list[_Element]:
    """By local names, since files differ in whether they have a namespace."""
    found = [parent]
    for name in path.split("/"):
        found = [child for element in found for child in element if local_name(child) == name]
    return found


def _own_text(element: _Element) -> str:
    return tidy(without_markup("".join(map(str, element.itertext()))))


def _texts(parent: _Element, path: str) -> list[str]:
    return [text for element in _all(parent, path) if (text := _own_text(element))]


def _text(parent: _Element, *paths: str) -> str:
    return next((text for path in paths for text in _texts(parent, path)), "")


def _kind(mods: _Element) -> str:
    stated = {_own_text(element).lower(): element for element in _all(mods, "typeOfResource")}
    for term, kind in _RESOURCES.items():
        if term in stated:
            return MANUSCRIPT if kind == SCORE and stated[term].get("manuscript") == "yes" else kind
    described = (_texts(mods, path) for path in ("genre", "physicalDescription/form", "physicalDescription/extent"))
    named = kind_named([*stated, *(text for texts in described for text in texts)])
    return SCORE if named == SCORE else TEXT if "text" in stated else named or TEXT


def _add_key(out: Builder, mods: _Element) -> None:
    """Without a `recordIdentifier`, the item's own identifier has to serve."""
    own = {one.get("type", "").lower(): one for one in reversed(_all(mods, "identifier")) if not one.get("invalid")}
    keys = [*_all(mods, "recordInfo/recordIdentifier"), *(own[kind] for kind in _OWN_NUMBERS if kind in own)]
    if (key := next((one for one in keys if _own_text(one)), None)) is not None:
        out.control("001", _own_text(key))
        out.control("003", key.get("source", ""))


def _add_imprint(out: Builder, mods: _Element) -> None:
    dates = [one for name in ("dateIssued", "copyrightDate", "dateCreated") for one in _all(mods, f"originInfo/{name}")]
    span = [_own_text(one) for one in dates if one.get("point")][:2]
    date = "/".join(span) if span and dates[0].get("point") else next(filter(None, map(_own_text, dates)), "")
    places = [_own_text(one) for one in _all(mods, "originInfo/place/placeTerm") if one.get("type") != "code"]
    out.imprint(_text(mods, "originInfo/publisher", "originInfo/agent/namePart"), date, next(iter(places), ""))
    out.each("518", "  ", "d", _texts(mods, "originInfo/dateCaptured"))
    if codes := [_own_text(one) for one in _all(mods, "language/languageTerm") if one.get("type") == "code"]:
        out.control("008", fixed_field("", codes[0]))


def _credits(parent: _Element) -> Iterator[tuple[Name, tuple[str, ...]]]:
    """A name without a role made the music if it is marked as the main one or is grouped with a title.

    So did the first, unless another is said to have.
    """
    elements = _all(parent, "name")
    terms = [
        [text for one in _all(element, "role/roleTerm") for text in (_own_text(one), one.get("valueURI", "")) if text]
        for element in elements
    ]
    known = [tuple(role for term in some if (role := roles.parse_role(term))) for some in terms]
    marked = [element.get("usage") == "primary" or bool(element.get("nameTitleGroup")) for element in elements]
    has_maker = any(marked) or any(roles.COMPOSER in stated for stated in known)
    for number, (element, stated) in enumerate(zip(elements, known, strict=True)):
        if (marked[number] or not (number or terms[0] or has_maker)) and set(stated) <= {roles.CREATOR}:
            composed = _kind(parent) in (SCORE, MANUSCRIPT) or element.get("nameTitleGroup")
            stated = (roles.COMPOSER,) if composed or local_name(parent) != "mods" else (roles.CREATOR,)
        if name := _name(element):
            yield name, stated or (roles.UNKNOWN,) * bool(terms[number])


def _makers(credits: Iterable[tuple[Name, tuple[str, ...]]]) -> list[Name]:
    """The composers, or else the creators."""
    credits = list(credits)
    return next(filter(None, ([name for name, stated in credits if role in stated] for role in _MAKERS)), [])


def _sole_maker(credits: Iterable[tuple[Name, tuple[str, ...]]]) -> Name | None:
    """Among several composers, a piece that names none could be by any."""
    makers = {name.identity: name for name in _makers(credits)}
    return next(iter(makers.values())) if len(makers) == 1 else None


def _grouped_name(parent: _Element, info: _Element) -> Name | None:
    group = info.get("nameTitleGroup")
    return next((_name(one) for one in _all(parent, "name") if group and one.get("nameTitleGroup") == group), None)


def _name(element: _Element) -> Name | None:
    parts: dict[str | None, list[str]] = {}
    for part in _all(element, "namePart"):
        parts.setdefault(part.get("type"), []).append(_own_text(part))
    kind = _KINDS.get(element.get("type", ""), AgentKind.PERSON)
    inverted = ", ".join(filter(None, (" ".join(parts.get(piece, ())) for piece in ("family", "given"))))
    written = ". ".join(part.rstrip(".") for part in parts[None]) if len(parts.get(None, ())) > 1 else ""
    written = inverted or written or next(iter(parts.get(None, ())), "") or _text(element, "displayForm")
    written, dates = split_dates(written) if kind is AgentKind.PERSON else (written, "")
    written = re.sub(r" \([^()]*\)$", "", written) if dates else written  # a fuller form, which is MARC's $q
    uris = filter(None, map(web_address, [element.get("valueURI", ""), *_texts(element, "nameIdentifier")]))
    name = make_name(written, next(iter(parts.get("date", ())), dates), kind=kind)
    return name and replace(name, uris=tuple(uris))


def _title(info: _Element) -> Pairs:
    article, title = _text(info, "nonSort"), _text(info, "title")
    title = article + title if article.endswith(("'", "’", "-")) else f"{article} {title}"
    codes = {"subTitle": "b", "partNumber": "n", "partName": "p"}
    rest = [(codes[local_name(child)], _own_text(child)) for child in info if local_name(child) in codes]
    return [("a", title.strip()), *rest] if title.strip() else []


def _uniform_titles(parent: _Element) -> list[_Element]:
    """The same title in another script is not a second work."""
    infos = [info for info in _all(parent, "titleInfo") if info.get("type") == "uniform" and _title(info)]
    return list({info.get("altRepGroup") or at: info for at, info in reversed(list(enumerate(infos)))}.values())[::-1]


def _heading(info: _Element) -> Pairs:
    """MODS has no elements for a medium, a key or `Vocal score`, so they come inside the title or a part's name."""
    pairs: Pairs = []
    for code, text in _title(info):
        if code == "a" and info.get("type") == "uniform":
            pairs += subfielded(text)
        elif code == "p":
            pairs += subfielded(f"Whole. {text[:1].upper()}{text[1:]}")[1:] or [(code, text)]
        elif code != "b":
            pairs.append((code, text))
    return [*pairs, ("0", info.get("valueURI", ""))] if pairs else []


def _add_titles(out: Builder, mods: _Element) -> None:
    infos = sorted(_all(mods, "titleInfo"), key=lambda info: (info.get("usage") != "primary", bool(info.get("type"))))
    statements = [_own_text(note) for note in _all(mods, "note") if note.get("type") == "statement of responsibility"]
    if len(uniform := _uniform_titles(mods)) == 1:
        out.add("240" if out.has("100", "110", "111") else "130", "10", _heading(uniform[0]))
    for info in infos:
        if (title := _title(info)) and not out.has("245"):
            out.add("245", "00", [*title, ("c", " ; ".join(statements))])
        elif info.get("type") != "uniform":
            out.add("246", "3 ", title)


def _work_title(related: _Element) -> Pairs:
    return next(filter(None, map(_heading, [*_uniform_titles(related), *_all(related, "titleInfo")])), [])


def _add_work(out: Builder, maker: Name | None, title: Pairs, label: str = "", held: bool = True) -> None:
    if title and maker:
        out.name(maker, (), main=False, title=[*as_added_title(title), ("i", label)], held=held)
    elif title:
        out.add("730", "02" if held else "0 ", [("i", label), *title])


def _add_related(out: Builder, related: _Element) -> None:
    """`otherType` and `displayLabel` may hold a relationship designator. No type is MARC's entry without one."""
    kind, title = related.get("type", ""), _work_title(related)
    number = _text(related, "recordInfo/recordIdentifier", "identifier")
    if kind == "host" or kind in _LINKS:
        cited = [
            ("t", " ".join(text for code, text in title if code != "0")),
            ("w", "" if web_address(number) else number),
        ]
        out.add(_LINKS.get(kind, "773"), "0 ", cited)
    elif kind == "series":
        out.add("490", "0 ", title[:1])
    elif not kind:
        label = related.get("otherType") or related.get("displayLabel") or ""
        _add_work(out, next(iter(_makers(_credits(related))), None), title, label, held=False)


def _add_constituents(out: Builder, mods: _Element, composer: Name | None) -> None:
    """Each is a work on the item, with its performers and its length. One that has constituents is their whole."""
    waiting: list[tuple[_Element, Pairs, Name | None]] = [(one, [], composer) for one in _constituents(mods)[::-1]]
    entries: list[Pairs] = []
    while waiting:
        related, whole, maker = waiting.pop()
        credits, title = list(_credits(related)), _work_title(related)
        maker = next(iter(_makers(credits)), maker)
        if title and whole and not _uniform_titles(related):
            title = [*(pair for pair in whole if pair[0] != "0"), ("p", title[0][1]), *title[1:]]
        if inner := _constituents(related):
            is_carrier = not title or _CARRIER.fullmatch(fold(title[0][1]))  # `Side A`, `Disc 2`
            waiting += [(one, whole if is_carrier else title, maker) for one in inner[::-1]]
        elif title:
            _add_work(out, maker, title)
            entries.append(_contents_entry(related, credits))
            out.credits([one for one in credits if _performs(one[1])])
    if not _texts(mods, "tableOfContents") and any(len(entry) > 1 for entry in entries):
        out.add(
            "505", "00", [pair for entry in entries for pair in (*entry[:-1], (entry[-1][0], f"{entry[-1][1]} --"))]
        )


def _performs(stated: tuple[str, ...]) -> bool:
    return any(role in roles.PERFORMING for role in stated)


def _constituents(parent: _Element) -> list[_Element]:
    return [one for one in _all(parent, "relatedItem") if one.get("type") == "constituent"]


def _contents_entry(related: _Element, credits: list[tuple[Name, tuple[str, ...]]]) -> Pairs:
    """As an enhanced contents note gives a track, since only that ties performers and a duration to one piece."""
    infos = sorted(_all(related, "titleInfo"), key=lambda info: bool(info.get("type")))
    title = ". ".join(text for code, text in next(filter(None, map(_title, infos)), []) if code != "b")
    performers = [
        f"{' '.join(name.name.split(', ')[::-1])}, {stated[0]}" for name, stated in credits if _performs(stated)
    ]
    seconds = parse_duration(_text(related, "physicalDescription/extent", "part/extent/total"))
    extras = [("r", " ; ".join(performers)), ("g", f"({seconds // 60}:{seconds % 60:02})" if seconds else "")]
    return [("t", f"{title} /" if performers else title), *(pair for pair in extras if pair[1])]


def _add_details(out: Builder, mods: _Element) -> None:
    for one in _all(mods, "identifier"):
        if (place := _IDENTIFIERS.get(one.get("type", "").lower().replace("-", " "))) and not one.get("invalid"):
            out.add(*place, [("a", _own_text(one))])
    for note in _all(mods, "note"):
        out.add(_NOTES.get(note.get("type", ""), "500"), "  ", [("a", _own_text(note))])
    out.each("300", "  ", "a", _texts(mods, "physicalDescription/extent"))
    out.each("505", "0 ", "a", _texts(mods, "tableOfContents"))
    out.each("655", " 4", "a", _texts(mods, "genre"))
    for subject in _all(mods, "subject"):
        terms = [", ".join(filter(None, map(_own_text, one))) if len(one) else _own_text(one) for one in subject]
        out.add("650", " 4", [("x" if at else "a", term) for at, term in enumerate(terms)])
    for location in _all(mods, "location"):
        _add_location(out, location)


def _add_location(out: Builder, location: _Element) -> None:
    for copy in _all(location, "holdingSimple/copyInformation") or [location]:
        shelf = [("b", _text(copy, "subLocation")), ("j", _text(copy, "shelfLocator"))]
        out.add("852", "  ", [("a", _text(location, "physicalLocation")), *shelf])
    for url in _all(location, "url"):
        is_the_item = url.get("access") == "raw object"
        if address := _own_text(url):
            out.add("856", "40" if is_the_item else "4 ", [("u", address), ("y", url.get("displayLabel", ""))])

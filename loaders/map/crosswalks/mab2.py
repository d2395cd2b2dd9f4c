"""MAB2 title and person records as MARC 21. Uniform titles follow RAK-Musik."""

import re
from collections.abc import Iterator

from ....music.text import fold, tidy
from ....music.vocabulary import ALL_MEDIA
from ....schema.roles import parse_role
from ...read.marc_record import Damaged, Field, MarcRecord
from .. import vocabulary
from .marc_builder import (
    AUTHORITY,
    MANUSCRIPT,
    RECORDING,
    SCORE,
    TEXT,
    VIDEO,
    Builder,
    Pairs,
    as_added_title,
    coded_pieces,
    fixed_field,
    kind_named,
)

_OTHER_KINDS = {"k": "corporate name", "s": "subject", "l": "local", "e": "copy", "z": "holdings", "q": "notation"}
_ROLE_BY_INDICATOR = {"e": "prf", "f": "hnr"}
# Fields of plain text: the MARC 21 tag, its indicators and the subfield.
_TEXTS = {
    **dict.fromkeys(("310", "341", "345", "349", "353", "370"), ("246", "3 ", "a")),
    "403": ("250", "  ", "a"),
    "433": ("300", "  ", "a"),
    "451": ("490", "0 ", "a"),
    "501": ("500", "  ", "a"),
    "518": ("511", "0 ", "a"),
    "544": ("852", "  ", "j"),
    "551": ("028", "30", "a"),
}
_INCIPIT = {"a": "a", "b": "m", "c": "e", "d": "d", "f": "t", "h": "o", "j": "g", "k": "r", "l": "p", "m": "q"}
_MEDIA = {code.code: code.label or entry.name for entry, code in ALL_MEDIA.codes("mab")}
_MARKS = re.compile(r"[\x98\x9c¬{}]|<<|>>")
_NAME = re.compile(r"(?P<name>[^<\[]*)(?:<(?P<aid>[^>]*)>)?")
_ENDING = re.compile(r"\s*(?:[/.;]\s*|<)(Arr|Ausw)\b\.?>?\s*$")
_CONTENTS_LABEL = re.compile(r"^(?:Enth\.|Enthält|Inhalt|Aus dem Inhalt)[^:]{0,12}:\s*")
_IDENTIFIER_WIDTH = 20  # a subject starts with its authority number, padded to this


def to_marc21(record: MarcRecord) -> MarcRecord:
    out, kind = Builder(), record.leader[23].lower()
    status = "d" if record.leader[5].lower() == "d" else "n"
    if kind in _OTHER_KINDS:
        raise Damaged(f"it is a MAB2 {_OTHER_KINDS[kind]} record, not one of a title or a person")
    out.control("001", _text(record, "001"))
    if kind == "p":
        _add_person_record(out, record)
        return out.record(AUTHORITY, status, " ")
    years = sorted(record.all("425"), key=lambda field: field.indicators[:1] != "a")
    out.control("008", fixed_field(_plain(years[0]) if years else "", _text(record, "037")))
    out.imprint(_text(record, "412"), _plain(years[0]) if years else "", _text(record, "410"))
    _add_title(out, record)
    _add_names(out, record)
    _add_works(out, record)
    _add_details(out, record)
    return out.record(_kind(record), status)


def _plain(field: Field) -> str:
    """Aleph puts into $a, or for a name $p, what the exchange format has as the field's own text."""
    return tidy(_MARKS.sub("", field.data or field.first("a") or field.first("p") or field.first("k")))


def _texts(record: MarcRecord, *tags: str) -> list[str]:
    return [text for field in record.all(*tags) if (text := _plain(field))]


def _text(record: MarcRecord, *tags: str) -> str:
    """That of the first of these tags that the record has."""
    return next((text for tag in tags for text in _texts(record, tag)), "")


def _kind(record: MarcRecord) -> str:
    """050 gives the carrier; 051 and 052 say whether what is printed on it is music."""
    carrier, monograph, serial = (
        (field.data or field.first("a") if (field := record.first(tag)) else "") for tag in ("050", "051", "052")
    )
    if carrier[5:6] in ("a", "b", "c"):
        return RECORDING if carrier[5] == "a" else VIDEO
    if "m" in monograph[1:4] or "mu" in (serial[1:3], serial[3:5], serial[5:7]) or record.first("541", "682"):
        return MANUSCRIPT if carrier[1:2] == "a" else SCORE
    return kind_named(_texts(record, "334")) or TEXT


def _add_title(out: Builder, record: MarcRecord) -> None:
    title = _text(record, "331", "310", "089")
    pairs = [("a", title), ("b", _text(record, "335")), ("p", _text(record, "360")), ("c", _text(record, "359"))]
    out.add("245", "00", pairs)


def _name_fields(record: MarcRecord) -> Iterator[tuple[Field, str]]:
    """Names stand at every fourth tag from 100 and from 200, and the authority number of each two tags on."""
    for field in record.fields:
        if field.tag.isdecimal() and "100" <= field.tag < "300" and int(field.tag) % 4 == 0:
            link = record.first(str(int(field.tag) + 2))
            national = link and link.indicators[:1] == "a" and f"(DE-588){_plain(link)}"
            yield field, field.first("9") or national or ""


def _add_names(out: Builder, record: MarcRecord) -> None:
    for field, uri in _name_fields(record):
        is_main = field.tag in ("100", "200") and field.indicators[:1] == " " and not out.has("100")
        stated = [*field.values("4"), *re.findall(r"\[([^\[\]]+)\]", _plain(field) + field.first("b"))]
        relators = [role for text in stated if (role := parse_role(text))]
        if not relators and (role := _ROLE_BY_INDICATOR.get(field.indicators[:1])):
            relators = [role]
        _add_name(out, "1" if is_main else "7", field, [*(("e", role) for role in relators), ("0", uri)])


def _add_name(out: Builder, block: str, field: Field, rest: Pairs, second: str = " ") -> None:
    """What RAK adds in angle brackets to tell namesakes apart is dates, or else a title or a place."""
    match = _NAME.match(_plain(field))
    name, aid = (match["name"].strip(), match["aid"] or "") if match else ("", "")
    if not name:
        return
    if field.tag.startswith("2"):
        out.add(f"{block}10", f"2{second}", [("a", f"{name} ({aid})" if aid else name), *rest])
    else:
        dated = [("d" if re.search(r"\d{3}", aid) else "c", aid), ("d", field.first("d"))]
        out.add(f"{block}00", f"{int(',' in name)}{second}", [("a", name), *dated, *rest])


def _add_works(out: Builder, record: MarcRecord) -> None:
    """Further works are in 502, or in added entries of six tags each from 800: a name first, the titles last."""
    if title := _uniform_title(_text(record, "304")):
        out.add("240" if out.has("100", "110") else "130", "10", title)
    main = next((field for field in record.all("100") if field.indicators[:1] == " "), None)
    entries = [(main, text) for text in _texts(record, "502")]
    entries += [(record.first(str(tag)), _text(record, str(tag + 4), str(tag + 5))) for tag in range(800, 830, 6)]
    for name, text in entries:
        if (title := _uniform_title(text)) and name:
            _add_name(out, "7", name, as_added_title(title), "2")
        elif title:
            out.add("730", "02", title)
    for text in _texts(record, "517"):
        if _CONTENTS_LABEL.match(text):
            out.add("505", "0 ", [("a", re.sub(r"\.? - ", " -- ", _CONTENTS_LABEL.sub("", text)))])
        else:
            out.add("500", "  ", [("a", text)])
    out.each("740", "02", "a", (text.partition(" / ")[0] for text in _texts(record, "361")))


def _uniform_title(text: str) -> Pairs:
    """`Sonaten, Vl Kl, op. 24 <Rondo> / Arr.`: a part stands in angle brackets."""
    endings: Pairs = []
    while ending := _ENDING.search(text[-20:]):
        endings.append(("o", "arr.") if ending[1] == "Arr" else ("k", "Selections"))
        text = text[: -len(ending[0])]
    whole, _, part = text.partition("<")
    first, *rest = map(str.strip, whole.split(", "))
    coded = [(code, _spelled_out(piece) if code == "m" else piece) for code, piece in coded_pieces(rest)]
    plain = not vocabulary.is_form(first) and all(code == "m" for code, _ in coded)
    title = [("a", whole.strip())] if plain else [("a", first), *coded]
    return [*title, ("p", part.rstrip("> ")), *sorted(endings)] if first else []


def _spelled_out(media: str) -> str:
    """`Vl 1 2 Va Vc` is two violins, a viola and a cello."""
    found = re.findall(r"([^\W\d]+)\.?((?: \d\b)*)", media)
    if not all(fold(name) in _MEDIA for name, _ in found):
        return media
    return ", ".join(_MEDIA[fold(name)] + (f" ({players[-1]})" if players else "") for name, players in found)


def _add_details(out: Builder, record: MarcRecord) -> None:
    for field in record.all(*_TEXTS):
        tag, indicators, code = _TEXTS[field.tag]
        out.add(tag, indicators, [(code, _plain(field))])
    for field in record.all("540", "541"):
        if number := re.search(r"[\dM][\dX-]{8,}", _plain(field)):
            out.add(*(("020", "  ") if field.tag == "540" else ("024", "2 ")), [("a", number[0])])
    for field in record.all("655"):
        out.add("856", "4 ", [pair for pair in field.subfields if pair[0] in "uqz3"])
    for field in record.all("680"):
        out.add("383", "  ", [("c", field.first("b")), ("d", field.first("a"))])
    for field in record.all("681"):
        for tag, code, value in (
            ("383", "b", field.first("a")),
            ("384", "a", field.first("b")),
            ("382", "a", field.first("c")),
        ):
            out.add(tag, "  ", [(code, value)])
    for field in record.all("682"):
        out.add("031", "  ", [(_INCIPIT[code], value) for code, value in field.subfields if code in _INCIPIT])
    out.add("773", "0 ", [("t", _text(record, "590")), ("w", _text(record, "010", "599"))])
    chains = (field for field in record.all(*map(str, range(902, 948, 5))) if field.indicators[:1] != "f")
    out.each("650", " 4", "a", [*map(_subject, chains), *_texts(record, "710", "740")])


def _subject(field: Field) -> str:
    numbered = re.match(r"\s*[\dX-]{6,}\s\s", field.data[: _IDENTIFIER_WIDTH + 2])
    return tidy(_MARKS.sub("", field.data[numbered.end() if numbered else 0 :])) or field.text("spkgt")


def _add_person_record(out: Builder, record: MarcRecord) -> None:
    for field in record.all("800", "830"):
        _add_name(out, "1" if field.tag == "800" else "4", field, [])

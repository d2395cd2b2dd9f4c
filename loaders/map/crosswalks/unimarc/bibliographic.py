"""UNIMARC bibliographic and authority records as MARC 21."""

import re
from collections import defaultdict
from collections.abc import Iterable

from ....music.text import fold, trim
from ...read.marc_record import Field, MarcRecord, data_field
from .marc_builder import AUTHORITY, Builder, Pairs, as_added_title, fixed_field


def _table(text: str) -> dict[str, str]:
    return {entry[:-3].strip(): entry[-3:] for entry in map(str.strip, text.split(";"))}


_RELATORS = _table("""
    005 act; 010 adp; 020 ann; 030 arr; 040 art; 060 asn; 065 auc; 070 aut; 075 wst; 080 win; 100 ant; 110 bnd;
    120 bdd; 130 bkd; 160 bsl; 170 cll; 190 cns; 195 cnd; 200 chr; 205 clb; 210 cmm; 212 cwt; 220 com; 230 cmp;
    233 ant; 236 cmp; 245 ccp; 250 cnd; 255 csl; 260 cph; 270 crr; 273 cur; 275 dnc; 280 dte; 290 dto; 300 drt;
    305 dis; 310 dst; 320 dnr; 330 dub; 340 edt; 350 egr; 360 etr; 370 flm; 390 fmo; 400 fnd; 420 hnr; 430 ilu;
    440 ill; 450 ins; 460 ive; 470 ivr; 475 isb; 480 lbt; 490 lse; 510 ltg; 520 lyr; 545 mus; 550 nrt; 557 orm;
    560 org; 570 oth; 580 ppm; 590 prf; 600 pht; 610 prt; 620 pop; 630 pro; 632 std; 633 prd; 650 pbl; 660 rcp;
    670 rce; 675 rev; 690 aus; 700 scr; 720 sgn; 721 sng; 723 spn; 727 ths; 730 trl; 750 tyg; 760 wde; 770 wam
""")
_COMPOSERS = ("230", "236")
_KINDS = {"b": "t", "l": "m", "m": "o"}  # leader/06, where the two differ
# Fields that differ only in their codes: the MARC 21 tag and indicators, and pairs of old and new subfield codes.
_RECODED = {
    "010": ("020", "  ", "aa bq"),
    "013": ("024", "2 ", "aa bq"),
    "016": ("024", "0 ", "aa"),
    "036": ("031", "  ", "aa bb cc dm ee fd gr mg nn oo pp qq tt uu 22"),
    "071": ("028", "", "aa bb cq"),
    "072": ("024", "1 ", "aa bq"),
    "073": ("024", "3 ", "aa bq"),
    "127": ("306", "  ", "aa"),
    "205": ("250", "  ", "aa"),
    "208": ("254", "  ", "aa"),
    "210": ("260", "  ", "aa cb dc"),
    "214": ("260", "  ", "aa cb dc"),
    "215": ("300", "  ", "aa cb dc ee"),
    "225": ("490", "0 ", "aa vv"),
    "300": ("500", "  ", "aa"),
    "322": ("508", "  ", "aa"),
    "323": ("511", "0 ", "aa"),
    "330": ("520", "  ", "aa"),
    "601": ("610", "24", "aa bb jv xx yz zy"),
    "605": ("630", "04", "aa ip jv xx yz zy"),
    "606": ("650", " 4", "aa jv xx yz zy"),
    "607": ("651", " 4", "aa jv xx yz zy"),
    "608": ("655", " 4", "aa jv xx yz zy"),
    "852": ("852", "  ", "aa bb jj"),
    "856": ("856", "", "uu qq zz 2y"),
    "899": ("852", "  ", "aa bb jj"),
    "995": ("852", "  ", "ba ec kj"),
    **dict.fromkeys(
        ("510", "512", "513", "514", "515", "516", "517", "518", "532", "540", "541"), ("246", "3 ", "aa eb")
    ),
}
_TITLE_CODES = {
    "a": "a",
    "t": "a",
    "h": "n",
    "i": "p",
    "k": "f",
    "l": "k",
    "m": "l",
    "q": "s",
    "r": "m",
    "s": "n",
    "u": "r",
}
_TITLE_MARKS = {"a": " ; ", "c": ". ", "d": " = ", "e": " : "}
_FORCES = re.compile(r"\b(?:pour|per|para|for|für)\s+(.+)")
_SORTING_MARKS = re.compile(r"^([^|]{0,20})\|")  # the BnF's, before the first word that files
_BODIES = ("710", "711", "712")
_NAMES = ("700", "701", "702", *_BODIES, "720", "721", "722")


def to_marc21(record: MarcRecord) -> MarcRecord:
    out, kind = Builder(), record.leader[6].lower()
    status = "d" if record.leader[5].lower() == "d" else "n"
    for tag in ("001", "005"):
        out.control(tag, record.control(tag))
    if kind in "xyz":
        _add_authority(out, record, established=kind == "x")
        return out.record(AUTHORITY, status, " ")
    out.control("008", fixed_field(_first(record, "100", "a")[9:13], _first(record, "101", "a")))
    pieces = _pieces(record)
    for field in record.all(*_RECODED):
        if not _piece_of(field) or field.tag == "036":
            tag, indicators, codes = _RECODED[field.tag]
            out.add(tag, indicators or field.indicators, _recoded(field, dict(codes.split())))
    _add_title(out, record.first("200") or Field("200"))
    _add_names(out, record, pieces)
    _add_works(out, record, pieces)
    _add_links(out, record)
    for field in record.all("600"):
        out.add("600", "14", [*_name(field), *_recoded(field, {"j": "v", "x": "x", "y": "z", "z": "y"})])
    for field in record.all("930"):  # French union catalogues: $5 is the library's code, a colon and the copy
        library, _, copy = field.first("5").partition(":")
        out.add("852", "  ", [("a", field.first("b") or library), ("j", field.first("a") or copy)])
    return out.record(_KINDS.get(kind, kind), status, record.leader[7].lower())


def _first(record: MarcRecord, tag: str, code: str) -> str:
    return (record.first(tag) or Field(tag)).first(code)


def _plain(title: str) -> str:
    return _SORTING_MARKS.sub(r"\1", title)


def _recoded(field: Field, codes: dict[str, str]) -> Pairs:
    return [(codes[code], _plain(value) if code in "at" else value) for code, value in field.subfields if code in codes]


def _piece_of(field: Field) -> str:
    """The BnF ties the fields that describe one piece of an item together with $9, as `a001000`."""
    link = field.first("9")
    return link if re.fullmatch(r"a\d{6}", link) else ""


def _pieces(record: MarcRecord) -> dict[str, list[Field]]:
    pieces = defaultdict(list)
    for field in record.fields:
        pieces[_piece_of(field)].append(field)
    return {link: fields for link, fields in pieces.items() if link}


def _add_title(out: Builder, field: Field) -> None:
    """UNIMARC leaves out the punctuation by which MARC 21 tells a second title from a subtitle."""
    pairs: Pairs = []
    for code, value in field.subfields:
        if code in _TITLE_MARKS and not pairs:
            pairs.append(("a", _plain(value)))
        elif code in _TITLE_MARKS and pairs[-1][0] == "b":
            pairs[-1] = ("b", pairs[-1][1] + _TITLE_MARKS[code] + _plain(value).removeprefix("= "))
        elif code in _TITLE_MARKS:
            pairs[-1] = (pairs[-1][0], pairs[-1][1] + _TITLE_MARKS[code].rstrip())
            pairs.append(("b", _plain(value).removeprefix("= ")))
        elif code in ("h", "i"):
            pairs.append(("n" if code == "h" else "p", _plain(value)))
    out.add("245", "00", [*pairs, ("c", " ; ".join(field.values("fg")))])


def _name(field: Field) -> Pairs:
    if field.tag[1] == "1":
        return _recoded(field, {"a": "a", "b": "b", "c": "g", "d": "n", "e": "c", "f": "d"})
    name = ", ".join(filter(None, [trim(_plain(field.first("a"))), trim(field.first("b"))]))
    return [("a", name), *_recoded(field, {"d": "b", "c": "c", "g": "q", "f": "d"})]


def _add_name(out: Builder, block: str, field: Field, rest: Pairs, second: str = " ") -> None:
    if field.tag[1] == "1":
        out.add(block + ("11" if field.indicators[:1] == "1" else "10"), "2" + second, [*_name(field), *rest])
    else:
        first = "3" if field.tag[1] == "2" else "1" if field.first("b") or field.indicators[1:] == "1" else "0"
        out.add(block + "00", first + second, [*_name(field), *rest])


def _about(field: Field) -> Pairs:
    relators = [("4", _RELATORS.get(code.strip(), code)) for code in field.values("4")]
    return [*relators, *(("0", f"(isni){value[4:]}") for value in field.values("o") if value.startswith("ISNI"))]


def _add_names(out: Builder, record: MarcRecord, pieces: dict[str, list[Field]]) -> None:
    """A piece's composer is named with the piece, where it has a uniform title."""
    titled = {_composer(fields) for fields in pieces.values() if any(field.tag == "500" for field in fields)}
    seen = set()
    for field in record.all(*_NAMES):
        said = (*_name(field), *_about(field))
        if field not in titled and said not in seen:
            seen.add(said)
            is_main = field.tag[2] == "0" and not out.has("100", "110", "111")
            _add_name(out, "1" if is_main else "7", field, _about(field))


def _composer(fields: Iterable[Field]) -> Field | None:
    names = [field for field in fields if field.tag in _NAMES]
    stated = (field for field in names if any(code in _COMPOSERS for code in field.values("4")))
    return next(stated, None) or next((field for field in names if field.tag[2] == "0" and not field.first("4")), None)


def _add_works(out: Builder, record: MarcRecord, pieces: dict[str, list[Field]]) -> None:
    """One uniform title is the item's own. Several are its contents."""
    composers = {link: _composer(fields) for link, fields in pieces.items()}
    of_the_item = _composer(field for field in record.fields if not _piece_of(field))
    headings = [(field, _title(field)) for field in record.all("500") or record.all("501")]
    for field, title in headings:
        if not title:
            continue
        if len(headings) == 1 and not _piece_of(field):
            out.add("240" if out.has("100", "110", "111") else "130", "10", title)
        elif composer := composers.get(_piece_of(field)) or of_the_item:
            _add_name(out, "7", composer, as_added_title(title), "2")
        else:
            out.add("730", "02", title)
    for field in record.all("327"):
        out.add("505", "0 ", [("a", " -- ".join(field.values("ab")))])
    parts = [field for field in record.all("463", "464") if not _is_host(field, record)]
    entries = [_contents_entry(field, composers.get(_piece_of(field))) for field in parts]
    for entry in filter(None, entries[:-1]):
        entry[-1] = (entry[-1][0], entry[-1][1] + " --")
    out.add("505", "00", [pair for entry in entries for pair in entry])


def _title(field: Field) -> Pairs:
    title: Pairs = []
    for code, value in field.subfields:
        if code == "w":
            title += _arrangement(value)
        elif code == "n":
            title.append(("n" if re.search(r"\d", value) else "g", value))
        elif code in _TITLE_CODES and value.strip():
            if code == "h" and title:  # in MARC 21 the full stop before a number says that it is a part's
                title[-1] = (title[-1][0], title[-1][1].rstrip(".") + ".")
            title.append((_TITLE_CODES[code], _plain(value)))
    return title if any(code == "a" for code, _ in title) else []


def _arrangement(text: str) -> Pairs:
    """$w should say only that the work is arranged, but holds more: `Extrait ; arr. pour clavecin et violon`."""
    pairs: Pairs = []
    for piece in text.split(";"):
        word = next(iter(fold(piece).split()), "")
        if re.match(r"extra|excerpt|choix|estratt|selec|scelta", word):
            pairs.insert(0, ("k", "Selections"))
        elif re.match(r"r[ei]du", word) and re.search(r"chant|canto|voi[xc]", piece):
            pairs.append(("s", "Vocal score"))
        elif re.match(r"arr|r[ei]du|transcr|trascr|adapt|bearb", word):
            forces = _FORCES.search(piece)
            pairs += [("o", "arr."), ("m", re.sub(r" (?:et|e|y|and|und) ", ", ", forces[1]) if forces else "")]
    return pairs


def _cited(field: Field) -> tuple[str, str, str]:
    """The title, creator and record number of a linked item, whether in subfields or in embedded fields ($1)."""
    inner = MarcRecord("", _embedded(field))
    person = inner.first(*_NAMES)
    title = field.first("t") if not inner.fields else _first(inner, "200", "a") or _first(inner, "500", "a")
    creator = _name(person)[0][1] if person and _name(person) else "" if inner.fields else field.first("a")
    return _plain(title), creator, inner.control("001") or field.first("0")


def _embedded(field: Field) -> list[Field]:
    groups: list[tuple[str, Pairs]] = []
    for code, value in field.subfields:
        if code == "1":
            groups.append((value, []))
        elif groups:
            groups[-1][1].append((code, value))
    return [
        Field(start[:3], data=start[3:]) if start < "010" else data_field(start[:3], start[3:5], pairs)
        for start, pairs in groups
    ]


def _is_host(field: Field, record: MarcRecord) -> bool:
    """463 links to the level of the piece: upwards from an analytic, and downwards from anything else."""
    return field.tag in ("461", "462") or (field.tag == "463" and record.leader[7].lower() == "a")


def _contents_entry(field: Field, composer: Field | None) -> Pairs:
    title, creator, _ = _cited(field)
    if composer:
        creator = f"{composer.first('b')} {composer.first('a')}".strip()
    elif "," in creator:
        creator = " ".join(map(str.strip, reversed(creator.split(",")[:2])))
    creator = creator or field.first("f")
    return [] if not title.strip() else [("t", f"{title} /"), ("r", creator)] if creator else [("t", title)]


def _add_links(out: Builder, record: MarcRecord) -> None:
    for field in record.all("461", "462", "463"):
        if _is_host(field, record):
            title, _, number = _cited(field)
            out.add("773", "0 ", [("t", title), ("g", field.first("v")), ("w", number)])
    tags = {"423": "777", "451": "775", "452": "776", "453": "767", "454": "765", "488": "787"}
    for field in record.all(*tags):
        title, creator, number = _cited(field)
        out.add(tags[field.tag], "0 ", [("a", creator), ("t", title), ("w", number)])


def _add_authority(out: Builder, record: MarcRecord, established: bool) -> None:
    out.control("008", f"{'':9}{'a' if established else 'b'}")
    for field in record.all("010"):
        out.add("024", "7 ", [("a", field.first("a")), ("2", "isni")])
    for field in record.fields:
        block = {"2": "1", "4": "4"}.get(field.tag[0])
        if block and field.tag[1:] in ("00", "10", "20"):
            _add_name(out, block, field, _recoded(field, {"j": "v", "x": "x", "y": "z", "z": "y"}))
        elif block and field.tag[1:] == "30":
            out.add(f"{block}30", " 0", _title(field))
        elif block and field.tag[1:] == "40":
            _add_name_and_title(out, block, field)
        elif block:
            out.add(f"{block}50", "  ", [("a", field.first("a"))])


def _add_name_and_title(out: Builder, block: str, field: Field) -> None:
    inner = MarcRecord("", _embedded(field))
    name, title = inner.first("200", "210", "220"), _title(inner.first("230", "235") or Field("230"))
    if not inner.fields:
        dated = re.fullmatch(r"(.*?),? \(?(\d[^()]*)\)?", field.first("a"))
        name = data_field("200", " 1", [("a", dated[1]), ("f", dated[2])] if dated else [("a", field.first("a"))])
        title = _title(field._replace(subfields=tuple(pair for pair in field.subfields if pair[0] != "a")))
    if name and title:
        _add_name(out, block, name, as_added_title(title))

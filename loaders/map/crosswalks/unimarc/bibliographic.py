"""A UNIMARC bibliographic record as MARC 21."""

from ....read.marc_record import Field, MarcRecord
from ..marc_builder import Builder, Pairs, fixed_field
from . import coded, works
from .fields import SUBDIVISIONS, embedded, first_value, piece_of, plain, recoded
from .names import NAME_TAGS, about, add_name, composers_in, name_subfields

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
_TITLE_MARKS = {"a": " ; ", "c": ". ", "d": " = ", "e": " : "}
_HOSTS = ("461", "462", "463")
_LINKS = {"451": "775", "452": "776", "453": "767", "454": "765", "488": "787"}
TAGS_READ = frozenset({
    "001", "005", "100", "101", "200", "327", "600", "930",
    *_RECODED, *_HOSTS, *_LINKS, *NAME_TAGS, *coded.TAGS, *works.HEADINGS, *works.PIECES,
})  # fmt: skip


def add_item(out: Builder, record: MarcRecord) -> None:
    out.control("008", fixed_field(first_value(record, "100", "a")[9:13], first_value(record, "101", "a")))
    for field in record.all(*_RECODED):
        if not piece_of(field) or field.tag == "036":
            tag, indicators, codes = _RECODED[field.tag]
            out.add(tag, indicators or field.indicators, recoded(field, dict(codes.split())))
    _add_title(out, record.first("200") or Field("200"))
    _add_names(out, record)
    works.add_works(out, record)
    coded.add_coded(out, record)
    _add_links(out, record)
    for field in record.all("600"):
        out.add("600", "14", [*name_subfields(field), *recoded(field, SUBDIVISIONS)])
    for field in record.all("930"):  # French union catalogues: $5 is the library's code, a colon and the copy
        library, _, copy = field.first("5").partition(":")
        out.add("852", "  ", [("a", field.first("b") or library), ("j", field.first("a") or copy)])


def _add_title(out: Builder, field: Field) -> None:
    """UNIMARC leaves out the punctuation by which MARC 21 tells a second title from a subtitle."""
    pairs: Pairs = []
    statement = ""
    for code, value in field.subfields:
        if code in ("f", "g"):
            statement += (" " if statement.endswith(" /") else " ; " * bool(statement)) + value
        elif statement and code == "c":  # another author's title: it and all after it go into MARC 21's $c
            statement = f"{statement.rstrip('.')}. {plain(value)} /"
        elif statement.endswith(" /") and code in "adehi":
            statement = f"{statement[:-2]}{_TITLE_MARKS.get(code, '. ')}{plain(value)} /"
        elif code in _TITLE_MARKS and not pairs:
            pairs.append(("a", plain(value)))
        elif code in _TITLE_MARKS and pairs[-1][0] == "b":
            pairs[-1] = ("b", pairs[-1][1] + _TITLE_MARKS[code] + plain(value).removeprefix("= "))
        elif code in _TITLE_MARKS:
            pairs[-1] = (pairs[-1][0], pairs[-1][1] + _TITLE_MARKS[code].rstrip())
            pairs.append(("b", plain(value).removeprefix("= ")))
        elif code in ("h", "i"):
            pairs.append(("n" if code == "h" else "p", plain(value)))
    out.add("245", "00", [*pairs, ("c", statement.removesuffix(" /"))])


def _add_names(out: Builder, record: MarcRecord) -> None:
    """A piece's composer is named with the piece, where it has a uniform title."""
    pieces = works.pieces_of(record).values()
    titled = {
        one for fields in pieces if any(field.tag == "500" for field in fields) for one in composers_in(fields)[:1]
    }
    seen = set()
    for field in record.all(*NAME_TAGS):
        said = (*name_subfields(field), *about(field))
        if field not in titled and said not in seen:
            seen.add(said)
            is_main = field.tag[2] == "0" and not out.has("100", "110", "111")
            add_name(out, "1" if is_main else "7", field, about(field))


def _add_links(out: Builder, record: MarcRecord) -> None:
    for field in record.all(*_HOSTS, *_LINKS):
        title, creator = works.transcribed(field)
        number = embedded(field).control("001") or field.first("0")
        if field.tag in _LINKS:
            out.add(_LINKS[field.tag], "0 ", [("a", creator), ("t", title), ("w", number)])
        elif works.is_host(field, record):
            out.add("773", "0 ", [("t", title), ("g", field.first("v")), ("w", number)])

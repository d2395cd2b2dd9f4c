"""How an item is identified and found: its numbers, its copies, and the items that it lies in or holds."""

import re

from ....music.text import tidy, trim, unique
from ....schema.details import Copy, Identifier
from ...read.marc_record import Field, MarcRecord
from ..description import RecordLink

OCLC = "(ocolc)"  # as `system_number` writes it

# By first indicator.
_STANDARD_NUMBERS = {"0": "ISRC", "1": "UPC", "2": "ISMN", "3": "EAN", "4": "SICI"}
_PUBLISHERS_NUMBERS = {
    "0": "issue number",
    "1": "matrix number",
    "2": "plate number",
    "3": "music publisher number",
    "4": "video recording number",
    "6": "distributor number",
}
_QUALIFIED = re.compile(r"(\S[^(]*?)\s*\((.*)\)")
_CITED = re.compile(r"\(([^()]+)\)(.+)")
_OCLC_NUMBER = re.compile(r"(?:ocm|ocn|on)\d{8}")
_SIERRA_NUMBER = re.compile(r"\.(b\d{6,8}[\dxa])")
# Local tags. Each has the subfields that show it to be this system's, then those of library, place and shelfmark.
_ITEM_FIELDS = {
    "952": (("ap", "ao", "bo", "bp", "ay"), "a", "c", "o"),  # Koha
    "999": (("aiw",), "m", "l", "a"),  # Symphony
    "AVA": (("ab",), "q", "c", "d"),  # Alma
    "910": (("ab",), "a", "", "b"),  # the Czech union catalogue
}
_CZECH_SIGLUM = re.compile(r"[A-Z]{3}\d{3}")
_RISM_SIGLUM = re.compile(r"[A-Z]{1,3}-[A-ZÀ-Ž][^\W\d_]*")


def read_identifiers(record: MarcRecord) -> tuple[Identifier, ...]:
    """Cancelled and invalid numbers ($z) are left in the record."""
    return unique(filter(None, map(_identifier, record.all("020", "022", "024", "028"))))


def read_copies(record: MarcRecord) -> tuple[Copy, ...]:
    """From 852 or, without one, from the item fields of a library system."""
    copies = map(_copy, record.all("852")) if "852" in record.tags else map(_local_copy, record.all(*_ITEM_FIELDS))
    return unique(copy for copy in copies if copy != Copy())


def local_number(record: MarcRecord) -> str | None:
    """Where the export has no 001: Koha's record number (999 $c) or Sierra's (907 $a)."""
    koha = (field.first("c").strip() for field in record.all("999") if not field.values("aiw"))
    sierra = (_SIERRA_NUMBER.fullmatch(field.first("a").strip()) for field in record.all("907"))
    return next(filter(str.isdecimal, koha), None) or next((found[1] for found in sierra if found), None)


def system_numbers(record: MarcRecord) -> tuple[str, ...]:
    """What other records may cite it by, besides its key: its numbers in 035, 010 and 016, and its own with 003."""
    own = tidy(record.control("001"))
    agency = "OCoLC" if _OCLC_NUMBER.match(own) else tidy(record.control("003"))
    cited = [field.first("a") for field in record.all("035")]
    cited += [f"(DLC){field.first('a')}" for field in record.all("010")]
    cited += [f"({field.first('2')}){field.first('a')}" for field in record.all("016")]
    return unique(filter(None, map(system_number, [*cited, f"({agency}){own}"])))


def system_number(text: str) -> str | None:
    """One spelling for `(OCoLC)4242` and `(OCoLC)ocm00004242`. None for a number that names no catalogue."""
    text = "".join(text.split()).lower()
    if not (cited := _CITED.fullmatch(OCLC + text if _OCLC_NUMBER.match(text) else text)):
        return None
    agency, number = cited[1], cited[2].removesuffix(".")
    return f"({agency}){number.lstrip('ocmnl').lstrip('0') if agency == 'ocolc' else number}"


def is_siglum(text: str) -> bool:
    """Whether it has the shape of RISM's code for a library: `D-Mbs`."""
    return _RISM_SIGLUM.fullmatch(text.strip()) is not None


def read_links(record: MarcRecord, *tags: str) -> tuple[RecordLink, ...]:
    """The records that these linking fields cite. Older RISM exports have the bare number in $a."""
    links = []
    for field in record.all(*tags):
        numbers = field.values("w") or [value for value in field.values("a") if value.strip().isdecimal()]
        links += [record_link(tidy(number), record) for number in numbers if tidy(number)]
    return unique(links)


def host_title(record: MarcRecord) -> str | None:
    for field in record.all("773"):
        title = trim((field.first("t") or field.first("s") or field.first("a")).strip(" -"))
        if title and not title.isdecimal():
            return title
    return None


def _identifier(field: Field) -> Identifier | None:
    value, qualifier = trim(field.first("a")), " ; ".join(trim(one).strip("()") for one in field.values("q"))
    if field.tag != "028" and (match := _QUALIFIED.fullmatch(value)):  # before $q existed: `0486234119 (pbk.)`
        value, qualifier = match[1], qualifier or match[2]
    issuer = trim(field.first("b")) if field.tag == "028" else ""
    return Identifier(_scheme(field, value), value, issuer or None, qualifier or None) if value else None


def _scheme(field: Field, value: str) -> str:
    kind = field.indicators[:1]
    if field.tag == "028":
        return _PUBLISHERS_NUMBERS.get(kind, "publisher number")
    if field.tag != "024":
        return "ISBN" if field.tag == "020" else "ISSN"
    if kind == "3" and value.replace("-", "").startswith("9790"):  # the EANs that are ISMNs
        return "ISMN"
    return _STANDARD_NUMBERS.get(kind) or trim(field.first("2")).upper() or "standard number"


def _copy(field: Field) -> Copy:
    """RISM has the shelfmark in $c and the library's name in $e, where MARC has a shelving place and an address."""
    holder, shelfmark = trim(field.first("a")), tidy(field.text("khijlm"))
    if not shelfmark and is_siglum(holder):
        name, place = tidy(field.first("e")), tidy(field.first("b"))
        return Copy(name or holder, place or None, tidy(field.first("c")) or None, holder)
    location = ", ".join(filter(None, map(trim, field.values("bc"))))
    return Copy(holder or None, location or None, shelfmark or None)


def _local_copy(field: Field) -> Copy:
    shapes, *codes = _ITEM_FIELDS[field.tag]
    fits = any(all(map(field.first, shape)) for shape in shapes)
    if not fits or (field.tag == "910" and not _CZECH_SIGLUM.fullmatch(field.first("a").strip())):
        return Copy()
    holder, place, shelfmark = (tidy(field.first(code)) or None if code else None for code in codes)
    return Copy(holder or tidy(field.first("b")) or None, place, shelfmark)


def record_link(number: str, record: MarcRecord) -> RecordLink:
    """`(DLC)123` names its catalogue, which may be the record's own under whatever name it is loaded."""
    cited = _CITED.fullmatch(number)
    if not cited:
        return RecordLink(number, system_number=system_number(number))
    source = None if cited[1] == tidy(record.control("003")) else cited[1]
    return RecordLink(cited[2].strip(), source, system_number(number))

"""How an item is identified and found: its numbers, its copies, and the items that it lies in or holds."""

import re

from ....music.text import tidy, trim, unique
from ....schema.details import Copy, Identifier
from ...read.marc_record import Field, MarcRecord
from ..description import RecordLink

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
_RISM_SIGLUM = re.compile(r"[A-Z]{1,3}-[A-ZÀ-Ž][^\W\d_]*")


def read_identifiers(record: MarcRecord) -> tuple[Identifier, ...]:
    """Cancelled and invalid numbers ($z) are left in the record."""
    return unique(filter(None, map(_identifier, record.all("020", "022", "024", "028"))))


def read_copies(record: MarcRecord) -> tuple[Copy, ...]:
    return unique(copy for field in record.all("852") if (copy := _copy(field)) != Copy())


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
    if not shelfmark and _RISM_SIGLUM.fullmatch(holder):
        name, place = tidy(field.first("e")), tidy(field.first("b"))
        return Copy(name or holder, place or None, tidy(field.first("c")) or None, holder)
    location = ", ".join(filter(None, map(trim, field.values("bc"))))
    return Copy(holder or None, location or None, shelfmark or None)


def record_link(number: str, record: MarcRecord) -> RecordLink:
    """`(DLC)123` names its catalogue, which may be the record's own under whatever name it is loaded."""
    cited = _CITED.fullmatch(number)
    if not cited:
        return RecordLink(number)
    return RecordLink(cited[2].strip(), None if cited[1] == tidy(record.control("003")) else cited[1])

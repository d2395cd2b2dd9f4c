"""Authority URIs, from the identifiers that records carry."""

import re
from urllib.parse import quote, urlsplit

from ....music.text import tidy, unique
from ...read.marc_record import Field, MarcRecord

RISM = "DE-633"

_LC, _FAST = "http://id.loc.gov/authorities/names/", "http://id.worldcat.org/fast/"
_CZECH = "https://aleph.nkp.cz/F/?func=find-c&local_base=aut&ccl_term=ica="
_ANY = r"([A-Za-z0-9-]+)"
# The source codes in $2 or in brackets before a number, the shape of the number, and the stem of its URI.
_SOURCES = (
    (("viaf",), _ANY, "http://viaf.org/viaf/"),
    (("isni",), _ANY, "https://isni.org/isni/"),
    (("wikidata",), _ANY, "http://www.wikidata.org/entity/"),
    (("orcid",), _ANY, "https://orcid.org/"),
    (("gnd", "de-588"), _ANY, "https://d-nb.info/gnd/"),
    (("idref",), r"(\d{8}[\dX])", "https://www.idref.fr/"),
    (("fi-asteri-n", "fin11", "finaf"), r"(\d{9})", "http://urn.fi/URN:NBN:fi:au:finaf:"),
    ((RISM.lower(), "rism"), r"(?:pe|people/)(\d+)", "https://rism.online/people/"),
    ((RISM.lower(), "rism"), r"(?:ks|institutions/)(\d+)", "https://rism.online/institutions/"),
    (("fast",), r"0*(\d+)", _FAST),
    # These two show by their shape whose they are, so they need no source.
    (("fast", "ocolc", ""), r"fst0*(\d+)", _FAST),
    (("dlc", "naf", "lcnaf", ""), r"(n[bors]?\d{8,10})", _LC),
    (("cz prnk", "czenas"), r"([a-z]{2,6}\d{5,14})", _CZECH),
)
_SHAPES = [(codes, re.compile(shape), stem) for codes, shape, stem in _SOURCES]
_PREFIXED = re.compile(r"\(([\w -]+)\)\s*(.+)")
_PLAIN_ADDRESS = re.compile(r"https?://[\w.-]+(?:/[\w./~:=+,-]*(?:\?[\w./~:=&+,-]+)?)?", re.ASCII)  # needs no escaping
_STRAY_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")
_AUTHORITY = re.compile(r"(?:[\w.~%!$&'()*+,;=:-]*@)?(?:[\w.-]+|\[[0-9A-Fa-f:]+\])(?::\d*)?")


def web_address(text: str) -> str | None:
    """The text as a valid IRI, if it is an http, https or ftp address. No other scheme is safe to link to."""
    if _PLAIN_ADDRESS.fullmatch(text):
        return text
    try:
        scheme, authority, path, query, fragment = urlsplit(text.strip())
    except ValueError:
        return None
    if scheme not in ("http", "https", "ftp") or not _AUTHORITY.fullmatch(authority):
        return None
    rest = _escaped(path) + ("?" + _escaped(query) if query else "") + ("#" + _escaped(fragment) if fragment else "")
    return f"{scheme}://{authority}{rest}"


def name_uris(field: Field) -> tuple[str, ...]:
    """In a name-title heading, those between the name and $t."""
    codes = [code for code, _ in field.subfields]
    if "t" not in codes or not field.first("t").strip():
        return field_uris(field)
    # Some systems put the identifier first, whatever it names, so there it names neither.
    start = codes.index("a") if "a" in codes else 0
    return field_uris(field, slice(start, codes.index("t")))


def title_uris(field: Field) -> tuple[str, ...]:
    """In a name-title heading, those after $t."""
    codes = [code for code, _ in field.subfields]
    is_name_title = field.tag[1:] in ("00", "10", "11") and "t" in codes
    return field_uris(field, slice(codes.index("t") if is_name_title else 0, None))


def field_uris(field: Field, part: slice = slice(None)) -> tuple[str, ...]:
    """From $0 and $1, and from $7, where Czech libraries put their national authority number.

    A bare number means nothing outside its own catalogue, unless $2 or its shape shows whose it is.
    """
    uris = []
    for code, value in field.subfields[part]:
        if code in ("0", "1"):
            uris.append(cited_uri(value) or _uri(field.first("2"), value))
        elif code == "7" and "://" not in value:  # in MARC 21 proper it is data provenance
            uris.append(_uri("", value) or _uri("czenas", value))
    return unique(filter(None, uris))


def record_uris(record: MarcRecord) -> tuple[str, ...]:
    """Of what an authority record describes, from 001, 010, 024 and 035."""
    uris = [_uri("dlc", field.first("a")) for field in record.all("010")]
    for field in record.all("024"):
        uris += [_uri(field.first("2"), field.first("a")), *field_uris(field)]
    uris += [cited_uri(field.first("a")) for field in record.all("035") if field.first("a").startswith("(")]
    if (agency := tidy(record.control("003"))) and agency != "DLC":  # LC's own number is in 010
        uris.append(_uri(agency, record.control("001")))
    return unique(filter(None, uris))


def cited_uri(value: str) -> str | None:
    prefixed = _PREFIXED.fullmatch(value.strip())
    return _uri(prefixed[1], prefixed[2]) if prefixed else _uri("", value)


def _uri(source: str, identifier: str) -> str | None:
    if "://" in identifier:
        return web_address(identifier.strip().removesuffix("."))
    source, identifier = source.strip(" .").lower(), "".join(identifier.split()).removesuffix(".")
    fits = ((stem, shape.fullmatch(identifier)) for codes, shape, stem in _SHAPES if source in codes)
    return next((stem + number[1] for stem, number in fits if number), None)


def _escaped(text: str) -> str:
    return quote(_STRAY_PERCENT.sub("%25", text), safe="%/:?@!$&'()*+,;=")

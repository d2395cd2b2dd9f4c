"""Authority URIs, from the identifiers that records carry."""

import re
from urllib.parse import quote, urlsplit

from ....music.text import unique
from ...read.marc_record import Field, MarcRecord

# By the source code in 024 $2, or the prefix in brackets in $0.
_URI_STEMS = {
    "viaf": "http://viaf.org/viaf/",
    "isni": "https://isni.org/isni/",
    "wikidata": "http://www.wikidata.org/entity/",
    "orcid": "https://orcid.org/",
    "gnd": "https://d-nb.info/gnd/",
    "de-588": "https://d-nb.info/gnd/",
    "dlc": "http://id.loc.gov/authorities/names/",
}
_PREFIXED = re.compile(r"\(([\w-]+)\)\s*(.+)")
_NAME_AUTHORITY_LCCN = re.compile(r"n[bors]?\d{8,10}")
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


def field_uris(field: Field) -> tuple[str, ...]:
    """From $0 and $1. A bare local number means nothing outside its own catalogue."""
    uris = []
    for value in field.values("01"):
        prefixed = _PREFIXED.fullmatch(value.strip())
        uris.append(_uri(prefixed[1], prefixed[2]) if prefixed else _uri("", value))
    return unique(filter(None, uris))


def record_uris(record: MarcRecord) -> tuple[str, ...]:
    """Of what an authority record describes, from 010 and 024."""
    uris = [_uri("dlc", field.first("a")) for field in record.all("010")]
    for field in record.all("024"):
        uris += [_uri(field.first("2"), field.first("a")), *field_uris(field)]
    return unique(filter(None, uris))


def _uri(source: str, identifier: str) -> str | None:
    if "://" in identifier:
        return web_address(identifier.strip().removesuffix("."))
    source, identifier = source.strip().lower(), "".join(identifier.split())
    if source not in _URI_STEMS or not re.fullmatch(r"[A-Za-z0-9-]+", identifier):
        return None
    return (
        None if source == "dlc" and not _NAME_AUTHORITY_LCCN.fullmatch(identifier) else _URI_STEMS[source] + identifier
    )


def _escaped(text: str) -> str:
    return quote(_STRAY_PERCENT.sub("%25", text), safe="%/:?@!$&'()*+,;=")

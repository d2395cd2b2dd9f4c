"""Outside identifiers, reduced to what stays the same however they are written."""

import re
from urllib.parse import unquote

_LONGEST = 300
_ADDRESS = re.compile(r"[a-z]+://(?:www\.)?([^/?#]+)([^#]*)")
_PAGE_ENDING = re.compile(r"(?:\.html|\.json|\.rdf|/about)?/*$")
_SCHEME = re.compile(r"^(?:urn:)?(?:iswc|isrc|ismn|isbn|issn|isni|upc|ean|viaf|gnd|lccn|mbid|wd|wikidata)[\s:]+")
_SEPARATORS = re.compile(r"[\W_]+")


def identifier_key(text: str) -> str:
    """What a question is looked up by. Empty for a text that can name nothing."""
    text = text.strip().lower()
    return _address_keys(address)[0] if (address := _ADDRESS.match(text)) else _bare(_SCHEME.sub("", text))


def identifier_keys(text: str) -> list[str]:
    """What a node is filed under: an address also answers to the number that ends it."""
    address = _ADDRESS.match(text.strip().lower())
    return list(filter(None, _address_keys(address) if address else [identifier_key(text)]))


def _address_keys(address: re.Match[str]) -> tuple[str, str]:
    """A code is the same thing under any path (`/wiki/Q254`, `/entity/Q254`). Plain figures are not."""
    host, path = address[1], _PAGE_ENDING.sub("", unquote(address[2][: 10 * _LONGEST]))
    number = _bare(re.split("[/=:]", path)[-1])
    is_code = any(map(str.isdigit, number)) and not number.isdigit()
    return (f"{host}/{number}" if is_code else host + path)[:_LONGEST], number


def _bare(text: str) -> str:
    return _SEPARATORS.sub("", text)[:_LONGEST]

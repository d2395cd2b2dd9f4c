"""Tidying catalogue text for display, and folding it for comparison."""

import html
import re
import unicodedata
from collections.abc import Hashable, Iterable
from functools import lru_cache
from typing import TypeVar

from anyascii import anyascii

UNTITLED = "[Untitled]"

_T = TypeVar("_T", bound=Hashable)

_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\ufeff\ufffe\uffff]")
_STEERING = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_WORD = re.compile(r"[^\s!-/:-@\[-`{-~]+")
_ABBREVIATION = re.compile(
    r"(?:(?<![\w'’♭♯|])[^\W\d_]|\b(?i:jr|sr|dr|mr|mrs|st|co|inc|ltd|bros|etc|posth|arr|acc|unacc|instr|cie|ca)|\.)\.$"
)
_ANONYMOUS = re.compile(
    r"(anon|anon[iy]m(ous|us|e|es|o|i|a|ni|owy|t)?|anoniem|unknown|unidentified|unbekannt|inconnu|ignoto|desconocido"
    r"|traditional|trad|various|n n|аноним)( (composers?|authors?|artists?|performers?|\d+.*))?"
)
_NON_SORTING = re.compile(r"(?:<<|¬)([^<>¬]{1,20})(?:>>|¬)")  # `<<Die>> Forelle`, in German catalogues
_LINE_BREAK = re.compile(r"<br ?/?>|</(?:p|div|li)>", re.IGNORECASE)
_MARKUP = re.compile(
    r"</?(?:a|b|big|cite|div|em|font|h[1-6]|i|li|ol|p|small|span|strong|su[bp]|u|ul)(?:\s+[\w-]+=[^<>]{0,500})?>"
    r"|\x1b\[[0-9;?]{0,40}[A-Za-z]"
)
_ENTITY = re.compile(r"&(?:[A-Za-z]{2,8}|#\d{2,5}|#x[0-9A-Fa-f]{2,4});")
_SIGNS = {"♯": " sharp ", "#": " sharp ", "♭": " flat ", "♮": " natural ", "&": " and "}
_APOSTROPHES = "'’‘`´ʹʺʻʼ"


def tidy(text: str) -> str:
    """Single spaces and no control characters."""
    return " ".join((text if text.isprintable() else _CONTROLS.sub("", text)).split())


def escaped(text: str) -> str:
    """With control and direction characters written as JSON writes them. Tabs and line feeds stay."""
    return text if text.isprintable() else _STEERING.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def without_markup(text: str) -> str:
    """For text that was pasted from a web page or a terminal. Other words in angle brackets stay."""
    if "<" in text or "\x1b" in text or "&" in text:
        text = _ENTITY.sub(lambda match: html.unescape(match[0]), _MARKUP.sub("", _LINE_BREAK.sub("\n", text))).strip()
    return text


@lru_cache(maxsize=20_000)
def trim(text: str) -> str:
    """Without the punctuation that cataloguers put between subfields. An initial keeps its full stop."""
    text = tidy(_NON_SORTING.sub(r"\1", text) if "<<" in text or "¬" in text else text).strip(" ,;:/=")
    if text.endswith(".") and not _ABBREVIATION.search(text[-8:]):
        return text[:-1].rstrip(" ,;:/=")
    return text


@lru_cache(maxsize=50_000)
def words(text: str) -> tuple[str, ...]:
    """The words of a text without case, accents or punctuation. Sharps and flats are words."""
    if text.isascii() and "#" not in text and "&" not in text:  # most are, and bytes are translated far faster
        return tuple(text.encode().translate(_FOLDED_ASCII, b"'`").decode().split())
    text = unicodedata.normalize("NFKD", text.replace("´", "'"))
    return tuple(_WORD.findall(text.casefold().translate(_FOLDED)))


@lru_cache(maxsize=20_000)
def fold(text: str) -> str:
    return " ".join(words(text))


class _Folded(dict[int, str]):
    """A table for `str.translate` that fills as characters are met."""

    def __missing__(self, point: int) -> str:
        self[point] = _fold_character(chr(point))
        return self[point]


_FOLDED = _Folded()
_FOLDED_ASCII = bytes(byte if bytes([byte]).isalnum() else ord(" ") for byte in range(256)).lower()


def _fold_character(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    if character in _APOSTROPHES:
        return ""
    if character.isascii():
        return character if character.isalnum() else " "
    category, name = unicodedata.category(character), unicodedata.name(character, "")
    if category == "Cf" or (category[0] == "M" and name.startswith("COMBINING") and "KATAKANA" not in name):
        return ""
    if category[0] not in "LMN":
        return " "
    # Only Latin letters (ł, ø, æ) are respelled: romanising other scripts makes different words equal.
    return anyascii(character).lower() if name.startswith("LATIN") else character


def unique(items: Iterable[_T]) -> tuple[_T, ...]:
    return tuple(dict.fromkeys(items))


def distinct_texts(texts: Iterable[str], besides: str = "") -> tuple[str, ...]:
    """The first spelling of each text, leaving out those that only respell `besides`."""
    spellings: dict[tuple[str, ...], str] = {}
    for text in texts:
        spellings.setdefault(words(text), text)
    if not spellings:
        return ()
    left_out = ((), words(besides))
    return tuple([text for folded, text in spellings.items() if folded not in left_out])


def is_anonymous(name: str) -> bool:
    """“Anonymous”, in any spelling, is not a contributor."""
    return _ANONYMOUS.fullmatch(fold(name)) is not None

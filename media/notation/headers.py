"""What the header of an encoded score says of its piece."""

import html
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from ...music.text import tidy, unique
from ..examined import Tags


def of_musicxml(root: Any) -> Tags:
    def credited(kind: str) -> list[str]:
        return root.xpath("credit[credit-type=$kind]/credit-words/text()", kind=kind)

    def people(*kinds: str) -> tuple[str, ...]:
        named = (name for kind in kinds for name in root.xpath("identification/creator[@type=$k]/text()", k=kind))
        return _all(named) or _all(credited(kinds[0]))

    work, movement = _first(root.xpath("work/work-title/text()")), _first(root.xpath("movement-title/text()"))
    return Tags(
        title=movement or work or _first(credited("title")),
        whole=work if movement and movement != work else None,
        number=_first(root.xpath("movement-number/text()")),
        opus=_first(root.xpath("work/work-number/text()")),
        composers=people("composer"),
        lyricists=people("lyricist", "poet"),
        arrangers=people("arranger"),
    )


def of_mei(root: Any) -> Tags:
    def within(*places: str) -> list[Any]:
        return [found for place in places for found in root.iterfind(f"{{*}}meiHead/{place}")]

    statements = within("{*}fileDesc/{*}titleStmt", "{*}workList/{*}work", "{*}workDesc/{*}work/{*}titleStmt")

    def people(role: str) -> tuple[str, ...]:
        for statement in statements:
            named = statement.findall(f".//{{*}}persName[@role='{role}']") or statement.findall(f"{{*}}{role}")
            if names := _all("".join(one.itertext()) for one in named):
                return names
        return ()

    return Tags(
        title=_first(title.text for statement in statements for title in statement.iterfind("{*}title")),
        composers=people("composer") or people("creator"),
        lyricists=people("lyricist"),
        arrangers=people("arranger"),
    )


def of_humdrum(text: str) -> Tags:
    def values(code: str) -> tuple[str, ...]:
        return _all(map(html.unescape, re.findall(rf"^!!!{code}\d*(?:@@?\w+)?:(.*)", text, re.MULTILINE)))

    def first(*codes: str) -> str | None:
        return _first(value for code in codes for value in values(code))

    opus, serial = first("OPS"), first("ONM")
    numbers = [
        f"op. {opus}" if opus and opus[0].isdigit() else opus,
        f"no. {serial}" if serial and serial.isdigit() else serial,
    ]
    title, whole, movement = first("OTL"), first("OPR"), first("OMV")
    if movement and not whole:  # the title is then that of the whole work
        title, whole = first("OMD") or f"Movement {movement}", title
    year = re.search(r"\d{4}", first("PDT") or "")
    return Tags(
        title=title,
        whole=whole,
        number=movement,
        opus=", ".join(filter(None, [*numbers, first("SCT")])) or None,
        composers=values("COM"),
        lyricists=values("LYR") + values("LIB"),
        arrangers=values("LAR"),
        album=first("PTL"),
        publisher=first("PPR"),
        year=int(year[0]) if year else None,
    )


def of_abc(text: str) -> Tags:
    header = re.split(r"^K:", text, maxsplit=1, flags=re.MULTILINE)[0]

    def values(code: str) -> tuple[str, ...]:
        return _all(map(_abc_text, re.findall(rf"^{code}:([^%\n]*)", header, re.MULTILINE)))

    return Tags(title=_first(values("T")), composers=values("C"))


_ACCENTS = {"`": "\u0300", "'": "\u0301", "^": "\u0302", "~": "\u0303", '"': "\u0308", "c": "\u0327", "v": "\u030c"}


def _abc_text(text: str) -> str:
    """ABC writes an accent as a backslash and a sign before the letter."""
    plain = re.sub(r"\\([`'^~\"cv])([A-Za-z])", lambda match: match[2] + _ACCENTS[match[1]], text.replace("\\ss", "ß"))
    return unicodedata.normalize("NFC", html.unescape(plain))


def _all(texts: Iterable[str | None]) -> tuple[str, ...]:
    return unique(clean for text in texts if (clean := tidy(text or "")[:2_000]))


def _first(texts: Iterable[str | None]) -> str | None:
    return next(iter(_all(texts)), None)

"""Musical incipits (031), and the movements that their numbering shows."""

import re

from .....music.keys import parse_key
from .....music.text import tidy, trim, unique
from .....schema.details import Incipit
from ....read.marc_record import Field, MarcRecord

_NUMBER = re.compile(r"(\d+)\.(\d+)\.(\d+)")
_CLEF = re.compile(r"[CFGcfg][-+][1-5]")
_FROM_589 = {"b": "m", "d": "d", "t": "t", "n": "r", "e": "g", "f": "n", "g": "o", "h": "p"}


def read_incipits(record: MarcRecord) -> tuple[Incipit, ...]:
    incipits = map(_incipit, record.all("031") or filter(None, map(_as_031, record.all("589"))))
    return unique(one for one in incipits if one.notation or one.text or one.caption)


def movements(incipits: tuple[Incipit, ...]) -> tuple[str, ...]:
    """A label for each movement, if there are several. Further excerpts of one movement ($c) add none."""
    first: dict[str, Incipit] = {}
    for incipit in incipits:
        first.setdefault(incipit.number.rpartition(".")[0], incipit)
    if len(first) < 2:
        return ()
    repeated = len({one.caption for one in first.values()}) == 1
    return tuple(_label(one, place, repeated) for place, one in enumerate(first.values(), 1))


def by_work(incipits: tuple[Incipit, ...]) -> list[tuple[Incipit, ...]]:
    """Grouped by $a, the number of the work within the record."""
    groups: dict[str, list[Incipit]] = {}
    for incipit in incipits:
        groups.setdefault(incipit.number.partition(".")[0], []).append(incipit)
    return [tuple(group) for group in groups.values()]


def _as_031(field: Field) -> Field | None:
    """Before 031 existed, British libraries kept incipits in 589. The tag is local, so its shape must show it."""
    number = _NUMBER.fullmatch(field.first("a").strip())
    if not number or not _CLEF.fullmatch(field.first("e").strip()):
        return None
    subfields = ((_FROM_589[code], value) for code, value in field.subfields if code in _FROM_589)
    return Field("031", subfields=(*zip("abc", number.groups(), strict=True), *subfields))


def _incipit(field: Field) -> Incipit:
    def text(code: str) -> str | None:
        return tidy(values[code]) or None if code in values else None

    values = dict(reversed(field.subfields))
    in_plaine_and_easie = (text("2") or "pe").lower() == "pe"  # the other code, `da`, is DARMS
    return Incipit(
        number=".".join((text(code) or "1").lstrip("0") or "0" for code in "abc"),
        caption=trim(". ".join(map(trim, field.values("d")))) or None,
        text=trim(values.get("t", "")) or None,
        voice=text("m"),
        key=parse_key(values.get("r", "")),
        clef=text("g"),
        key_signature=text("n"),
        time_signature=text("o"),
        notation=values.get("p", "").strip() or None if in_plaine_and_easie else None,
    )


def _label(incipit: Incipit, place: int, caption_repeats: bool) -> str:
    caption = None if caption_repeats and incipit.text else incipit.caption
    return ": ".join(unique(filter(None, [caption, incipit.text]))) or f"[{place}]"

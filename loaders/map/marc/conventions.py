"""What some cataloguing rules and systems write in their own way, rewritten as the rest of MARC 21 has it.

Only the reading changes. The record is kept as it came.
"""

import re
from collections.abc import Iterator

from ....music.numbers import parse_numbers
from ....music.text import fold, unique, words
from ....music.vocabulary import CUES
from ...read.marc_record import Field, MarcRecord
from .. import vocabulary
from .credits.name_fields import read_name
from .holdings import is_siglum
from .identifiers import RISM

_HEADINGS = frozenset({"130", "240", "243", "730"})
_NAMES = frozenset({"100", "110", "111", "700", "710", "711"})
_SUBJECTS = frozenset({"600", "610", "611"})
_RISM_AGENCIES = frozenset({"de 633", "rism"})
_ANGLED = re.compile(r"(?<=[^<\s]) <([^<>]+)>(?!>)")
_ADDITION = re.compile(r" ?/ ?([^\W\d_][^/<>]{1,30}?)\.?(?= ?/|$)")
_CUES_BY_CODE = {"k": ("excerpts",), "o": ("arranged",), "s": ("vocal score", "text only")}
_ADDITIONS = {code: re.compile(CUES.pattern(*cues)) for code, cues in _CUES_BY_CODE.items()}


def in_common_form(record: MarcRecord) -> MarcRecord:
    from_rism = is_from_rism(record)
    fields = [_rewritten(one, from_rism) if one.tag in _HEADINGS or one.tag in _NAMES else one for one in record.fields]
    fields = _with_shared_identifiers(fields)
    is_same = all(new is old for new, old in zip(fields, record.fields, strict=True))
    return record if is_same else MarcRecord(record.leader, fields)


def is_from_rism(record: MarcRecord) -> bool:
    agencies = (record.control("003"), *(field.first("a") for field in record.all("040")))
    if not _RISM_AGENCIES.isdisjoint(map(fold, agencies)):
        return True
    # Some of its exports name no agency. They have its source type (593) and one of its library sigla.
    return "593" in record.tags and not any(agencies) and any(is_siglum(one.first("a")) for one in record.all("852"))


def _with_shared_identifiers(fields: list[Field]) -> list[Field]:
    """A name has the same identifiers throughout its record. FAST's stand only in a subject heading."""
    uris: dict[str, tuple[str, ...]] = {}
    for field in fields:
        is_name = field.tag in _NAMES or (field.tag in _SUBJECTS and not field.values("tvxyz"))
        if is_name and (name := read_name(field)) and name.uris:
            uris[name.identity] = unique([*uris.get(name.identity, ()), *name.uris])

    def identified(field: Field) -> Field:
        name = read_name(field) if field.tag in _NAMES else None
        if name is None or (own := uris.get(name.identity, ())) == name.uris:
            return field
        after = 1 + next((at for at, (code, _) in enumerate(field.subfields) if code == "a"), 0)
        added = (("0", uri) for uri in own)
        return field._replace(subfields=(*field.subfields[:after], *added, *field.subfields[after:]))

    return list(map(identified, fields)) if uris else fields


def _rewritten(field: Field, from_rism: bool) -> Field:
    if not from_rism and not any("<" in value or "/" in value for _, value in field.subfields):
        return field
    subfields: list[tuple[str, str]] = []
    in_title = field.tag in _HEADINGS
    for code, value in field.subfields:
        in_title |= code == "t"
        if in_title and code and code in "atmnpr":
            subfields += _without_rak_marks(code, value) if "<" in value or "/" in value else [(code, value)]
        elif from_rism and code == "0" and not in_title and value.strip().isdecimal():
            subfields.append((code, f"({RISM}){'pe' if field.tag[1:] == '00' else 'ks'}{value.strip()}"))
        else:
            subfields.append((code, value))
    return field._replace(subfields=tuple(subfields))


def _without_rak_marks(code: str, value: str) -> Iterator[tuple[str, str]]:
    """RAK-Musik writes a part in angle brackets and an addition after a slash: `Tosca <Vissi d'arte> / Arr.`"""
    additions = [(kind, found) for found in _ADDITION.finditer(value) if (kind := _code_of_addition(found[1]))]
    text = value[: additions[0][1].start()] if additions else value
    whole, *rest = _ANGLED.split(text)
    if rest and "".join(rest[1::2]).strip(" .,;"):  # brackets in the middle only qualify a word
        whole, rest = text, []
    yield code, whole
    yield from (_bracketed(text) for text in rest[::2])
    yield from ((kind, found[1]) for kind, found in additions)


def _code_of_addition(text: str) -> str | None:
    return next((code for code, cue in _ADDITIONS.items() if cue.fullmatch(fold(text))), None)


def _bracketed(text: str) -> tuple[str, str]:
    """The same brackets hold whatever else orders a heading: a year, a number, a medium, a version."""
    if code := _code_of_addition(text):
        return code, text
    if not CUES.words("version").isdisjoint(words(text)):
        return "s", text
    if re.fullmatch(r"[\d\W]+", text) or any(number.names_a_work for number in parse_numbers(text)):
        return "g", f"({text})"
    return ("m" if all(map(vocabulary.is_medium, words(text))) else "p"), text

"""What a relationship designator ($i, or a property in $4) says of the work that a field names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from .....music.tables import Doubt, Entry
from .....music.text import fold, trim, words
from .....music.vocabulary import DESIGNATORS
from .....schema.values import DerivativeKind
from ....read.marc_record import Field


class Relation(Enum):
    """What the named work is to the record's own. The values are traits in `designators.txt`."""

    PART = "part"  # in a bibliographic record: a work that the item holds
    WHOLE = "whole"
    SOURCE = "source"
    DERIVATIVE = "derivative"
    VERSION = "version"
    ANALYSED = "analysed"
    ANALYSIS = "analysis"
    OTHER = "other"
    ITEM = "item"  # no work at all, but another edition or copy


@dataclass(frozen=True, slots=True)
class Designator:
    relation: Relation
    label: str
    kind: DerivativeKind | None = None
    names_a_work: bool = False  # it says so: `(work)`, `(expression)`
    has_other_words: bool = True  # the named work may well be a play, a poem or a film, by no composer
    is_known: bool = True
    of_a_libretto: bool = False  # the record's own work is the libretto of the named one


_RELATIONS = DESIGNATORS.without("entity")
_BY_CODE = {code.code: entry for entry, code in _RELATIONS.codes("marc")}
_ENTITIES = DESIGNATORS.without(*(relation.value for relation in Relation))
_LONGEST = 200


def read_designator(field: Field) -> Designator | None:
    """$i is believed unless only $4 is understood. None if the field has neither."""
    texts = [text for text in field.values("i") if fold(text)]
    stated = [designator(text) for text in (" ".join(texts), *texts) if text]
    written = next((one for one in stated if one.is_known), stated[0] if stated else None)
    if written and written.relation is not Relation.OTHER:
        return written
    # Older GND records have the code in $9.
    for value in (*field.values("4"), *(one for one in field.values("9") if one.startswith("4:"))):
        if coded := coded_designator(value):
            return written if written and written.is_known and coded.relation is Relation.OTHER else coded
    return written


def known_designator(field: Field) -> Designator | None:
    """For where the tag or an indicator has a meaning of its own, which unknown words must not outrank."""
    meaning = read_designator(field)
    return meaning if meaning and meaning.is_known else None


def coded_designator(value: str) -> Designator | None:
    """From a URI, a prefixed name or a bare code."""
    code = re.split(r"[/:#]", value.strip(" ./"))[-1]
    entry = _BY_CODE.get(code)
    return entry and _meaning(entry, entry.name, names_a_work=code.startswith(("P1", "P2")))


@lru_cache(maxsize=1_000)
def designator(text: str) -> Designator:
    label, entity = _without_entity(trim(trim(text[:_LONGEST])))
    label, entry = label[:1].lower() + label[1:], _entry_in(words(label))
    if entity == "manifestation":
        return Designator(Relation.ITEM, label)
    if entry is None:
        return Designator(Relation.OTHER, label, names_a_work=bool(entity), is_known=False)
    return _meaning(entry, label, names_a_work=bool(entity))


def _without_entity(text: str) -> tuple[str, str | None]:
    """`Based on (work)`, which the present RDA writes `Based on work`."""
    last = re.search(r"\s*\(([^()]*)\)$|\s+(\w+)$", text)
    entity = last and _ENTITIES.name_of(fold(last[1] or last[2] or ""), Doubt.FALSE_FRIEND if last[1] else Doubt.NONE)
    if not (last and entity) or fold(text) in _RELATIONS.words(doubt=Doubt.COMMON_WORD):
        return text, None
    return (text if fold(text) in _RELATIONS else trim(text[: last.start()])), entity


def _entry_in(said: Sequence[str]) -> Entry | None:
    phrase = " ".join(said[1:] if said[:1] in (("has",), ("is",)) else said)
    if phrase in _RELATIONS:
        return _RELATIONS[phrase]
    found = (_RELATIONS.at(said, start) for start in range(len(said)))
    name = _RELATIONS.name_of(phrase, Doubt.COMMON_WORD) or next((one[0] for one in found if one), None)
    return _RELATIONS[name] if name else None


def _meaning(entry: Entry, label: str, names_a_work: bool) -> Designator:
    relation = next(one for one in Relation if one.value in entry.traits)
    return Designator(
        relation,
        label,
        kind=next((kind for kind in DerivativeKind if kind.value in entry.traits), None),
        names_a_work=names_a_work and relation is not Relation.ITEM,
        has_other_words="words" in entry.traits,
        of_a_libretto="own libretto" in entry.traits,
    )

"""UNIMARC's uniform titles, and its access points for works and expressions."""

import re

from .....music.text import fold
from .....music.vocabulary import CUES, PARTICLES
from ....read.marc_record import Field
from ..marc_builder import Pairs
from .fields import embedded, plain
from .names import NAME_TAGS, name_field

_CODES = {"a": "a", "t": "a", "h": "n", "i": "p", "r": "m", "s": "n", "u": "r"}
_OF_UNIFORM_TITLES = _CODES | {"k": "f", "l": "k", "m": "l", "q": "s"}
_OF_WORKS = _CODES | {"d": "f", "k": "g", "l": "k", "m": "l", "o": "f", "v": "m"}
_WORK_TAGS = re.compile("[245][34][12]|50[67]|57[67]")
_TITLE_TAGS = ("230", "231", "232", "235", "500", "501", "506", "507")

_EXCERPTS = re.compile(rf"{CUES.pattern('excerpts')}\b|extra|choix|estratt|selec|scelta")
_ARRANGED = re.compile(rf"{CUES.pattern('arranged', 'transcribed', 'orchestrated')}\b|arr|r[ei]du|tran?scr|adapt")
_FORCES = re.compile(rf"\b{PARTICLES.pattern('for', folded=False)}\s+(.+)")
_AND = re.compile(rf" {PARTICLES.pattern('and', folded=False)} ")


def title_subfields(field: Field) -> Pairs:
    """Nothing if it has no title."""
    codes, title = _OF_WORKS if _WORK_TAGS.fullmatch(field.tag) else _OF_UNIFORM_TITLES, []
    for code, value in field.subfields:
        if code == "w":
            title += _arrangement(value)
        elif code == "n" and codes is _OF_UNIFORM_TITLES:
            title.append(("n" if re.search(r"\d", value) else "g", value))
        elif code in codes and value.strip():
            if code == "h" and title:  # in MARC 21 the full stop before a number says that it is a part's
                title[-1] = (title[-1][0], title[-1][1].rstrip(".") + ".")
            if code == "v" and ("o", "arr.") not in title:  # an expression's own medium
                title.append(("o", "arr."))
            title.append((codes[code], plain(value)))
    return title if any(code == "a" for code, _ in title) else []


def name_and_title(field: Field) -> tuple[Field | None, Pairs]:
    """Of a field that gives both, in embedded fields or as $a and $t. Either may be missing."""
    inner = embedded(field)
    if inner.fields:
        own = ("200", "210", "220") if field.tag[0] == "2" or field.tag[1] in "34" else ()  # an authority's names
        title = inner.first(*_TITLE_TAGS)
        return inner.first(*NAME_TAGS, *own), title_subfields(title) if title else []
    rest = field._replace(subfields=tuple(pair for pair in field.subfields if pair[0] != "a"))
    return name_field(field.first("a")) if field.first("a").strip() else None, title_subfields(rest)


def _arrangement(text: str) -> Pairs:
    """$w should say only that the work is arranged, but holds more: `Extrait ; arr. pour clavecin et violon`."""
    pairs: Pairs = []
    for piece in text.split(";"):
        word = fold(piece)
        if _EXCERPTS.match(word):
            pairs.insert(0, ("k", "Selections"))
        elif re.match(r"r[ei]du", word) and re.search(r"chant|canto|voi[xc]", piece):
            pairs.append(("s", "Vocal score"))
        elif _ARRANGED.match(word):
            forces = _FORCES.search(piece)
            pairs += [("o", "arr."), ("m", _AND.sub(", ", forces[1]) if forces else "")]
    return pairs

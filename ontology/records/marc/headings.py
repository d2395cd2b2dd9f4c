"""Name and title headings, made from the graph."""

import re
from collections.abc import Sequence

from ....music.keys import parse_key
from ....music.numbers import SERIAL, parse_numbers
from ....music.text import fold, words
from ....music.vocabulary import ALL_MEDIA
from ....schema.entities import Contributor, Work
from ....schema.marc_field import Field
from ....schema.roles import CODES
from ....schema.values import AgentKind
from ..item import Content, Credit
from .subfields import bare, data_field

Subfields = list[tuple[str, str]]

_NAME_TAGS = {AgentKind.PERSON: "00", AgentKind.FAMILY: "00", AgentKind.ORGANIZATION: "10", AgentKind.MEETING: "11"}
# These name a description of something, and so belong in $0. Any other address names the thing, and goes in $1.
_AUTHORITY_RECORDS = re.compile(
    r"https?://(id\.loc\.gov/authorities|d-nb\.info/gnd|id\.worldcat\.org/fast|www\.idref\.fr|aleph\.nkp\.cz|urn\.fi)/"
)
_NUMBERED_PART = re.compile(r"((?:No|Nr)\. ?\d+\w?)(?:, (.+))?")


def name_field(block: str, who: Contributor, second: str = " ", more: Sequence[tuple[str, str]] = ()) -> Field:
    """`block` is the first digit of the tag."""
    first = {AgentKind.PERSON: "1" if "," in who.name else "0", AgentKind.FAMILY: "3"}.get(who.kind, "2")
    name = [("a", who.name), *([("d", who.dates)] if who.dates else [])]
    name = _marked(name, ",", "." if more and more[0][0] == "t" else "," if more and more[0][0].isalpha() else "")
    return data_field(block + _NAME_TAGS[who.kind], first + second, *name, *more)


def credit_field(block: str, credit: Credit) -> Field:
    term = (relator_code(_NAME_TAGS[credit.who.kind]), credit.role)
    return name_field(block, credit.who, more=[term, ("4", CODES[credit.role]), *map(identifier, credit.who.same_as)])


def relator_code(tag: str) -> str:
    return "j" if tag.endswith("11") else "e"


def identifier(uri: str) -> tuple[str, str]:
    return "0" if _AUTHORITY_RECORDS.match(uri) else "1", uri


def entry_for(content: Content, as_uniform_title: bool = False) -> Field:
    """An analytical entry or, for the one work of a record that is filed under its creator, a 240."""
    if as_uniform_title:
        return data_field("240", "10", *content_title("a", content))
    if creator := content.main_creator:
        return name_field("7", creator.who, "2", content_title("t", content))
    return data_field("730", "02", *content_title("a", content))


def content_title(code: str, content: Content) -> Subfields:
    is_named = content.borrows_title and "title" in content.work.edited
    line = (content.work,) if is_named else content.line
    return title_subfields(code, line, content.instantiation.partial, content.borrows_title and not is_named)


def title_subfields(code: str, line: Sequence[Work], partial: bool = False, arranged: bool = False) -> Subfields:
    """`line` runs from the outermost whole to the work that is meant."""
    levels = [_level(code if work is line[0] else "p", work) for work in line] + [[("k", "Selections")]] * partial
    last = ";" * arranged
    subfields = [one for level in levels for one in _marked(level, ",", last if level is levels[-1] else ".")]
    return subfields + [("o", "arranged")] * arranged


def fits_heading(code: str, text: str) -> bool:
    """Whether the text is what such a subfield of a title holds."""
    return code == "p" or _code_of(bare(text)) == code


def _level(code: str, work: Work) -> Subfields:
    """`Sonatas, piano, op. 13, C minor` has its medium, number and key in subfields of their own."""
    if code == "p" and (numbered := _NUMBERED_PART.fullmatch(work.title)):
        return [("n", numbered[1]), *([("p", numbered[2])] if numbered[2] else [])]
    pieces, additions = work.title.split(", "), Subfields()
    media = set(map(fold, work.instrumentation))
    while len(pieces) > 1 and (kind := "m" if fold(pieces[-1]) in media else _code_of(pieces[-1])):
        text = pieces.pop()
        if additions and additions[0][0] == kind:
            text += f", {additions.pop(0)[1]}"
        additions.insert(0, (kind, text))
    return [(code, ", ".join(pieces)), *additions]


def _code_of(text: str) -> str:
    if len(text) > 2 and parse_key(text):
        return "r"
    if any(number.names_a_work or number.scheme == SERIAL for number in parse_numbers(text)):
        return "n"
    said = [word for word in words(text) if not word.isdecimal()]
    return "m" if said and ALL_MEDIA.name_of(" ".join(said)) else ""


def _marked(subfields: Subfields, between: str, last: str) -> Subfields:
    """With the punctuation that leads from each subfield to the next."""
    marks = [*[between] * (len(subfields) - 1), last]
    return [
        (code, text if text.endswith(("-", *(".?!" if mark == "." else ""))) else text + mark)
        for (code, text), mark in zip(subfields, marks, strict=True)
    ]

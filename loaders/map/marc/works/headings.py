"""Reading a title heading (130, 240, 730, or what follows $t) into levels of works."""

import re
from dataclasses import dataclass, field

from .....music.frozen import replace
from .....music.keys import parse_key
from .....music.numbers import DIVISIONS, SERIAL, WorkNumber, ordinal, parse_numbers
from .....music.text import fold, tidy, trim, unique, words
from .....music.vocabulary import ALL_MEDIA, CUES
from .....music.years import read_years
from .....names.headings import Name
from ....read.marc_record import Damaged, Field
from ... import vocabulary
from ...description import Facts, Heading, Level
from .filing import filed

MAX_LEVELS = 100
MAX_HEADING_LENGTH = 10_000  # more than any field of ISO 2709 can hold

_ARRANGED = re.compile(CUES.pattern("arranged"))
_EXCERPTS = re.compile(CUES.pattern("excerpts"))
_VOCAL_SCORE = re.compile(CUES.pattern("vocal score"))
_TEXT_ONLY = re.compile(CUES.pattern("text only"))
_VERSION = re.compile(rf"(?<![^\W\d]){CUES.pattern('version', 'revised')}\b|\wfassung\b|^1[5-9]\d\d$|^20\d\d$")
_RAK_MEDIA = frozenset(code.code for _, code in ALL_MEDIA.codes("mab"))  # `Sonaten, Vl Kl`
_TRAILING_FORM = re.compile(r"\s*([.;,])\s*(Selections|[Aa]rr|[Aa]rranged)[.;,]?\s*$")
_QUALIFIER = re.compile(r"\s*\([^()]*\)$")
_MINOR_IN_TWV = re.compile(r"TWV ?\d+ ?: ?[a-h]")  # where case counts: 51:G1 and 51:g1 are two concertos
_NOTE = re.compile(r"\s*\([A-Z][^()]*\)")  # `(Sketches)` or a shelfmark, unlike the `(2)` of `violins (2)`
_SAME_SCHEME = {"kv": "k", "opus": "op", "nr": "no"}
_SERIAL_WORDS = frozenset({"no", "nr", "c", "n"})

Subfields = list[tuple[str, str]]


@dataclass(slots=True)
class TitleHeading:
    heading: Heading
    partial: bool = False
    arranged: bool = False
    forces: tuple[str, ...] = ()  # of the arrangement
    key: str | None = None  # of the arrangement
    reduced: bool = False  # a vocal score or the like, whose forces are not the work's
    vocal_score: bool = False
    text_only: bool = False  # its libretto
    languages: tuple[str, ...] = ()
    version_of: Heading | None = None  # the same heading without its $s, where that names a version


@dataclass(slots=True)
class _Draft:
    """A level while its subfields are being read."""

    pieces: list[str] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    media: list[str] = field(default_factory=list)
    numbers: list[WorkNumber] = field(default_factory=list)
    key: str | None = None
    position: int | None = None
    numbered: bool = False
    has_mode: bool = False  # in place of a key
    awaits_name: bool = False  # `$n No. 2,` before its `$p`

    def add(self, code: str, text: str) -> None:
        folded = vocabulary.filing_words(text) if code in "ap" else fold(text)
        if code == "m":
            self.media += media_of(text)
        elif code == "n":
            numbers = parse_numbers(text)
            self.numbers += numbers
            folded = re.sub(r"[^\d ]+", lambda word: _SAME_SCHEME.get(word[0], word[0]), folded)
            folded += " minor" * bool(_MINOR_IN_TWV.search(text))
        elif code == "r" and (key := parse_key(_QUALIFIER.sub("", text))):
            qualifier = _QUALIFIER.search(text)
            self.key, folded = key, fold(key + (qualifier[0] if qualifier else ""))
            text = text if len(words(text)) > 1 and "|" not in text else key  # RISM's `g` and `B|b` are spelled out
        self.has_mode |= code == "r"
        self.numbered |= code == "n" and "mode" not in words(text)
        self.pieces.append(", ".join(media_of(text)) if code == "m" and _is_abbreviated(text) else text)
        self.words.append(folded)

    def level(self, is_whole: bool) -> Level:
        title = self.pieces[0]
        for piece in self.pieces[1:]:
            title += f" {piece}" if piece.startswith("(") else f", {piece}"
        first = _QUALIFIER.sub("", self.pieces[0])
        genres = (first,) if is_whole and first[:1].isalpha() and _is_genre(first) else ()
        facts = Facts(self.key, tuple(self.media), _joined(self.numbers), genres)
        position = None if is_whole else self.position or vocabulary.customary_position(title)
        return Level(title, " ".join(filter(None, self.words)) or title, facts, position)


def title_subfields(marc_field: Field) -> Subfields:
    """The title's subfields, with its first as $a: all of a title field, or a name field's from $t on."""
    subfields = [(code, value) for code, value in marc_field.subfields if code.strip()]
    if marc_field.tag[1:] in ("30", "40", "43"):
        return [("p" if code == "t" else code, value) for code, value in subfields]
    start = next((at for at, (code, value) in enumerate(subfields) if code == "t" and value.strip()), None)
    return [] if start is None else [("a", subfields[start][1]), *subfields[start + 1 :]]


def read_title_heading(marc_field: Field, creator: Name | None) -> TitleHeading | None:
    if parsed := parse_title(title_subfields(marc_field), creator):
        parsed.heading = filed(parsed.heading, marc_field)
        parsed.version_of = parsed.version_of and filed(parsed.version_of, marc_field)
    return parsed


def parse_title(subfields: Subfields, creator: Name | None) -> TitleHeading | None:
    """None if the field holds no title."""
    if sum(len(value) for _, value in subfields) > MAX_HEADING_LENGTH:
        raise Damaged(f"a heading has more than {MAX_HEADING_LENGTH:,} characters")
    result, drafts, previous = TitleHeading(Heading(creator, ())), [], ""
    for code, value in _unpacked(subfields):
        text = trim(value)
        if not text or _qualifies(code, text, result):
            previous = value
            continue
        if code == "m" and result.arranged:
            result.forces += media_of(text)
        elif code == "r" and result.arranged:
            result.key = parse_key(text)
        elif code in "amnprgd" and text != "RISM":
            _extend(drafts, code, text, previous.rstrip())
        previous = value
    if not drafts:
        return None
    if len(drafts) > MAX_LEVELS:
        raise Damaged(f"a heading has more than {MAX_LEVELS} levels of parts")
    result.heading = _dated(_heading(creator, drafts), subfields)
    if any(map(_names_a_version, subfields)):
        plain = parse_title([one for one in subfields if not _names_a_version(one)], creator)
        result.version_of = plain and plain.heading
    return result


def media_of(text: str) -> tuple[str, ...]:
    """`violins (2), viola, cello` names three media."""
    pieces = (trim(piece) for piece in re.split(r",(?![^(]{0,200}\))", _NOTE.sub("", tidy(text))))
    return unique(vocabulary.spell_out_medium(piece) for piece in pieces if piece)


def _dated(heading: Heading, subfields: Subfields) -> Heading:
    """$f is the date of the work, except after a collective title or an expression, where it is that of an edition."""
    dates = [trim(value).strip("()") for code, value in subfields if code == "f"]
    if not dates or heading.collective or any(code in "klos" for code, _ in subfields):
        return heading
    *wholes, level = heading.levels
    dated = replace(level, facts=replace(level.facts, composed=read_years(dates[0])))
    return replace(heading, levels=(*wholes, dated))


def _names_a_version(subfield: tuple[str, str]) -> bool:
    """$s also names a score's layout or its carrier, and those are the same work."""
    code, value = subfield
    return code == "s" and _VERSION.search(fold(value)) is not None and not _VOCAL_SCORE.search(fold(value))


def _qualifies(code: str, text: str, result: TitleHeading) -> bool:
    """Notes what $o, $k, $s and $l say of the work as held. They are no part of its identity, nor are $f and $h."""
    if code not in "okslhf" and not (code == "p" and fold(text) == "selections"):
        return False
    result.partial |= any(_EXCERPTS.fullmatch(word) for word in words(text))
    result.arranged |= any(_ARRANGED.fullmatch(word) for word in words(text)) or code == "o"
    result.reduced |= code == "s" and "score" in words(text)
    result.vocal_score |= code in "sk" and _VOCAL_SCORE.search(fold(text)) is not None
    result.text_only |= code in "sk" and _TEXT_ONLY.fullmatch(fold(text)) is not None
    if code == "s" and fold(text) == "piano score":
        result.arranged, result.forces = True, ("piano",)
    if code == "l":
        result.languages += _languages(text)
    return True


def _languages(text: str) -> tuple[str, ...]:
    """`German & Italian`. A longer phrase, or a relator code, is a miscoded subfield."""
    names = tuple(trim(name) for name in re.split(r" ?(?:&|,|;| and | und | et | a ) ?", _QUALIFIER.sub("", text)))
    is_language = (len(name.split()) <= 2 and len(name) > 3 and not _EXCERPTS.fullmatch(fold(name)) for name in names)
    return names if all(is_language) else ()


def _extend(drafts: list[_Draft], code: str, text: str, previous: str) -> None:
    if not drafts:
        drafts.append(_Draft())
        code = "a"
    elif code == "n" and _numbers_a_part(text, previous, drafts[-1]):
        drafts.append(_Draft(position=ordinal(text)))
        drafts[-1].add(code, text)
        drafts[-1].awaits_name = True
        return
    elif code == "p" and not (drafts[-1].awaits_name and _names_the_number(previous)):
        numbered = re.match(r"(?:(?:No|Nr|Act|Part|Book)\b\.? ?[\dIVX]|\d+\. )", text)
        drafts.append(_Draft(position=ordinal(text) if numbered else None))
    drafts[-1].awaits_name = False
    drafts[-1].add(code, text)


def _names_the_number(previous: str) -> bool:
    """`$n No. 2, $p Romance` is one part. After a full stop the $p is a part of that part, as in `Act 1. $p Aria`."""
    first = words(previous)[:1]
    return not previous.endswith(".") or bool(first and first[0] in _SERIAL_WORDS)


def _numbers_a_part(text: str, previous: str, current: _Draft) -> bool:
    """A number after a comma identifies the work; after a full stop it numbers a part.

    An opus or catalogue number, or a date, is never a part, and `Symphonies. No. 2` names no whole.
    Where punctuation has been stripped, the capital of `No. 2` or `Act 1` after the set's own number
    still shows it.
    """
    numbers = parse_numbers(text)
    if any(number.names_a_work for number in numbers) or re.fullmatch(r"\(?\d{4}\W*(\d{2,4}\W*)?", text):
        return False
    if previous.endswith((",", ";", ":")):
        return False
    first = next(iter(words(text)), "")
    if previous.endswith("."):
        bare_form = vocabulary.is_form(current.pieces[0]) and not (current.numbered or current.key)
        return not (bare_form and first in _SERIAL_WORDS)
    return text[0].isupper() and (first in DIVISIONS or (bool(current.numbers) and first in _SERIAL_WORDS))


def _unpacked(subfields: Subfields) -> Subfields:
    """Older records run a whole heading into $a: `Concertos, violin, op. 61, D major; arr.`"""
    unpacked: Subfields = []
    for code, value in subfields:
        if _names_a_version((code, value)) and unpacked:  # it qualifies the title, as a $g does
            unpacked.append(("g", f"({trim(value).strip('()')})" + "." * value.rstrip().endswith(".")))
            continue
        value, endings = tidy(value), []
        while code in "amnpr" and (ending := _TRAILING_FORM.search(value[-30:])) and len(ending[0]) < len(value):
            value = value[: -len(ending[0])] + ending[1]
            endings.insert(0, ("k", ending[2]))
        first, *rest = re.split(r"(?<=,)\s+", value) if code == "a" else [value]
        if rest and vocabulary.is_form(first) and all(kinds := [_kind_of_piece(piece) for piece in rest]):
            unpacked += [(code, first), *zip(kinds, rest, strict=True)]
        else:
            unpacked.append((code, value))
        unpacked += endings
    return unpacked


def _kind_of_piece(piece: str) -> str:
    text = trim(piece)
    if len(text) > 2 and parse_key(text):
        return "r"
    if any(number.names_a_work or number.scheme == SERIAL for number in parse_numbers(text)):
        return "n"
    is_abbreviated = _RAK_MEDIA.issuperset(word for word in words(text) if not word.isdecimal()) and text[:1].isalpha()
    return "m" if is_abbreviated or vocabulary.is_medium(text) else ""


def _heading(creator: Name | None, drafts: list[_Draft]) -> Heading:
    name = drafts[0].pieces[0]
    singled_out = _is_singled_out(drafts)
    # Eight "Versets, organ, E minor" are not one work, but each is a piece and no collection.
    collective = vocabulary.is_collective(name) and not singled_out and not (drafts[0].key or drafts[0].has_mode)
    generic = vocabulary.is_untitled(name) or (vocabulary.is_form(name) and not singled_out)
    levels = tuple(draft.level(is_whole=draft is drafts[0]) for draft in drafts)
    return Heading(creator, levels, distinctive=creator is not None and not generic, collective=collective)


def _is_singled_out(drafts: list[_Draft]) -> bool:
    """Whether a heading that starts with a mere form can mean only one of its creator's works.

    A number or a named part is enough. A key is enough for a symphony, and a medium for a form in the
    singular (`Sonata, cello`), but neither is for the small pieces that composers wrote by the dozen.
    """
    whole, *parts = drafts
    name = whole.pieces[0]
    if any(part.numbered or vocabulary.is_distinctive(part.pieces[0]) for part in parts):
        return True
    if vocabulary.is_aggregate(name):
        return any(number.names_a_work for number in whole.numbers)
    if whole.numbered or vocabulary.is_miniature(name):
        return whole.numbered
    return whole.key is not None or (
        not vocabulary.is_collective(name) and bool(whole.media or vocabulary.is_medium(name))
    )


def _joined(numbers: list[WorkNumber]) -> tuple[WorkNumber, ...]:
    """`$n op. 27, $n no. 2` is one opus number, as it is within one subfield."""
    if len(numbers) > 1 and any(number.scheme == SERIAL for number in numbers[1:]):
        return parse_numbers(", ".join(map(str, numbers)))
    return unique(numbers)


def _is_genre(name: str) -> bool:
    return vocabulary.is_form(name) and not vocabulary.is_aggregate(name)


def _is_abbreviated(text: str) -> bool:
    return fold(", ".join(media_of(text))) != fold(_NOTE.sub("", text))

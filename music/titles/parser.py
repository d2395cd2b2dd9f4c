"""Cutting a title into its whole and its parts."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ..frozen import Frozen, replace
from ..numbers import OPUS, SERIAL, ordinal
from ..tables import Doubt
from ..text import fold, tidy, unique, words
from ..vocabulary import ALL_FORMS, ARTICLES, CUES, DIVISIONS, FORMS, MEDIA, ORDINALS, PARTICLES, SCHEMES
from .numbering import NO, ROMAN, blanked, cited_numbers
from .remarks import take_remarks
from .segments import ASIDE, LONGEST_TITLE, read_segment
from .title import ACT, BOOK, MOVEMENT, SCENE, YEAR, Segment, Title
from .words import (
    DERIVED_FORMS,
    INSTRUMENTAL_WHOLES,
    STAGED_KINDS,
    is_a_language_or_style,
    is_form,
    is_medium,
    is_tempo,
    opens_a_movement,
)

_HIDDEN = "\0"
_QUOTES = "\"“„«'"
_SUBTITLE = " : "  # as ISBD spaces it
_DIVISION = DIVISIONS.pattern(ACT, SCENE, MOVEMENT, folded=False)
_COUNTED = rf"(?:\d{{1,2}}\w{{0,3}}\.?|[IVX]+\.?|{ORDINALS.pattern(folded=False)})"
_MARK = re.compile(
    rf"\s*:\s*|\s[-–—]\s|(?<=[^\s.])\.\s+|(?<=\0)\.(?=\s)|(?:(?<=\0)[, ]|,)\s*(?=[^\W\d]|\d\w*\.? {_DIVISION}\b)",
    re.IGNORECASE,
)
_BEGINS_A_DIVISION = re.compile(rf"{_DIVISION}\.? {_COUNTED}(?!\w)|{_COUNTED} {_DIVISION}\b", re.IGNORECASE)
_ENDS_IN_A_BOOK = re.compile(rf"\b{DIVISIONS.pattern(BOOK, folded=False)}\.? {_COUNTED}$", re.IGNORECASE)
_PLACE = re.compile(
    rf"(?:(?P<sign>{NO})\s*(?P<number>\d{{1,3}})(?P<letter>[a-z]?)\b(?![-–]\d)[.,:]?"
    rf"|(?P<figure>\d{{1,2}}|{ROMAN}|(?![Ll])(?i:{ROMAN}))(?P<section>[a-d]?)(?:\.|\)|\s[-–]\s|$|(?P<space>\s))"
    r"(?:\s*\(?(?P<half>[a-d])\))?)\s*"
)
_LABEL = re.compile(rf"(?:\d{{1,3}}[a-z]?|(?i:{ROMAN})[a-d]?)")
_ABBREVIATIONS = frozenset().union(
    *(table.words(doubt=Doubt.FALSE_FRIEND, languages=("abbr",)) for table in (CUES, DIVISIONS, FORMS, MEDIA, SCHEMES))
)
_SHORTEST_SENTENCE_END = 4  # letters; a shorter word before a full stop is most often an abbreviation
_LARGE = ALL_FORMS.pattern(*STAGED_KINDS, folded=False)
_KIND = rf"(?:{_LARGE}|{CUES.pattern('source kind', folded=False)})\b(?=[\s:,]+(?-i:[^\sa-z(]))"
_ARTICLE = ARTICLES.pattern(doubt=Doubt.FALSE_FRIEND, folded=False)
_OF = PARTICLES.pattern("from", "of", "in", "to", doubt=Doubt.COMMON_WORD, folded=False)
_TAKEN_FROM = re.compile(
    rf"[\s,:(]+(?P<cue>(?P<kind>{_OF}['’ ]\s*(?:{_ARTICLE}['’ ]\s*)?(?:\w+ )??{_KIND})"
    rf"|(?:{CUES.pattern('before a source', folded=False)}|a\.)(?=\s))[\s:,]*",
    re.IGNORECASE,
)
_WHOLE_FORMS = ALL_FORMS.having("large") | INSTRUMENTAL_WHOLES | {"cantata"}
_OF_ONE_MOVEMENT = frozenset(one.name for one in FORMS if "piece" in ALL_FORMS.lineage(one.name)) - {"variation"}
_NAMED = re.compile(r"^(?P<name>[^\W\d][^\d:]{2,40}?)\s*(?::|\s[-–]\s)\s*(?=\S)")
_MAY_BE_NAMED = re.compile("[-–:]")  # any other title is parsed once, whoever wrote it
_ENDS_IN_AN_INITIAL = re.compile(rf"\s{PARTICLES.pattern('by', 'of', doubt=Doubt.COMMON_WORD, folded=False)} [ILVX]$")
_INITIALS = re.compile(r"[^\W\d]+, (?:[A-Z]\.?){1,3}")


class _Piece(Frozen):
    mark: str  # the punctuation before it
    text: str


def parse_title(text: str, creator: frozenset[str] = frozenset()) -> Title:
    """`creator` holds the folded words of the composer's surname, which track names often begin with."""
    return _parsed(text, creator if creator and _MAY_BE_NAMED.search(text) else frozenset())


@lru_cache(maxsize=50_000)
def _parsed(text: str, creator: frozenset[str]) -> Title:
    text, remarks, noise = take_remarks(tidy(text[:LONGEST_TITLE]))
    if (named := _NAMED.match(text)) and (_INITIALS.fullmatch(named["name"]) or _is_name(named["name"], creator)):
        noise, text = [named["name"], *noise], text[named.end() :]
    levels, is_guess = _part_first(text) or _whole_first(text)
    whole, *parts = levels
    return Title(
        whole=whole, parts=tuple(parts), is_guess=is_guess, remarks=tuple(remarks), noise=tuple(noise), text=text
    )


def other_readings(text: str) -> Iterator[tuple[str, str]]:
    """Each (whole, part) that the text might name, for whoever knows the works to try: `Habanera (Carmen)`."""
    text = take_remarks(tidy(text[:LONGEST_TITLE]))[0]
    for mark in re.finditer(rf"\s*[:,;(]\s*|\.\s+|\s[-–—]\s|\s(?i:{_OF})\s", blanked(text, cited_numbers(text), "#")):
        left, right = text[: mark.start()].strip(' "'), text[mark.end() :].strip(' ")')
        if fold(left) and fold(right):
            yield right, left
            if not mark[0].strip().isalpha():
                yield left, right


def _is_name(text: str, creator: frozenset[str]) -> bool:
    """By the first letters, since `Rachmaninov` is `Rachmaninoff`."""
    folded = words(text)
    ends = {word[:6] for word in (*folded[:1], *folded[-1:])}
    return len(folded) <= 3 and not any(map(is_form, folded)) and any(name[:6] in ends for name in creator)


def _masked(text: str) -> str:
    """With numbers, quotations and brackets hidden, so that nothing is cut inside them."""
    text = blanked(text, cited_numbers(text), _HIDDEN)
    return ASIDE.sub(lambda aside: _HIDDEN * len(aside[0]), text)


def _part_first(text: str) -> tuple[list[Segment], bool] | None:
    """`Andante from Symphony no. 5`, `Arie aus der Oper Zampa`; but not `Tales from the Vienna woods`."""
    for cue in _TAKEN_FROM.finditer(text):
        is_bracketed = "(" in cue[0]
        if not cue.start() or (not is_bracketed and _masked(text)[cue.start("cue")] == _HIDDEN):
            continue
        source = text[cue.end() :].removesuffix(")" if is_bracketed else "")
        part, (levels, _) = read_part(text[: cue.start()].strip('"“”„')), _whole_first(_unquoted(source))
        if is_a_language_or_style(words(source)):
            continue
        if (cue["kind"] and not levels[0].is_distinctive) or (_is_large(part) and (part.key or part.work_numbers)):
            continue
        is_set_off = source[:1] in _QUOTES or cue[0].lstrip()[:1] in ",:(" or cue["kind"]
        if (
            part.words
            and levels[0].words
            and DERIVED_FORMS.isdisjoint(part.forms)
            and (is_set_off or _is_evidently_from(part, levels[0]))
        ):
            if len(levels) > 1 and not (levels[-1].words or levels[-1].division):  # `Romance from X. 2nd movement`
                part = replace(part, position=levels.pop().position)
            return [*levels, replace(part, cue=cue["cue"])], False
    return None


def _is_evidently_from(part: Segment, whole: Segment) -> bool:
    is_numbered_form = whole.forms and not whole.is_distinctive and bool(whole.numbers or whole.key or whole.forces)
    is_one_piece = (part.forms or opens_a_movement(part.words)) and not part.is_distinctive and not part.is_plural
    return not part.count and bool(is_numbered_form or is_one_piece or opens_a_movement(part.words[:1]))


def _unquoted(text: str) -> str:
    return re.sub(r'^["“„«]([^"“”»]+)["”“»]', r"\1", text)


def _whole_first(text: str) -> tuple[list[Segment], bool]:
    first, *rest = _pieces(text)
    levels, is_guess = [read_segment(first.text)], False
    for piece in rest:
        last, new = levels[-1], read_part(piece.text)
        if not fold(last.text):
            levels[-1] = read_segment(piece.text)
        elif _begins_a_part(levels, new, piece):
            is_guess |= not _is_evident(last, new)
            levels.append(replace(new, cue=piece.mark.strip()))
        else:
            levels[-1] = _continued(last, piece, is_part=len(levels) > 1)
    return levels, is_guess


def _pieces(text: str) -> list[_Piece]:
    pieces, start, mark = [], 0, ""
    for found in _MARK.finditer(_masked(text)):
        before, after = text[start : found.start()], text[found.end() :]
        if before.strip() and after.strip() and _divides(found[0], before, after):
            pieces.append(_Piece(mark, before.strip()))
            start, mark = found.end(), found[0]
    return [*pieces, _Piece(mark, text[start:].strip())]


def _divides(mark: str, before: str, after: str) -> bool:
    """A full stop may end an abbreviation, and a comma divides only before a movement or an act."""
    is_a_range = "-" in mark and all(
        _LABEL.fullmatch(one.strip(".,")) for one in (before.split()[-1], after.split()[0])
    )
    if _LABEL.fullmatch(before.strip()) or (is_a_range and not cited_numbers(before)):
        return False
    if mark.strip() == ".":
        last = re.split(r"[\s,(]", before)[-1]
        is_word = len(last) >= _SHORTEST_SENTENCE_END or is_form(fold(last)) or not last.isalpha()
        is_numeral = _LABEL.fullmatch(last) and not blanked(before, cited_numbers(before), _HIDDEN).endswith(_HIDDEN)
        if is_numeral and _BEGINS_A_DIVISION.match(f"{last}. {after}"):
            return False
        if _ENDS_IN_AN_INITIAL.search(before):
            return False
        is_abbreviated = fold(last) in _ABBREVIATIONS or re.search(r"\.[^\W\d]{1,2}$", last)
        return bool(is_word or is_numeral) and not is_abbreviated
    if mark.strip() in ("", ","):
        if _BEGINS_A_DIVISION.match(after):
            return True
        whole = read_segment(before)
        if _ENDS_IN_A_BOOK.search(before) and whole.is_distinctive:
            return any(map(is_form, words(after)[:1]))
        follows_a_whole = whole.division or (whole.numbers and not _WHOLE_FORMS.isdisjoint(whole.forms))
        return bool(follows_a_whole) and opens_a_movement(words(after))
    return True


def read_part(text: str) -> Segment:
    """The name of one part, with its leading `II.` or `No. 7` as its position."""
    if (place := _place_in(text)) and (position := ordinal((place["number"] or place["figure"]).upper())):
        rest, letter = text[place.end() :], place["letter"] or place["section"] or place["half"] or ""
        shown = text if place["sign"] or not rest else rest
        return replace(read_segment(rest), text=shown, position=position, letter=letter)
    segment = read_segment(text)
    counting = (MOVEMENT,) if segment.words else (ACT, SCENE, MOVEMENT)  # a scene may have several pieces
    number = next((one for one in segment.numbers if one.scheme in counting), None)
    return replace(segment, position=ordinal(number.value)) if number else segment


def _place_in(text: str) -> re.Match[str] | None:
    """With no full stop, a figure is a place only before a tempo: `I Allegro`, but not `I know`."""
    place = None if _BEGINS_A_DIVISION.match(text) else _PLACE.match(text)
    return None if place and place["space"] and not is_tempo(words(text[place.end() :])) else place


def _begins_a_part(levels: Sequence[Segment], new: Segment, piece: _Piece) -> bool:
    last = levels[-1]
    if len(levels) == 1 and not (last.words or last.division or last.work_numbers):  # `No. 9. Finale`
        return False
    if new.position or _BEGINS_A_DIVISION.match(piece.text):
        return _is_numbered_part(last, new, piece, is_in_a_part=len(levels) > 1)
    if not new.words or (piece.text[0] in _QUOTES and not read_segment(f" {piece.text}").words and last.forms):
        return False
    if last.division:
        return True
    if len(levels) > 1:
        return _has_parts(last) and opens_a_movement(new.words) and (not is_tempo(new.words) or _is_large(last))
    return _names_a_part_of(last, new, piece)


def _names_a_part_of(last: Segment, new: Segment, piece: _Piece) -> bool:
    """Of words with no place, after those for the whole."""
    if is_tempo(last.words) and not last.numbers:
        return False
    if is_tempo(new.words):
        return not _is_one_movement(last)
    if new.work_numbers:
        return last.is_plural or any(one.scheme == BOOK or "-" in one.value for one in last.numbers)
    if new.forms and not new.own and set(new.forms) < set(last.forms):
        return True
    if ALL_FORMS.name_of(" ".join(new.words)) in STAGED_KINDS:
        return False
    if opens_a_movement(new.words) and _WHOLE_FORMS.isdisjoint(new.forms):
        return set(new.forms) != set(last.forms) or last.is_plural or not new.forms
    return not _describes(last, new, piece)


def _is_numbered_part(last: Segment, new: Segment, piece: _Piece, is_in_a_part: bool) -> bool:
    """`Symphonies. No. 2` and `Romance, op. 51: No. 5` name no part, and `Preludes, op. 23: No. 7` does."""
    if any(one.scheme in (ACT, SCENE, MOVEMENT) for one in new.numbers):
        return True
    if not re.match(NO, piece.text):
        return not is_in_a_part or (bool(new.words) and bool(last.division or _has_parts(last) or not last.words))
    if last.is_distinctive or last.division or is_in_a_part:
        return not (_is_one_movement(last) and not last.is_distinctive)
    if not last.work_numbers:
        return bool(last.count or last.key or last.numbers)
    return last.is_plural or bool(last.count) or not (_is_one_movement(last) or last.key) or bool(new.words)


def _describes(last: Segment, new: Segment, piece: _Piece) -> bool:
    """`Carmen: opera in four acts`, `Norma : Fantasie`, `Symphony no. 6 - Pastoral`."""
    if piece.mark == _SUBTITLE or piece.text[0].islower() or (piece.text[0] in _QUOTES and not last.is_distinctive):
        return True
    if new.forms and not (new.is_distinctive and _WHOLE_FORMS.isdisjoint(new.forms)):
        return not last.is_plural or new.is_plural or not _WHOLE_FORMS.isdisjoint(new.forms)
    is_a_name = not last.is_distinctive and not last.is_plural and len(new.own) < 3 and not _is_vocal(last)
    return "-" in piece.mark or is_a_name or all(is_medium(word) for word in new.words)


def _is_vocal(segment: Segment) -> bool:
    return _is_large(segment) and INSTRUMENTAL_WHOLES.isdisjoint(segment.forms)


def _is_large(segment: Segment) -> bool:
    return not _WHOLE_FORMS.isdisjoint(segment.forms) and segment.forms != ("trio",)


def _has_parts(segment: Segment) -> bool:
    """Of a part: whether what follows may be a part of it, as the fugue is of `No. 1, BWV 846`."""
    return _is_large(segment) or any(one.scheme != OPUS for one in segment.work_numbers)


def _is_one_movement(segment: Segment) -> bool:
    return len(segment.forms) == 1 and segment.forms[0] in _OF_ONE_MOVEMENT and not segment.is_plural


def _is_evident(last: Segment, new: Segment) -> bool:
    is_identified = last.division or any(one.scheme != YEAR for one in last.numbers)
    return bool(new.position or is_identified or (new.forms and opens_a_movement(new.words)))


def _continued(last: Segment, piece: _Piece, is_part: bool) -> Segment:
    """A part's name runs on: `Scherzo: Allegro - Trio`. After a whole's, what has words is a subtitle."""
    text, new = f"{last.text}{piece.mark}{piece.text}", read_segment(f" {piece.text}")
    makes_another = not new.is_distinctive and not DERIVED_FORMS.isdisjoint(new.forms) and last.is_distinctive
    runs_on = is_part or makes_another or not (new.words and last.words) or (is_tempo(last.words) and not last.numbers)
    if runs_on and not last.subtitle:
        place = _place_in(text) if is_part and last.position else None
        joined = re.sub(rf"[:.]\s*(?={NO})", ", ", text[place.end() if place else 0 :]) if new.numbers else text
        joined = joined if new.numbers or not place else text[place.end() :]
        return replace(read_segment(joined), text=text, position=last.position, letter=last.letter, cue=last.cue)
    foreign = (ACT, SCENE, MOVEMENT, SERIAL) if new.forms else (ACT, SCENE, MOVEMENT)  # `Wild hunt: etude no. 8`
    is_described = not new.is_distinctive or not last.is_distinctive
    return replace(
        last,
        text=text,
        numbers=unique((*last.numbers, *(one for one in new.numbers if one.scheme not in foreign))),
        other_numbers=(*last.other_numbers, *new.other_numbers),
        key=last.key or new.key,
        forces=unique((*last.forces, *new.forces)) if is_described else last.forces or new.forces,
        players=last.players or new.players,
        nicknames=unique((*last.nicknames, *new.nicknames)),
        subtitle=piece.mark.join(filter(None, [last.subtitle, piece.text])) if new.words else last.subtitle,
    )

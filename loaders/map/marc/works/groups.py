"""Pieces that a contents note lists under one title: the movements of a work, or the members of a set."""

import re
from collections.abc import Iterable

from .....music.frozen import replace
from .....music.numbers import DIVISIONS
from .....music.text import fold, trim, words
from .....music.vocabulary import CUES
from .....schema.details import Track
from ... import vocabulary
from ...transcribed import facts_in
from .pieces import Piece, make_piece, sentence_ends

_AFTER_A_NUMBER = re.compile(r"(?:(?<=\d)|(?<=\d[a-z])|(?<=\bin [A-G])|(?<=[\"”’']))\. +(?=[^\sa-z\d])")
_MEDLEY = re.compile(rf"\b{CUES.pattern('medley')}\b")
_COLON = re.compile(r"(?<=\S): +")
_LEADING_NUMBER = re.compile(r"(?:(?:No|Nr)\.? ?)?(?:1|I)[.,)]? +(?=\S)")


def grouped(pieces: list[Piece]) -> list[Piece]:
    """Of the titles between two dashes: `Symphony no. 5. Allegro ; Andante` or `La mer. De l'aube ; Jeux de vagues`.

    Either is one piece with its `parts`.
    """
    first, *rest = pieces
    if not rest:
        return pieces
    follow = [one.number for one in rest] == list(range(2, len(pieces) + 1)) and first.number is None
    if (follow or all(map(_is_only_a_movement, rest))) and (found := _whole_and_movement(first)):
        return [_with_parts(*found, rest)]
    if not any(_ends_in(one.label) for one in rest) and (found := _whole_and_member(first)):
        if _MEDLEY.search(fold(found[0].title)):  # its songs are works of their own, and no parts of it
            return [found[1], *rest]
        return [replace(_with_parts(*found, rest), as_listed=tuple(pieces))]
    return pieces


def with_runs_grouped(pieces: list[Piece], is_recording: bool) -> list[Piece]:
    """Where dashes part the movements too: `Trio no. 2. Allegro -- Andante -- Trio no. 3. Presto -- Rondo`."""
    runs: list[list[Piece]] = []
    for piece in pieces:
        if runs and not runs[-1][0].parts and _goes_on(piece):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    return [one for run in runs for one in _run(run, is_recording)] if len(runs) > 1 else pieces


def with_members(pieces: Iterable[Piece]) -> list[Piece]:
    """The named members of each set in its place. Movements stay within their work."""
    return [one for piece in pieces for one in (_members(piece) if has_members(piece) else [piece])]


def ungrouped(pieces: Iterable[Piece]) -> list[Piece]:
    """Within one work, groups are only headings in its list."""
    return [one for piece in pieces for one in piece.as_listed or [piece]]


def has_members(piece: Piece) -> bool:
    return 2 * sum(vocabulary.is_movement(one.title) for one in piece.parts) < len(piece.parts)


def _members(whole: Piece) -> list[Piece]:
    return [replace(one, whole=whole, arranged=one.arranged or whole.arranged) for one in whole.parts]


def _run(run: list[Piece], is_recording: bool) -> list[Piece]:
    first, *rest = run
    if rest and (found := _whole_and_movement(first)) and _names_a_work(found[0].title):
        return [replace(_with_parts(*found, rest), as_listed=tuple(run))]
    if len(rest) > 1 and is_recording and _names_a_work(first.title) and not first.duration:
        return [replace(_with_parts(first, rest[0], rest[1:]), as_listed=tuple(run))]
    return run


def _goes_on(piece: Piece) -> bool:
    return _is_only_a_movement(piece) and not (piece.statement or piece.parts or _names_a_work(piece.title))


def _is_only_a_movement(piece: Piece) -> bool:
    """`Trio` is one, and `Trio no. 3. Presto` is not."""
    found = _whole_and_movement(piece)
    return vocabulary.is_movement(piece.title) and not (found and _names_a_work(found[0].title))


def _names_a_work(title: str) -> bool:
    facts = facts_in(title)
    return vocabulary.has_work_number(title) or (vocabulary.names_one(title) and bool(facts.key or facts.numbers))


def _with_parts(whole: Piece, first: Piece, rest: list[Piece]) -> Piece:
    parts = (first, *rest)
    durations = [one.duration or 0 for one in parts]
    tracks = tuple(Track(one.label, one.duration) for one in parts)
    return replace(whole, parts=parts, tracks=tracks, duration=sum(durations) if all(durations) else None)


def _cut(piece: Piece, title: str, rest: str) -> tuple[Piece, Piece]:
    whole = make_piece(title, piece.field, piece.statement)
    numbered = _LEADING_NUMBER.match(rest)
    part = replace(make_piece(rest[numbered.end() :] if numbered else rest, piece.field), statement=piece.statement)
    return (
        replace(
            whole,
            number=piece.number,
            arranged=piece.arranged or whole.arranged,
            partial=piece.partial or whole.partial,
        ),
        replace(part, duration=piece.duration, number=1 if numbered else None, parallel=piece.parallel),
    )


def _whole_and_movement(piece: Piece) -> tuple[Piece, Piece] | None:
    if vocabulary.is_movement(piece.detail):
        return _cut(piece, piece.title, piece.detail)
    for mark in reversed(list(re.finditer(r"[.:] +", piece.label))):
        if vocabulary.is_movement(rest := piece.label[mark.end() :]):
            return _cut(piece, trim(re.sub(r"[.:] +[IVX1]$", "", piece.label[: mark.start()])), rest)
    return None


def _ends_in(text: str) -> list[re.Match[str]]:
    ends = (*sentence_ends(text), *_AFTER_A_NUMBER.finditer(text), *_COLON.finditer(text))
    outside = (end for end in ends if text.count("(", 0, end.start()) <= text.count(")", 0, end.start()))
    return sorted((end for end in outside if _could_be_a_whole(text[: end.start()])), key=lambda end: end.start())


def _could_be_a_whole(title: str) -> bool:
    """`Act 1` and `No. 2` only say where a piece stands."""
    said = [word for word in words(title) if not (word.isdecimal() or vocabulary.is_filler(word))]
    return bool(said) and not (len(said) == 1 and said[0] in DIVISIONS and len(words(title)) > 1)


def _whole_and_member(piece: Piece) -> tuple[Piece, Piece] | None:
    if piece.field != "505" or piece.is_movement:
        return None
    if ends := _ends_in(piece.title):
        found = _cut(piece, piece.title[: ends[0].start()], piece.label[ends[0].end() :])
    elif piece.detail[:1].isupper() and vocabulary.names_several(piece.title):  # `Two songs : Night ; Day`
        found = _cut(piece, piece.title, piece.detail)
    else:
        return None
    return found if all(words(one.title) for one in found) else None

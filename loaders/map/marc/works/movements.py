"""What a contents note says of the inside of one work: its movements, or the songs of a cycle."""

import re
from collections.abc import Callable

from .....music.frozen import replace
from .....music.text import fold, words
from .....music.vocabulary import CUES
from .....schema import roles
from .....schema.claims import Rank
from .....schema.details import Track
from .....schema.values import Format
from ....read.marc_record import MarcRecord
from ... import vocabulary
from ...description import Credit, Item, Level, Mention
from ...transcribed import facts_in, transcribed_level
from .groups import ungrouped
from .pairing import share_a_word
from .pieces import Piece, last_bracket

# `: [aria]`, `Rec[itati]vo`, the voices that sing it, or the cue of a film score.
_ROLE_IN_A_WORK = re.compile(rf"\b{CUES.pattern('number of a larger work')}\b")
_VOICES_OR_CUE = re.compile(r"[(\[][SATB\d ,]+[)\]]$|^\d+M\d+")
_ONLY_NUMBERED = re.compile(r"(no|nr|n|c) ?(\d+)\b")


Attributing = Callable[[list[Piece]], list[Mention]]


def are_movements(pieces: list[Piece]) -> bool:
    return 2 * sum(map(_is_movement, ungrouped(pieces))) >= len(ungrouped(pieces))


def are_works_by_their_keys(pieces: list[Piece]) -> bool:
    """`Sonata (E minor) -- Sinfonia (G minor)`: each has a key of its own, and one cannot be a movement."""
    keys = [facts_in(piece.label).key for piece in pieces]
    return all(keys) and len(set(keys)) > 1 and not all(map(_is_movement, pieces))


def carry_on(pieces: list[Piece]) -> bool:
    """Whether each piece after the first is marked as going on from it: `: secunda pars`, `: aria`."""
    return all(_ROLE_IN_A_WORK.search(fold(piece.detail)) for piece in pieces[1:])


def with_movements(
    work: Mention, pieces: list[Piece], item: Item, record: MarcRecord, attributed: Attributing
) -> tuple[list[Mention], list[Mention]]:
    """What the item holds, and the parts of it that are works.

    Movements are only sections. Numbered or named pieces are parts, unless their titles seem to be translated,
    which would give the work each part twice. Of `Selections`, the item holds just the parts that are listed.
    """
    repeats_the_title = len(pieces) == 1 and pieces[0].parts
    pieces = [*pieces[0].parts] if repeats_the_title else ungrouped(pieces)
    if not pieces or (len(pieces) == 1 and not work.partial):
        return [work], []
    if work.partial and record.leader[6] == "d" and are_movements(pieces):
        return [_with_tracks(work, pieces)], []
    if work.partial and not work.heading.collective and len(pieces) > 1:
        return [_held_part(work, piece, one) for piece, one in zip(pieces, attributed(pieces), strict=True)], []
    work = _with_tracks(work, pieces) if item.format is not Format.SCORE else work
    if work.arrangement or work.partial:
        return [work], []
    if are_movements(pieces) or _opens_with_own_words(work, pieces) or _is_one_manuscript_piece(work, record, pieces):
        return [replace(work, facts=replace(work.facts, sections=tuple(piece.label for piece in pieces)))], []
    whole = work.heading.levels[-1].title
    same_language = vocabulary.is_form(whole.partition(",")[0]) or share_a_word(whole, item.title)
    return [work], [_part(work, piece) for piece in pieces] if same_language else []


def _is_movement(piece: Piece) -> bool:
    if piece.is_movement or vocabulary.is_movement(piece.title) or _VOICES_OR_CUE.search(piece.title):
        return True
    return _ROLE_IN_A_WORK.search(fold(piece.label if piece.title[:3] == "No." else piece.detail)) is not None


def _opens_with_own_words(work: Mention, pieces: list[Piece]) -> bool:
    """A cantata or anthem is known by its first words, and what follows them are no works of their own."""
    title, first = work.heading.levels[-1].words.split()[:3], vocabulary.filing_words(pieces[0].title).split()[:3]
    return title[: len(first)] == first[: len(title)]


def _is_one_manuscript_piece(work: Mention, record: MarcRecord, pieces: list[Piece]) -> bool:
    """Manuscripts are described in finer detail than editions. Their pieces are works only in a set."""
    title = work.heading.levels[-1].title
    is_set = vocabulary.names_several(title) or all(one.number for one in pieces)
    return record.leader[6] == "d" and (not {"sketches", "fragments"}.isdisjoint(words(title)) or not is_set)


def _with_tracks(work: Mention, pieces: list[Piece]) -> Mention:
    durations = [piece.duration or 0 for piece in pieces]
    tracks = tuple(Track(piece.label, piece.duration) for piece in pieces)
    return replace(work, tracks=tracks, duration=sum(durations) if all(durations) else None)


def _held_part(whole: Mention, piece: Piece, attributed: Mention) -> Mention:
    """With its own performers, whose names are no part of its title, and its own composer if the whole has none."""
    if attributed.performers:
        piece = replace(piece, title=last_bracket(piece.title)[0])
    creator = attributed.heading.creator if whole.heading.creator is None else None
    return replace(
        _part(whole, piece),
        credits=(Credit(creator, roles.COMPOSER),) if creator else (),
        arrangement=whole.arrangement,
        duration=piece.duration,
        performers=attributed.performers,
    )


def _part(whole: Mention, piece: Piece) -> Mention:
    heading = replace(whole.heading, levels=(*whole.heading.levels, _level(piece)))
    return Mention(
        field=piece.field, heading=heading, rank=Rank.TRANSCRIBED, roles=whole.roles, variant_titles=piece.parallel
    )


def _level(piece: Piece) -> Level:
    """`No. 2 in A major` is the part that a heading calls `No. 2`."""
    level = transcribed_level(piece.full_title, piece.number)
    numbered = _ONLY_NUMBERED.match(level.words)
    if numbered and not vocabulary.is_distinctive(level.words[numbered.end() :]):
        return replace(level, words=f"no {numbered[2]}")
    return level

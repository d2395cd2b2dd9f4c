"""Binding a recording's measures by aligning it with a score of its work.

A file in which the instantiation has any measure bound is left alone, so no person's work is ever replaced.
"""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ...graph.edit.validation import MAX_BINDINGS
from ...graph.read.reader import CONTENTS, INSTANTIATIONS, Reader, Relation
from ...graph.store import Store
from ...graph.write.unit import Unit
from ...media.extra import needing_extra
from ...media.formats import BadFile
from ...media.notation import library
from ...media.storage import MediaStorage
from ...schema.entities import Instantiation, Media
from ...schema.errors import OpusgraphError, ProblemCode, Refusal
from ...schema.files import FileKind, StoredFile
from ...schema.rules.edits import pinned
from ...schema.values import Binding

AUTHOR = "alignment"
SUMMARY = "Align a recording with its score"
LONGEST = 2 * 3600  # seconds

_SCORES_TRIED = 3
_MAX_MEMBERS = 10_000
_BOUND = "Its measures are bound already, and alignment replaces none. Remove those bindings first."
_log = logging.getLogger(__name__)


class _Span(NamedTuple):
    """Where an instantiation lies in one file: seconds of sound, or the numbers of tunes."""

    media: Media
    file: StoredFile
    start: float | None
    end: float | None


def align_new(store: Store, media: Sequence[str]) -> None:
    """Aligns each recording and score of one work, where either is among these files."""
    new, storage = set(media), MediaStorage(store.settings.data)
    with store.read() as reader:
        files = [one for one in reader.get(Media, media).values() if one.file and one.file.kind is not FileKind.PAGES]
        holders = _members(reader, CONTENTS, {one.container for one in files})
        works = {holder.work for holder in holders if any(binding.media in new for binding in holder.bindings)}
        holders = _members(reader, INSTANTIATIONS, works)
        known = _files_of(reader, holders)
    scores = _scores_by_work(holders, known)
    for holder in holders:
        for span in _unaligned(holder, known):
            fresh = [score for score in scores.get(holder.work, ()) if {span.media.id, score.media.id} & new]
            try:
                if fresh:
                    store.write(AUTHOR, SUMMARY, partial(bind, id=holder.id, measures=_fitted(storage, span, fresh)))
            except OpusgraphError as error:
                _log.info("%s", error)


def found(store: Store, reader: Reader, id: str, score: str | None, piece: int | None) -> tuple[str, list[Binding]]:
    """The instantiation's id, and the measures to `bind`. It takes seconds, and so is done before the write."""
    if not (holder := reader.resolve(Instantiation, id)):
        raise _refusal("instantiation", f"There is no instantiation with the id {id[:40]!r}.", ProblemCode.NOT_FOUND)
    holders = _members(reader, INSTANTIATIONS, [holder.work])
    known = _files_of(reader, [holder, *holders])
    if not _spans(holder, known, FileKind.SOUND):
        raise _refusal("instantiation", "It is bound to no sound file. Attach its recording first.")
    if not (spans := _unaligned(holder, known)):
        raise _refusal("instantiation", _BOUND, ProblemCode.CONFLICT)
    scores = _scores_by_work(holders, known).get(holder.work, [])
    if not (scores := [_named(reader, score, piece, scores)] if score else scores):
        raise _refusal("score", "Its work has no encoded score. Attach one, or name one as `score`.")
    return holder.id, _fitted_where_possible(MediaStorage(store.settings.data), spans, scores)


def bind(unit: Unit, id: str, measures: Sequence[Binding]) -> str:
    """Someone may have bound measures, or taken the file away, while these were being found."""
    holder = unit.get(Instantiation, id)
    files = _without_measures(holder.bindings) if holder else ()
    if not (holder and (added := [binding for binding in measures if binding.media in files])):
        raise _refusal("instantiation", "Its bindings have changed meanwhile.", ProblemCode.CONFLICT)
    if len(holder.bindings) + len(added) > MAX_BINDINGS:
        raise _refusal("instantiation", f"An instantiation may have {MAX_BINDINGS:,} bindings.")
    return unit.put(pinned(holder, bindings=(*holder.bindings, *added))).id


def _fitted_where_possible(storage: MediaStorage, spans: Sequence[_Span], scores: Sequence[_Span]) -> list[Binding]:
    measures, refusals = [], []
    for span in spans:
        try:
            measures += _fitted(storage, span, scores)
        except Refusal as refusal:
            refusals.append(refusal)
    if not measures:
        raise refusals[0]
    return measures


def _fitted(storage: MediaStorage, span: _Span, scores: Sequence[_Span]) -> list[Binding]:
    """By the first of the scores that fits."""
    with needing_extra():
        from . import alignment, chroma
    start, end = span.start or 0, span.end or span.file.duration or 0
    cause = f"the recording is past the limit of {LONGEST // 3600} hours"
    if end - start <= LONGEST:
        heard = alignment.listen(chroma.blocks(storage.present(span.file.checksum), span.file.format, start, end))
        for one in scores[:_SCORES_TRIED]:
            try:
                score = library.scores(storage, one.file)[int(one.start or 1) - 1]
                timed = alignment.align(heard, score)
            except (alignment.NoFit, BadFile) as error:
                cause = str(error)
                continue
            return [
                Binding(span.media.id, None, round(start + a, 2), round(start + b, 2), score.measures[place].number)
                for place, a, b in timed
            ]
    names = " or ".join(one.media.file_name or "its score" for one in scores[:_SCORES_TRIED])
    raise _refusal("score", f"{span.media.file_name or 'The recording'} cannot be aligned with {names}: {cause}.")


def _named(reader: Reader, id: str, piece: int | None, of_work: Sequence[_Span]) -> _Span:
    if not (media := reader.resolve(Media, id)):
        raise _refusal("score", f"There is no media with the id {id[:40]!r}.", ProblemCode.NOT_FOUND)
    if not (media.file and media.file.kind is FileKind.NOTATION):
        raise _refusal("score", f"{media.file_name or 'That file'} is not an encoded score.")
    if piece is None and (bound := [span for span in of_work if span.media.id == media.id]):
        return bound[0]
    span = _Span(media, media.file, 1 if piece is None and media.file.pieces == 1 else piece, None)
    if not (span.start and _is_one_piece(span)):
        raise _refusal("piece", f"`piece` must say which piece of the file, from 1 to {media.file.pieces}.")
    return span


def _members(reader: Reader, relation: Relation, owners: Collection[str]) -> list[Instantiation]:
    lists = reader.members(relation, {owner: [owner] for owner in owners}, None, _MAX_MEMBERS) if owners else {}
    ids = [place.id for places in lists.values() for place in places]
    holders = reader.get(Instantiation, ids)
    return [holders[id] for id in ids if id in holders]


def _files_of(reader: Reader, holders: Iterable[Instantiation]) -> dict[str, Media]:
    return reader.get(Media, [binding.media for holder in holders for binding in holder.bindings])


def _spans(holder: Instantiation, known: Mapping[str, Media], kind: FileKind) -> list[_Span]:
    """In each file, from the start of its first binding to the end of its last."""
    spans = []
    for id in dict.fromkeys(binding.media for binding in holder.bindings):
        if (media := known.get(id)) and media.file and media.file.kind is kind:
            starts, ends = zip(
                *((one.start or 0, one.end or 0) for one in holder.bindings if one.media == id), strict=True
            )
            spans.append(_Span(media, media.file, min(starts) or None, max(ends) if all(ends) else None))
    return spans


def _without_measures(bindings: Sequence[Binding]) -> set[str]:
    return {one.media for one in bindings} - {one.media for one in bindings if one.measure is not None}


def _unaligned(holder: Instantiation, known: Mapping[str, Media]) -> list[_Span]:
    files = _without_measures(holder.bindings)
    return [span for span in _spans(holder, known, FileKind.SOUND) if span.media.id in files]


def _scores_by_work(holders: Iterable[Instantiation], known: Mapping[str, Media]) -> dict[str, list[_Span]]:
    """MIDI is left out, since the bar lines of a played file are not the music's."""
    scores: dict[str, list[_Span]] = {}
    for holder in holders:
        for span in _spans(holder, known, FileKind.NOTATION):
            if span.file.format != "MIDI" and _is_one_piece(span):
                scores.setdefault(holder.work, []).append(span)
    return scores


def _is_one_piece(span: _Span) -> bool:
    return 1 <= span.start <= (span.file.pieces or 1) if span.start else span.file.pieces == 1


def _refusal(field: str, message: str, code: ProblemCode = ProblemCode.INVALID) -> Refusal:
    return Refusal(code, message, fields={field: message})

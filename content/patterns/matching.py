"""Running a pattern: a fixed number of passes over the columns, and never a search that backtracks."""

import time
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..hits import BadQuery, Hit, Passage
from .language import NOTE_INDICES, TRANSLATED, WORD_INDICES, Pattern, Sequence
from .tables import Table, Voice

MAX_SECONDS = 15
MAX_LINES = 5  # of the concordance, for each hit

_CONTEXT = 4
_APART = 1e6  # quarter notes or measures between pieces, on one axis of time
_GLOSSES = {"lemma": "lemma", "pos": "part of speech", "pitch": "pitch", "dir": "direction", "dur": "duration"}

Rows = NDArray[np.int64]


class _Matches(NamedTuple):
    table: Table
    sequence: Sequence
    firsts: Rows
    ends: Rows  # the row after the last

    def only(self, chosen: NDArray) -> "_Matches":
        return self._replace(firsts=self.firsts[chosen], ends=self.ends[chosen])

    def voice(self, at: int) -> Voice:
        return self.table.voices[self.table.voice_at[self.firsts[at]]]

    def by_voice(self, number: Callable[[Voice], int]) -> Rows:
        return np.array([number(voice) for voice in self.table.voices], np.int64)[self.table.voice_at[self.firsts]]


def is_of_words(pattern: Pattern, sequence: Sequence) -> bool:
    return sequence.uses(*WORD_INDICES, "verse") or pattern.relation == TRANSLATED or not sequence.uses(*NOTE_INDICES)


def find(pattern: Pattern, tables: list[Table], among: Collection[str] | None = None) -> Iterator[Hit]:
    """`tables` has one for each sequence. The piece with the most matches comes first."""
    deadline = time.monotonic() + MAX_SECONDS
    main, parallel = _matches(tables[0], pattern.main, among, deadline), None
    if pattern.parallel:
        others = _matches(tables[1], pattern.parallel, among, deadline)
        partners = _partners(main, others, pattern.relation == TRANSLATED, deadline)
        main, parallel = main.only(partners >= 0), others.only(partners[partners >= 0])
    return _hits(main, parallel)


def _matches(table: Table, sequence: Sequence, among: Collection[str] | None, deadline: float) -> _Matches:
    """From the last element backwards, `ends` says for each row where the rest of a match from it would end."""
    allowed = table.of_voices(lambda voice: among is None or voice.key in among)
    allowed = reduce(np.logical_and, map(table.within, sequence.partitions), allowed)
    size = len(allowed)
    rows, never = np.arange(size + 1, dtype=np.int32), np.int32(size + 1)
    ends = rows
    for element in reversed(sequence.elements):
        passing = np.append(allowed & reduce(np.logical_or, map(table.passing, element.choices)), False)
        taken, ends = ends, ends if element.least == 0 else np.full(size + 1, never)
        for count in range(1, element.most + 1):
            _refuse_late(deadline)
            taken = np.where(passing, np.roll(taken, -1), never)
            ends = np.minimum(ends, taken) if count >= element.least else ends
    firsts = np.flatnonzero(ends[:-1] <= table.firsts[table.voice_at + 1])
    return _Matches(table, sequence, firsts, ends[firsts].astype(np.int64))


def _partners(main: _Matches, others: _Matches, translated: bool, deadline: float) -> Rows:
    """For each of `main`, one of `others` that runs beside it, or -1.

    A translation is another verse of the same staff, within a measure. Else it is another voice, and the first words
    or notes of the two sound together. Among the matches of one voice, a binary search finds the one.
    """
    pieces: dict[tuple, int] = {}
    strands: dict[tuple, int] = {}

    def laid_out(matches: _Matches) -> tuple[NDArray, NDArray, Rows]:
        def piece(voice: Voice) -> int:
            return pieces.setdefault((voice.key, voice.piece, voice.page, translated and voice.staff), len(pieces))

        def strand(voice: Voice) -> int:
            return strands.setdefault((voice.verse,) if translated else (voice.staff, voice.layer), len(strands))

        table, origin = matches.table, matches.by_voice(piece) * _APART
        if translated:
            opening, closing = table.measures[matches.firsts] - 0.6, table.measures[matches.ends - 1] + 0.6
        else:
            opening, closing = table.starts[matches.firsts] + 0.01, table.ends[matches.firsts] - 0.01
        return origin + opening, origin + closing, matches.by_voice(strand)

    (starts, ends, own), (other_starts, other_ends, theirs) = laid_out(main), laid_out(others)
    partners = np.full(len(starts), -1)
    for strand in np.unique(theirs):
        _refuse_late(deadline)
        members = np.flatnonzero(theirs == strand)
        members = members[np.argsort(other_starts[members], kind="stable")]
        latest = np.maximum.accumulate(other_ends[members])
        for after in (starts + 1.1, starts) if translated else (starts,):  # the same measure is the better partner
            found = members[np.minimum(np.searchsorted(latest, after, "right"), len(members) - 1)]
            fits = (own != strand) & (partners < 0) & (other_starts[found] < ends) & (other_ends[found] > starts)
            partners[fits] = found[fits]
    return partners


def _hits(main: _Matches, parallel: _Matches | None) -> Iterator[Hit]:
    pieces: dict[tuple, int] = {}
    piece = main.by_voice(lambda voice: pieces.setdefault((voice.key, voice.piece, voice.page), len(pieces)))
    order = np.lexsort((main.table.starts[main.firsts], piece))
    _, begins, counts = np.unique(piece[order], return_index=True, return_counts=True)
    for group in np.argsort(-counts, kind="stable"):
        chosen, count = order[begins[group] :][: min(counts[group], 4 * MAX_LINES)], int(counts[group])
        blocks = {(*_passages(main, at), *(_passages(parallel, at, True) if parallel else ())): at for at in chosen}
        voice, rows = main.voice(chosen[0]), range(main.firsts[chosen[0]], main.ends[chosen[0]])
        beside = parallel.table.notes(range(parallel.firsts[chosen[0]], parallel.ends[chosen[0]])) if parallel else ()
        yield Hit(
            key=voice.key,
            score=count / (count + 1),
            piece=voice.piece,
            page=voice.page,
            measure=_measure(main, chosen[0]),
            notes=main.table.notes(rows) + beside,
            passages=tuple(passage for block in list(blocks)[:MAX_LINES] for passage in block),
        )


def _passages(matches: _Matches, at: int, beside: bool = False) -> Iterator[Passage]:
    """The match, and under it what the pattern's indices have for it. Padding keeps the columns in line."""
    table, first, end = matches.table, matches.firsts[at], matches.ends[at]
    voice = table.voice_at[first]
    rows = range(max(table.firsts[voice], first - _CONTEXT), min(table.firsts[voice + 1], end + _CONTEXT))
    glosses = table.glosses(rows, {test.index for test in matches.sequence.tests()})
    widths = [max(map(len, column)) for column in zip(*glosses.values(), strict=True)]
    for index, tokens in glosses.items():
        padded = [token.ljust(width) for token, width in zip(tokens, widths, strict=True)]
        before, match, after = (" ".join(part) for part in np.split(padded, [first - rows.start, end - rows.start]))
        passage = Passage(before=before, match=match, after=after, label=_GLOSSES.get(index, ""), under=True)
        yield passage if index else replace(passage, label=_label(matches, at), under=beside)


def _label(matches: _Matches, at: int) -> str:
    voice, measure = matches.voice(at), _measure(matches, at)
    parts = (
        f"p. {voice.page}" if voice.page else measure is not None and f"m. {measure}",
        voice.label or (voice.staff and f"staff {voice.staff}"),
        f"verse {voice.verse}" if voice.verse else matches.table.clefs[matches.firsts[at]],
    )
    return ", ".join(str(part) for part in parts if part)


def _measure(matches: _Matches, at: int) -> int | None:
    measure = int(matches.table.measures[matches.firsts[at]])
    return None if measure < 0 or matches.voice(at).page else measure


def _refuse_late(deadline: float) -> None:
    if time.monotonic() > deadline:
        raise BadQuery(f"The pattern takes over {MAX_SECONDS} seconds. Give it fewer tests and shorter gaps.")

"""The two searches by sound, over what the content index holds."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping, Sequence

import msgspec
import numpy as np

from ..hits import Find, Hit
from ..index import ContentIndex
from ..lines import LINES, Line, decoded
from . import CHROMA, contours, passages
from .humming import HummingIndex, Tune
from .matching import MatchingIndex

_EARLY_FRAMES = 2  # a clip that starts on a bar line may be placed just before it


def by_humming(clip: bytes, index: ContentIndex) -> Find:
    contour, tunes = contours.contour_of(clip), index.loaded([LINES.name], _Tunes)

    def find(among: Collection[str] | None) -> Iterator[Hit]:
        for found in tunes.index.search(contour, _allowed(tunes.keys, among)):
            line = tunes.lines[found.tune]
            notes, measure = tuple(line.notes[found.first : found.last + 1]), line.measures[found.first]
            yield Hit(key=tunes.keys[found.tune], score=found.score, piece=line.piece, measure=measure, notes=notes)

    return find


def by_audio(clip: bytes, index: ContentIndex) -> Find:
    frames, indexed = passages.of_clip(clip), index.loaded([CHROMA.name], _Chromagrams)

    def find(among: Collection[str] | None) -> Iterator[Hit]:
        for found in indexed.index.search(frames, _allowed(indexed.keys, among)):
            key, chromagram = indexed.keys[found.chromagram], indexed.chromagrams[found.chromagram]
            if chromagram.piece is None:
                yield Hit(key=key, score=found.score, start=round(found.frame / passages.FRAMES_A_SECOND, 1))
            else:
                place = max(0, bisect_right(chromagram.bars, found.frame + _EARLY_FRAMES) - 1)
                measure = chromagram.measures[place] if chromagram.measures else None
                yield Hit(key=key, score=found.score, piece=chromagram.piece, measure=measure)

    return find


def tune_of(line: Line) -> Tune:
    return Tune(np.array(line.pitches), np.array(line.starts, float), line.starts[-1] + line.lengths[-1])


class _Tunes:
    def __init__(self, features: Mapping[str, bytes]) -> None:
        lines = [(key, line) for key, line in decoded(features) if line.pitches]
        self.keys, self.lines = [key for key, _ in lines], [line for _, line in lines]
        self.index = HummingIndex([tune_of(line) for line in self.lines])


class _Chromagrams:
    def __init__(self, features: Mapping[str, bytes]) -> None:
        reader = msgspec.msgpack.Decoder(list[passages.Chromagram])
        indexed = [(key, one) for key, data in features.items() for one in reader.decode(data)]
        self.keys, self.chromagrams = [key for key, _ in indexed], [one for _, one in indexed]
        self.index = MatchingIndex(self.chromagrams)


def _allowed(keys: Sequence[str], among: Collection[str] | None) -> np.ndarray | None:
    return None if among is None else np.array([key in among for key in keys], bool)

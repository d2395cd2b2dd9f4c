"""What in a title may single out its writer among namesakes."""

from functools import lru_cache

from ..music.numbers import OPUS, SERIAL
from ..music.text import fold
from ..music.titles import Segment, parse_title, read_segment
from ..music.vocabulary import TEXTS

_COMMON_TEXTS = frozenset(TEXTS.words())


@lru_cache(maxsize=50_000)
def marks_of(title: str) -> frozenset[str]:
    """The words of a distinctive title or of a nickname, a catalogue number, a form with its opus or number and key."""
    parsed = parse_title(title)
    segments = parsed.segments if len(parsed.segments) == 1 else (*parsed.segments, read_segment(parsed.text))
    return frozenset(mark for segment in segments for mark in _marks(segment))


def is_numbered(mark: str) -> bool:
    """Two namesakes may well each have a `sonata, op. 1`."""
    return f", {OPUS} " in mark or f", {SERIAL} " in mark


def _marks(segment: Segment) -> list[str]:
    marks = [own for text in segment.nicknames if (own := _own_words(read_segment(text)))]
    marks += filter(None, [_own_words(segment)])
    for number in segment.work_numbers:
        plain = f"{number.scheme} {number.value.partition(',')[0]}"
        marks += [f"{form}, {plain}" for form in segment.forms] if number.scheme == OPUS else [plain]
    serials = [number for number in segment.numbers if number.scheme == SERIAL and segment.key]
    return marks + [f"{form}, {number}, {segment.key}" for form in segment.forms for number in serials]


def _own_words(segment: Segment) -> str:
    said = " ".join(segment.words)
    is_telling = len("".join(segment.own)) > 3 and said not in _COMMON_TEXTS and not segment.division
    return fold(" ".join(segment.own)) if is_telling else ""

"""The words of a file: each verse of each voice, rejoined from its syllables, or what is read on a page."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import msgspec

from ..media.notation import library
from ..media.notation.score import Note, Score
from ..media.storage import MediaStorage
from ..schema.details import Incipit
from ..schema.files import FileKind, StoredFile
from . import english
from .extractors import Extractor

_VERSE_NUMBER = re.compile(r"^\d+\.\s*")
_BETWEEN_WORDS = re.compile(r"[\s‿~_]+")


class Sung(NamedTuple):
    """A note that has a syllable."""

    place: int  # in `Score.notes`
    pitch: int
    length: float
    step: int | None  # to the next note of its voice


class Word(msgspec.Struct, array_like=True, gc=False):
    text: str  # as written, with its punctuation
    measure: int | None = None
    start: float = 0  # in quarter notes
    end: float = 0
    clef: str = ""
    notes: tuple[Sung, ...] = ()
    lemma: str = ""  # these two are set in English alone
    tag: str = ""


class Text(msgspec.Struct, frozen=True, array_like=True):
    words: list[Word]
    piece: int | None = None
    page: int | None = None
    staff: int = 0
    layer: int = 1
    verse: int = 0
    label: str = ""  # of the staff


def score_texts(score: Score, piece: int = 1) -> list[Text]:
    """Words often move between the layers of a staff. Layers are kept apart only where they sing different ones."""
    verses: dict[tuple[int, int], list[int]] = {}
    for place, note in enumerate(score.notes):
        if not score.measures or score.measures[note.measure].time == 1:
            for verse in {syllable.verse for syllable in note.syllables}:
                verses.setdefault((note.staff, verse), []).append(place)
    steps, labels = _steps(score) if verses else {}, dict(score.staves)
    return [
        Text(words, piece, None, staff, score.notes[places[0]].layer, verse, labels.get(staff, ""))
        for (staff, verse), sung in sorted(verses.items())
        for places in _voices(score, sung)
        if (words := list(_rejoined(score, places, verse, steps)))
    ]


def plain_words(text: str) -> list[Word]:
    return [Word(word) for word in text.split() if any(map(str.isalnum, word))]


def incipit_texts(incipits: Iterable[Incipit]) -> list[Text]:
    numbered = enumerate(incipits, 1)
    return [Text(words, at, label=one.voice or "") for at, one in numbered if (words := plain_words(one.text or ""))]


def encoded(texts: Sequence[Text]) -> bytes:
    """With the lemmas and parts of speech of those that are English."""
    for text in texts:
        for word, (lemma, tag) in zip(text.words, english.tagged([word.text for word in text.words]), strict=False):
            word.lemma, word.tag = lemma, tag
    return msgspec.msgpack.encode(texts) if texts else b""


def decoded(features: Mapping[str, bytes]) -> list[tuple[str, Text]]:
    return [(key, text) for key, data in features.items() for text in msgspec.msgpack.decode(data, type=list[Text])]


def _extract(storage: MediaStorage, file: StoredFile) -> bytes:
    scores = enumerate(library.scores(storage, file), 1)
    return encoded([text for piece, score in scores for text in score_texts(score, piece)])


def _voices(score: Score, places: list[int]) -> Iterable[list[int]]:
    notes = [score.notes[place] for place in places]
    together = sum(one.start == other.start and one.layer != other.layer for one, other in pairwise(notes))
    voices: dict[int, dict[tuple[float, bool], int]] = {}
    for place, note in sorted(zip(places, notes, strict=True), key=lambda pair: (pair[1].start, pair[1].pitch)):
        voices.setdefault(note.layer if together > len(notes) / 10 else 0, {})[note.start, note.length > 0] = place
    return ([place for _, place in sorted(voice.items())] for voice in voices.values())


def _steps(score: Score) -> dict[tuple[int, int, float], int]:
    """The pitch that follows each moment of each voice."""
    tops: dict[tuple[int, int], dict[float, int]] = {}
    for note in score.notes:
        if note.length > 0:
            voice = tops.setdefault((note.staff, note.layer), {})
            voice[note.start] = max(note.pitch, voice.get(note.start, 0))
    return {(*voice, start): top[later] for voice, top in tops.items() for start, later in pairwise(top)}


def _rejoined(score: Score, places: list[int], verse: int, following: Mapping[tuple, int]) -> Iterator[Word]:
    word = None
    for place in places:
        note = score.notes[place]
        after = following.get((note.staff, note.layer, note.start))
        sung = Sung(place, note.pitch, note.length, None if after is None else after - note.pitch)
        for text, continues in _pieces(note, verse):
            word = word or Word("", score.measures[note.measure].number, note.start, clef=note.clef)
            word.text, word.end, word.notes = word.text + text, note.start + note.length, (*word.notes, sung)
            if not continues:
                yield from [word] if any(map(str.isalnum, word.text)) else []
                word = None
    yield from [word] if word and any(map(str.isalnum, word.text)) else []


def _pieces(note: Note, verse: int) -> Iterator[tuple[str, bool]]:
    """Each with whether its word goes on. One note may end a word and begin another."""
    for syllable in note.syllables:
        if syllable.verse == verse and (parts := _BETWEEN_WORDS.sub(" ", _VERSE_NUMBER.sub("", syllable.text)).split()):
            yield from ((part, False) for part in parts[:-1])
            yield parts[-1].strip("-‐–"), syllable.continues or parts[-1].endswith(("-", "‐", "–"))


WORDS = Extractor("words-1", (FileKind.NOTATION,), _extract)

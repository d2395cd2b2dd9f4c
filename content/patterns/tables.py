"""All the notes, and all the words, as columns with a row for each. A test gives a mask of the rows that pass."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...music.text import words as folded_words
from .. import english, lines, words
from ..hits import BadQuery
from ..notations.names import spelling
from ..notations.tones import pitch_of, plain_name
from .language import NOTE_INDICES, Test

Mask = NDArray[np.bool_]

_DIRECTIONS = {"up": 1, "down": -1, "same": 0}
_ARROWS = {1: "/", -1: "\\", 0: "-"}
_LAST = 2  # in place of a direction
_CLEFS = {"treble": "G2", "bass": "F4", "alto": "C3", "tenor": "C4", "soprano": "C1"}


class Voice(NamedTuple):
    key: str
    piece: int | None
    page: int | None
    staff: int
    layer: int
    verse: int
    label: str


class Column:
    """Values that repeat, so that a test is put to each only once."""

    def __init__(self, values: Iterable[Any]) -> None:
        numbers: dict[Any, int] = {}
        self._rows = np.fromiter((numbers.setdefault(value, len(numbers)) for value in values), np.int32)
        self._values = list(numbers)

    def __getitem__(self, row: int) -> Any:
        return self._values[self._rows[row]]

    def where(self, holds: Callable[[Any], object]) -> Mask:
        return np.array([bool(holds(value)) for value in self._values], bool)[self._rows]


class Tones:
    """The three indices of notes."""

    def __init__(self, pitches: Iterable[int], lengths: Iterable[float], steps: Iterable[int | None]) -> None:
        self.pitches = np.fromiter(pitches, np.int16)
        self.lengths = np.fromiter(lengths, np.float32)
        self.directions = np.fromiter((_LAST if step is None else (step > 0) - (step < 0) for step in steps), np.int8)

    def passing(self, test: Test) -> Mask:
        if test.index == "dir":
            return self.directions == _one_of(_DIRECTIONS, test)
        if test.index == "dur":
            if not (value := re.fullmatch(r"(\d{1,2})(?:/([1-9]\d{0,2}))?(\.{0,2})", test.value)):
                raise BadQuery(
                    "A duration is a part of a whole note, such as 1/4, 3/8 or 1/8. with a dot.", test.position
                )
            return abs(self.lengths - 4 * int(value[1]) / int(value[2] or 1) * (2 - 0.5 ** len(value[3]))) < 0.01
        if not (spelt := spelling(test.value)):
            raise BadQuery("A pitch is written like C, F#4 or Bb3.", test.position)
        difference = self.pitches - pitch_of(spelt[0], spelt[1], spelt[2] or 0)
        return (difference % 12 if spelt[2] is None else difference) == 0

    def shown(self, index: str, row: int) -> str:
        if index == "dur":
            return str(Fraction(float(self.lengths[row]) / 4).limit_denominator(96))
        return _ARROWS.get(int(self.directions[row]), "") if index == "dir" else plain_name(int(self.pitches[row]))


class Table:
    """The rows of a voice follow one another."""

    starts: NDArray[np.float64]
    ends: NDArray[np.float64]
    measures: NDArray[np.int32]  # -1 where there are none
    clefs: Column

    def __init__(self, voices: list[Voice], sizes: Sequence[int]) -> None:
        self.voices = voices
        self.firsts = np.cumsum([0, *sizes])
        self.voice_at = np.repeat(np.arange(len(voices)), sizes)

    def passing(self, choice: Sequence[Test]) -> Mask:
        raise NotImplementedError

    def glosses(self, rows: range, indices: Iterable[str]) -> dict[str, list[str]]:
        """How the rows are shown: first themselves, then what some indices have for them."""
        raise NotImplementedError

    def notes(self, rows: range) -> tuple[int, ...]:
        raise NotImplementedError

    def within(self, partition: Test) -> Mask:
        value = partition.value
        if partition.index == "clef":
            if not re.fullmatch("[CFG][1-5]", clef := _CLEFS.get(value.lower(), value.upper())):
                raise BadQuery(f"A clef is {', '.join(_CLEFS)}, or a letter and line such as G2.", partition.position)
            return self.clefs.where(lambda one: one == clef)
        if partition.index == "measures":
            least, most = _span(partition)
            return (least <= self.measures) & (self.measures <= most)
        if partition.index == "verse":
            least, most = _span(partition)
            return self.of_voices(lambda voice: least <= voice.verse <= most)
        if partition.index == "voice" and re.fullmatch(r"[0-9]+(\.[0-9]+)?", value):
            return self.of_voices(lambda voice: value in (str(voice.staff), f"{voice.staff}.{voice.layer}"))
        wanted = set(folded_words(value)) if partition.index == "voice" else set()
        return self.of_voices(lambda voice: not wanted or wanted <= set(folded_words(voice.label)))

    def of_voices(self, holds: Callable[[Voice], bool]) -> Mask:
        return np.array([holds(voice) for voice in self.voices], bool)[self.voice_at]

    def _all(self, masks: Iterable[tuple[Test, Mask]], size: int | None = None) -> Mask:
        passing = np.ones(len(self.voice_at) if size is None else size, bool)
        for test, mask in masks:
            passing &= mask != test.negated
        return passing


class Notes(Table):
    def __init__(self, features: Mapping[str, bytes]) -> None:
        keyed = [(key, line) for key, line in lines.decoded(features) if line.layer != lines.WHOLE_STAFF]
        voices = [
            Voice(key, None if line.page else line.piece, line.page or None, line.staff, line.layer, 0, line.label)
            for key, line in keyed
        ]
        super().__init__(voices, [len(line.pitches) for _, line in keyed])

        def column(name: str) -> Iterable[Any]:
            return chain.from_iterable(getattr(line, name) for _, line in keyed)

        steps = ([*(later - one for one, later in pairwise(line.pitches)), None] for _, line in keyed)
        self._tones = Tones(column("pitches"), column("lengths"), chain.from_iterable(steps))
        self._names, self._places = Column(column("names")), np.fromiter(column("notes"), np.int32)
        self.starts, self.measures = np.fromiter(column("starts"), float), np.fromiter(column("measures"), np.int32)
        self.ends, self.clefs = self.starts + self._tones.lengths, Column(column("clefs"))

    def passing(self, choice: Sequence[Test]) -> Mask:
        return self._all((test, self._tones.passing(test)) for test in choice if test.index != "_")

    def glosses(self, rows: range, indices: Iterable[str]) -> dict[str, list[str]]:
        names = [self._names[row] or self._tones.shown("pitch", row) for row in rows]
        return {"": names} | {index: [self._tones.shown(index, row) for row in rows] for index in ("dir", "dur")}

    def notes(self, rows: range) -> tuple[int, ...]:
        return tuple(self._places[rows.start : rows.stop].tolist())


class Words(Table):
    def __init__(self, features: Mapping[str, bytes]) -> None:
        keyed = words.decoded(features)
        voices = [Voice(key, one.piece, one.page, one.staff, one.layer, one.verse, one.label) for key, one in keyed]
        super().__init__(voices, [len(text.words) for _, text in keyed])
        self._words = [word for _, text in keyed for word in text.words]
        self._forms = Column((word.text, word.lemma, word.tag) for word in self._words)
        sung = [note for word in self._words for note in word.notes]
        self._tones = Tones((one.pitch for one in sung), (one.length for one in sung), (one.step for one in sung))
        self._syllables = np.array([len(word.notes) for word in self._words], np.int64)
        self._word_at = np.repeat(np.arange(len(self._words)), self._syllables)
        self.starts = np.array([word.start for word in self._words], float)
        self.ends = np.array([word.end for word in self._words], float)
        self.measures = np.array([-1 if word.measure is None else word.measure for word in self._words], np.int32)
        self.clefs = Column(word.clef for word in self._words)

    def passing(self, choice: Sequence[Test]) -> Mask:
        """The tests of notes must all hold for one of the word's syllables."""
        passing = self._all((test, self._word_test(test)) for test in choice if test.index not in ("_", *NOTE_INDICES))
        if of_notes := [test for test in choice if test.index in NOTE_INDICES]:
            notes = self._all(((test, self._tones.passing(test)) for test in of_notes), len(self._word_at))
            passing &= np.bincount(self._word_at[notes], minlength=len(self._words)) > 0
        return passing

    def glosses(self, rows: range, indices: Iterable[str]) -> dict[str, list[str]]:
        some, used = self._words[rows.start : rows.stop], set(indices)
        shown = {"": [word.text for word in some]}
        shown |= {"lemma": [word.lemma for word in some]} if used & {"lemma", "category"} else {}
        shown |= {"pos": [word.tag for word in some]} if "pos" in used else {}
        notes = [range(*np.searchsorted(self._word_at, [row, row + 1])) for row in rows]
        for index in (index for index in NOTE_INDICES if index in used):
            shown[index] = [",".join(self._tones.shown(index, note) for note in sung) for sung in notes]
        return shown

    def notes(self, rows: range) -> tuple[int, ...]:
        return tuple(note.place for word in self._words[rows.start : rows.stop] for note in word.notes)

    @cached_property
    def _bare(self) -> Column:
        bare = {text: english.bare(text) for text in {word.text for word in self._words}}
        return Column(bare[word.text] for word in self._words)

    def _word_test(self, test: Test) -> Mask:
        value = "*".join(map(english.bare, test.value.split("*")))
        match test.index:
            case "word":
                return self._bare.where(lambda word: fnmatchcase(word, value) if "*" in value else word == value)
            case "lemma":
                return self._forms.where(lambda form: form[1] == value)
            case "pos":
                is_tag = re.fullmatch("[A-Z]{2}[A-Z0-9]?", test.value)
                tags = test.value if is_tag else _one_of(english.PARTS_OF_SPEECH, test)
                return self._forms.where(lambda form: form[2].startswith(tags))
            case "category":
                lemmas = _one_of(english.categories(), test)
                return self._forms.where(lambda form: form[1] in lemmas)
            case "rhyme":
                if not (endings := english.rhymes(value)):
                    raise BadQuery(f"The pronouncing dictionary does not have “{value[:30]}”.", test.position)
                return self._english() & self._bare.where(lambda word: word != value and english.rhymes(word) & endings)
        return self._of_syllables(*_span(test))

    def _english(self) -> Mask:
        return self._forms.where(lambda form: form[2])

    def _of_syllables(self, least: int, most: int) -> Mask:
        """As they are sung or, for English that is set to no notes, as the dictionary has them."""
        passing, unsung = (max(least, 1) <= self._syllables) & (self._syllables <= most), self._syllables == 0
        if (unsung := unsung & self._english()).any():
            passing |= unsung & self._bare.where(lambda word: any(least <= n <= most for n in english.syllables(word)))
        return passing


def _one_of(values: Mapping[str, Any], test: Test) -> Any:
    if test.value.lower() not in values:
        raise BadQuery(f"The values of {test.index} are {', '.join(values)}.", test.position)
    return values[test.value.lower()]


def _span(test: Test) -> tuple[int, int]:
    if not (span := re.fullmatch(r"(\d{1,6})(?:[-–](\d{1,6}))?", test.value)):
        raise BadQuery(f"The value of {test.index} is a number, or a range such as 2-4.", test.position)
    return int(span[1]), int(span[2] or span[1])

"""Finding a phrase in sung or printed words, despite typing mistakes, misread letters and old spellings.

Texts are compared as letters without spaces, since neither OCR nor a score says reliably where a word ends.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from ..music.text import fold, words
from .hits import BadQuery, Hit, Passage, is_incipit
from .symbol_index import SymbolIndex
from .words import Text, Word, decoded

MAX_CHARACTERS = 500

_CONTEXT_WORDS = 6
_SEEDS = 40_000
_SHORTLIST = 1_500
_UNFINISHED, _BEGUN_WITHIN = 0.6, 1.2  # what it costs, in letters, to match only part of a word

# Spellings that prints of different times have for one sound: Thür, seyn, Noth, todt, vnd, Iesu, Cypresse, loue.
_SPELLINGS = {"th": "t", "ph": "f", "dt": "t", "ck": "k", "tz": "z", "ae": "a", "oe": "o", "ie": "i", "ye": "i"}
_SPELLINGS |= {"ue": "u", "ve": "u", "y": "i", "j": "i", "v": "u", "c": "k", "0": "o", "1": "l"}
_SPELT = re.compile("|".join(_SPELLINGS))
_DOUBLED = re.compile(r"(.)\1+")


class _Match(NamedTuple):
    mistakes: float
    first: int  # among all words
    last: int


class Lyrics:
    def __init__(self, texts: Sequence[tuple[str, Text]]) -> None:
        self._texts = texts
        pieces = [piece for _, text in texts for piece in (*(letters(word.text) for word in text.words), "\0")]
        self._letters = "".join(pieces)
        self._starts = np.cumsum([0, *map(len, pieces)])
        self._first_words = np.cumsum([0, *(len(text.words) + 1 for _, text in texts)])
        self._index = SymbolIndex.of(_symbols(self._letters), 6)

    @classmethod
    def load(cls, features: Mapping[str, bytes]) -> "Lyrics":
        return cls(decoded(features))

    def find(self, phrase: str, among: Collection[str] | None = None) -> Iterator[Hit]:
        """The best place in each text. Of equal ones, that which is spelt most like the phrase comes first."""
        query, folded, best = letters(phrase), fold(phrase), {}
        allowed = (len(query) + 0.7 * (len(query) > 4)) // 4.5 + _UNFINISHED * (len(query) > 3)
        for start, text in self._shortlist(query, among):
            if (match := self._match(query, start, text)) and match.mistakes <= allowed + 0.01:
                hit = self._hit(text, match, len(query), folded)
                best[text] = max(best.get(text, hit), hit, key=lambda one: one.score)
        return iter(sorted(best.values(), key=lambda hit: (-hit.score, is_incipit(hit.key), hit.page or 0, hit.key)))

    def _shortlist(self, query: str, among: Collection[str] | None) -> list[tuple[int, int]]:
        """The places on which most runs of the query's letters agree, each with its text."""
        grams, bounds, symbols = self._index, self._starts[self._first_words], _symbols(query).tolist()
        if among is not None:
            grams = grams.only(np.repeat(np.array([key in among for key, _ in self._texts], bool), np.diff(bounds)))
        lengths = {min(len(query), length) for length in (3 if len(query) < 12 else 4, 7, grams.depth)}
        probes = [(at, symbols[at : at + length]) for length in lengths for at in range(len(query) - length + 1)]
        starts, votes = np.unique(grams.starts(probes, _SEEDS), return_counts=True)
        starts = np.sort(starts[np.argsort(-votes, kind="stable")[:_SHORTLIST]])
        texts = np.searchsorted(bounds, starts + len(query) // 2, "right") - 1
        places = zip(starts.tolist(), np.clip(texts, 0, len(self._texts) - 1).tolist(), strict=True)
        return [(start, text) for start, text in places if among is None or self._texts[text][0] in among]

    def _match(self, query: str, start: int, text: int) -> _Match | None:
        lowest, highest = self._first_words[text], self._first_words[text + 1] - 1
        slack = 2 + len(query) // 4
        low, high = max(self._starts[lowest], start - slack), min(self._starts[highest], start + len(query) + slack)
        near = fuzz.partial_ratio_alignment(query, self._letters[low:high], score_cutoff=65) if low < high else None
        if not near or near.dest_start == near.dest_end:
            return None
        begin, end = int(low) + near.dest_start, int(low) + near.dest_end
        first, last = (np.searchsorted(self._starts, [begin, end - 1], "right") - 1).tolist()
        beginnings = [(word, self._starts[word], 0.0) for word in range(max(lowest, first - 1), first + 2)]
        endings = [(word, self._starts[word + 1], 0.0) for word in range(last - 1, min(highest, last + 2))]
        spans = product([*beginnings, (first, begin, _BEGUN_WITHIN)], [*endings, (last, end, _UNFINISHED)])
        return min(
            _Match(OSA.distance(query, self._letters[opening:closing]) + before + after, one, other)
            for (one, opening, before), (other, closing, after) in spans
            if one <= other
        )

    def _hit(self, number: int, match: _Match, size: int, folded: str) -> Hit:
        (key, text), offset = self._texts[number], self._first_words[number]
        first, end = match.first - offset, match.last - offset + 1
        passage = Passage(
            before=_joined(text.words[max(0, first - _CONTEXT_WORDS) : first]),
            match=_joined(text.words[first:end]),
            after=_joined(text.words[end : end + _CONTEXT_WORDS]),
            label=", ".join(filter(None, [text.label, f"verse {text.verse}" if text.verse > 1 else ""])),
        )
        return Hit(
            key=key,
            score=0.6 * (1 - match.mistakes / size) + 0.4 * _likeness(folded, fold(passage.match)),
            piece=text.piece,
            page=text.page,
            measure=text.words[first].measure,
            notes=tuple(note.place for word in text.words[first:end] for note in word.notes),
            passages=(passage,),
        )


def checked(phrase: str) -> str:
    if len(phrase) > MAX_CHARACTERS:
        raise BadQuery(f"The phrase is past the limit of {MAX_CHARACTERS} characters.")
    if not letters(phrase):
        raise BadQuery("Give some words to look for.")
    return phrase


@lru_cache(maxsize=100_000)
def letters(text: str) -> str:
    """Without case, accents, punctuation or spaces, and with one spelling for each sound."""
    return "".join(_DOUBLED.sub(r"\1", _SPELT.sub(lambda old: _SPELLINGS[old[0]], word)) for word in words(text))


def _likeness(phrase: str, found: str) -> float:
    return OSA.normalized_similarity(phrase.replace(" ", ""), found.replace(" ", ""))


def _symbols(text: str) -> np.ndarray:
    points = np.frombuffer(text.encode("utf-32-le", "replace"), np.uint32)
    return np.where(points == 0, 0, points % 63 + 1)


def _joined(some: Sequence[Word]) -> str:
    return " ".join(word.text for word in some)

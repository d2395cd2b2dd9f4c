"""Turning catalogue text into the tokens of a field: its words in order, then what else it answers to."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain

from ..schema.keys import KEY_WORDS, bare_tonic_at, key_at, tonic_at
from ..schema.terms import concepts_in
from ..schema.text import unique
from .citations import number_tokens
from .words import APOSTROPHE, CONCEPT, GAP, INITIAL, SURNAME, THROUGH, key_mark, title_mark, words_and_ranges, words_of

_SEPARATOR = f" {GAP} "
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_SPELLED_UMLAUT = re.compile(r"(?<=[aou])e", re.IGNORECASE)
_QUALIFIER = re.compile(r"[,;:(\[]")
_GERMAN_ENDING = re.compile(
    r"(?:kantaten?|konzerte?|(?<!p)lied|lieder|marsch|messe|oratorium|ouverture|passion|polka|quartett|quintett"
    r"|sinfonie|sonaten?|symphonie|tanze?|variationen|walzer)$"
)
_DIGITS = re.compile(r"\d+")
_LONGEST_SORT_KEY = 160


def joined(fields: Iterable[str]) -> str:
    return _SEPARATOR.join(filter(None, fields))


def tokens_of(texts: Iterable[str | None]) -> str:
    return joined(map(text_tokens, filter(None, texts)))


@lru_cache(maxsize=50_000)
def text_tokens(text: str) -> str:
    ranged = words_and_ranges(text)
    plain = [word for word in ranged if word != THROUGH] if THROUGH in ranged else ranged
    meanings = list(chain.from_iterable(map(_concept_marks, plain)))
    meanings += number_tokens(ranged)
    if "in" in plain or not KEY_WORDS.isdisjoint(plain):
        meanings += map(key_mark, _keys(plain))
    return joined([" ".join(plain), *_respellings(text), " ".join(meanings)])


def name_tokens(name: str) -> str:
    """A name also answers to its initials, apart or run together, and `Schoenberg` to `Schönberg`."""
    surname, _, forenames = name.partition(",")
    initials = [word[0] for word in words_of(forenames.partition("(")[0] or surname)]
    plain = _SPELLED_UMLAUT.sub("", surname)
    others = [" ".join(words_of(plain)) if plain != surname else "", "".join(initials[:4]) if forenames else ""]
    return joined([text_tokens(name), *others, " ".join(INITIAL + letter for letter in initials)])


def surname_tokens(name: str) -> str:
    surname = name.partition(",")[0]
    spellings = unique([*words_of(surname), *words_of(_SPELLED_UMLAUT.sub("", surname))])
    return " ".join([*spellings, *(SURNAME + word for word in spellings)])


@lru_cache(maxsize=10_000)
def whole_title_mark(title: str) -> str:
    """Of the title without its qualifiers, so that `Requiem, K. 626` is as much a requiem as `Requiem`."""
    return title_mark(words_of(_QUALIFIER.split(title, maxsplit=1)[0])[:12])


@lru_cache(maxsize=10_000)
def sort_key(text: str) -> str:
    """Alphabetical, with numbers in order of size. It holds no space, since it also serves as the end of a range."""
    key = "$".join(words_of(text))
    return _DIGITS.sub(lambda digits: f"{len(digits[0]):02}{digits[0]}", key)[:_LONGEST_SORT_KEY]


@lru_cache(maxsize=200_000)
def _concept_marks(word: str) -> tuple[str, ...]:
    """The `Matthäuspassion` is a passion, whatever its first half means."""
    ending = _GERMAN_ENDING.search(word, 4)
    return tuple(CONCEPT + concept for concept in concepts_in(word) or concepts_in(ending[0] if ending else ""))


def _respellings(text: str) -> Iterator[str]:
    if APOSTROPHE.search(text):  # `L'après-midi` has the word `après`
        yield " ".join(words_of(APOSTROPHE.sub(" ", text)))
    if not text.isascii():
        lower = unicodedata.normalize("NFC", text).lower()
        if (spelled := lower.translate(_UMLAUTS)) != lower:
            yield " ".join(words_of(spelled))


def _keys(words: Sequence[str]) -> Iterator[str]:
    """A title that gives no mode, such as `Trio in E flat`, means the major."""
    place = 0
    while place < len(words):
        key, length = key_at(words, place) or (None, 1)
        if key:
            yield key
        elif tonic := tonic_at(words, place) or bare_tonic_at(words, place):
            yield f"{tonic} major"
        place += length

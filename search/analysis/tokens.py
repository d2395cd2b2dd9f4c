"""Turning catalogue text into the tokens of a field: its words in order, then what else it answers to."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from ...music.keys import KEY_WORDS, bare_tonic_at, key_at, tonic_at
from ...music.text import unique
from .concepts import concepts_ending, concepts_in
from .romanization import OTHER_ALPHABET, romanized
from .words import (
    APOSTROPHE,
    CONCEPT,
    GAP,
    INITIAL,
    SURNAME,
    chunks_of,
    has_range,
    key_mark,
    title_mark,
    words_and_ranges,
    words_of,
    words_of_chunk,
)
from .work_numbers import FOLLOWS, LEADS, number_tokens, numbering_hint

_SEPARATOR = f" {GAP} "
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_SPELLED_UMLAUT = re.compile(r"(?<=[aou])e", re.IGNORECASE)
_QUALIFIER = re.compile(r"[,;:(\[]")
_KEYED, _IN, _RESPELLED = "k", "i", "r"
_IN_A_KEY = re.compile(r"in [a-g]b?\b")
_MAY_BE_RESPELLED = re.compile("['’‘`´ʼäöüÄÖÜ\u0308\u0344]|" + OTHER_ALPHABET.pattern)
_DIGITS = re.compile(r"\d+")
_LONGEST_SORT_KEY = 160


def joined(fields: Iterable[str]) -> str:
    return _SEPARATOR.join(filter(None, fields))


def tokens_of(texts: Iterable[str | None]) -> str:
    return joined(map(text_tokens, filter(None, texts)))


@lru_cache(maxsize=30_000)
def text_tokens(text: str) -> str:
    """Most of a build's time is spent here. The hints spare most texts a second reading, word by word."""
    if not (chunks := chunks_of(text)):
        return ""
    spelled, concepts, hinted = zip(*map(_read_chunk, chunks), strict=True)
    plain, meanings, hints = " ".join(filter(None, spelled)), [*filter(None, concepts)], "".join(hinted)
    if not (hints or meanings):
        return plain
    if LEADS in hints and FOLLOWS in hints:
        meanings += number_tokens(words_and_ranges(text) if has_range(text) else plain.split())
    if _KEYED in hints or (_IN in hints and _IN_A_KEY.search(plain)):
        meanings += map(key_mark, _keys(plain.split()))
    return joined([plain, *(_respellings(text) if _RESPELLED in hints else ()), " ".join(meanings)])


def name_tokens(name: str) -> str:
    """A name also answers to its initials, apart or run together, and `Schoenberg` to `Schönberg`."""
    surname, _, forenames = name.partition(",")
    initials = [word[0] for word in words_of(forenames.partition("(")[0] or surname)]
    plain = _SPELLED_UMLAUT.sub("", surname)
    others = [" ".join(words_of(plain)) if plain != surname else "", "".join(initials[:4]) if forenames else ""]
    return joined([text_tokens(name), *others, " ".join(INITIAL + letter for letter in initials)])


def surname_tokens(name: str) -> str:
    surname = name.partition(",")[0]
    forms = (surname, _SPELLED_UMLAUT.sub("", surname), *romanized(surname))
    spellings = unique(word for form in forms for word in words_of(form))
    return " ".join([*spellings, *(SURNAME + word for word in spellings)])


@lru_cache(maxsize=10_000)
def whole_title_mark(title: str) -> str:
    """Of the title without its qualifiers, so that `Requiem, K. 626` is as much a requiem as `Requiem`."""
    return title_mark(words_of(_QUALIFIER.split(title, maxsplit=1)[0])[:12])


@lru_cache(maxsize=10_000)
def sort_key(text: str) -> str:
    """Alphabetical, with numbers in order of size. It holds no space, since it also serves as the end of a range."""
    key = "$".join(words_of(text))
    return _DIGITS.sub(_with_length, key)[:_LONGEST_SORT_KEY]


def _with_length(digits: re.Match[str]) -> str:
    return f"{len(digits[0]):02}{digits[0]}"


@lru_cache(maxsize=100_000)
def _read_chunk(chunk: str) -> tuple[str, str, str]:
    """Its words, their concepts, and hints of what else its text may answer to."""
    words = words_of_chunk(chunk)
    concepts, hints = zip(*map(_read_word, words), strict=True) if words else ((), ())
    respelled = not (chunk.isascii() and chunk.isalnum()) and _MAY_BE_RESPELLED.search(chunk)
    return " ".join(words), " ".join(filter(None, concepts)), "".join(hints) + _RESPELLED * bool(respelled)


@lru_cache(maxsize=50_000)
def _read_word(word: str) -> tuple[str, str]:
    concepts = concepts_in(word) or concepts_ending(word)
    hints = numbering_hint(word) + _KEYED * (word in KEY_WORDS) + _IN * (word == "in")
    return " ".join([CONCEPT + concept for concept in concepts]), hints


def _respellings(text: str) -> Iterator[str]:
    if APOSTROPHE.search(text):  # `L'après-midi` has the word `après`
        yield " ".join(words_of(APOSTROPHE.sub(" ", text)))
    if not text.isascii():
        lower = unicodedata.normalize("NFC", text).lower()
        if (spelled := lower.translate(_UMLAUTS)) != lower:
            yield " ".join(words_of(spelled))
        yield from (" ".join(words_of(one)) for one in romanized(lower))


def _keys(words: Sequence[str]) -> Iterator[str]:
    """A title that gives no mode, such as `Trio in E flat`, means the major."""
    before_key_words = [place - back for place, word in enumerate(words) if word in KEY_WORDS for back in (1, 2)]
    after_in = [place + 1 for place, word in enumerate(words[:-1]) if word == "in"]
    unread = 0
    for place in sorted({*before_key_words, *after_in}):
        if place < unread:
            continue
        key, length = key_at(words, place) or (None, 1)
        if key:
            yield key
        elif tonic := tonic_at(words, place) or bare_tonic_at(words, place):
            yield f"{tonic} major"
        unread = place + length

"""The words of a text as the index holds them. Queries are cut up in the same way."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

from ...music.text import words
from ...music.vocabulary import ARTICLES, CUES, PARTICLES
from .concepts import CONCEPTS

GAP = "|"  # stands between two texts in one field, so that no phrase runs from one into the other
THROUGH = "-"  # stands between the ends of a range of numbers

# A mark is a token for what words mean. Its first character is one that no word has.
CONCEPT = "~"
NUMBER = "#"
KEY = "%"
INITIAL = "^"
SURNAME = "@"
WHOLE_TITLE = "="
IDENTIFIER = "$"

_SMALL_WORDS = ARTICLES.words("the") | PARTICLES.words("and", "of", "in", "for", "by", "from") | CUES.words("saint")
CONNECTIVES = frozenset(word for word in _SMALL_WORDS if len(word) > 1)

_LONGEST_WORD = 60
_PUNCTUATION = '.,;:()[]"?!/'
# Thai, Lao, Burmese, Khmer, kana and Chinese characters are written without spaces, so each is a word.
_UNSPACED = r"\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff"
_PIECE = re.compile(rf"\d+[a-z]{{0,4}}(?![^\W_])|\d+|[{_UNSPACED}]|[^\d{_UNSPACED}]+")
_UNSPACED_WORD = re.compile(rf"[{_UNSPACED}]")
_VOWEL_POINTS = re.compile(r"[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0640\u064b-\u065f\u0670]")
_DASH = re.compile(r"[-‐‑–—]")
_RANGE = re.compile(rf"(?<=\d) ?{_DASH.pattern} ?(?=\d)")
_WHOLE_RANGE = re.compile(rf"(?<!\d)\d+{_RANGE.pattern}\d+")
_NUMBER_SIGN = re.compile(r"(?<![A-Za-z])#(?= ?\d)")
APOSTROPHE = re.compile(r"['’‘`´ʼ](?<=\w.)(?=\w)")


def words_of(text: str) -> list[str]:
    """Folded words, with numbers set apart from their sigla: `BWV1001` is two."""
    return list(chain.from_iterable(map(words_of_chunk, chunks_of(text))))


def chunks_of(text: str) -> list[str]:
    return (_NUMBER_SIGN.sub(" no ", text) if "#" in text else text).split()


def words_and_ranges(text: str) -> list[str]:
    found: list[str] = []
    for stretch in _RANGE.split(text):
        found += [*words_of(stretch), THROUGH]
    return found[:-1]


def without_ranges(text: str) -> str:
    return _WHOLE_RANGE.sub("", text) if has_range(text) else text


def has_range(text: str) -> bool:
    return _DASH.search(text) is not None and _RANGE.search(text) is not None


def is_unspaced(word: str) -> bool:
    return _UNSPACED_WORD.fullmatch(word) is not None


def title_mark(title_words: Sequence[str]) -> str:
    """Equal for titles that differ only in word order, small words or the language of a genre."""
    return WHOLE_TITLE + "+".join(sorted({CONCEPTS.get(word, word) for word in title_words} - CONNECTIVES))


def key_mark(key: str) -> str:
    return KEY + key.replace(" ", "-")


def identifier_mark(text: str) -> str:
    """Publishers' numbers and shelfmarks are spaced and hyphenated in every way."""
    return IDENTIFIER + "".join(words(text))[:_LONGEST_WORD]


@lru_cache(maxsize=100_000)
def words_of_chunk(chunk: str) -> tuple[str, ...]:
    """Texts seldom repeat, but what lies between their spaces does."""
    if (bare := chunk.strip(_PUNCTUATION)).isascii():
        if bare.isalpha():
            return (bare.lower()[:_LONGEST_WORD],)
        if bare.isdigit():
            return ((bare.lstrip("0") or "0")[:_LONGEST_WORD],)
    return tuple([piece for word in words(chunk) for piece in _pieces(word)])


def _pieces(word: str) -> Sequence[str]:
    if word.isascii() and word.isalpha():
        return (word[:_LONGEST_WORD],)
    word = word if word.isascii() else unicodedata.normalize("NFC", _VOWEL_POINTS.sub("", word))
    return [(piece.lstrip("0") or "0" if piece.isdigit() else piece)[:_LONGEST_WORD] for piece in _PIECE.findall(word)]

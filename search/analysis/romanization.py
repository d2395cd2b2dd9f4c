"""Words of other alphabets in Latin letters, and what the romanizations of one word have in common."""

import re
from functools import lru_cache

from anyascii import anyascii

from ...music.table_files import ROMANIZATIONS
from ...music.text import unique

OTHER_ALPHABET = re.compile(r"[\u0370-\u03ff\u1f00-\u1fff\u0400-\u04ff]")  # Greek and Cyrillic

_SOUNDS = [
    (re.compile(spellings), sound)
    for spellings, sound in (
        (r"(?:s[cz]?h?|ch)?(?:t?s[cz]?h|t?ch|c[sz]|sz|[zk]h|t[sz]j?)|[csz]", "s"),
        (r"ph|ff|[wf]", "v"),
        (r"ou", "u"),
        (r"[jy]", "i"),
        (r"(.)\1+", r"\1"),
    )
]
_FIRST_LETTERS = ("cstzk", "fpvw", "ijy", "ou")


@lru_cache(maxsize=20_000)
def romanized(text: str) -> tuple[str, ...]:
    """By the tables that catalogues use. Nothing for a text in Latin letters."""
    if text.isascii() or not OTHER_ALPHABET.search(text):
        return ()
    return unique(anyascii(text.lower().translate(table)).lower() for table in ROMANIZATIONS)


@lru_cache(maxsize=20_000)
def sound_of(word: str) -> str:
    """Equal for `shchelkunchik`, `scelkuncik` and `schtschelkuntschik`."""
    for spellings, sound in _SOUNDS:
        word = spellings.sub(sound, word)
    return word


def first_letters(word: str) -> str:
    """Those with which another romanization of the word may start."""
    return next((letters for letters in _FIRST_LETTERS if word[0] in letters), word[0])

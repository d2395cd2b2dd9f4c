"""What the words of a title mean for comparing it: a form, a medium, mere filling, or something of its own."""

import re
from functools import lru_cache

from ...music import vocabulary
from ...music.numbers import OPUS, SERIAL
from ...music.vocabulary import FORMS, meanings

_ADJECTIVES = vocabulary.ADJECTIVES.names()
_ENDING = re.compile(r"(?:ne)?(?:e[nrs]?|ie|[aiosy]|[иы][еи]|ая|ое)?$")
FILLING = frozenset().union(
    vocabulary.ARTICLES.words(),
    vocabulary.PARTICLES.words(),
    vocabulary.CARDINALS.words() - vocabulary.CARDINALS.words("1"),
    vocabulary.KEYS.without("church mode").words(),
    vocabulary.SCHEMES.words(OPUS, SERIAL),
    vocabulary.TEMPOS.words(*vocabulary.TEMPOS.having("qualifies")),
    vocabulary.ALL_FORMS.words(*vocabulary.ALL_FORMS.having("vague")),
    vocabulary.ALL_MEDIA.words("instrument", "chamber"),
    vocabulary.CUES.words("plain"),
)
ARTICLES = vocabulary.ARTICLES.words("the", "a") | vocabulary.ARTICLES.without("possessive").words(
    languages=("en", "nl", "hu")
)

COUNTS = vocabulary.CARDINALS.names()

SMALL_FORMS = FORMS.having("small") - {"prelude"}  # preludes keep their numbers from edition to edition
ENSEMBLE_FORMS = FORMS.having("ensemble")
NUMBERED_BY_MEDIUM = FORMS.having("by medium")
COMMON_TEXTS = vocabulary.TEXTS.words()

_RESPELLINGS = (("ph", "f"), ("ck", "c"), ("ae", "e"), ("oe", "o"), ("ue", "u"), ("tz", "z"), ("ou", "o"), ("ow", "o"))
_LETTERS = str.maketrans("vjyk", "uiic", "h")
_PAST_TENSE = re.compile(r"(?<=[^aeiou])e?d$")  # `capped`, `capp'd` and `cap't`
_DOUBLED = re.compile(r"([a-z])\1+")
_CONTRACTIONS = {"ye": "the", "yt": "that", "oh": "o", "st": "saint", "und": "and", "et": "and", "ed": "e"}


def is_form(word: str) -> bool:
    return bool(meanings(word)[0])


def is_own(word: str) -> bool:
    """Whether the word could tell one title from another of the same form."""
    return len(word) > 1 and word not in FILLING and not word.isdecimal() and meanings(word) == ((), ())


@lru_cache(maxsize=50_000)
def sense(word: str) -> str:
    """The same for `Ungarische`, `hongroises` and `Hungarian`. Any other word is only respelled."""
    stems = (word, word.removesuffix("s"), _ENDING.sub("", word, count=1))
    return next((_ADJECTIVES[stem] for stem in stems if stem in _ADJECTIVES), None) or respelled(word)


@lru_cache(maxsize=50_000)
def respelled(word: str) -> str:
    """Without what scribes and spelling reforms vary: `floury` and `flowry`, `Occhj` and `Occhi`, `mee` and `me`."""
    word = _CONTRACTIONS.get(word, word)
    if not word.isalpha():
        return word
    plain = word.translate({ord("v"): "u"})
    for old, new in _RESPELLINGS:
        plain = plain.replace(old, new)
    plain = _PAST_TENSE.sub("t", plain) if len(plain) > 4 else plain
    plain = _DOUBLED.sub(r"\1", plain.translate(_LETTERS))
    return (plain[:-1] if len(plain) > 2 and plain.endswith("e") else plain) or word

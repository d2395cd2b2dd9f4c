"""The part of a title that it is filed under."""

import re

from .text import words
from .vocabulary import ARTICLES, KEYS

_ARTICLES = ARTICLES.words(*ARTICLES.having("dropped"))
_KEY_WORDS = KEYS.without("church mode").words(languages=("en", "de"))  # `A major` has no article
_FIRST_WORD = re.compile(r"\W*(?:[Ll]['’]\s*|([^\W\d_]+)\s+)")


def without_article(title: str, article: str = "") -> str:
    """Without the article that its record marks, or else without one that is an article wherever it stands."""
    start = title.lstrip('["“„«( ') if article else title
    if article and start.startswith(article):
        rest = start.removeprefix(article)
        return rest.lstrip() if words(rest) and not (article[-1].isalpha() and rest[0].isalpha()) else title
    first = _FIRST_WORD.match(title)
    rest = words(title[first.end() :]) if first else ()
    if not (first and rest) or (first[1] and (first[1].lower() not in _ARTICLES or rest[0] in _KEY_WORDS)):
        return title
    return title[first.end() :]

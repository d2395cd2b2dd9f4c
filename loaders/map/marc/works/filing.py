"""The article that a title is not filed under: a non-filing indicator counts it, or marks surround it."""

import re
import unicodedata

from .....music.filing import without_article
from .....music.frozen import replace
from .....music.text import fold, tidy
from ....read.marc_record import Field
from ... import vocabulary
from ...description import Heading

# Which indicator counts the characters. Authority records have it second in 130, and bibliographic ones first.
_FIRST, _SECOND = frozenset({"130", "730", "740"}), frozenset({"240", "243", "245", "430", "530"})
_MARKED = re.compile(r"\s*(?:<<|¬|\x98|\x88)([^<>¬\x9c\x89]{1,20})(?:>>|¬|\x9c|\x89)")
_ONE_WORD = re.compile(r"\W*[^\W\d_]{1,5}(?:['’][^\W\d_])?[\s'’ʼ-]\W*")


def article_of(field: Field) -> str:
    """A count that ends within a word, or that takes more than one, is a slip and is not followed."""
    title = field.first("a" if field.tag in _FIRST | _SECOND else "t")
    if marked := _MARKED.match(title):
        return marked[1].strip()
    counts = field.indicators if field.tag == "130" else field.indicators[:1] if field.tag in _FIRST else ""
    count = max(counts or (field.indicators[1:] if field.tag in _SECOND else ""), default="")
    if not count.isdecimal() or count == "0":
        return ""
    # The standard counts an accent as a character. Many systems do not.
    for form in ("NFD", "NFC"):
        skipped = unicodedata.normalize("NFC", unicodedata.normalize(form, tidy(title))[: int(count)])
        if _ONE_WORD.fullmatch(skipped):
            return re.sub(r"^[^\w']+|[^\w'’ʼ-]+$", "", skipped)
    return ""


def filed(heading: Heading, field: Field) -> Heading:
    """The heading of that field, compared without its article."""
    whole, article = heading.levels[0], article_of(field)
    rest = without_article(whole.title, article) if article else whole.title
    if rest == whole.title or vocabulary.filing_words(whole.title) == fold(rest):
        return heading  # it has none, or one of those that are always left out
    words = whole.words.removeprefix(fold(article)).strip()
    return replace(heading, levels=(replace(whole, words=words, article=article), *heading.levels[1:]))

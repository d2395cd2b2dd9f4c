"""A statement cut into words and marks, with the cataloguer's brackets resolved."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from ...music.text import tidy, words
from ..forenames import is_contraction, may_be_shortened
from . import lexicon


class Kind(Enum):
    NAME = auto()  # a capitalised word that is in no list
    INITIAL = auto()
    WORD = auto()
    NUMBER = auto()
    COMMA = auto()  # or a colon or dash: a pause within a clause
    STOP = auto()
    OPEN = auto()
    CLOSE = auto()
    QUOTED = auto()
    CORRECTION = auto()  # `i.e.`


@dataclass(slots=True)
class Token:
    kind: Kind
    word: str  # folded; for a mark, the mark
    start: int
    end: int
    capital: bool = False
    is_possessive: bool = False
    is_shortened: bool = False


_LETTERS = r"[^\W\d_][\u0300-\u036f\ufe20-\ufe23]*"
_TOKEN = re.compile(
    rf"""(?P<correction>\bi\.\ ?e\.,?)
    |(?P<word>(?:{_LETTERS})+(?:['’ʹʺ-](?:{_LETTERS})+)*(?:[.:](?!by\b|de\b|di\b|e\.)[a-z]{{1,3}}\b(?!\.\w))?)(?P<dot>[.:](?:-(?=\w))?)?
    |(?P<number>\d[\w?]*(?:[-–./]\d[\d?]*)*-?)
    |(?P<quoted>["“„«][^"“”«»]{{1,120}}["”“»]|(?<!\w)['‘][^'‘’;]{{2,80}}['’](?!\w))
    |(?P<mark>[,:;/=.()&|–—+]|\s-+\s)""",
    re.VERBOSE,
)
_MARKS = {"(": Kind.OPEN, ")": Kind.CLOSE} | dict.fromkeys(";/=.|", Kind.STOP)
_ASIDES = re.compile(
    r"[\[(] ?(?:sic\.?|[?!]|\.\.\.|et al\.?|and \w+ others|and others|u\. ?a\.) ?[\])]|\bet al\b\.?|\?"
)
_RUN_TOGETHER = re.compile(r"\b([A-Z]{1,3})(?=[A-Z]\[[a-z])")  # `PAT[ranchell]`
_SECOND_NAME = re.compile(r"(?<=\w\w) \[(?=[A-Z][^\[\] ]* [A-Z][^\[\]]{1,60}\](?! ?[A-Z]))")
_INITIALS_EXPLAINED = re.compile(r"\b(([A-Z])\. ?(?:[A-Z]\. ?){1,4})\[(?=\2[a-z]+ [^\[\]]{1,60}\](?! ?[A-Z]))")
_WHERE_FOUND = re.compile(r"\[(?:at|in|on|later) [^\[\]]{1,60}(?<! by)(?<! to)\] (?=[A-Z])")  # `[in pencil] Blow`
_PHRASE_END = re.compile(r"(\[[^\[\] ]* [^\[\]]{1,80}\w\w\])(?=\w)")
_MONSIEUR = re.compile(r"\b(par|de|à) M\. (?=[A-Z][a-zà-ÿ]+ [A-Z])")
_ELIDED = re.compile(r"\b(dell|dall|nell|all)['’] ?(?=\w)", re.IGNORECASE)
_LISTED = frozenset().union(
    lexicon.THINGS, lexicon.ACTS, lexicon.MEDIA, lexicon.ORDINARY, lexicon.PLACES, lexicon.DEGREES, lexicon.HONORIFICS,
    lexicon.BY, lexicon.AND, lexicon.ARTICLES, lexicon.PREPOSITIONS, lexicon.WITH, lexicon.AFTER, lexicon.PARTICLES,
)  # fmt: skip
_SHORTENED = lexicon.HONORIFICS | lexicon.GENERATIONS | lexicon.DEGREES
_SHORTENED |= {"arr", "arrd", "arrgd", "arrt", "bearb", "hrsg", "eds", "trans", "transl", "ubers", "comp", "compos"}
_SHORTENED |= {"accomp", "accompt", "acct", "cond", "dir", "engr", "engd", "lith", "litho", "attrib", "attr", "bros"}


def readable(text: str) -> str:
    """Brackets mark what the cataloguer supplied, which is read as if it were printed: `Cutti[nge]`."""
    text = tidy(unicodedata.normalize("NFC", text.replace("\n", " ; ")))
    text = _MONSIEUR.sub(r"\1 Monsieur ", _ASIDES.sub("", text))
    if "[" in text:
        text = _RUN_TOGETHER.sub(lambda found: ".".join(found[1]) + ". ", text)
        text = _INITIALS_EXPLAINED.sub(r"\1 i.e. ", _PHRASE_END.sub(r"\1 ", text))
        text = _SECOND_NAME.sub(", ", _WHERE_FOUND.sub(": ", text))
    return _ELIDED.sub(r"\1 ", tidy(text.replace("[", "").replace("]", "")))


def tokenize(text: str) -> list[Token]:
    tokens: list[Token] = []
    for found in _TOKEN.finditer(text):
        start, end = found.span()
        if found["word"]:
            tokens += _word_tokens(found)
        elif mark := found["mark"]:
            joins = mark in "&+"
            tokens.append(
                Token(Kind.WORD if joins else _MARKS.get(mark, Kind.COMMA), "and" if joins else mark, start, end)
            )
        else:
            kind = Kind.NUMBER if found["number"] else Kind.QUOTED if found["quoted"] else Kind.CORRECTION
            tokens.append(Token(kind, found[0], start, end))
    return tokens


def is_medium(word: str) -> bool:
    return word in lexicon.MEDIA or (word.endswith("s") and word[:-1] in lexicon.MEDIA)


def _word_tokens(found: re.Match[str]) -> list[Token]:
    """The word, and the full stop or colon after it unless that only marks an abbreviation."""
    start, end = found.span("word")
    kind, word, capital = _classify(found["word"])
    dot = found["dot"]
    if len(word) == 1 and dot:
        kind = Kind.INITIAL if capital else Kind.WORD
    if not dot:
        is_possessive = found["word"].endswith(("'s", "’s")) and not is_contraction(word)  # as `Cha's` is
        return [Token(kind, word, start, end, capital, is_possessive)]
    forename = kind in (Kind.NAME, Kind.INITIAL) and may_be_shortened(word)
    if (
        forename
        or (word in _SHORTENED and (dot == "." or word in lexicon.HONORIFICS))
        or (len(word) < 3 and dot == ".")
    ):
        return [Token(kind, word, start, found.end(), capital, is_shortened=True)]
    return [Token(kind, word, start, end, capital), Token(_MARKS.get(dot[0], Kind.COMMA), dot[0], end, found.end())]


@lru_cache(maxsize=20_000)
def _classify(written: str) -> tuple[Kind, str, bool]:
    word = "".join(words(written))
    capital = written[0].isupper() or re.match(r"(d|l|al|el|de)['’-][^\W\d_a-zà-ÿ]", written) is not None
    if capital and len(word) == 1:
        return Kind.INITIAL, word, True
    listed = word in _LISTED or is_medium(word)
    return Kind.NAME if capital and not listed else Kind.WORD, word, capital

"""Comparing the words of two titles, once their numbers, keys and media are taken out."""

from difflib import SequenceMatcher
from enum import Enum, auto
from functools import lru_cache
from itertools import groupby

from rapidfuzz.distance import Indel

from ...music.frozen import Frozen
from ...music.vocabulary import meanings
from .words import ARTICLES, COMMON_TEXTS, COUNTS, is_form, is_own, respelled, sense

_VOWELS = frozenset("aeiou")
_ALIKE_WORDS = 0.72
_NEARLY_EQUAL = 0.93
_SIMILAR = 0.86
_RELATED = 0.75
_TELLING_START = 3  # words
_LONG_TITLE = 6


class Wording(Frozen):
    words: tuple[str, ...]  # respelled, without the article
    text: str  # those run together, since scribes divide words as they like
    bag: frozenset[str]  # its forms, in any language, and its own words
    forms: frozenset[str]
    digits: frozenset[str]  # with a closing letter, which numbers as they do
    count: str | None  # the `Three` of `Three Latin psalms`
    media: frozenset[str]
    own: int  # how many words of its own it has
    is_common: bool  # a text that one composer may have set many times

    @property
    def is_distinctive(self) -> bool:
        return self.own > 0


class Likeness(Enum):
    SAME = auto()
    SAME_WORDS = auto()  # in another order, or with the form in another language
    SIMILAR = auto()
    SHORTENED = auto()
    RELATED = auto()
    OTHER = auto()


@lru_cache(maxsize=50_000)
def wording_of(folded: tuple[str, ...], creator: frozenset[str] = frozenset()) -> Wording:
    """`Dr. Child's service` is a service: the creator's name is no word of the title's own."""
    if len(folded) > 1 and folded[0] in ARTICLES:
        folded = folded[1:]
    count = None
    if len(folded) > 1 and (folded[0] in COUNTS or folded[0].isdecimal()) and any(map(is_form, folded)):
        count, folded = COUNTS.get(folded[0], folded[0]), folded[1:]
    own = [word for word in folded if is_own(word)]
    forms = frozenset(form for word in folded for form in meanings(word)[0])
    own = [word for word in own if word.removesuffix("s") not in creator and word not in creator] if forms else own
    words = tuple(word for word, _ in groupby(map(respelled, folded)))  # copies repeat a word or not
    return Wording(
        words=words,
        text="".join(words),
        bag=forms.union(map(sense, own)),
        forms=forms,
        digits=frozenset(
            [word for word in folded if word[0].isdecimal()] + [one for one in folded[-1:] if len(one) == 1]
        ),
        count=count,
        media=frozenset(medium for word in folded for medium in meanings(word)[1]),
        own=len(own),
        is_common=" ".join(folded) in COMMON_TEXTS,
    )


def likeness(one: Wording, other: Wording, slips: int = 0) -> Likeness:
    """Of two distinctive titles. `slips` is how many short words of a long title may differ outright."""
    if any(a and b and a != b for a, b in ((one.digits, other.digits), (one.count, other.count))):
        return Likeness.OTHER
    if one.text == other.text:
        return Likeness.SAME
    if one.media and other.media and one.media != other.media:
        return Likeness.OTHER
    if one.bag == other.bag and one.forms and one.digits == other.digits:
        return Likeness.SAME_WORDS
    shorter, longer = sorted((one, other), key=lambda wording: (len(wording.text), wording.text))
    if one.digits == other.digits and _differ_in_spelling(shorter.words, longer.words, slips):
        return Likeness.SIMILAR
    if _begins(longer, shorter):
        return Likeness.SHORTENED if _is_telling_start(shorter, longer) else Likeness.RELATED
    return Likeness.RELATED if Indel.normalized_similarity(one.text, other.text) >= _RELATED else Likeness.OTHER


def _is_telling_start(start: Wording, longer: Wording) -> bool:
    """`Peer Gynt` is no short form of `Peer Gynt suite`, nor `Song book` of `Song book 2`."""
    adds_a_form = longer.forms > start.forms and len(longer.words) - len(start.words) < _TELLING_START
    return (len(start.words) >= _TELLING_START or start.own > 1) and not adds_a_form and longer.digits <= start.digits


def _begins(longer: Wording, shorter: Wording) -> bool:
    """A first line is cited at any length."""
    size = len(shorter.words)
    starts = (longer.words[:length] for length in (size, size + 1, size - 1) if 0 < length < len(longer.words))
    return any(_differ_in_spelling(shorter.words, start, 0) for start in starts)


def _differ_in_spelling(ours: tuple[str, ...], theirs: tuple[str, ...], slips: int) -> bool:
    """Every word that differs is a near miss of its fellow, but for the slips.

    So `Morning service` is not `Evening service`, however few letters that changes.
    """
    if "".join(ours) == "".join(theirs):
        return True
    if Indel.normalized_similarity("".join(ours), "".join(theirs)) < _SIMILAR:
        return False
    slips *= min(len(ours), len(theirs)) >= _LONG_TITLE
    for kind, start, end, their_start, their_end in SequenceMatcher(None, ours, theirs, False).get_opcodes():
        a, b = "".join(ours[start:end]), "".join(theirs[their_start:their_end])
        if kind != "equal" and not _are_alike(a, b, alone=len(ours) == 1):
            slips -= 1 if start and max(len(a), len(b)) <= 5 else 2
    return slips >= 0


def _are_alike(one: str, other: str, alone: bool) -> bool:
    """A title of one word has nothing else to vouch for it: `Arminio` is not `Armida`."""
    begin_alike = one[:1] == other[:1] or {one[:1], other[:1]} <= _VOWELS
    return begin_alike and Indel.normalized_similarity(one, other) >= (_NEARLY_EQUAL if alone else _ALIKE_WORDS)

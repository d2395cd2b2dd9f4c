"""Finding opus, catalogue and serial numbers in a title as it is printed."""

import re
from collections.abc import Sequence

from ...music.numbers import OPUS, SERIAL, WorkNumber, ordinal
from ...music.tables import Doubt
from ...music.vocabulary import CUES, DIVISIONS, MEDIA, ORDINALS, SCHEMES
from ..map import vocabulary
from .words import COUNTS, is_form

YEAR = "year"

_NO = r"(?:(?i:nos?|nrs?|nro|num|number|num[eé]ro|nummer)\b[.:°]?|(?i:no|nr)(?=\d)|[Nn]\.?[°º]\.?|[Nn]\.o?|№|[Čč]\.)"
_RANGE = r"(?:\s*[-–&]\s*\d+)?"
_ROMAN = r"(?=[IVXL])(?:XL|L?X{0,3})(?:IX|IV|V?I{0,3})"
_WITHIN = rf"(?:(?:/|[\s,.:;]*{_NO}\s*)(?P<within>\d{{1,3}}[a-z]?{_RANGE}|{_ROMAN})\b)?"
_OPUS = re.compile(
    r"\b(?i:op|opus|oeuvre|œuvre|oeuv|opera(?= [\dIVX]+\b(?! [a-z])))\.?\s*(?i:posth\w*\.?\s*)?"
    rf"(?P<value>\d{{1,4}}(?:[a-z]|\s?bis)?{_RANGE}|(?<=[\s.]){_ROMAN})\b{_WITHIN}"
)
_SIGLUM = (
    rf"(?i:bwv|hwv|kv|rv|woo|hob|wq|sz|twv)\.?|(?!{_ROMAN}\b|MSS?\b|NO\b|NR\b|[SAT]+B+\b)[A-Z][a-z]{{0,5}}[A-Z]{{1,3}}\.?"
    r"|(?<!in )(?:[A-HJKLPRSTWZ]\.(?:V\.)?|[KDSZ])"
)
_CATALOGUE = re.compile(
    rf"(?<![\w.])(?P<scheme>{_SIGLUM})\s*(?P<value>(?:Anh\.?\s*)?(?:{_ROMAN}[a-z]?[:/,. ]\s*(?:{_NO}\s*)?[A-G]?)?"
    rf"\d{{1,4}}[a-z]?(?::\s?[A-Za-z]{{0,3}}\s?\d+)?{_RANGE})\b{_WITHIN}(?:\s*\(\d+[a-z]\))?"
)
_SERIAL = re.compile(rf"(?<!\w){_NO}\s*(?P<value>\d{{1,4}}[a-zA-Z]?{_RANGE}|{_ROMAN})\b")
_YEAR = re.compile(r"\((?P<value>1[2-9]\d\d|20\d\d)[-\d]*\)")
_LEADING = re.compile(rf"^(?P<value>\d{{1,2}}|{_ROMAN})\.\s+(?=\w\w)")

_DIVISIONS = DIVISIONS.names()
_BEFORE_A_NUMBER = DIVISIONS.words(languages=("en",)) | SCHEMES.words(
    SERIAL, doubt=Doubt.COMMON_WORD, languages=("en",)
)
_ORDINAL_WORDS = ORDINALS.names()
_ORDINAL = re.compile(rf"(\d{{1,3}}){CUES.pattern('ordinal ending', doubt=Doubt.COMMON_WORD)}")
_ROMAN_WORD = re.compile(_ROMAN, re.IGNORECASE)
_COUNTED = (
    frozenset(filter(MEDIA.is_plural, MEDIA.words())) | MEDIA.words("hand", doubt=Doubt.COMMON_WORD) | {"parts", "voc"}
)


def take_numbers(title: str) -> tuple[str, list[WorkNumber]]:
    """The title without the numbers that announce themselves (`op. 15`, `K. 200`, `no. 2`), and those."""
    found: list[WorkNumber] = []

    def take(match: re.Match[str], scheme: str) -> str:
        groups = match.groupdict()
        value = _arabic(groups["value"]) + (f", {SERIAL} {_arabic(groups['within'])}" if groups.get("within") else "")
        found.append(WorkNumber(scheme or _scheme(groups["scheme"]), value))
        return " "

    if re.search(r"[\dIVX]", title):
        for pattern, scheme in ((_OPUS, OPUS), (_CATALOGUE, ""), (_SERIAL, SERIAL), (_YEAR, YEAR), (_LEADING, SERIAL)):
            title = pattern.sub(lambda match, scheme=scheme: take(match, scheme), title)
    return title, found


def take_places(words: list[str]) -> tuple[list[str], list[WorkNumber]]:
    """The same for folded words, where only a neighbour makes a number: `2nd symphony`, `Sonata III`, `Act 1`."""
    found: list[WorkNumber] = []
    taken: set[int] = set()
    for at, word in enumerate(words):
        if word in COUNTS and at and words[at - 1] in _BEFORE_A_NUMBER:  # `Book one`, `Symphony number two`
            found.append(WorkNumber(_DIVISIONS.get(words[at - 1], SERIAL), COUNTS[word]))
            taken |= {at - 1, at}
            continue
        if not (value := _ordinal(word) or _cardinal(word)):
            continue
        rest = at + 1 + (words[at + 1 : at + 2] == ["and"])
        if rest < len(words) and (last := _cardinal(words[rest])) and at and _is_counted_by(words[at - 1]):
            value, taken = f"{value}-{last}", taken | set(range(at + 1, rest + 1))  # `Quartetto IV - VI`
        before = [one for one in words[max(at - 2, 0) : at] if one != "the"][-1:]
        after = words[at + 1 : at + 3] if _ordinal(word) else words[at + 1 : at + 2] if not word.isdecimal() else []
        if at and words[at - 1] in _DIVISIONS:
            found.append(WorkNumber(_DIVISIONS[words[at - 1]], value))
            taken |= {at - 1, at}
        elif after and after[0] in _DIVISIONS:
            found.append(WorkNumber(_DIVISIONS[after[0]], value))
            taken |= {at, at + 1}
        elif _is_a_count(word, words[at + 1 : at + 2]):
            continue
        elif any(map(is_form, (*before, *after))) and not _counts_or_speaks(word, words[at + 1 : at + 2]):
            found.append(WorkNumber(SERIAL, value))
            taken.add(at)
    return _with_digits([word for at, word in enumerate(words) if at not in taken]), found


def _with_digits(words: list[str]) -> list[str]:
    """`King Charles the Second` is `King Charles II`, and `In nomine II` is no misspelling of `In nomine III`."""
    words = [word if word in ("i", "vi") or len(word) < 2 else _cardinal(word) or word for word in words[:-1]] + words[
        -1:
    ]
    if len(words) > 1 and (place := _ordinal(words[-1]) or _cardinal(words[-1])):
        return [*words[: -2 if words[-2] == "the" else -1], place]
    return words


def _is_a_count(word: str, following: Sequence[str]) -> bool:
    """`VI quatuors` are six."""
    return not _ordinal(word) and any(is_form(one) and vocabulary.is_collective(one) for one in following)


def _is_counted_by(word: str) -> bool:
    return word in _DIVISIONS or (is_form(word) and "psalm" not in word)


def _counts_or_speaks(word: str, following: Sequence[str]) -> bool:
    """`Trio, 3 violins` and `Aria: I know` number nothing."""
    return bool(following) and (word == "i" or following[0] in _COUNTED)


def _ordinal(word: str) -> str | None:
    match = _ORDINAL.fullmatch(word) if word[0].isdecimal() else None
    if word.endswith("tes") and _ROMAN_WORD.fullmatch(word[:-3]):  # `IItes Buch`
        return _cardinal(word[:-3])
    return match[1] if match else _ORDINAL_WORDS.get(word)


def _cardinal(word: str) -> str | None:
    if word.isdecimal():
        return word if len(word) < 4 else None
    return _arabic(word.upper()) if word[0] in "ivx" and _ROMAN_WORD.fullmatch(word) else None


def _arabic(value: str) -> str:
    return str(ordinal(value)) if value.isupper() and value.isalpha() else value


def _scheme(siglum: str) -> str:
    letters = siglum.replace(".", "")
    return SCHEMES.name_of(letters.lower()) or (letters.upper() if letters.islower() else siglum)

"""Taking out of a title what names no work: remarks on its version, and the noise of a recording or a copy."""

import re

from ..text import fold, words
from ..vocabulary import CUES
from .numbering import blanked, cited_numbers
from .title import Remark
from .words import is_filling, is_form, is_own

_KINDS = ("vocal score", "orchestrated", "transcribed", "arranged", "excerpts", "version")
_CUES = {kind: re.compile(rf"\b{CUES.pattern(kind)}\b") for kind in _KINDS}
_NOISE_WORD = rf"(?:{CUES.pattern('take', 'recorded', 'of the copy')})"
_NOISE = re.compile(rf"(?:(?:\d+|\w+ly|digital|original|\w+ studio|studio|first|second) )*{_NOISE_WORD}\b|\d+ \d\d$")
_ALL_NOISE = re.compile(rf"(?:(?:\d+|digital\w*|version|{_NOISE_WORD}) ?)+|(?:live|recorded) (?:at|in|from|\d).*")
_BRACKETED = re.compile(r"\s*(?:\(([^()]*)\)|\[([^\[\]]*)\])")
_TAIL = re.compile(r"\s[-–—]\s+|\s*[;,:]\s+|\.\s+")
# What says which parts or verses a copy has, and the sign that a first line was cut short.
_OF_THE_COPY = re.compile(
    r"^(?:the )?(?:\w+ parts? (?:of|to)|incidental music (?:to|for)) "
    r"|\b(?:verses?|(?-i:vv?\.)) ?\d.*|&c\b\.?|\betc\b\.?|\*",
    re.IGNORECASE,
)


def take_remarks(text: str) -> tuple[str, list[Remark], list[str]]:
    """The rest of the title, its remarks and its noise."""
    remarks: list[Remark] = []
    noise = [found.strip() for found in _OF_THE_COPY.findall(text)]
    text = _OF_THE_COPY.sub("", text) or text

    def take(match: re.Match[str]) -> str:
        inside = (match[1] or match[2] or "").strip()
        if not match.start():
            return match[0]
        if _NOISE.match(fold(inside)):
            noise.append(inside)
        elif kind := _kind_of(inside, anywhere=match[1] is not None):
            remarks.append(Remark(kind, inside))
        else:
            return f" ({inside})" if match[2] and _is_a_nickname(inside, match) else match[0]
        return ""

    text = _BRACKETED.sub(take, text) if "(" in text or "[" in text else text
    return _without_tail(text, remarks, noise).strip(" ,;:-–—"), remarks, noise


def _without_tail(text: str, remarks: list[Remark], noise: list[str]) -> str:
    """`… - Live at the Proms`, `…; arr.`, `…. Selections`."""
    for mark in reversed(list(_TAIL.finditer(text))):
        tail = text[mark.end() :]
        if not mark.start() or not tail or "(" in text[: mark.start()].rpartition(")")[2]:
            continue
        if _ALL_NOISE.fullmatch(fold(tail)) and not fold(tail).replace(" ", "").isdecimal() and "-" in mark[0]:
            noise.append(tail)
        elif (kind := _kind_of(tail, anywhere=False)) and not cited_numbers(tail):
            remarks.append(Remark(kind, tail))
        else:
            continue
        text = text[: mark.start()]
    return text


def _kind_of(text: str, anywhere: bool) -> str | None:
    """`Fragment` is a remark by itself, and `Fragment of a song` is not."""
    folded = fold(text)
    for kind, cue in _CUES.items():
        if kind == "excerpts":
            found = cue.fullmatch(folded)
        elif anywhere or (kind == "version" and len(folded.split()) < 4):
            found = cue.search(folded)
        else:
            found = cue.match(folded)
        if found:
            return kind
    return None


def _is_a_nickname(inside: str, match: re.Match[str]) -> bool:
    """Square brackets mostly hold what a cataloguer supplied. After a number, at the end, they hold a remark."""
    before = match.string[: match.start()]
    follows_a_number = blanked(before, cited_numbers(before), "\0").rstrip(" ,").endswith("\0")
    is_last = match.end() == len(match.string)
    own = [word for word in words(inside) if not is_filling(word)]
    return is_last and follows_a_number and any(map(is_own, own)) and not all(map(is_form, own))

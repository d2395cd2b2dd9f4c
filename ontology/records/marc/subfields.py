"""Changing some subfields of a field, and leaving the others and the punctuation between them as they are."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence

from ....music.text import trim
from ....schema.marc_field import Field

_ENDING = re.compile(r"[\s,.:;/=]*$")
_MARKS = " ,.:;/="
_SEPARATOR = re.compile(r"\s*[,.:;/=]\s+|\s+(?=\()")

Test = Callable[[str, str], bool]  # of a code and a text


def data_field(tag: str, indicators: str, *subfields: tuple[str, str | None]) -> Field:
    return Field(tag, indicators, tuple((code, value) for code, value in subfields if value))


def places_of(field: Field, codes: str, end: int | None = None) -> list[int]:
    return [at for at, (code, value) in enumerate(field.subfields[:end]) if code and code in codes and trim(value)]


def pieces_of(field: Field, codes: str, end: int | None = None) -> dict[int, str]:
    return {at: trim(field.subfields[at][1]) for at in places_of(field, codes, end)}


def with_text(field: Field, place: int, text: str) -> Field:
    code, old = field.subfields[place]
    return _with(field, place, (code, _ended(text, _ending(old))))


def without(field: Field, places: Collection[int]) -> Field:
    """The punctuation that led on from a subfield passes to the one before it."""
    for place in sorted(places, reverse=True):
        code, old = field.subfields[place]
        field = _with(field, place)
        if code.isalpha() and (before := _last_text(field, place)) is not None:
            field = _with_ending(field, before, _ending(old))
    return field


def with_subfield(field: Field, place: int, code: str, text: str, mark: str) -> Field:
    """A new subfield at `place`. `mark` leads up to it."""
    before = _last_text(field, place)
    ending = "" if before is None else _ending(field.subfields[before][1])
    field = field if before is None else _with_ending(field, before, mark)
    return field._replace(subfields=(*field.subfields[:place], (code, _ended(text, ending)), *field.subfields[place:]))


def reworded(field: Field, pieces: Mapping[int, str], text: str, fits: Test, stays: Test = lambda *_: False) -> Field:
    """The subfields that gave these pieces of a text now give `text`.

    Each that is still found in it keeps its words. New words go to a subfield that was not found, if they `fit`
    it, and else to the one before. One that is left over goes, unless it `stays`.
    """
    places, codes, old = list(pieces), [field.subfields[at][0] for at in pieces], list(pieces.values())
    spans = _spans(codes, old, text, fits)
    ordered = sorted(spans.items())
    for (index, (start, end)), following in zip(ordered, [*ordered[1:], None], strict=True):
        if (new := text[start:end]) != old[index]:
            field = with_text(field, places[index], new)
        mark, had = text[end : following[1][0]].rstrip() if following else "", field.subfields[places[index]][1]
        if following and following[0] == index + 1 and _ending(had).strip() not in ("", mark.strip()) and mark:
            field = _with_ending(field, places[index], mark)
    left = [index for index in range(len(places)) if index not in spans]
    return without(field, [places[one] for one in left if not stays(codes[one], old[one])])


def _spans(codes: Sequence[str], old: Sequence[str], text: str, fits: Test) -> dict[int, tuple[int, int]]:
    """Which stretch of the text each subfield takes. The first always has one, and no word is left out."""
    marks = [(found.start(), found.end()) for found in _SEPARATOR.finditer(text) if found.start()]
    starts, ends = [0, *(end for _, end in marks)], [*(start for start, _ in marks), len(text)]
    spans: dict[int, tuple[int, int]] = {0: (0, _end_of(old[0], text, 0) or ends[0])}
    last = 0
    for start, end in zip(starts, ends, strict=True):
        if start < spans[last][1] or start == end:
            spans[last] = (spans[last][0], max(end, spans[last][1]))
            continue
        later = range(last + 1, len(old))
        found = next((index for index in later if _end_of(old[index], text, start)), None)
        lost = (index for index in later if not any(_end_of(old[index], text, at) for at in starts if at > start))
        if found is not None:
            last, end = found, max(end, start + len(old[found]))
        else:
            phrase = text[spans[last][1] : start] + text[start:].partition(", ")[0]
            last = next((index for index in lost if fits(codes[index], phrase)), last)
        spans[last] = (spans.get(last, (start, end))[0], end)
    spans[last] = (spans[last][0], len(text))
    return spans


def _end_of(words: str, text: str, start: int) -> int:
    """Where the words end, if the text has them at `start`; else 0."""
    end = start + len(words)
    return end if text.startswith(words, start) and not text[end : end + 1].isalnum() else 0


def bare(text: str) -> str:
    return text.lstrip(_MARKS)


def _with(field: Field, place: int, *new: tuple[str, str]) -> Field:
    return field._replace(subfields=(*field.subfields[:place], *new, *field.subfields[place + 1 :]))


def _last_text(field: Field, before: int) -> int | None:
    return next((at for at in reversed(range(before)) if field.subfields[at][0].isalpha()), None)


def _ending(value: str) -> str:
    """The full stop of an initial is no part of it."""
    ending = _ENDING.search(value[-20:])
    marks = ending[0] if ending else ""
    return marks[1:] if marks.startswith(".") and trim(value).endswith(".") else marks


def _ended(text: str, ending: str) -> str:
    return text + (ending[1:] if ending.startswith(".") and text.endswith((".", "?", "!", "-")) else ending)


def _with_ending(field: Field, place: int, ending: str) -> Field:
    code, value = field.subfields[place]
    return _with(field, place, (code, _ended(value.removesuffix(_ending(value)), ending)))

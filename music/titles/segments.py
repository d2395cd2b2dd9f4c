"""Reading the words for one work: its numbers, key, forms, forces and nicknames, and the words that remain."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from ..keys import is_mode, key_at, tonic_at
from ..numbers import SERIAL, WorkNumber
from ..tables import Doubt
from ..text import unique, words
from ..vocabulary import ALL_FORMS, DIVISIONS, FORMS, KEYS, NOTES, PARTICLES
from .numbering import ROMAN, blanked, cited_numbers, figure_of, take_places
from .title import PLACES, Segment
from .words import (
    ARTICLE_WORDS,
    INSTRUMENTAL_WHOLES,
    STAGED_KINDS,
    count_of,
    counted_media,
    is_filling,
    is_form,
    is_medium,
    is_only_plural,
    is_own,
    is_plural,
    media_in,
    opens_a_movement,
    terms_in,
)

LONGEST_TITLE = 400  # characters that are read; a longer title page says nothing more of use

_CORRECTION = re.compile(r"\[(?:sic|!|i\. ?e\.)[^\]]*\]|[\[\]]")
_ABBREVIATED = re.compile(r"\b([^\W\d]{3,5})\.")
_ELIDED = re.compile(r"^\W*l['’](?=\w)", re.IGNORECASE)
_INVERTED = re.compile(r"(?<=\w), ([^\W\d]{1,3})['’]?(?=\s*(?:$|[,(]))")
ASIDE = re.compile(
    r"""\(([^()]*)\)|(?<=[\s,(-])["“„«]\s*([^"“”»]*)["”“»]|(?<=[\s,])['‘](\w[^"]*?)['’](?=\s*(?:$|[,:;.(]))"""
)
_TONIC = re.compile(
    r"\b(?i:in|ex) ([A-H])(?:\s?(♭|b\b|f\b|-? ?(?i:flat))|\s?(♯|#|s\b|-? ?(?i:sharp)))?(m\b)?"
    r"(?: ?(?:fa ut|la mi|sol re|re|mi)\b)?(?=\s\s|\s-|\s*(?:$|[,;:.()\"“']|(?i:for|with|a|à|per|für|pour)\b))"
)
_NAMED_TONIC = re.compile(r"\b(?:[Ii]n|[Ee]n|ex) ([^\W\d]{2,3})(?=\s*(?:$|[,;:.(]))")
_LEADING = re.compile(rf"^\s*(\d{{1,2}}|{ROMAN})\.\s+(?=\w\w)(?!(?i:{DIVISIONS.pattern(*PLACES, folded=False)})\b)")
_CHUNK = re.compile(r"[,;:]|\s{2,}")  # a number that was taken out leaves a gap
_COMMON = Doubt.COMMON_WORD
_ENSEMBLES = FORMS.having("ensemble")
_FOR = PARTICLES.words("for")
_IN = PARTICLES.words("in")
_CHURCH_MODES = KEYS.without("accidental", "mode").names()


@lru_cache(maxsize=50_000)
def read_segment(text: str) -> Segment:
    """The text as the name of one work, whatever its punctuation. A heading's level is read so."""
    plain = _ABBREVIATED.sub(_spelled_out, _CORRECTION.sub("", text[:LONGEST_TITLE]))
    cited = cited_numbers(plain)
    plain, tonic = _take_tonic(blanked(plain, cited))
    plain, leading = _take_leading(plain)
    asides = ASIDE.findall(plain)
    chunks = [list(folded) for chunk in _CHUNK.split(_with_article(ASIDE.sub(", ", plain))) if (folded := words(chunk))]
    keys = [key for chunk in chunks if (key := _take_key(chunk))]
    trailing = _take_nickname(chunks) if cited or keys else []
    kind = _take_kind(chunks)
    main, scoring = _take_scoring(chunks)
    nicknames, places = _read_asides([bracketed for bracketed, *_ in asides], main, scoring, keys)
    nicknames += [*(quoted.strip(" ,") for _, *both in asides for quoted in both if words(quoted)), *trailing]
    main, more_places = take_places(main)
    main, count = _take_count(main)
    terms = list(terms_in(main))
    own = tuple(word for kind, word in terms if kind == "own")
    media = counted_media((*_media_of_the_title(main, own), *scoring), _COMMON)
    return Segment(
        text=text,
        words=tuple(main),
        own=own,
        forms=unique(name for kind, name in terms if kind == "form"),
        is_plural=any(map(is_plural if count else is_only_plural, main)),
        count=count,
        numbers=unique((*(one.number for one in cited), *leading, *places, *more_places)),
        other_numbers=tuple(other for one in cited for other in one.others),
        key=next(iter(keys), tonic),
        forces=tuple(name for name, _ in media),
        players=tuple((name, count) for name, count in media if count),
        nicknames=tuple(nicknames),
        subtitle=kind,
    )


def _spelled_out(abbreviated: re.Match[str]) -> str:
    """Only its full stop makes `Con.` a concerto."""
    spellings = FORMS.spellings(abbreviated[1].lower())
    return next((one.name for one in spellings if one.language == "abbr" and one.doubt), abbreviated[0])


def _with_article(text: str) -> str:
    """Lists file `Planets, The`. No word stands for an elided article."""
    if (
        (inverted := _INVERTED.search(text))
        and inverted[1].lower() in ARTICLE_WORDS
        and "," not in text[: inverted.start()]
    ):
        text = f"{text[: inverted.start()]}{text[inverted.end() :]}"
    return _ELIDED.sub("", text)


def _take_leading(text: str) -> tuple[str, list[WorkNumber]]:
    """`II. Rhapsodie` is the second."""
    match = _LEADING.match(text)
    figure = match and figure_of(match[1].lower())
    return (text[match.end() :], [WorkNumber(SERIAL, figure)]) if match and figure else (text, [])


def _take_tonic(text: str) -> tuple[str, str | None]:
    """`Service in F` and `Quartett in Es` leave the mode open."""
    if match := _TONIC.search(text):
        tonic = match[1].replace("H", "B") + ("-flat" if match[2] and match[2] != "s" else "-sharp" if match[3] else "")
        tonic = {"Es": "E-flat", "As": "A-flat"}.get(match[0][3:], tonic) + " minor" * bool(match[4])
    elif (match := _NAMED_TONIC.search(text)) and any(map(is_form, words(text))):
        tonic = NOTES.name_of("".join(words(match[1])))
    else:
        tonic = None
    return (f"{text[: match.start()]}  {text[match.end() :]}", tonic) if match and tonic else (text, None)


def _take_key(folded: list[str]) -> str | None:
    """Removes the first key that the words spell out."""
    for at, word in enumerate(folded):
        if span := _key_ending_at(folded, at, word):
            key, start = span
            start -= start > 0 and folded[start - 1] in _IN
            del folded[start : at + 1]
            return key
    return None


def _key_ending_at(folded: Sequence[str], end: int, word: str) -> tuple[str, int] | None:
    if word == "mode" and end and folded[end - 1] in _CHURCH_MODES:
        return _CHURCH_MODES[folded[end - 1]], end - 1
    if is_mode(word):
        for start in range(max(end - 2, 0), end):
            if (found := key_at(folded, start)) and start + found[1] == end + 1:
                return found[0], start
    elif end and (tonic := tonic_at(folded, end - 1)) and not any(map(is_mode, folded[end + 1 : end + 2])):
        return tonic, end - 1
    return None


def _take_nickname(chunks: list[list[str]]) -> list[str]:
    """Removes the last words of `Symphony no. 9, From the New World`."""
    if len(chunks) < 2 or not all(chunks[:1] + chunks[-1:]) or any(map(is_own, chunks[0])):
        return []
    is_instrumental = not INSTRUMENTAL_WHOLES.isdisjoint(name for _, name in terms_in(chunks[0]))
    last = chunks[-1]
    is_a_name = (
        any(map(is_own, last))
        and not figure_of(last[0])
        and not (opens_a_movement(last) or last[0] in _FOR or media_in(last, _COMMON))
    )
    return [" ".join(chunks.pop())] if is_instrumental and is_a_name and not take_places(last)[1] else []


def _take_kind(chunks: list[list[str]]) -> str:
    """Removes the last words of `Peer Gynt, incidental music`."""
    kind = " ".join(chunks[-1]) if len(chunks) > 1 and any(map(is_own, chunks[0])) else ""
    return " ".join(chunks.pop()) if ALL_FORMS.name_of(kind) in STAGED_KINDS else ""


def _take_scoring(chunks: Sequence[list[str]]) -> tuple[list[str], list[str]]:
    """`for violin and piano` after a title, or `violin` between commas, is its medium and none of its words."""
    main: list[str] = []
    scoring: list[str] = []
    for chunk in chunks:
        if main and (_is_scoring(chunk) or (scoring and _goes_on_scoring(chunk))):
            scoring += chunk
            continue
        starts = (at for at, word in enumerate(chunk) if (at or main) and word in _FOR)
        cut = next((at for at in starts if _is_scoring(chunk[at + 1 :], chunk[at] != "a")), len(chunk))
        main += chunk[:cut]
        scoring += chunk[cut + 1 :]
    return main, scoring


def _is_scoring(folded: Sequence[str], is_announced: bool = False) -> bool:
    """After `for`, a few unknown words may stand among the instruments. `string quartet` is one of them."""
    terms = [kind for kind, word in terms_in(folded) if not is_medium(word, _COMMON) or kind == "medium"]
    media = len(counted_media(folded, _COMMON))
    ensembles = sum(is_form(word) and is_medium(previous) for previous, word in pairwise(folded))
    ensembles += is_announced and bool(folded) and FORMS.name_of(folded[0]) in _ENSEMBLES  # `quintette à vents`
    return media > 0 and terms.count("form") <= ensembles and terms.count("own") <= media * is_announced


def _goes_on_scoring(folded: Sequence[str]) -> bool:
    return all(map(is_filling, folded)) or (len(folded) < 4 and _is_scoring(folded, is_announced=True))


def _read_asides(
    asides: Sequence[str], main: list[str], scoring: list[str], keys: list[str]
) -> tuple[list[str], list[WorkNumber]]:
    """The nicknames and the numbers among them. Keys and forces are added to those of the title."""
    nicknames: list[str] = []
    places: list[WorkNumber] = []
    for aside in asides:
        folded = list(words(aside))
        if key := _take_key(folded):
            keys.append(key)
        if len(folded) == 1 and count_of(folded[0]) and (scoring or any(map(is_only_plural, main))):
            _add_count(folded[0], main, scoring)
        elif len(folded) == 2 and is_form(folded[0]) and folded[1][0].isdecimal():  # `Double chant (Psalm 16)`
            main += folded
        elif _is_scoring(folded):
            scoring += folded
        elif folded and not (found := take_places(folded))[0]:
            places += found[1]
        elif folded:
            nicknames.append(aside.strip(" ,"))
    return nicknames, places


def _add_count(count: str, main: list[str], scoring: list[str]) -> None:
    """`Concerto, violins (2)` counts players, and `German dances (4)` pieces."""
    if scoring:
        scoring.insert(next((at + 1 for at, word in enumerate(scoring) if word.endswith("s")), 1), count)
    else:
        main.insert(0, count)


def _take_count(folded: list[str]) -> tuple[list[str], int | None]:
    """`Six songs`, `The 4 seasons` and `Dances, six`, but not `Four-hand sonata` or `One fine day`."""
    first = int(len(folded) > 2 and folded[0] in ARTICLE_WORDS)
    if len(folded) < 2 or not any(map(is_plural, folded)):
        return folded, None
    count = count_of(folded[first]) or count_of(figure_of(folded[first]) or "")
    if count and count > 1 and not (is_medium(folded[first + 1]) and folded[first + 1].startswith("hand")):
        return folded[first + 1 :], count
    if not folded[-1].isdecimal() and is_plural(folded[-2]) and (count := count_of(folded[-1])):
        return folded[:-1], count
    return folded, None


def _media_of_the_title(folded: Sequence[str], own: Sequence[str]) -> Sequence[str]:
    """In `Sound the trumpet` an instrument is a word like any other. In `Little piano suite` it is the medium."""
    if not own:
        return [word for word in folded if not is_medium(word, _COMMON) or is_medium(word)]
    pairs = zip(folded, [*folded[1:], ""], strict=True)
    return [word for word, following in pairs if is_form(word) or (is_medium(word) and is_form(following))]

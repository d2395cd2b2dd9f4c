"""The names in a record's notes and statements, tied to the headings that the record traces for them."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from .....music.frozen import Frozen
from .....music.text import tidy, unique, words
from .....names.comparing import Forenames, Surnames, compare_names
from .....names.forenames import FORENAMES
from .....names.headings import Name
from .....names.personal import read_personal
from .....names.statements import lexicon
from .....names.statements.parsing import StatedName, parse_statement
from .....schema.values import AgentKind

LONGEST_STATEMENT = 4_000  # characters that are read for names, once for each title that shares them
_FEW = 100
_CUE_WORDS = frozenset({*lexicon.THINGS, *lexicon.ACTS})
_REMARK = re.compile(r" ?\(([^()]*(?:\d|\b(?:works?|only|in|on)\b)[^()]*)\)")
_LIFE_DATES = re.compile(r"\D*\d{4}\W*(\d{4})?")
_FORENAME_LAST = re.compile(
    r"(?:^|(?<=[,;&] )|(?<=\b(?:et) ))((?:[^\W\d_]+['’ -]){0,2}[^\W\d_]{2,}) \(([^\W\d_][^\d(),;]{1,40})\)"
)


class Stated(Frozen):
    """A name in a note. `remark` limits its first `remarked` roles to some works: `1st work`."""

    name: Name
    roles: tuple[str, ...]
    is_traced: bool
    remark: str = ""
    remarked: int = 0


class People:
    def __init__(self, traced: Iterable[Name], main_entry: Name | None = None) -> None:
        self._traced = tuple({name.identity: name for name in reversed(list(traced))}.values())
        self._by_surname_word: dict[str, list[Name]] = {}
        for name in self._traced if len(self._traced) > _FEW else ():
            self._by_surname_word.setdefault(words(name.name)[0], []).append(name)
        self._main_entry = main_entry and main_entry.identity

    def named_in(self, text: str) -> list[Stated]:
        text = forenames_first(tidy(text)[:LONGEST_STATEMENT])
        candidates = self._candidates(text)
        text, bodies = _without_cue_like_bodies(text, candidates)
        names = list(_with_remarks(_in_direct_order(text, candidates)))
        fits = [_traced_as(stated, candidates) for stated, _, _ in names]
        found = [Stated(name, (), is_traced=True) for name in bodies]
        for (stated, remark, remarked), fit in zip(names, fits, strict=True):
            traced = fit or self._by_surname(stated, candidates, fits)
            if name := traced or stated.heading:
                found.append(Stated(name, stated.roles, traced is not None, remark, remarked))
        return found

    def traced_as(self, name: Name) -> Name:
        """The heading that the record has for a name which it also gives in a citation, perhaps without dates."""
        same = [one for one in self._candidates(name.name) if words(one.name) == words(name.name)]
        return same[0] if len(same) == 1 and not name.dates else name

    def _candidates(self, text: str) -> tuple[Name, ...]:
        """Among very many headings, only those whose first word is in the text are compared."""
        if len(self._traced) <= _FEW:
            return self._traced
        return tuple(name for word in unique(words(text)) for name in self._by_surname_word.get(word, ()))[:_FEW]

    def _by_surname(self, stated: StatedName, candidates: tuple[Name, ...], taken: list[Name | None]) -> Name | None:
        """Forenames get translated. An added entry that nothing else accounts for is there because of this name."""
        said = set(words(stated.name))
        fits = [
            name
            for name in candidates
            if name.kind is stated.kind is AgentKind.PERSON and name.identity != self._main_entry and name not in taken
            if said.issuperset(words(name.name.partition(",")[0]) or [""])
        ]
        return fits[0] if len(fits) == 1 else None


def forenames_first(text: str) -> str:
    """`MORVAN (Lise)`, as French catalogues write a name, is one person."""

    def turned(match: re.Match[str]) -> str:
        surname, forenames = match[1], match[2]
        given = words(forenames)
        is_name = forenames[0].isupper() and not forenames.isupper() and _CUE_WORDS.isdisjoint(given)
        if surname.isupper() and is_name and lexicon.MEDIA.isdisjoint(given):
            return f"{forenames} {surname.title()}"
        is_plain = is_name and given[0] in FORENAMES and " " not in surname and words(surname)[0] not in FORENAMES
        return f"{forenames} {surname}" if is_plain and len(given) == 1 else match[0]

    return _FORENAME_LAST.sub(turned, text) if "(" in text else text


def _without_cue_like_bodies(text: str, traced: tuple[Name, ...]) -> tuple[str, list[Name]]:
    """In `Lakeside Chamber Music: Marta Quill`, the last word of a heading does not say that she wrote the music."""
    bodies = []
    for name in traced:
        plain = name.name.partition(" (")[0]
        said = words(plain) if name.kind is not AgentKind.PERSON else ()
        if len(said) > 1 and not _CUE_WORDS.isdisjoint(said) and plain in text:
            text = text.replace(plain, " ; ")
            bodies.append(name)
    return text, bodies


def _in_direct_order(text: str, traced: tuple[Name, ...]) -> str:
    """A note may give a name as its heading does, which would read as two names."""
    for name in traced if "," in text else ():
        surname, comma, forenames = name.name.partition(", ")
        if comma and name.name in text:
            text = text.replace(name.name, f"{forenames} {surname}")
    return text


@lru_cache(maxsize=5_000)
def _traced_as(stated: StatedName, traced: tuple[Name, ...]) -> Name | None:
    """The one heading that fits best. Two Strausses leave a bare `Strauss` undecided."""
    fits = sorted((distance, at) for at, name in enumerate(traced) if (distance := _distance(stated, name)) is not None)
    return traced[fits[0][1]] if fits and (len(fits) == 1 or fits[0][0] < fits[1][0]) else None


def _distance(stated: StatedName, name: Name) -> int | None:
    if name.kind in (AgentKind.ORGANIZATION, AgentKind.MEETING):
        ours, theirs = set(words(stated.name)) - {"the"}, set(words(name.name.partition("(")[0])) - {"the"}
        fits = ours <= theirs or (len(theirs) > 1 and theirs <= ours)
        return len(ours ^ theirs) + 100 * (stated.kind is AgentKind.PERSON) if fits else None
    if stated.kind is not AgentKind.PERSON:
        return None
    if sorted(words(stated.name)) == sorted(words(name.name)):  # also where the surname stands first
        return 0
    agreement = compare_names(read_personal(stated.name), read_personal(name.name, name.dates or "", name.qualifier))
    if not agreement.is_possible:
        return None
    return 10 * list(Surnames).index(agreement.surnames) + list(Forenames).index(agreement.forenames)


def _with_remarks(text: str) -> Iterator[tuple[StatedName, str, int]]:
    """A remark straight after a name is that name's. After an instrument, it is for all who play it."""
    remarks = [match for match in _REMARK.finditer(text) if not _LIFE_DATES.fullmatch(match[1])]
    if not remarks:
        yield from ((stated, "", 0) for stated in parse_statement(text))
        return
    names = parse_statement(_REMARK.sub("", text))
    for stated in names:
        found = [_remark_after(match.end(), text, names) for match in re.finditer(re.escape(stated.name), text)]
        if found and all(remark for remark, _ in found):
            goes_on = found[0][1] and len(stated.roles) > 1  # `harpsichord (5th work) and conductor`
            yield stated, "; ".join(remark for remark, _ in found), 1 if goes_on else max(1, len(stated.roles))
        else:
            yield stated, "", 0


def _remark_after(end: int, text: str, names: tuple[StatedName, ...]) -> tuple[str, bool]:
    """The remark that applies to the name that ends here, and whether more roles follow it."""
    remark = _REMARK.search(text, end)
    if not remark or ";" in (between := text[end : remark.start()]):
        return "", False
    for other in names:
        between = between.replace(other.name, "\0")
    if between and not re.fullmatch(r"(?:,? (?:and |& )?\0)*,? [^\0]+", between):
        return "", False
    return remark[1], bool(re.match(r",? (and |& )?[a-z]", text[remark.end() :]))

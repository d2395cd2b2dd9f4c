"""The writers that a note gives to an item's pieces: `All compositions by Ida Hale, except "Dawn" by Tom Reed`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .....music.frozen import replace
from .....music.text import fold, tidy, unique
from .....music.vocabulary import CUES, PARTICLES
from .....schema import roles
from .....schema.values import AgentKind
from ....read.marc_record import MarcRecord
from ... import vocabulary
from ...description import Credit, Mention
from .noted_names import People

_LONGEST_NOTE = 1_000  # characters
_BY = PARTICLES.pattern("by", folded=False, languages=("en", "de", "fr", "it", "es"))
_ALL, _PIECES, _WRITTEN, _EXCEPT, _NOTED = (
    CUES.pattern(cue, folded=False) for cue in ("all", "pieces", "written", "except", "as noted")
)
_ACTS = rf"{_WRITTEN}(?:,? (?:and |& |und |et |e |y )?\w+){{0,3}}?"  # `written, arranged and produced`
_ALL_BY = re.compile(
    rf"\W*(?:{_ALL} (?:\w+ ){{0,2}}?{_PIECES}(?: (?:\w+ )?{_ACTS}| (?:and|&) \w+)?|(?:{_PIECES} )?{_ACTS}"
    rf"|(?:\w+ (?:and|&) )?(?:music|compositions)(?: (?:and|&) \w+)?) (?:{_BY}|de|di|von) (?P<names>.+)",
    re.IGNORECASE,
)
_EXCEPTION = re.compile(rf"[,;(]? *\(?\b{_EXCEPT}\b", re.IGNORECASE)
_QUOTED = re.compile(r"""(?<!\w)["“‘'](?=\w).+?(?:["”’'](?!\w)|$)""")
_CLAUSE = re.compile(
    rf"(?P<about>[^;]+?)(?:,? \(?(?:{_ACTS} )?{_BY} (?P<names>[^;()]+?))?"
    rf"(?:\)? ?;|\)?$|(?(names)\)?,?(?: and| &)? (?=[\"“‘']\w|{_PIECES} \d)|(?!)))",
    re.IGNORECASE,
)
_TRACKS = re.compile(r"\b(\d{1,3})(?:st|nd|rd|th)?(?: ?[-–] ?(\d{1,3}))?(?:st|nd|rd|th)?\b")


@dataclass(frozen=True, slots=True)
class _Clause:
    """Some pieces, by title or by number, and who wrote them if the clause says."""

    about: str
    writers: tuple[Credit, ...]

    def places(self, titles: list[str]) -> set[int]:
        said = f" {fold(self.about)} "
        named = {at for at, title in enumerate(titles) if title and f" {title} " in said}
        spans = ((int(first), int(last or first)) for first, last in _TRACKS.findall(self.about))
        return named or {at for first, last in spans for at in range(first - 1, min(last, len(titles)))}


def with_noted_writers(contents: list[Mention], record: MarcRecord, people: People) -> list[Mention]:
    """Only pieces that have no creator yet. An exception that cannot be placed leaves them all without."""
    if all(one.heading.creator for one in contents):
        return contents
    titles = [vocabulary.filing_words(one.heading.levels[0].title) for one in contents]
    writers: dict[int, tuple[Credit, ...]] = {}
    for note in record.all("500", "508"):
        writers |= _writers_in(tidy(note.text("a"))[:_LONGEST_NOTE].rstrip('"” .'), titles, people)
    return [_by(one, writers.get(at, ())) for at, one in enumerate(contents)]


def _writers_in(note: str, titles: list[str], people: People) -> dict[int, tuple[Credit, ...]]:
    general, *exceptions = _EXCEPTION.split(note, maxsplit=1)
    if not (everything := _ALL_BY.match(general)):
        is_about_some = _QUOTED.search(note) or re.match(rf"(?i){_PIECES} \d|\d\w* (?:\S+ )*?{_PIECES}", note)
        clauses = _clauses(note, people) if is_about_some and re.search(rf"(?i)\b{_WRITTEN}\b", note) else ()
        return {at: clause.writers for clause in clauses for at in clause.places(titles) if clause.writers}
    found = dict.fromkeys(range(len(titles)), _writers(everything["names"].partition(";")[0], people))
    if exceptions and not re.search(rf"(?i)\b{_NOTED}\b", exceptions[0]):
        for clause in _clauses(exceptions[0], people):
            if not (places := clause.places(titles)):
                return {}
            found |= dict.fromkeys(places, clause.writers)
    return found


def _clauses(text: str, people: People) -> Iterator[_Clause]:
    """`"Dawn" by Tom Reed and "Dusk" by Ann Lee; track 4`. A `by` within a title ends nothing."""
    for clause in _CLAUSE.finditer(_QUOTED.sub(lambda title: title[0].replace(" ", "\u00a0"), text)):
        if fold(clause["about"]):
            yield _Clause(tidy(clause["about"]), _writers(tidy(clause["names"] or ""), people))


def _writers(names: str, people: People) -> tuple[Credit, ...]:
    """`by the composer` and `by various artists` name no one, and a group is left to the record's headings."""
    stated = [one for one in people.named_in(names) if one.is_traced or not one.name.is_vague]
    writing = (one for one in stated if not one.roles or roles.COMPOSER in one.roles)
    return unique(Credit(one.name, roles.COMPOSER) for one in writing if one.name.kind is AgentKind.PERSON)


def _by(mention: Mention, writers: tuple[Credit, ...]) -> Mention:
    heading = mention.heading
    if heading.creator or not writers:
        return mention
    is_specific = vocabulary.is_distinctive(heading.levels[0].title) and not heading.collective
    heading = replace(heading, creator=writers[0].name, distinctive=is_specific)
    return replace(mention, heading=heading, roles=(roles.COMPOSER,), credits=unique([*writers[1:], *mention.credits]))

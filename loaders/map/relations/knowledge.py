"""What references can tell of the names and titles in a mention."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from ....music import repertoire
from ....music.frozen import Frozen
from ....music.repertoire import Piece
from ....music.text import words
from ....music.vocabulary import ALL_FORMS
from ....music.works.description import Describer, Description, Stated
from ....music.works.known import KnownWorks
from ....names.headings import Name, make_name
from ....names.known_people import BUILT_IN, KnownPeople, KnownPerson
from ....names.personal import PersonalName, inverted, read_romanized
from ....names.surnames import is_common
from ....schema.values import AgentKind
from ..description import Facts, Level
from ..vocabulary import filing_words
from .prose import surnames_of

_SHORTEST_SURNAME = 4
_STAGE_WORKS = ALL_FORMS.having("large") - {"mass", "requiem"} | {"singspiel"}


class Known(Frozen):
    """A piece that a reference lists."""

    line: tuple[Piece, ...]  # its wholes from the outermost, then itself
    reference: str

    @property
    def piece(self) -> Piece:
        return self.line[-1]

    @property
    def is_staged(self) -> bool:
        return self.piece.form in _STAGE_WORKS

    @property
    def place(self) -> int | None:
        """Among all that its outermost whole contains, so that it is the same with or without an act between."""
        return next((at for at, part in enumerate(self.line[0].descendants(), 1) if part is self.piece), None)


@dataclass(frozen=True, slots=True)
class _Surnames:
    own: frozenset[str]
    people: KnownPeople

    def __contains__(self, word: object) -> bool:
        if word in self.own or not isinstance(word, str) or len(word) < _SHORTEST_SURNAME:
            return word in self.own
        fitting = self.people.fitting(read_romanized(word, ""))  # in a large file of names, every word is one
        return any(
            word in words(one.composer.heading)[:1] for one in fitting if one.renown or one.reference == BUILT_IN
        )


@dataclass(frozen=True, slots=True)
class Knowledge:
    people: KnownPeople
    works: Callable[[str, str | None], KnownWorks]  # by their creator's name and dates

    def identify(self, creator: Name | None, levels: Sequence[Level]) -> tuple[Known | None, ...]:
        """One for each level."""
        if creator and not creator.dates and "," not in creator.name:
            creator = self.person(creator.name, title=levels[0].title)
        known = creator and creator.kind is AgentKind.PERSON and self.works(creator.name, creator.dates)
        if not known:
            return (None,) * len(levels)
        return _identified(known, tuple((level.title, _stated(level)) for level in levels))

    def titled(self, creator: Name | None, title: str) -> Known | None:
        return self.identify(creator, [Level(title, title)])[0]

    def person(self, printed: str, traced: Sequence[Name] = (), title: str = "") -> Name | None:
        """Whom a name in running text means: someone in the record, else someone whom a reference singles out."""
        if not (said := words(printed)):
            return None
        surnames = {said[-1], said[-1].removesuffix("s")}
        named = [one for one in traced if not surnames.isdisjoint(words(one.name.partition(",")[0]))]
        if len({one.identity for one in named}) == 1:
            return named[0]
        for text in (printed, printed.removesuffix("s")):
            name = read_romanized(inverted(text), "")
            people = self.people
            found = people.identify(name) or people.single_out(name, [title]) or people.best_known(name)
            if found := found or self._only_bearer(name):
                return make_name(found.composer.heading, found.composer.years)
        return None

    def surnames(self, names: Iterable[Name | None]) -> Container[str]:
        """The folded surnames of these people, and of all whom the references know."""
        return _Surnames(surnames_of(names), self.people)

    def _only_bearer(self, name: PersonalName) -> KnownPerson | None:
        fitting = [one for one in self.people.fitting(name) if one.work_count]
        return fitting[0] if len(fitting) == 1 and not is_common(name.surname) else None

    def heading(self, name: str) -> Name | None:
        """With the years that a reference has for one of its own headings."""
        found = self.people.named(name)
        return make_name(found.heading, found.years) if found else make_name(name)

    def composer_of(self, title: str) -> Name | None:
        """Of an opera or a ballet whose title no other has."""
        composers = _stage_composers().get(filing_words(title), ())
        name = make_name(*next(iter(composers))) if len(composers) == 1 else None
        return name if name and self.titled(name, title) else None


def _stated(level: Level) -> Stated:
    facts: Facts = level.facts
    return Stated(numbers=facts.numbers, key=facts.key, forces=facts.instrumentation, position=level.position)


@lru_cache(maxsize=20_000)
def _identified(known: KnownWorks, levels: tuple[tuple[str, Stated], ...]) -> tuple[Known | None, ...]:
    describer, found = Describer(known.composer, known.concordance), list[Known | None]()
    described: Description | None = None
    for title, stated in levels:
        described = describer.describe_title(title, stated, described)
        same = known.find(known.undivided(described) if len(levels) == 1 else described)
        found.append(Known(known.line_of(same), same.reference or "") if same else None)
    return tuple(found)


@cache
def _stage_composers() -> dict[str, set[tuple[str, str]]]:
    found: defaultdict[str, set[tuple[str, str]]] = defaultdict(set)
    for composer in repertoire.composers():
        for work in (one for whole in composer.works for one in (whole, *whole.parts) if one.form in _STAGE_WORKS):
            for title in (work.title, *work.other_titles):
                found[filing_words(title)].add((composer.heading, composer.years))
    return found

"""Putting a query to the loader's matcher. The search index only finds what it is to be compared with."""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from ....graph.read.reader import CREATIONS, PARTS, Reader
from ....graph.store import Store
from ....loaders.match.asking import Answer, HeldWorks, Question, ask_people, the_one
from ....loaders.reference.knowledge import knowledge_in
from ....music.frozen import replace
from ....music.keys import parse_key
from ....music.numbers import parse_numbers
from ....music.text import is_anonymous, unique, words
from ....music.works.description import Stated
from ....names.personal import read_personal, read_romanized
from ....schema.entities import Contributor, Work
from ....search.query.fuzzy_candidates import candidate_contributors, candidate_works
from ....search.query.lookup import Lookup
from .entities import by_ids, uniform_titles
from .protocol import Named, Query

MOST_WORKS = 20_000  # of one creator; of more, only those that the search finds are compared
_RETRIEVED = 25
_MOST_CREATORS = 8  # whom one query's names may mean
_MOST_KEPT = 30_000  # works, read and ready for the next query


class Oeuvres:
    """Reading and describing a composer's works costs far more than a query, and a column names few composers."""

    def __init__(self, store: Store) -> None:
        self._kept: OrderedDict[Hashable, HeldWorks] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, read: Callable[[], HeldWorks]) -> HeldWorks:
        with self._lock:
            held = self._kept.pop(key, None)
        held = read() if held is None else held
        with self._lock:
            self._kept[key] = held
            while len(self._kept) > 1 and sum(1 + len(one.works) for one in self._kept.values()) > _MOST_KEPT:
                self._kept.popitem(last=False)
        return held


class Matcher:
    """For the queries of one request."""

    def __init__(self, store: Store, reader: Reader, lookup: Lookup) -> None:
        self._reader = reader
        self._lookup = lookup
        self._oeuvres = store.service(Oeuvres)
        self._knowledge = knowledge_in(store.settings)
        self._state = reader.position(), self._knowledge
        self._named: dict[Named, list[Contributor]] = {}

    def people(self, query: Query) -> list[Answer]:
        years = [int(one.name) for one in query.values("year") if one.name.isdecimal() and len(one.name) <= 4]
        text = ", ".join([query.query, *(one.name for one in query.values("dates")[:1])])
        return self._ask_people(text, min(years, default=None))[0] if _names_someone(query.query) else []

    def works(self, query: Query) -> list[Answer]:
        """With a creator, all of that person's works are compared. Without, those that the search finds."""
        if not words(query.query):
            return []
        asked = [one for one in query.values("creator") if one.id or _names_someone(one.name)]
        creators = [self._creators(one) for one in asked[:_MOST_CREATORS]]
        question = Question(query.query, _stated(query), self._whole(query))
        found = self._retrieved(query)
        answers: dict[str, Answer] = {}
        works: dict[str, Work] = {}
        for creator in unique(one for some in creators for one in some)[:_MOST_CREATORS]:
            held = self._oeuvre(creator, found)
            answers |= {one.node: one for one in held.ask(question, found) if _is_better(one, answers)}
            works |= {id: held.works[id] for id in answers if id in held.works}
        if answers:
            return _by_all_creators(list(answers.values()), works, creators)
        others = self._by_others(query, question, found)
        return [one.in_doubt() for one in others] if asked else others

    def _ask_people(self, text: str, year: int | None) -> tuple[list[Answer], dict[str, Contributor]]:
        """A name is also sought as a reference spells it."""
        name = read_romanized(text)
        person = self._knowledge.people.identify(name) or self._knowledge.people.best_known(name)
        texts = [text, " ".join([*name.surname, *(word[0] for word in name.forenames[:1])])]
        texts += [person.composer.heading] if person else []
        ids = [id for one in unique(texts) for id in candidate_contributors(self._lookup, one, _RETRIEVED)]
        found = self._reader.get(Contributor, ids)
        held = self._reader.with_claims([found[id] for id in unique(ids) if id in found])
        return ask_people(text, year, held, self._knowledge.people), found

    def _creators(self, asked: Named) -> list[Contributor]:
        """Whom a name means, or failing that all whom it could mean."""
        if asked not in self._named:
            found = [one for one in by_ids(self._reader, [asked.id]).values() if isinstance(one, Contributor)]
            if not found and _names_someone(asked.name):
                answers, people = self._ask_people(asked.name, None)
                found = [people[one.node] for one in _meant(answers)]
            self._named[asked] = found
        return self._named[asked]

    def _whole(self, query: Query) -> str:
        if not (asked := query.values("parent")):
            return ""
        whole = by_ids(self._reader, [asked[0].id]).get(asked[0].id)
        return uniform_titles(self._reader, [whole])[whole.id] if isinstance(whole, Work) else asked[0].name

    def _retrieved(self, query: Query) -> list[str]:
        """A title is sought with its creator and number, and without."""
        surnames = [word for one in query.values("creator")[:1] for word in read_personal(one.name).surname]
        fullest = " ".join([query.query, *surnames, *(one.name for one in query.values("number"))])
        texts = unique([fullest, query.query])
        return list(unique(id for text in texts for id in candidate_works(self._lookup, text, _RETRIEVED)))

    def _oeuvre(self, creator: Contributor, found: Sequence[str]) -> HeldWorks:
        owner = {creator.id: [creator.id]}
        if self._reader.count_members(CREATIONS, owner).get(creator.id, 0) > MOST_WORKS:
            works = self._reader.get(Work, found).values()
            return self._held([one for one in works if creator.id in _creators_of(one)], creator)

        def read() -> HeldWorks:
            places = self._reader.members(CREATIONS, owner, None, MOST_WORKS).get(creator.id, ())
            return self._held(self._reader.get(Work, (place.id for place in places)).values(), creator, with_parts=True)

        return self._oeuvres.get((creator.id, *self._state), read)

    def _by_others(self, query: Query, question: Question, found: Sequence[str]) -> list[Answer]:
        """The query may name the creator itself: `Schubert: Der Lindenbaum`."""
        blocks: defaultdict[str, list[Work]] = defaultdict(list)
        for work in self._reader.get(Work, found).values():
            blocks[next(iter(_creators_of(work)), "")].append(work)
        creators, answers = self._reader.get(Contributor, blocks), []
        above = self._with_wholes(work for works in blocks.values() for work in works)
        for id, works in blocks.items():
            surname = read_personal(creators[id].name).surname if id in creators else ()
            is_named = bool(surname) and set(surname) < set(words(query.query))
            held = self._held(works, creators.get(id), read=above)
            answers += held.ask(replace(question, names_its_creator=is_named), [work.id for work in works])
        order = {id: place for place, id in enumerate(found)}
        return sorted({one.node: one for one in answers}.values(), key=lambda one: order.get(one.node, len(order)))

    def _held(
        self,
        works: Iterable[Work],
        creator: Contributor | None,
        with_parts: bool = False,
        read: tuple[dict[str, Work], dict[str, str]] | None = None,
    ) -> HeldWorks:
        """`read` has the works with their wholes, and the uniform titles, if they are read already."""
        works = list(works)
        if with_parts:
            works += self._uncredited_parts(works)
        everything, titles = read or self._with_wholes(works)
        line: dict[str, Work] = {}
        for work in works:
            id: str | None = work.id
            while id in everything and id not in line:
                line[id] = everything[id]
                id = everything[id].parent
        known = self._knowledge.works(creator.name if creator else "", creator and creator.dates)
        return HeldWorks(line, titles, known)

    def _uncredited_parts(self, wholes: Sequence[Work]) -> list[Work]:
        """A part that names no creator has those of its whole."""
        seen, found = {work.id for work in wholes}, list[Work]()
        while wholes and len(seen) < MOST_WORKS:
            places = self._reader.members(PARTS, {work.id: [work.id] for work in wholes}, None, MOST_WORKS)
            ids = [place.id for some in places.values() for place in some if place.id not in seen]
            wholes = [one for one in self._reader.get(Work, ids).values() if not one.creators] if ids else []
            seen.update(ids)
            found += wholes
        return found

    def _with_wholes(self, works: Iterable[Work]) -> tuple[dict[str, Work], dict[str, str]]:
        found = {work.id: work for work in works}
        fresh = list(found.values())
        while ids := {work.parent for work in fresh if work.parent and work.parent not in found}:
            fresh = list(self._reader.get(Work, ids).values())
            found |= {work.id: work for work in fresh}
        claimed = self._reader.with_claims(list(found.values()))
        return {work.id: work for work in claimed}, uniform_titles(self._reader, claimed)


def _names_someone(text: str) -> bool:
    return bool(words(text)) and not is_anonymous(text)


def _stated(query: Query) -> Stated:
    numbers = tuple(number for one in query.values("number") for number in parse_numbers(one.name))
    return Stated(numbers=numbers, key=next((parse_key(one.name) for one in query.values("key")), None))


def _meant(answers: Sequence[Answer]) -> list[Answer]:
    """A bare or undated name may be a node of its own, and also mean those who have fuller ones."""
    match = the_one(answers)
    return [match] if match and not match.is_same_heading else [one for one in answers if one.verdict.score > 0]


def _creators_of(work: Work) -> tuple[str, ...]:
    return unique(one.contributor for one in work.creators)


def _is_better(answer: Answer, earlier: dict[str, Answer]) -> bool:
    return answer.node not in earlier or answer.is_decisive > earlier[answer.node].is_decisive


def _by_all_creators(answers: list[Answer], works: dict[str, Work], asked: list[list[Contributor]]) -> list[Answer]:
    """Of several with one uniform title, such as two arrangements, the one that has just the creators asked for."""

    def agreement(answer: Answer) -> tuple[int, ...]:
        credited = set(_creators_of(works[answer.node]))
        first, any_of = (sum(any(one.id in credited for one in some[:most]) for some in asked) for most in (1, None))
        return any_of, first, len(asked) > 1 and len(credited) == len(asked)

    best = max((agreement(one) for one in answers if one.is_same_heading), default=None)
    return [one.in_doubt() if one.is_same_heading and agreement(one) != best else one for one in answers]

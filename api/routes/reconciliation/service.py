"""Answering the protocol's questions from the public catalogue."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Any

from ....graph.read.reader import Reader
from ....graph.store import Store
from ....music.text import unique
from ....names.personal import read_personal
from ....schema.entities import Contributor, Work
from ....search.index.text_index import TextIndex
from ....search.query.fuzzy_candidates import candidate_contributors, candidate_works
from ....search.query.lookup import Lookup
from .contributors import Scored, score_contributors
from .entities import ALL_PROPERTIES, Entities, Entity, by_ids, named, type_of
from .protocol import CONTRIBUTOR, MAX_LIMIT, WORK, Candidate, Extension, Named, Query
from .works import score_work

_DEFAULT_LIMIT = 5
_RETRIEVED = 25
_SUGGESTIONS = 10
_LEAD = 5  # points by which a match must beat the next candidate


class Reconciler:
    def __init__(self, store: Store, reader: Reader) -> None:
        self._store = store
        self._reader = reader

    @cached_property
    def _lookup(self) -> Lookup:
        return self._store.service(TextIndex).lookup(self._reader)

    def reconcile(self, queries: Mapping[str, Query]) -> dict[str, Any]:
        return {name: {"result": self._candidates(query)} for name, query in queries.items()}

    def suggest(self, prefix: str, skip: int, type: str | None) -> list[dict[str, Any]]:
        query, most = Query(prefix, type), skip + _SUGGESTIONS
        people = candidate_contributors(self._lookup, prefix, most) if query.wants(CONTRIBUTOR) else []
        works = candidate_works(self._lookup, prefix, most) if query.wants(WORK) else []
        ids = [id for pair in zip_longest(people, works) for id in pair if id]
        found = self._identified(query) or self._entities(ids)
        entities = Entities(self._reader, found[skip:most])
        return [
            {"id": one.id, "name": named(one).name, "description": entities.description(one), "notable": [type_of(one)]}
            for one in entities.found
        ]

    def extend(self, asked: Extension) -> dict[str, Any]:
        found, base_url = by_ids(self._reader, asked.ids), self._store.settings.base_url
        entities, known = Entities(self._reader, found.values()), {one.id: one for one in ALL_PROPERTIES}

        def cells(id: str, pid: str) -> list[Any]:
            values = entities.values(found[id], pid, base_url) if id in found else ()
            return [value if isinstance(value, Named) else {"str": value} for value in values]

        return {
            "meta": [known.get(one.id, Named(one.id, one.id)) for one in asked.properties],
            "rows": {id: {one.id: cells(id, one.id) for one in asked.properties} for id in asked.ids},
        }

    def describe(self, id: str) -> tuple[Entity, str] | None:
        entity = by_ids(self._reader, [id]).get(id)
        return entity and (entity, Entities(self._reader, [entity]).description(entity))

    def _candidates(self, query: Query) -> list[Candidate]:
        if identified := self._identified(query):
            entities = Entities(self._reader, identified)
            scores: dict[str, Scored] = {one.id: (1.0, []) for one in identified}
        else:
            entities = Entities(self._reader, self._entities(self._nearest(query)))
            people = [one for one in entities.found if isinstance(one, Contributor)]
            scores = score_contributors(query, people)
            scores |= {one.id: score_work(query, one, entities) for one in entities.found if isinstance(one, Work)}
        found = [_candidate(one, entities, scores[one.id]) for one in entities.found if one.id in scores]
        found.sort(key=lambda candidate: -candidate.score)
        if found and found[0].score >= 100 * self._store.settings.names_link_above:
            found[0].match = len(found) == 1 or found[0].score - found[1].score >= _LEAD
        return found[: min(_DEFAULT_LIMIT if query.limit is None else query.limit, MAX_LIMIT)]

    def _nearest(self, query: Query) -> list[str]:
        """The search index only finds the candidates. A title is sought with its creator and number, and without."""
        ids: list[str] = []
        if query.wants(CONTRIBUTOR):
            name = read_personal(query.query)
            for text in unique([query.query, " ".join([*name.surname, *(word[0] for word in name.forenames[:1])])]):
                ids += candidate_contributors(self._lookup, text, _RETRIEVED)
        if query.wants(WORK):
            surnames = [word for one in query.values("creator")[:1] for word in read_personal(one.name).surname]
            fullest = " ".join([query.query, *surnames, *(one.name for one in query.values("number"))])
            for text in unique([fullest, query.query]):
                ids += candidate_works(self._lookup, text, _RETRIEVED)
        return ids

    def _identified(self, query: Query) -> list[Entity]:
        """The query may be an id, a permanent URI, or the URI of a linked authority record."""
        text = query.query.strip()
        id = text.rpartition("/")[2] if text.startswith(self._store.settings.base_url) else text
        found = list(by_ids(self._reader, [id]).values())
        if "://" in text and not found:
            found += [one for one in self._reader.find(Contributor, "authority", [text]) if not one.hidden]
        return [one for one in found if query.wants(type_of(one))]

    def _entities(self, ids: Sequence[str]) -> list[Entity]:
        found = by_ids(self._reader, ids)
        return [found[id] for id in dict.fromkeys(ids) if id in found]


def _candidate(entity: Entity, entities: Entities, scored: Scored) -> Candidate:
    score, features = scored
    name, description = named(entity).name, entities.description(entity)
    return Candidate(entity.id, name, description, [type_of(entity)], round(100 * score, 1), features)

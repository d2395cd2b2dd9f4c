"""Contributors and works as the protocol shows them: a name, a description and properties."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ....graph.read.reader import Lineage, Reader
from ....graph.read.structure import uniform_title
from ....music.text import unique
from ....names.authority.surveying import heading_of
from ....schema.entities import Contributor, Work, uri
from .protocol import CONTRIBUTOR, WORK, Named

Entity = Contributor | Work

PROPERTIES = {
    CONTRIBUTOR: (
        Named("dates", "Dates of life"),
        Named("year", "Year of publication (for matching only)"),
        Named("variants", "Other names or titles"),
        Named("sameAs", "Authority URIs"),
        Named("uri", "Permanent URI"),
    ),
    WORK: (
        Named("uniformTitle", "Uniform title"),
        Named("creator", "Composer or other creator"),
        Named("number", "Opus or catalogue number"),
        Named("key", "Key"),
        Named("parent", "Part of"),
        Named("sources", "Derived from"),
        Named("variants", "Other names or titles"),
        Named("sameAs", "Authority URIs"),
        Named("uri", "Permanent URI"),
    ),
}
ALL_PROPERTIES = unique(one for some in PROPERTIES.values() for one in some)


class Entities:
    """Some entities, with the creators and wholes that it takes to describe them."""

    def __init__(self, reader: Reader, found: Iterable[Entity]) -> None:
        self.found = list(found)
        works = [one for one in self.found if isinstance(one, Work)]
        linked = [id for work in works for id in (work.parent, *work.sources) if id]
        self._linked = reader.get(Work, linked) if linked else {}
        self._titles = uniform_titles(reader, [*works, *self._linked.values()])
        credited = [one.contributor for work in (*works, *self._linked.values()) for one in work.creators]
        self._people = reader.get(Contributor, credited) if credited else {}

    def named(self, entity: Entity) -> Named:
        return Named(entity.id, heading_of(entity) if isinstance(entity, Contributor) else self._titles[entity.id])

    def whole(self, work: Work) -> Work | None:
        return self._linked.get(work.parent or "")

    def creators(self, work: Work) -> list[Contributor]:
        whole = self.whole(work)
        ids = unique(one.contributor for one in work.creators or (whole.creators if whole else ()))
        return [self._people[id] for id in ids if id in self._people]

    def description(self, entity: Entity) -> str:
        if isinstance(entity, Contributor):
            return "; ".join([entity.kind.capitalize(), *entity.variant_names[:3]])
        whole = self.whole(entity)
        facts = [*map(heading_of, self.creators(entity)[:3]), *map(str, entity.numbers), entity.key]
        return "; ".join(filter(None, [*facts, whole and f"part of {whole.title}"]))

    def values(self, entity: Entity, pid: str, base_url: str) -> Sequence[str | Named]:
        shared: dict[str, Callable[[], Sequence[Any]]] = {
            "sameAs": lambda: entity.same_as,
            "uri": lambda: [uri(base_url, entity.id)],
        }
        if isinstance(entity, Contributor):
            own = {"dates": lambda: [entity.dates], "variants": lambda: entity.variant_names}
        else:
            own = {
                "creator": lambda: [self.named(one) for one in self.creators(entity)],
                "uniformTitle": lambda: [self._titles[entity.id]],
                "sources": lambda: [self.named(self._linked[id]) for id in entity.sources if id in self._linked],
                "number": lambda: [str(one) for one in entity.numbers],
                "key": lambda: [entity.key],
                "parent": lambda: [(whole := self.whole(entity)) and self.named(whole)],
                "variants": lambda: entity.variant_titles,
            }
        return [value for value in {**shared, **own}.get(pid, list)() if value]


def uniform_titles(reader: Reader, works: Sequence[Work]) -> dict[str, str]:
    above = [id for work in works if (id := work.parent or work.titled_after)]
    lineage = reader.lineage(above) if above else Lineage(())
    return {work.id: uniform_title(work, lineage) for work in works}


def type_of(entity: Entity) -> Named:
    return CONTRIBUTOR if isinstance(entity, Contributor) else WORK


def by_ids(reader: Reader, ids: Sequence[str]) -> dict[str, Entity]:
    """An id that was merged away gives its successor, since other collections keep the ids that they were given."""
    found: dict[str, Entity] = {}
    for kind in (Contributor, Work):
        own = [id for id in ids if id.startswith(kind.PREFIX) and id.isascii() and id.isalnum()]
        found |= reader.get(kind, own) if own else {}
        found |= {id: entity for id in own if id not in found and (entity := reader.resolve(kind, id))}
    return found

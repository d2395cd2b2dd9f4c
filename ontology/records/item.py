"""A container with all that a record of it tells, read for many containers in a fixed number of statements."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...graph.read.reader import Lineage, Reader
from ...graph.read.structure import uniform_title
from ...music.numbers import OPUS
from ...music.text import unique
from ...schema.entities import Container, Contributor, Entity, Instantiation, Media, Work, uri
from ...schema.provenance import Record
from ...schema.roles import ARRANGING
from ...schema.values import Contribution


class Credit(NamedTuple):
    who: Contributor
    role: str


@dataclass(frozen=True, slots=True)
class Content:
    """One work that a container holds."""

    instantiation: Instantiation
    work: Work
    uniform_title: str
    line: tuple[Work, ...]  # the works that its heading names, from the outermost whole inwards
    creators: tuple[Credit, ...]
    performers: tuple[Credit, ...]

    @property
    def borrows_title(self) -> bool:
        return self.line[-1].id != self.work.id

    @property
    def main_creator(self) -> Credit | None:
        return next((credit for credit in self.creators if credit.role not in ARRANGING), None)

    @property
    def opus(self) -> str | None:
        """Its own, else that of the nearest whole. A catalogue number stands in where there is no opus number."""
        numbers = [number for work in (self.work, *reversed(self.line)) for number in work.numbers]
        best = min((one for one in numbers if one.names_a_work), key=lambda one: one.scheme != OPUS, default=None)
        return best and str(best)


@dataclass(frozen=True, slots=True)
class Item:
    base_url: str
    container: Container
    contents: tuple[Content, ...]
    others: tuple[Credit, ...]
    media: tuple[Media, ...]
    host: Container | None
    record: Record | None  # the one that it was loaded from
    named: Mapping[str, Work | Contributor]  # all that that record names, whether or not the item holds it
    withheld: frozenset[str]  # what it names or owns and the public may not see

    def withholds(self, kind: type[Entity]) -> bool:
        return any(id.startswith(kind.PREFIX) for id in self.withheld)

    def uri(self, entity: Entity) -> str:
        return uri(self.base_url, entity.id)

    @property
    def creators(self) -> tuple[Credit, ...]:
        return _distinct(credit for content in self.contents for credit in content.creators)

    @property
    def performers(self) -> tuple[Credit, ...]:
        return _distinct(credit for content in self.contents for credit in content.performers)

    @property
    def genres(self) -> tuple[str, ...]:
        return unique(genre for content in self.contents for genre in content.work.genres)


def read_items(reader: Reader, base_url: str, ids: Sequence[str], with_records: bool = False) -> dict[str, Item]:
    containers, referrers = reader.get(Container, ids), reader.referrers(Container, ids)
    kinds = (Instantiation.PREFIX, Media.PREFIX, *([Record.PREFIX] if with_records else []))
    wanted = [id for some in referrers.values() for id in some if id.startswith(kinds)]
    nodes = _Nodes(reader, reader.several([*wanted, *filter(None, (one.host for one in containers.values()))]))
    nodes.complete(containers.values())
    hidden = reader.hidden_ids() if with_records and reader.public else set()
    items = {}
    for id, container in containers.items():
        members = [nodes.known[member] for member in sorted(referrers.get(id, ())) if member in nodes.known]
        record = next((one for one in members if isinstance(one, Record)), None)
        held = sorted((one for one in members if isinstance(one, Instantiation)), key=lambda one: one.order)
        host = nodes.known.get(container.host or "")
        claimed = [one.node for one in record.footprints] if record else []
        items[id] = Item(
            base_url=base_url,
            container=container,
            contents=tuple(filter(None, map(nodes.content, held))),
            others=nodes.credits(container.other_contributors),
            media=tuple(sorted((one for one in members if isinstance(one, Media)), key=lambda one: one.order)),
            host=host if isinstance(host, Container) else None,
            record=record,
            named=nodes.among(claimed),
            withheld=frozenset(hidden.intersection([*claimed, *(record.owned if record else ())])),
        )
    return items


class _Nodes:
    def __init__(self, reader: Reader, known: dict[str, Entity]) -> None:
        self.known = known
        self._reader = reader
        self._works: dict[str, Work] = {}
        self._contributors: dict[str, Contributor] = {}
        self._lineage = Lineage([])

    def complete(self, containers: Iterable[Container]) -> None:
        held = [one for one in self.known.values() if isinstance(one, Instantiation)]
        claimed = [
            one.node for record in self.known.values() if isinstance(record, Record) for one in record.footprints
        ]
        named = self._reader.get(Work, [*(one.work for one in held), *(id for id in claimed if id[0] == Work.PREFIX)])
        works = {one.work: named[one.work] for one in held if one.work in named}
        starts = [id for work in works.values() for id in (work.parent, work.titled_after) if id]
        self._lineage = self._reader.lineage(starts)
        wholes = (id for start in starts for id in self._lineage.upward(start) if id not in named)
        self._works = named | self._reader.get(Work, wholes)
        lists = [one.other_contributors for one in containers] + [one.performers for one in held]
        credited = (credit.contributor for some in lists + [one.creators for one in works.values()] for credit in some)
        people = (id for id in claimed if id[0] == Contributor.PREFIX)
        self._contributors = self._reader.get(Contributor, [*credited, *people])

    def among(self, ids: Iterable[str]) -> dict[str, Work | Contributor]:
        return {id: node for id in ids if (node := self._works.get(id) or self._contributors.get(id))}

    def content(self, instantiation: Instantiation) -> Content | None:
        if not (work := self._works.get(instantiation.work)):
            return None
        borrowed = [] if work.parent else self._line(work.titled_after)
        return Content(
            instantiation,
            work,
            uniform_title(work, self._lineage),
            tuple(borrowed or [*self._line(work.parent), work]),
            self.credits(work.creators),
            self.credits(instantiation.performers),
        )

    def credits(self, contributions: Iterable[Contribution]) -> tuple[Credit, ...]:
        known = self._contributors
        return tuple(Credit(known[one.contributor], one.role) for one in contributions if one.contributor in known)

    def _line(self, id: str | None) -> list[Work]:
        return [self._works[one] for one in reversed(self._lineage.upward(id)) if one in self._works]


def _distinct(credits: Iterable[Credit]) -> tuple[Credit, ...]:
    return tuple({(credit.who.id, credit.role): credit for credit in credits}.values())

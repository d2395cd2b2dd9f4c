"""Writing a dump's nodes in batches. Each batch is one change, and leaves the catalogue sound."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from ...graph.database.codec import links
from ...graph.write.tombstones import retired
from ...graph.write.unit import Unit
from ...schema.entities import Container, Contributor, Entity, Instantiation, Media, Work
from ...schema.labels import quoted
from ...schema.links import LINK_FIELDS
from ...schema.provenance import Record, Tombstone
from ..report import Report
from .adopting import SYNTAX, Standing, adopted, stand_in_record, standing, with_links
from .reading import Plan


@dataclass(slots=True)
class Outcome:
    """Kept apart until the batch has committed, since it may be run again."""

    report: Report = field(default_factory=Report)
    accepted: set[str] = field(default_factory=set)
    unfinished: list[str] = field(default_factory=list)  # they link to nodes that come later


class Writer:
    def __init__(self, unit: Unit, plan: Plan, accepted: Collection[str], ahead: Collection[str], file: str) -> None:
        """`accepted` are the file's nodes that the catalogue has by now, and `ahead` those still to be written."""
        unit.keeps_times = True
        self._unit = unit
        self._plan = plan
        self._accepted = accepted
        self._ahead = ahead
        self._file = file
        self._outcome = Outcome()
        self._passed: set[str] = set()
        self._identities: set[tuple[str, str | None]] = set()

    def write(self, entities: Sequence[Entity]) -> Outcome:
        self._fetch(entities)
        removed = retired(self._unit.reader, [entity.id for entity in entities if not self._unit.peek(entity.id)])
        written = []
        for entity in entities:
            cause = "its id was that of a record since removed" if entity.id in removed else self._obstacle(entity)
            if cause:
                self._outcome.report.refused.append(self._plan.note(entity.id, cause))
            elif self._is_news(entity):
                written.append(self._put(entity))
            self._passed.add(entity.id)
        self._put_records(written)
        return self._flushed()

    def finish(self, entities: Sequence[Entity]) -> Outcome:
        """Write nodes again, now with the links that pointed ahead."""
        self._fetch(entities)
        for entity in entities:
            if self._unit.peek(entity.id):
                self._put(entity)
        return self._flushed()

    def bury(self, mergers: Sequence[Tombstone]) -> Outcome:
        unit, report = self._unit, self._outcome.report
        unit.several(id for one in mergers for id in (one.id, one.successor or ""))
        known = retired(unit.reader, [one.id for one in mergers])
        for one in mergers:
            if one.id in known:
                report.unchanged += 1
            elif stored := unit.peek(one.id):
                cause = f"it was merged into {one.successor}, but here it is still {quoted(stored)}. Merge the two"
                report.refused.append(self._plan.note(one.id, cause))
            elif not self._exists(one.successor or ""):
                report.refused.append(self._plan.note(one.id, f"it stands for {one.successor}, which was not loaded"))
            else:
                unit.bury(one.id, one.successor)
                report.created += 1
        return self._outcome

    def _fetch(self, entities: Sequence[Entity]) -> None:
        ids = {entity.id for entity in entities}
        self._unit.several([*ids, *(link.target for entity in entities for link in links(entity))])
        for kind in (Work, Contributor):
            if wanted := [one.identity for one in entities if isinstance(one, kind) and one.identity]:
                self._identities |= {(kind.PREFIX, one.identity) for one in self._unit.find(kind, "identity", wanted)}

    def _exists(self, id: str) -> bool:
        """An id that was refused may be in the catalogue all the same, for something else."""
        ours = id not in self._plan.positions or id in self._accepted or id in self._outcome.accepted
        return ours and self._unit.peek(id) is not None

    def _obstacle(self, entity: Entity) -> str | None:
        stored = self._unit.peek(entity.id)
        if stored and standing(stored, entity) is Standing.OTHER:
            return f"its id is already in use for something else: {quoted(stored)}, made {stored.created}"
        if isinstance(entity, Instantiation | Media):
            needed = (getattr(entity, one.name) for one in LINK_FIELDS[type(entity)] if not one.many)
            return next((f"it needs {id}, which was not loaded" for id in needed if not self._exists(id)), None)
        return None

    def _is_news(self, entity: Entity) -> bool:
        report, stored = self._outcome.report, self._unit.peek(entity.id)
        self._outcome.accepted.add(entity.id)
        verdict = stored and standing(stored, entity)
        if verdict is Standing.LATER and stored and not self._is_ahead(entity):
            trimmed = with_links(entity, self._exists)  # so that a dump with a dangling link ends unchanged too
            verdict = Standing.SAME if standing(stored, trimmed) is Standing.SAME else verdict
        if verdict is Standing.OUTDATED:
            self._warn(entity.id, "the catalogue has another version that is no older, and it stays")
        report.created += verdict is None
        report.updated += verdict is Standing.LATER
        report.unchanged += verdict in (Standing.SAME, Standing.OUTDATED)
        return verdict in (None, Standing.LATER)

    def _is_ahead(self, entity: Entity) -> bool:
        targets = (link.target for link in links(entity) if link.target != entity.id)
        return any(id in self._ahead and id not in self._passed for id in targets)

    def _put(self, entity: Entity) -> Entity:
        stored, unfinished = self._unit.peek(entity.id), self._is_ahead(entity)
        faults = {link.target: fault for link in links(entity) if (fault := self._fault(entity, link.target))}
        if unfinished:
            self._outcome.unfinished.append(entity.id)
        for fault in () if unfinished else faults.values():
            self._warn(entity.id, f"a link was left out. {fault}")
        linked = with_links(entity, lambda id: id not in faults) if faults else entity
        return self._unit.put(adopted(linked if stored else self._with_free_identity(linked), stored, self._file))

    def _fault(self, entity: Entity, target: str) -> str | None:
        if target == entity.id:
            return "It leads to itself, which is a loop"
        if not self._exists(target):
            return f"It leads to {target}, which was not loaded"
        other = self._unit.peek(target)
        if isinstance(entity, Instantiation) and isinstance(other, Media) and other.container != entity.container:
            return f"{target} is a file of another container"
        if isinstance(entity, Container) and isinstance(other, Container) and self._lies_within(other, entity):
            return f"Its host {target} lies within it, which would make a loop"
        return None

    def _lies_within(self, container: Container | None, outer: Container) -> bool:
        passed: set[str] = set()
        while container and container.host and container.host not in passed:
            passed.add(container.host)
            container = self._unit.get(Container, container.host)
        return outer.id in passed

    def _with_free_identity(self, entity: Entity) -> Entity:
        """One heading leads to one node, so a node that was here first keeps it."""
        if not isinstance(entity, Work | Contributor) or not entity.identity:
            return entity
        if (key := (entity.PREFIX, entity.identity)) in self._identities:
            self._warn(
                entity.id, f"the catalogue already has a record with the heading of {quoted(entity)}; both are kept"
            )
            return replace(entity, identity=None)
        self._identities.add(key)
        return entity

    def _put_records(self, written: Sequence[Entity]) -> None:
        unit, members = self._unit, dict[str, list[Instantiation | Media]]()
        for entity in written:
            if isinstance(entity, Instantiation | Media):
                members.setdefault(entity.container, []).append(entity)
        touched = unit.several([*members, *(one.id for one in written if isinstance(one, Container))])
        numbered = [one for one in touched if isinstance(one, Container) and one.control_number]
        identities = [Record.identity_of(one.control_number or "") for one in numbered if unit.is_stored(one.id)]
        records = {record.container: record for record in unit.find(Record, "identity", identities)}
        first_creators = {one.id: self._first_creator(members.get(one.id, ())) for one in numbered}
        unit.several(filter(None, first_creators.values()))
        for place, container in enumerate(numbered):
            owned = [one.id for one in members.get(container.id, ())]
            if not unit.is_stored(container.id):
                name = getattr(unit.peek(first_creators[container.id]), "name", "")
                unit.put(stand_in_record(container, owned, name, (unit.sequence, place)))
            elif (record := records.get(container.id)) and record.syntax == SYNTAX:
                unit.put(replace(record, owned=tuple(dict.fromkeys((*record.owned, *owned)))))

    def _first_creator(self, members: Iterable[Instantiation | Media]) -> str:
        held = sorted((one for one in members if isinstance(one, Instantiation)), key=lambda one: one.order)
        work = self._unit.get(Work, held[0].work) if held else None
        return work.creators[0].contributor if work and work.creators else ""

    def _flushed(self) -> Outcome:
        """A link that is left out goes from the claim too, or it would come back with the work's next change."""
        unit = self._unit
        for loop in unit.flush_around_loops():
            self._warn(loop.works[0], f"a link was left out. {loop.message}")
            if work := unit.get(Work, loop.works[0]):
                unit.put(adopted(work, work, self._file))
        return self._outcome

    def _warn(self, id: str, message: str) -> None:
        self._outcome.report.warnings.append(self._plan.note(id, message))

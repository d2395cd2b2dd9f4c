"""Editing a work's structure: its sections, the order of its parts, and turning a section into a part."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...schema.claims import Backed, ParentEdit, Rank, WorkClaim
from ...schema.entities import Instantiation, Work
from ...schema.errors import ProblemCode, Refusal
from ...schema.ids import new_id
from ...schema.labels import quoted
from ...schema.rules.edits import EDITORS_CLAIM, effective, pinned
from ...schema.values import Section
from ..log.history import require_untouched
from ..read.structure import all_sections
from ..write.unit import Unit
from .container_contents import with_own_sections
from .deleting import stranding
from .linking import parts_in
from .record_claims import linking_to
from .updating import editable
from .validation import InputCheck

MAX_SECTION_DEPTH = 10
MAX_SECTIONS = 5_000


@dataclass(frozen=True, slots=True)
class Outline:
    """A line of a structure as an editor wants it: a present section or part by its id, or a new section."""

    id: str | None = None
    label: str | None = None
    sections: Sequence["Outline"] = ()


def set_structure(unit: Unit, id: str, version: int | None, outlines: Sequence[Outline]) -> str:
    """Sections that are left out are deleted. Parts that are left out follow the rest, in their order."""
    work = _whole(unit, id, version)
    parts = {part.id: part for part in parts_in(unit, [work.id])[work.id]}
    sections = _Sections(unit, work, parts).of(outlines)
    _refuse_to_unbind(unit, work, replace(work, sections=sections))
    places = {line.id: float(place) for place, line in enumerate(outlines, 1) if line.id in parts}
    left_out = (id for id in parts if id not in places)
    _place(unit, parts, places | {id: float(place) for place, id in enumerate(left_out, len(outlines) + 1)})
    if sections != work.sections:
        unit.put(pinned(work, sections=sections))
    unit.concerning(work)
    return work.id


def order_parts(unit: Unit, id: str, version: int | None, order: Sequence[str]) -> str:
    """The parts change places among themselves, so the sections between them stay where they are."""
    work = _whole(unit, id, version)
    parts = {part.id: part for part in parts_in(unit, [work.id])[work.id]}
    if sorted(order) != sorted(parts):
        message = f"`parts` must list each of the {len(parts):,} present parts of {quoted(work)} once."
        raise Refusal(ProblemCode.INVALID, message, fields={"parts": message})
    places = [part.order or 0.0 for part in parts.values()]
    if len(set(places)) < len(places):
        places = [place + index / len(places) / 2 for index, place in enumerate(places)]
    if list(order) != list(parts):
        _place(unit, parts, dict(zip(order, places, strict=True)))
    unit.concerning(work)
    return work.id


def turn_section_into_work(
    unit: Unit, id: str, section_id: str, version: int | None = None, outlines: Sequence[Outline] | None = None
) -> str:
    """A part lies directly in a work, so the sections around this one become works too. `outlines` are set first."""
    if outlines is not None:
        set_structure(unit, id, version, outlines)
        version, unit.detail = None, None
    work = _whole(unit, id, version)
    work = with_own_sections(unit, work)
    path = _path_to(work, section_id)
    if not path:
        message = f"{quoted(work)} has no section with the id {section_id[:40]!r} that is not a work already."
        raise Refusal(ProblemCode.NOT_FOUND, message, fields={"section": message})
    whole, holdings = work, _instantiations(unit, work)
    for section in path:
        part = _part_from(unit, whole, section)
        holdings = [moved for one in holdings if (moved := _with_bindings_of(unit, one, part, section))]
        whole = part
    unit.concerning(whole, work)
    return whole.id


def _whole(unit: Unit, id: str, version: int | None) -> Work:
    work = editable(unit, Work, id)
    require_untouched(unit.reader, work, version)
    return work


class _Sections:
    def __init__(self, unit: Unit, work: Work, parts: dict[str, Work]) -> None:
        self._typed = InputCheck(unit)
        self._present = {section.id: section for section in all_sections(work)}
        self._parts = parts
        self._seen: set[str] = set()

    def of(self, outlines: Sequence[Outline]) -> tuple[Section, ...]:
        sections = self._level("sections", outlines, 1)
        if len(self._seen) > MAX_SECTIONS:
            self._typed.fault("sections", f"There are {len(self._seen):,} sections; the limit is {MAX_SECTIONS:,}.")
        self._typed.finish()
        return sections

    def _level(self, field: str, outlines: Sequence[Outline], depth: int) -> tuple[Section, ...]:
        if outlines and depth > MAX_SECTION_DEPTH:
            self._typed.fault(field, f"Sections nest {MAX_SECTION_DEPTH} levels deep at most.")
            return ()
        lines = (self._line(f"{field}.{index}", line, index + 1.0, depth) for index, line in enumerate(outlines))
        return tuple(filter(None, lines))

    def _line(self, field: str, line: Outline, order: float, depth: int) -> Section | None:
        id, typed = line.id or new_id("s"), self._typed
        if id in self._seen:
            typed.fault(f"{field}.id", f"`{field}.id` is listed twice.")
        self._seen.add(id)
        if id in self._parts:
            if depth > 1 or line.sections or line.label not in (None, self._parts[id].title):
                typed.fault(field, f"`{field}` is a part. It stays at the top level, and is edited as a work.")
            return None
        if line.id and id not in self._present:
            typed.fault(f"{field}.id", f"`{field}.id` is no section or part of this work.")
        label = self._present[id].label if line.label is None and id in self._present else line.label
        inner = self._level(f"{field}.sections", line.sections, depth + 1)
        return Section(id, typed.required(f"{field}.label", label), order, inner)


def _place(unit: Unit, parts: dict[str, Work], places: dict[str, float]) -> None:
    for id, order in places.items():
        if parts[id].order != order:
            unit.put(replace(parts[id], order=order, parent_edit=ParentEdit(parts[id].parent, unit.author)))


def _instantiations(unit: Unit, work: Work) -> list[Instantiation]:
    return [one for one in linking_to(unit, [work]) if isinstance(one, Instantiation)]


def _refuse_to_unbind(unit: Unit, old: Work, new: Work) -> None:
    dropped = {section.id for section in all_sections(old)} - {section.id for section in all_sections(new)}
    holdings = _instantiations(unit, old) if dropped else []
    if bound := [one for one in holdings if any(binding.section in dropped for binding in one.bindings)]:
        raise stranding(unit, "Deleting sections that are bound to files", bound)


def _path_to(work: Work, id: str) -> list[Section]:
    def paths(sections: Sequence[Section], above: list[Section]) -> Iterator[list[Section]]:
        return ([*above, section] for section in sections)

    waiting = list(paths(work.sections, []))
    while waiting and waiting[-1][-1].id != id:
        path = waiting.pop()
        waiting += paths(path[-1].sections, path)
    return waiting[-1] if waiting else []


def _part_from(unit: Unit, whole: Work, section: Section) -> Work:
    unit.put(pinned(whole, sections=tuple(other for other in whole.sections if other.id != section.id)))
    claim = WorkClaim(rank=Rank.EDITOR, editor=unit.author, title=section.label, creators=whole.creators)
    part = Work(
        id=Work.new_id(),
        claims=(Backed(EDITORS_CLAIM, claim),),
        parent=whole.id,
        order=section.order,
        parent_edit=ParentEdit(whole.id, unit.author),
    )
    return unit.put(effective(pinned(part, sections=section.sections) if section.sections else part))


def _with_bindings_of(unit: Unit, whole: Instantiation, part: Work, section: Section) -> Instantiation | None:
    """The spans that held the section become an instantiation of the new part, in the same container."""
    ids = {section.id, *(inner.id for inner in all_sections(part))}
    spans = [binding for binding in whole.bindings if binding.section in ids]
    if not spans:
        return None
    unit.put(pinned(whole, bindings=tuple(binding for binding in whole.bindings if binding not in spans)))
    return unit.put(
        Instantiation(
            id=Instantiation.new_id(),
            work=part.id,
            container=whole.container,
            status=whole.status,
            order=whole.order + min(section.order, 999) / 1000,
            format=whole.format,
            performers=whole.performers,
            capture=whole.capture,
            bindings=tuple(replace(span, section=None) if span.section == section.id else span for span in spans),
        )
    )

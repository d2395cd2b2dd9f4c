"""Rules for what a container holds: the order of its instantiations and files, and the bindings between them."""

from ...schema.entities import Instantiation, Media, Work
from ...schema.rules.edits import pinned
from ...schema.values import Format, Section
from ..read.reader import CONTENTS, FILES
from ..read.structure import EVERY_PART, all_sections, structure_of
from ..write.unit import Unit
from .linking import parts_in, require
from .validation import InputCheck


def order_at(unit: Unit, member: Instantiation | Media, position: int | None) -> float:
    """The order that puts it at this index among its siblings, or last."""
    relation = CONTENTS if isinstance(member, Instantiation) else FILES
    places = unit.reader.members(relation, {member.container: [member.container]}, None, EVERY_PART)
    orders = [place.order for place in places.get(member.container, ()) if place.id != member.id]
    index = len(orders) if position is None else min(position, len(orders))
    return _between(orders, index, member.order)


def _between(orders: list[float], index: int, present: float) -> float:
    lower, upper = orders[index - 1] if index else 0.0, orders[index] if index < len(orders) else None
    if lower < present and (upper is None or present < upper):
        return present
    return lower + 1 if upper is None else (lower + upper) / 2


def with_own_sections(unit: Unit, work: Work) -> Work:
    """With the sections that its structure shows made the editor's."""
    structure = structure_of(work, parts_in(unit, [work.id])[work.id])
    return pinned(work, sections=tuple(one for one in structure if isinstance(one, Section)))


def admit_bindings(unit: Unit, typed: InputCheck, instantiation: Instantiation) -> None:
    """Sections that are bound become the editor's, since a later record might number its movements otherwise."""
    work = require(unit, Work, instantiation.work)
    if any(binding.section for binding in instantiation.bindings):
        work = unit.put(with_own_sections(unit, work))
    sections = {section.id for section in all_sections(work)}
    unit.fetch(Media, [binding.media for binding in instantiation.bindings])
    for index, binding in enumerate(instantiation.bindings):
        field, media = f"bindings.{index}", unit.get(Media, binding.media)
        if media is None or media.container != instantiation.container:
            typed.fault(f"{field}.media", f"`{field}.media` is not a file of this instantiation's container.")
        if binding.section is not None and binding.section not in sections:
            message = "is not a section of the work. A part is bound through an instantiation of its own."
            typed.fault(f"{field}.section", f"`{field}.section` {message}")
        for end, page in (("start", binding.start), ("end", binding.end)):
            if instantiation.format is Format.SCORE and page is not None and page < 1:
                typed.fault(f"{field}.{end}", f"`{field}.{end}` is a page, and pages count from 1.")

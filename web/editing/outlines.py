"""A structure as the lines of a form, and two editors' changes to it brought together."""

from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from ...schema.entities import Work
from .choices import Json


class Line(msgspec.Struct, frozen=True, array_like=True):
    """Without an id it is new, and without a label it is to be deleted."""

    id: str = ""
    label: str = ""
    level: int = 1
    remark: str = ""  # what someone else has done to it

    @property
    def is_part(self) -> bool:
        return self.id.startswith(Work.PREFIX)


def nested(lines: Sequence[Line]) -> list[Json]:
    """A line lies within the nearest section above it that is less deep."""
    outline: list[Json] = []
    open_sections: list[tuple[int, list[Json]]] = [(0, outline)]
    for line in lines:
        if line.is_part:
            outline.append({"id": line.id})
            del open_sections[1:]
        elif line.label:
            while open_sections[-1][0] >= line.level:
                open_sections.pop()
            section = {"id": line.id or None, "label": line.label, "sections": []}
            open_sections[-1][1].append(section)
            open_sections.append((line.level, section["sections"]))
    return outline


def combined(original: Sequence[Line], mine: Sequence[Line], theirs: Sequence[Line]) -> list[Line]:
    """A three-way merge. Their order stands, unless I have changed the order too."""
    mine = _with_their_ids(mine, original, theirs)
    was, my, their = ({line.id: line for line in lines if line.id} for lines in (original, mine, theirs))
    shared = my.keys() & their.keys()
    both = {id: _of_both(was.get(id, their[id]), my[id], their[id]) for id in shared}
    my_lines = [both.get(line.id) or _mine_alone(was.get(line.id), line) for line in mine]
    their_lines = [both.get(line.id) or replace(line, remark="Added meanwhile.") for line in theirs]
    reordered = [id for id in my if id in was] != [id for id in was if id in my]
    leading, other = (my_lines, their_lines) if reordered else (their_lines, my_lines)
    return _interleaved([*filter(None, leading)], [*filter(None, other)], shared)


def _with_their_ids(mine: Sequence[Line], original: Sequence[Line], theirs: Sequence[Line]) -> list[Line]:
    """A section that both have added is one, as when a saved form is sent again after the Back button."""
    known, added = {line.id for line in original}, dict[str, list[str]]()
    for line in theirs:
        if line.id not in known:
            added.setdefault(line.label, []).append(line.id)
    return [replace(one, id=ids.pop(0)) if not one.id and (ids := added.get(one.label)) else one for one in mine]


def _of_both(was: Line, mine: Line, theirs: Line) -> Line:
    level = theirs.level if mine.level == was.level else mine.level
    if theirs.label in (was.label, mine.label):
        return Line(mine.id, mine.label, level)
    if mine.label == was.label:
        return Line(mine.id, theirs.label, level, f"Renamed meanwhile, from “{was.label}”.")
    if not mine.label:
        return Line(mine.id, theirs.label, level, f"You deleted “{was.label}”, but it was renamed meanwhile.")
    return Line(mine.id, mine.label, level, f"Meanwhile this became “{theirs.label}”. Saving again replaces that.")


def _mine_alone(was: Line | None, mine: Line) -> Line | None:
    """What they took out stays out, unless I have typed in it."""
    if not mine.id:
        return mine
    if mine.is_part or not mine.label or (was and was.label == mine.label):
        return None
    return Line("", mine.label, mine.level, "Taken out meanwhile. Saving again adds it anew.")


def _interleaved(leading: Sequence[Line], other: Sequence[Line], shared: set[str]) -> list[Line]:
    """Between two shared lines the leading side's own come first, unless the other's lie deeper in the one above."""
    following: dict[str, list[Line]] = {}
    anchor = ""
    for line in other:
        if line.id in shared:
            anchor = line.id
        else:
            following.setdefault(anchor, []).append(line)
    lines, waiting = [], following.get("", [])
    for line in leading:
        if line.id in shared:
            lines, waiting = [*lines, *waiting], following.get(line.id, [])
        while waiting and line.id not in shared and waiting[0].level > line.level:
            lines.append(waiting.pop(0))
        lines.append(line)
    return [*lines, *waiting]

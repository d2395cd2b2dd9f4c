"""What a work's place in its hierarchy gives it: a full title, and a structure of parts and sections."""

from collections.abc import Iterator, Sequence

from ...music.text import fold
from ...schema.entities import Work
from ...schema.rules.full_titles import arranged, join_titles
from ...schema.values import Section
from .reader import PARTS, Lineage, Reader

EVERY_PART = 1_000_000


def uniform_title(work: Work, lineage: Lineage) -> str:
    """An arrangement is no part of the whole that its source is in, but is cited under it."""
    if not work.parent and (source := lineage.upward(work.titled_after)):
        return arranged(join_titles(map(lineage.title, reversed(source))))
    return join_titles([*map(lineage.title, reversed(lineage.upward(work.parent))), work.title])


def parts_of(reader: Reader, wholes: Sequence[Work]) -> dict[str, list[Work]]:
    places = reader.members(PARTS, {whole.id: [whole.id] for whole in wholes}, None, EVERY_PART)
    parts = reader.get(Work, (place.id for some in places.values() for place in some))
    return {whole: [parts[place.id] for place in some if place.id in parts] for whole, some in places.items()}


def structure_of(work: Work, parts: Sequence[Work]) -> list[Section | Work]:
    """One record may list as a section the movement that another makes a part. Then the part stands for both."""
    titles = {fold(part.title) for part in parts} if "sections" not in work.edited else set()
    sections = [one for one in work.sections if one.sections or not _begins_with_any(fold(one.label), titles)]
    return sorted([*sections, *parts], key=lambda one: one.order or 0)


def _begins_with_any(label: str, titles: set[str]) -> bool:
    return any(f"{label} ".startswith(f"{title} ") for title in titles)


def all_sections(work: Work) -> Iterator[Section]:
    """At every depth, but not within parts."""
    waiting = list(work.sections)
    while waiting:
        yield (section := waiting.pop())
        waiting += section.sections

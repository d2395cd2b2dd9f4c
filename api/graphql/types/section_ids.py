"""A part is a section and a work. A client's cache keeps one object for each id, so each has its own."""

import strawberry

from ....schema.entities import Work

_MARK = "s_"  # no stored id has an underscore


def section_id_of(part: str) -> strawberry.ID:
    return strawberry.ID(_MARK + part)


def stored_id(id: str) -> str:
    """For input. The id of a part as a section stands for that of its work, and any other for itself."""
    return id.removeprefix(_MARK) if id.startswith(_MARK + Work.PREFIX) else id

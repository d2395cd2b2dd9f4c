"""The stored files and the incipits, without the rest of their nodes. Drafts are included."""

from collections.abc import Sequence
from typing import Any

import msgspec

from ..cypher import statement
from ..schema.details import Incipit
from ..schema.files import StoredFile
from .reader import Reader


def files(reader: Reader, ids: Sequence[str] | None) -> dict[str, tuple[str, StoredFile]]:
    """The name and the original of each of these media that has one, or of all."""
    rows = _having(reader, "Media", "file", ids)
    return {id: (name or id, msgspec.json.decode(file, type=StoredFile)) for id, file, name in rows}


def incipits(reader: Reader, ids: Sequence[str] | None) -> dict[str, tuple[Incipit, ...]]:
    rows = _having(reader, "Work", "incipits", ids)
    return {id: msgspec.json.decode(stored, type=tuple[Incipit, ...]) for id, stored, _ in rows}


def _having(reader: Reader, label: str, property: str, ids: Sequence[str] | None) -> list[list[Any]]:
    if ids is None:
        return reader.runner.rows(statement("read_all_having", Label=label, property=property))
    return reader.runner.rows(statement("read_having", Label=label, property=property), ids=list(ids)) if ids else []

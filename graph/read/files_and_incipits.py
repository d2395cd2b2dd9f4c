"""The stored files and the incipits, without the rest of their nodes. Drafts are included."""

from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from ...cypher import statement
from ...schema.details import Incipit
from ...schema.files import StoredFile
from .reader import Reader

_AT_ONCE = 2_000

decode_incipits = msgspec.json.Decoder(tuple[Incipit, ...]).decode


def files(reader: Reader, ids: Sequence[str] | None) -> dict[str, tuple[str, StoredFile]]:
    """The name and the original of each of these media that has one, or of all."""
    rows = (row for page in _having(reader, "Media", "file", ids) for row in page)
    return {id: (name or id, msgspec.json.decode(file, type=StoredFile)) for id, file, name in rows}


def stored_incipits(reader: Reader, ids: Sequence[str] | None) -> Iterator[dict[str, str]]:
    """For `decode_incipits`, a page at a time. Those of all works come in order of id."""
    return ({id: stored for id, stored, _ in page} for page in _having(reader, "Work", "incipits", ids))


def _having(reader: Reader, label: str, property: str, ids: Sequence[str] | None) -> Iterator[list[list[Any]]]:
    if ids is None:
        text, after = statement("read_all_having", Label=label, property=property), ""
        while page := reader.runner.rows(text, after=after, limit=_AT_ONCE):
            yield page
            after = page[-1][0]
    else:
        text = statement("read_having", Label=label, property=property)
        for start in range(0, len(ids), _AT_ONCE):
            yield reader.runner.collected(text, ids=list(ids[start : start + _AT_ONCE]))

"""The queue of records that must be applied again, because an authority record or a match changed what they mean."""

from collections.abc import Sequence
from itertools import product

from ...cypher import statement
from ...schema.entities import Contributor, Work
from ...schema.ids import ALPHABET
from ...schema.provenance import Alias
from ..database.codec import kind_of
from ..read.reader import Reader
from ..write.unit import Unit

_MARKS = [True, *map("".join, product(ALPHABET, repeat=2))]  # stored catalogues may hold the first


def mark_for_reapplying(unit: Unit, moved: Sequence[str], redescribed: Sequence[str]) -> None:
    """`moved` are identities of works or names that headings no longer lead to.

    `redescribed` are headings whose references changed in any way. That matters to a work which a
    record kept to itself: an authority record can establish its heading, and so make it shared.
    """
    reader, unshared = unit.reader, [*redescribed, *moved]
    aliases = [*reader.find(Alias, "unshared_heading", unshared), *reader.find(Alias, "identity", moved)]
    ids = [*_naming_works(reader, "unshared_heading", unshared), *_naming_works(reader, "identity", moved)]
    _mark(reader, [*ids, *_naming_contributors(reader, "identity", moved)])
    mark_records_naming(reader, [alias.node for alias in aliases])


def mark_records_naming(reader: Reader, nodes: Sequence[str]) -> None:
    """Queue the records behind these works and contributors."""
    works, contributors = ([id for id in nodes if kind_of(id) is kind] for kind in (Work, Contributor))
    _mark(reader, [*_naming_works(reader, "id", works), *_naming_contributors(reader, "id", contributors)])


def pending_ids(reader: Reader) -> list[str]:
    """In the order of their arrival. Neighbours share pages on disk, and a commit writes whole pages."""
    return [id for _, id in sorted(reader.runner.collected(statement("read_pending"), marks=_MARKS))]


def _naming_works(reader: Reader, property: str, values: Sequence[str]) -> list[str]:
    text = statement("records_naming_works", property=property)
    return reader.runner.collected(text, values=values) if values else []


def _naming_contributors(reader: Reader, property: str, values: Sequence[str]) -> list[str]:
    text = statement("records_naming_contributors", property=property)
    return [row[0] for row in reader.runner.rows(text, values=values)] if values else []


def _mark(reader: Reader, ids: Sequence[str]) -> None:
    if ids:
        reader.runner.rows(statement("mark_pending"), ids=list(dict.fromkeys(ids)))

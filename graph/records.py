"""The queue of records that must be applied again because an authority record changed what they mean."""

from collections.abc import Sequence

from ..cypher import statement
from ..schema.provenance import Record
from .unit import Unit


def mark_for_reapplying(unit: Unit, moved: Sequence[str], redescribed: Sequence[str]) -> None:
    """`moved` are identities of works or names that headings no longer lead to.

    `redescribed` are headings whose references changed in any way. That matters to a work which a
    record kept to itself: an authority record can establish its heading, and so make it shared.
    """
    runner = unit.reader.runner
    ids = runner.collected(
        statement("records_naming_works", property="unshared_heading"), values=[*redescribed, *moved]
    )
    if moved:
        ids += runner.collected(statement("records_naming_works", property="identity"), values=moved)
        ids += [row[0] for row in runner.rows(statement("records_naming_contributors"), values=moved)]
    if ids:
        runner.rows(statement("mark_pending"), ids=list(dict.fromkeys(ids)))


def pending_records(unit: Unit, limit: int) -> list[Record]:
    return unit.find(Record, "id", unit.reader.runner.collected(statement("read_pending"), limit=limit))

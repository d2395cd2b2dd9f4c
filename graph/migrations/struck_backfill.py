"""Giving records the words of what editors deleted, from the change log. Format 2 kept only a digest of them."""

from collections.abc import Iterator

import msgspec

from ...cypher import statement
from ...schema.entities import Contributor, Work
from ...schema.provenance import Record, StruckName
from ..database.driver import Runner
from ..edit.kept_edits import struck_heading, struck_names
from ..log.changes import read_images
from ..read.reader import Reader


def backfill_struck_names(runner: Runner) -> None:
    records = Reader(runner).find(Record, "id", runner.collected(statement("records_with_struck_headings")))
    rows = [[record.id, msgspec.json.encode(list(_deleted_from(runner, record))).decode()] for record in records]
    if rows:
        runner.rows(statement("set_struck_names"), rows=rows)


def _deleted_from(runner: Runner, record: Record) -> Iterator[StruckName]:
    """Each earlier state of a record names the change before it."""
    while isinstance(earlier := _images(runner, record.version, {record.id}).get(record.id), Record):
        added = set(record.struck) - set(earlier.struck)
        ids = {one.node for one in earlier.footprints if struck_heading(one) in added}
        for node in _images(runner, record.version, ids).values() if ids else ():
            yield from struck_names(earlier, node) if isinstance(node, Work | Contributor) else ()
        record = earlier


def _images(runner: Runner, sequence: int, ids: set[str]) -> dict[str, object]:
    return dict(read_images(runner, [sequence], ids).get(sequence, {}))

"""Giving records the histories that format 1 did not list on them, from its change log."""

from collections import defaultdict

from ...cypher import statement
from ...schema.entities import NODE_TYPES, Entity
from ...schema.rules.revisions import differing_fields
from ..database.driver import Runner
from ..log.changes import read_changes
from ..read.reader import Reader, by_kind

_CHANGES_AT_ONCE = 20


def backfill_revisions(runner: Runner) -> None:
    """It reads the log newest first, so that each earlier state can be compared with the one that followed it."""
    reader = Reader(runner)
    later: dict[str, Entity] = {}
    revisions: defaultdict[str, list[int]] = defaultdict(list)
    for last in range(reader.sequence(), 0, -_CHANGES_AT_ONCE):
        for change in reversed(read_changes(runner, max(0, last - _CHANGES_AT_ONCE), last)):
            earlier = {id: old for id, old in change.before.items() if isinstance(old, NODE_TYPES)}
            later |= reader.several(id for id in earlier if id not in later)
            for id, old in earlier.items():
                if id in later and differing_fields(old, later[id]):
                    revisions[id].append(change.sequence)
                later[id] = old
    for kind, ids in by_kind(later):
        rows = [[id, [later[id].version, *reversed(revisions[id])]] for id in ids]
        runner.rows(statement("set_revisions", Label=kind.__name__), rows=rows)

"""Why a work and its links exist, in sentences."""

from collections.abc import Iterator, Sequence

from ..cypher import statement
from ..schema.entities import Work
from ..schema.provenance import AUTHORITY
from .reader import Reader

LISTED_RECORDS = 25


def evidence_for(reader: Reader, works: Sequence[Work]) -> dict[str, list[str]]:
    rows = reader.runner.collected(statement("read_namings"), ids=[work.id for work in works], limit=LISTED_RECORDS)
    evidence = {work.id: list(_editors_words(work)) for work in works}
    for id, total, namings in rows:
        for kind, source, control_number, fields in namings:
            record = "Authority record" if kind == AUTHORITY else "Record"
            number = control_number or "without a control number"
            evidence[id] += [f"{record} {number} ({source}), field {field}" for field in fields]
        if total > len(namings):
            evidence[id].append(f"Named in {total - len(namings)} more records")
    return {id: sentences or ["Kept because an editor linked another work to it"] for id, sentences in evidence.items()}


def _editors_words(work: Work) -> Iterator[str]:
    yield from (f"Created by {backed.claim.editor}" for backed in work.claims if backed.claim.editor)
    if edit := work.parent_edit:
        yield (
            f"Made part of {edit.parent} by {edit.editor}"
            if edit.parent
            else f"Taken out of its whole by {edit.editor}"
        )
    for edit in work.source_edits:
        yield f"{'Linked to' if edit.linked else 'Unlinked from'} source {edit.source} by {edit.editor}"

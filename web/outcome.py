"""What the form did that led to this page."""

from typing import NamedTuple

from starlette.requests import Request

from ..graph.log.changes import read_entries, sequence_in


class Outcome(NamedTuple):
    change: int
    description: str
    undone: bool


def outcome_of(request: Request) -> Outcome | None:
    """Only for editors, since it may name a draft."""
    if not (sequence := sequence_in(request.query_params.get("done", ""))):
        return None
    with request.app.state.store.read() as reader:
        entries, undos = (read_entries(reader.runner, [sequence], by) for by in ("sequence", "undoes"))
    return Outcome(sequence, entries[0].description, bool(undos)) if entries else None

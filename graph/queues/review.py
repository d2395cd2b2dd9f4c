"""The review queue: close calls, the likeliest first, and what accepting or rejecting one does."""

from dataclasses import replace

from ...cypher import statement
from ...schema.claims import ParentEdit, SourceEdit
from ...schema.entities import Work
from ...schema.errors import ProblemCode, Refusal
from ...schema.suggestions import Decision, Suggestion, SuggestionKind
from ..edit import linking
from ..edit.linking import require
from ..edit.merging import merge_contributors, merge_works
from ..read.reader import Place, Reader
from ..write.unit import Unit
from .suggestions import decide


def queue(
    reader: Reader, kind: SuggestionKind | None, decision: Decision, after: Place | None, limit: int
) -> list[Place]:
    score, id = (-after.order, after.id) if after else (0.0, None)
    text = statement("read_suggestions")
    rows = reader.runner.collected(text, **_filter(kind, decision), score=score, id=id, limit=limit)
    return [Place(-score, "", id) for score, id in rows]


def queue_length(reader: Reader, kind: SuggestionKind | None, decision: Decision) -> int:
    return reader.runner.value(statement("count_suggestions"), **_filter(kind, decision)) or 0


def undecided(unit: Unit, id: str) -> Suggestion:
    suggestion = _required(unit, id)
    if suggestion.decision is not Decision.OPEN:
        message = f"This suggestion has been {suggestion.decision} already, by {suggestion.decided_by}."
        raise Refusal(ProblemCode.CONFLICT, message, changes=[suggestion.version])
    return suggestion


def accept(unit: Unit, suggestion: Suggestion, keep: str | None = None) -> None:
    """Of two that are the same, the target is kept unless `keep` is the subject."""
    subject, target = suggestion.subject, suggestion.target
    if keep not in (None, subject, target):
        message = "`keep` must be the suggestion's subject or its target."
        raise Refusal(ProblemCode.INVALID, message, fields={"keep": message})
    pair = (subject, target) if keep == subject else (target, subject)
    decide(unit, suggestion, Decision.ACCEPTED)
    if suggestion.kind is SuggestionKind.SAME_WORK:
        merge_works(unit, *pair)
    elif suggestion.kind is SuggestionKind.SAME_CONTRIBUTOR:
        merge_contributors(unit, *pair)
    elif suggestion.kind is SuggestionKind.DERIVED_FROM:
        _confirm_source(unit, target, subject)
    elif suggestion.kind is SuggestionKind.PART_OF:
        part = require(unit, Work, linking.link_part(unit, target, subject))
        unit.put(replace(part, parent_edit=ParentEdit(part.parent, unit.author)))


def reject(unit: Unit, suggestion: Suggestion) -> None:
    """A link that the loader made in doubt is taken out, and no later load brings it back."""
    decide(unit, suggestion, Decision.REJECTED)
    unit.concerning(*unit.several(nodes_in(suggestion)))
    work = unit.get(Work, suggestion.subject)
    if work and suggestion.kind is SuggestionKind.DERIVED_FROM and suggestion.target in work.sources:
        linking.unlink_derivative(unit, suggestion.target, work.id)
    elif work and suggestion.kind is SuggestionKind.PART_OF and suggestion.target == work.parent:
        linking.unlink_part(unit, work.id)


def reopen(unit: Unit, id: str) -> None:
    """A link that the rejection took out stays out until the pair is accepted."""
    suggestion = _required(unit, id)
    if suggestion.decision is Decision.ACCEPTED:
        message = f"This suggestion has been accepted. To take that back, undo change {suggestion.version}."
        raise Refusal(ProblemCode.CONFLICT, message, changes=[suggestion.version])
    if len(nodes := unit.several(nodes_in(suggestion))) < len(nodes_in(suggestion)):
        raise Refusal(ProblemCode.NOT_FOUND, "One of the pair has been removed since.")
    decide(unit, suggestion, Decision.OPEN)
    unit.concerning(*nodes)


def _required(unit: Unit, id: str) -> Suggestion:
    if suggestion := unit.get(Suggestion, id):
        return suggestion
    message = f"There is no suggestion with the id {id[:40]!r}. It lapses when one of its pair is merged or removed."
    raise Refusal(ProblemCode.NOT_FOUND, message)


def nodes_in(suggestion: Suggestion) -> list[str]:
    """The target of an authority suggestion is a key of the authority index."""
    return [suggestion.subject, *([] if suggestion.kind is SuggestionKind.AUTHORITY else [suggestion.target])]


def _confirm_source(unit: Unit, source_id: str, derivative_id: str) -> None:
    """The link becomes the editor's even if it is there already, so that it no longer hangs on a record."""
    source = require(unit, Work, source_id)
    work = require(unit, Work, linking.link_derivative(unit, source.id, derivative_id))
    linking.edit_source(
        unit, work, SourceEdit(source.id, True, unit.author, linking.kind_of_derivation(work, source.id))
    )


def _filter(kind: SuggestionKind | None, decision: Decision) -> dict[str, str | None]:
    return {"kind": kind and kind.value, "decision": decision.value}

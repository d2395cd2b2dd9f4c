"""The last stage of a load: match the blocks that it touched, and let the records follow."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from ...graph.queues.pending_records import mark_records_naming
from ...graph.queues.suggestions import suggest
from ...graph.queues.unmatched_blocks import blocks_in, forget_unmatched, read_unmatched
from ...graph.read.evidence import in_words, weighed
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...graph.write.unit import Unit
from ...schema.provenance import Alias
from ...schema.suggestions import Suggestion
from ..machine_share import free_garbage
from .blocks import blocks_of_creators, blocks_of_headings, blocks_of_names
from .planning import Block, Plan, make_plan

_BLOCKS_AT_ONCE = 400
# Names that are joined bring works together, and wholes their parts: three rounds as a rule. The rest stays queued.
_MOST_ROUNDS = 12

_ReadBlocks = Callable[[Reader, Sequence[str]], Iterable[Block]]


@dataclass(frozen=True, slots=True)
class Remark:
    message: str
    nodes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Matched:
    joined: list[Remark] = field(default_factory=list)  # one for each heading that was sent to another's node
    review: list[Remark] = field(default_factory=list)  # one for each new close call


def match_pending(store: Store, author: str, reapply: Callable[[], object]) -> Matched:
    """`reapply` applies all pending records again. Names go first, since they decide whose works are compared."""
    stage, named = _Stage(store, author), set[str]()
    for _ in range(_MOST_ROUNDS):
        if not (entries := read_unmatched(store)):
            break
        names = blocks_in(store, entries - named, "names")
        named |= entries
        if not (moved := stage.match(blocks_of_names, names)):
            moved = stage.match(blocks_of_creators, blocks_in(store, entries, "creators"))
            moved |= stage.match(blocks_of_headings, blocks_in(store, entries, "headings"))
            forget_unmatched(store, entries)
        if moved:
            reapply()
    return stage.outcome()


class _Stage:
    def __init__(self, store: Store, author: str) -> None:
        self._store = store
        self._author = author
        self._joined: dict[str, Remark] = {}  # by alias, as `_review` is by suggestion
        self._review: dict[str, Remark] = {}

    def match(self, read: _ReadBlocks, keys: Iterable[str]) -> bool:
        """Whether any record has to be applied again."""
        ordered = sorted(keys)
        chunks = (ordered[start : start + _BLOCKS_AT_ONCE] for start in range(0, len(ordered), _BLOCKS_AT_ONCE))
        return sum(self._match_chunk(read, chunk) for chunk in chunks) > 0

    def outcome(self) -> Matched:
        """Less what a later round took back."""
        with self._store.read() as reader:
            aliases, suggestions = reader.existing(Alias, self._joined), reader.existing(Suggestion, self._review)
        return Matched(
            [remark for id, remark in self._joined.items() if id in aliases],
            [remark for id, remark in self._review.items() if id in suggestions],
        )

    def _match_chunk(self, read: _ReadBlocks, keys: Sequence[str]) -> bool:
        """The comparing is done without the lock, and again under it only if someone wrote meanwhile."""
        free_garbage()
        with self._store.read() as reader:
            seen = reader.sequence()
            planned = make_plan(reader, read(reader, keys))

        def write(unit: Unit) -> tuple[Plan, list[Suggestion]]:
            is_current = unit.reader.sequence() <= seen + 1
            plan = planned if is_current else make_plan(unit.reader, read(unit.reader, keys))
            return plan, _carry_out(unit, plan)

        if planned == Plan():
            return False
        plan, stored = self._store.write(self._author, "Match works and names", write)
        self._note(plan, stored)
        return bool(plan.vacated)

    def _note(self, plan: Plan, stored: Sequence[Suggestion]) -> None:
        for alias in plan.joined:
            self._joined[alias.id] = Remark(in_words(alias), (alias.node,))
        for (proposed, words), one in zip(plan.suggestions, stored, strict=True):
            if one.id == proposed.id:
                self._review[one.id] = Remark(f"{words}: {weighed(one.reasons)}", (one.subject, one.target))


def _carry_out(unit: Unit, plan: Plan) -> list[Suggestion]:
    for kind in (Alias, Suggestion):
        unit.fetch(kind, (one.id for one in (*plan.aliases, *plan.dropped) if isinstance(one, kind) and one.created))
    for dropped in plan.dropped:
        unit.remove(dropped)
    for alias in plan.aliases:
        unit.put(alias)
    mark_records_naming(unit, sorted(plan.vacated))
    return suggest(unit, [suggestion for suggestion, _ in plan.suggestions])

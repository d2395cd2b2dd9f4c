"""The last stage of a load: match the blocks that it touched, and let the records follow."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial

from ...graph.queues.pending_records import mark_records_naming
from ...graph.queues.suggestions import suggest
from ...graph.queues.unmatched_blocks import (
    BLOCK_KINDS,
    Blocks,
    QueuedKind,
    blocks_in,
    forget_unmatched,
    mark_for_matching,
    read_unmatched,
)
from ...graph.read.evidence import in_words, weighed
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...graph.write.unit import Unit
from ...schema.provenance import Alias
from ...schema.suggestions import Suggestion
from ..garbage import free_garbage
from .blocks import read_blocks
from .planning import Plan, make_plan
from .profile_tables import ProfileTables
from .projection import Profiles, open_profiles

_BLOCKS_AT_ONCE = 400
# Names that are joined bring works together, and wholes their parts: four rounds as a rule. The rest stays queued.
_MOST_ROUNDS = 20


@dataclass(frozen=True, slots=True)
class Remark:
    message: str
    nodes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Matched:
    joined: list[Remark] = field(default_factory=list)  # one for each heading that was sent to another's node
    review: list[Remark] = field(default_factory=list)  # one for each new close call
    crowded: list[str] = field(default_factory=list)  # labels that too many others resemble to compare with them all


def queue_everything(store: Store, profiles: Profiles | None = None) -> None:
    """The next load matches every block again, as it must when the matcher has come to know more."""
    with nullcontext(profiles) if profiles else open_profiles(store) as current:
        blocks = Blocks(**{kind: set(current.keys(kind)) for kind in BLOCK_KINDS})
    store.write_unlogged(lambda runner: mark_for_matching(runner, blocks))


class Stage:
    """The matching of one load. Make it before the load writes anything."""

    def __init__(self, store: Store, profiles: Profiles, author: str) -> None:
        self._store = store
        self.profiles = profiles
        self._author = author
        self._joined: dict[str, Remark] = {}  # by alias, as `_review` is by suggestion
        self._review: dict[str, Remark] = {}
        self._crowded: dict[str, None] = {}
        with store.read() as reader:
            self.since = profiles.catch_up(reader)

    def match_queued(self, reapply: Callable[[], object]) -> None:
        """`reapply` applies all pending records again. They follow one kind of match before the next is made."""
        done = {kind: set[str]() for kind in BLOCK_KINDS}
        for _ in range(_MOST_ROUNDS):
            with self._store.read() as reader:
                entries = read_unmatched(reader)
            if not entries:
                return
            for kind in BLOCK_KINDS:
                fresh, done[kind] = entries - done[kind], entries
                if self._match(kind, fresh):
                    reapply()
                    break
            else:
                self._store.write_unlogged(partial(forget_unmatched, entries=entries))

    def outcome(self) -> Matched:
        """Less what a later round took back."""
        with self._store.read() as reader:
            aliases, suggestions = reader.existing(Alias, self._joined), reader.existing(Suggestion, self._review)
        return Matched(
            [remark for id, remark in self._joined.items() if id in aliases],
            [remark for id, remark in self._review.items() if id in suggestions],
            list(self._crowded),
        )

    def plan(self, profiles: ProfileTables, kind: QueuedKind, keys: Iterable[str]) -> Plan:
        plan = Plan()
        for chunk in _chunks(keys):
            plan.add(make_plan(profiles, read_blocks(profiles, kind, chunk, self._store.settings), self.since))
            free_garbage()
        self._crowded |= dict.fromkeys(plan.crowded)
        return plan

    def carry_out(self, current: Callable[[Unit], Plan]) -> tuple[Plan, Unit]:
        """`current` gives, under the lock, the plan that holds then."""

        def write(unit: Unit) -> tuple[Plan, Unit, list[Suggestion]]:
            return (plan := current(unit)), unit, _carry_out(unit, plan)

        plan, unit, stored = self._store.write(self._author, "Match works and names", write)
        self._note_suggested(plan, stored)
        if plan.vacated and not (unit.entry or self._store.is_dry_run):  # the marks alone were rolled back
            self._store.write_unlogged(lambda runner: mark_records_naming(Reader(runner), sorted(plan.vacated)))
        return plan, unit

    def note_joined(self, aliases: Iterable[Alias]) -> None:
        self._joined |= {alias.id: Remark(in_words(alias), (alias.node,)) for alias in aliases}

    def _match(self, kind: QueuedKind, entries: set[str]) -> bool:
        """Whether any record has to be applied again."""
        with self._store.read() as reader:
            keys = blocks_in(reader, entries, kind)
        return sum(self._match_chunk(kind, chunk) for chunk in _chunks(keys)) > 0

    def _match_chunk(self, kind: QueuedKind, keys: Sequence[str]) -> bool:
        """The comparing is done without the lock, since editors would wait for it.

        Blocks that have changed meanwhile are then taken one by one. One that changes again is compared under it.
        """
        profiles, changed = self.profiles, list[str]()
        with self._store.read() as reader:
            seen = profiles.catch_up(reader)
        states, planned = {key: profiles.state_of(kind, key) for key in keys}, self.plan(profiles, kind, keys)

        def current(unit: Unit) -> Plan:
            is_undisturbed = profiles.catch_up(unit.reader, unit) == seen
            changed[:] = () if is_undisturbed else (key for key in keys if profiles.state_of(kind, key) != states[key])
            if not changed:
                return planned
            return self.plan(profiles, kind, keys) if len(keys) == 1 else Plan()

        if planned == Plan():
            return False
        plan, _ = self.carry_out(current)
        if changed and len(keys) > 1:
            chunks = [*_chunks(set(keys).difference(changed)), *([key] for key in changed)]
            return sum(self._match_chunk(kind, chunk) for chunk in chunks) > 0
        self.note_joined(plan.joined)
        return bool(plan.vacated)

    def _note_suggested(self, plan: Plan, stored: Sequence[Suggestion]) -> None:
        for (proposed, words), one in zip(plan.suggestions, stored, strict=True):
            if one.id == proposed.id:
                self._review[one.id] = Remark(f"{words}: {weighed(one.reasons)}", (one.subject, one.target))


def _chunks(keys: Iterable[str]) -> Iterator[list[str]]:
    ordered = sorted(keys)
    return (ordered[start : start + _BLOCKS_AT_ONCE] for start in range(0, len(ordered), _BLOCKS_AT_ONCE))


def _carry_out(unit: Unit, plan: Plan) -> list[Suggestion]:
    for kind in (Alias, Suggestion):
        unit.fetch(kind, (one.id for one in (*plan.aliases, *plan.dropped) if isinstance(one, kind) and one.created))
    for dropped in plan.dropped:
        unit.remove(dropped)
    for alias in plan.aliases:
        unit.put(alias)
    mark_records_naming(unit.reader, sorted(plan.vacated))
    return suggest(unit, [suggestion for suggestion, _ in plan.suggestions])

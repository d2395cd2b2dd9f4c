"""Authority control of the whole catalogue: learn, then link the certain and queue the doubtful."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field
from functools import partial

from ...graph.queues.suggestions import proposal, suggest, suggestions_about
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...graph.write.unit import Unit
from ...schema.entities import Contributor
from ...schema.errors import OpusgraphError
from ...schema.suggestions import Decision, Reason, Suggestion, SuggestionKind
from .findings import Question
from .index import AuthorityIndex, open_index
from .learning import Example, Learned, answered, learn
from .linking import Link, holders, link_contributor, link_to
from .matcher import Candidate, Match, candidates_for, ranked
from .memory import Memory, Proposal, open_memory
from .pseudonyms import principal
from .surveying import Case, heading_of, survey

NO_AUTHORITY_FILE = (
    "No authority file is loaded. Load one with `opusgraph load FILE`: MARC authority records, "
    "MADS/RDF N-Triples from the Library of Congress, or a table with the columns uri and heading."
)
_QUEUED_AT_ONCE = 200
_MOST_SUGGESTED = 3

Seeds = Sequence[tuple[Question, str | None]]


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    author: str
    link_above: float
    review_above: float
    seeds: Seeds = ()
    forget_seeds: bool = False
    dry_run: bool = False


@dataclass(frozen=True, slots=True)
class Verdict:
    contributor: str
    name: str
    heading: str
    authority: str
    confidence: float
    change: int | None = None  # for a link: what `undo` takes
    joined: int = 0  # how many other contributors were the same person


@dataclass(slots=True)
class Outcome:
    learned: Learned
    authorised: int = 0
    left: int = 0
    linked: list[Verdict] = field(default_factory=list)
    queued: list[Verdict] = field(default_factory=list)


def control_names(store: Store, plan: Plan, on_link: Callable[[Verdict], None] = lambda verdict: None) -> Outcome:
    data = store.settings.data
    with open_index(data) as index:
        if index.is_empty():
            raise OpusgraphError(NO_AUTHORITY_FILE)
        with open_memory(data, create=not plan.dry_run) as memory:
            with store.read() as reader:
                found = survey(reader, index)
                examples = [*_seed_examples(index, memory, plan), *_decided_examples(reader, index, memory)]
            learned = learn(examples, _unlabelled(index, memory, found.cases), records=index.totals()[0])
            if not plan.dry_run:
                _remember(memory, plan, learned)
            run = _Run(store, index, memory, plan, Outcome(learned, found.authorised), on_link)
            return run.decide(found.cases)


def _unlabelled(index: AuthorityIndex, memory: Memory, cases: list[Case]) -> list[list[Candidate]]:
    """With the names that earlier runs linked, as they then were, or each run would learn from the leftovers."""
    undecided = {case.contributor.id for case in cases if not case.known}
    earlier = [question for (id, _), question in memory.links().items() if question.name and id not in undecided]
    return [*(case.candidates for case in cases if not case.known), *(candidates_for(index, one) for one in earlier)]


def _seed_examples(index: AuthorityIndex, memory: Memory, plan: Plan) -> list[Example]:
    """A seed whose record is not loaded has, for this index, no record."""
    kept = [] if plan.forget_seeds else memory.seeds()
    answers = {question: index.find(key) if key else None for question, key in [*kept, *plan.seeds]}
    return [
        answered(candidates_for(index, question), principal(index, record).key if record else None)
        for question, record in answers.items()
    ]


def _decided_examples(reader: Reader, index: AuthorityIndex, memory: Memory) -> list[Example]:
    """What cataloguers accepted and rejected in the review queue."""
    proposals = memory.proposals()
    stored = reader.get(Suggestion, [one.suggestion for one in proposals])
    decisions: dict[Question, dict[str, Decision]] = {}
    for one in proposals:
        if (suggestion := stored.get(one.suggestion)) and suggestion.decision is not Decision.OPEN:
            decisions.setdefault(one.question, {})[one.authority] = suggestion.decision
    return [
        Example(
            candidates_for(index, question),
            right=next((key for key, decision in decided.items() if decision is Decision.ACCEPTED), None),
            wrong=frozenset(key for key, decision in decided.items() if decision is Decision.REJECTED),
        )
        for question, decided in decisions.items()
    ]


def _remember(memory: Memory, plan: Plan, learned: Learned) -> None:
    if plan.forget_seeds:
        memory.forget_seeds()
    memory.keep_seeds(plan.seeds)
    memory.keep_weights(learned.weights)


@dataclass(slots=True)
class _Run:
    store: Store
    index: AuthorityIndex
    memory: Memory
    plan: Plan
    outcome: Outcome
    on_link: Callable[[Verdict], None]

    def decide(self, cases: list[Case]) -> Outcome:
        """The surest first, so that theirs are the ids that survive a join."""
        made, doubtful = self.memory.links(), []
        weighed = sorted(((case, self._matches(case)) for case in cases), key=lambda pair: -_best(pair[1]))
        for case, matches in weighed:
            if not (self._may_link(case, matches, made) and self._link(case, matches[0])):
                doubtful.append((case, [one for one in matches if one.confidence >= self.plan.review_above]))
        for start in range(0, len(doubtful), _QUEUED_AT_ONCE):
            self._queue(doubtful[start : start + _QUEUED_AT_ONCE])
        return self.outcome

    def _matches(self, case: Case) -> list[Match]:
        if case.known:
            return [Match(case.known, 1.0, (Reason("identifier", 10, "The catalogue already names this record"),))]
        return ranked(case.candidates, self.outcome.learned.weights)[:_MOST_SUGGESTED]

    def _may_link(self, case: Case, matches: list[Match], made: Container[tuple[str, str]]) -> bool:
        """Once a person has undone or rejected a match for a contributor, only a person links it."""
        if not matches or matches[0].confidence < self.plan.link_above:
            return False
        if case.contributor.authority:
            return True  # its record has changed
        rejected = any(one.decision is Decision.REJECTED for one in case.suggestions)
        return not rejected and (case.contributor.id, matches[0].record.key) not in made

    def _link(self, case: Case, match: Match) -> bool:
        """Each link is a change of its own, so that it can be undone alone. False if a person must decide."""
        change, joined = None, 0
        if not self.plan.dry_run:
            link = link_to(self.index, match.record)
            summary = f"Link “{heading_of(case.contributor)}” to “{link.heading}” (confidence {match.confidence:.3f})"
            unit, joined = self.store.write(self.plan.author, summary, partial(_link_if_free, case=case, link=link))
            if joined is None:
                return False
            change = unit.sequence if unit.entry else None
            self.memory.keep_link(case.contributor.id, link.key, case.question if not case.known else None)
        self.outcome.linked.append(_verdict(case, match, change, joined))
        self.on_link(self.outcome.linked[-1])
        return True

    def _queue(self, doubtful: list[tuple[Case, list[Match]]]) -> None:
        self.outcome.queued += [_verdict(case, matches[0]) for case, matches in doubtful if matches]
        self.outcome.left += sum(not matches for _, matches in doubtful)
        concerned = [(case, matches) for case, matches in doubtful if matches or case.suggestions]
        if concerned and not self.plan.dry_run:
            write = partial(_suggest, doubtful=concerned)
            self.memory.keep_proposals(self.store.write(self.plan.author, "Queue names for review", write))


def _best(matches: list[Match]) -> float:
    return matches[0].confidence if matches else 0


def _verdict(case: Case, match: Match, change: int | None = None, joined: int = 0) -> Verdict:
    contributor, record = case.contributor, match.record
    confidence = round(match.confidence, 3)
    return Verdict(contributor.id, heading_of(contributor), record.heading, record.key, confidence, change, joined)


def _link_if_free(unit: Unit, case: Case, link: Link) -> tuple[Unit, int | None]:
    """How many it joined, or None if a person has said that it is not one of them."""
    now = unit.get(Contributor, case.contributor.id)
    if now is None or now.authority != case.contributor.authority:  # an earlier link, or an editor, has seen to it
        return unit, 0
    others = {one.id for one in holders(unit, link, besides=now.id)}
    about = suggestions_about(unit, [now.id])
    if any(one.decision is Decision.REJECTED and {one.subject, one.target} & others for one in about):
        return unit, None
    for one in about:  # or the matcher would learn from its own answer, as if a cataloguer had given it
        if one.kind is SuggestionKind.AUTHORITY and one.decision is Decision.OPEN:
            unit.remove(one)
    link_contributor(unit, now.id, link)
    return unit, len(others)


def _suggest(unit: Unit, doubtful: list[tuple[Case, list[Match]]]) -> list[Proposal]:
    """Open suggestions that the evidence no longer bears out are withdrawn."""
    ids = [case.contributor.id for case, _ in doubtful]
    unit.fetch(Contributor, ids)
    wanted = {
        (case.contributor.id, match.record.key): (case, match)
        for case, matches in doubtful
        for match in matches
        if unit.get(Contributor, case.contributor.id)
    }
    for one in suggestions_about(unit, ids):
        is_open = one.kind is SuggestionKind.AUTHORITY and one.decision is Decision.OPEN
        if is_open and (one.subject, one.target) not in wanted:
            unit.remove(one)
    proposals = [
        proposal(SuggestionKind.AUTHORITY, *pair, match.confidence, match.reasons)
        for pair, (_, match) in wanted.items()
    ]
    stored = suggest(unit, proposals)
    return [Proposal(one.subject, one.target, one.id, wanted[one.subject, one.target][0].question) for one in stored]

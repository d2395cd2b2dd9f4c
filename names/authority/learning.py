"""Learning the weights from known answers, and from the matcher's own confident ones (Yarowsky's self-training)."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from .matcher import Candidate, probabilities
from .weights import DEFAULT_WEIGHTS, NOTES, PRIOR, TIMINGS, Weights

_CONFIDENT = 0.95
_MOST_ROUNDS = 10
_MOST_SWEEPS = 60
_CONVERGED = 0.005
_FULL_FILE = 4_000  # records: enough for most common surnames to be there
_PRIOR_MATCHES = 30  # how many confident matches it takes to count as much as a starting weight


@dataclass(frozen=True, slots=True)
class Example:
    """What is known of a name: that it means `right` or, failing that, none of `wrong`."""

    candidates: Sequence[Candidate]
    right: str | None = None
    wrong: frozenset[str] = frozenset()

    def allows(self, candidate: Candidate) -> bool:
        return candidate.record.key == self.right if self.right else candidate.record.key not in self.wrong


@dataclass(frozen=True, slots=True)
class Learned:
    weights: Weights
    examples: int
    confident: int  # matches of its own that it learned from
    rounds: int


def answered(candidates: Sequence[Candidate], key: str | None) -> Example:
    """An example whose answer is known: this record, or that there is none."""
    return Example(candidates, key, frozenset(candidate.record.key for candidate in candidates) - {key})


def learn(
    examples: Sequence[Example],
    unlabelled: Sequence[Sequence[Candidate]] = (),
    start: Weights = DEFAULT_WEIGHTS,
    spread: float = 1.0,
    records: int = _FULL_FILE,
) -> Learned:
    """Fit the examples, then learn from the confident matches and fit again until those stay the same.

    `unlabelled` has the candidates, if any, of each name of the collection, and `records` is the size of the index.
    It begins from `start` each time, so learning twice from the same names gives the same weights.
    """
    weights, confident, rounds = fit(examples, start, spread), {}, 0
    while rounds < _MOST_ROUNDS and (now := _confident(unlabelled, weights)) != confident:
        confident, rounds = now, rounds + 1
        prior = _prior(unlabelled, weights, start[PRIOR], records)
        weights = fit(examples, {**start, **_context_weights(unlabelled, confident, start), PRIOR: prior}, spread)
    return Learned(weights, len(examples), len(confident), rounds)


def fit(examples: Sequence[Example], start: Weights, spread: float) -> Weights:
    """The most probable weights given the examples, if each is believed to lie within about `spread` of its start."""
    weights = dict(start)
    cases = [_Case(example, weights) for example in examples if _teaches(example)]
    cases_with = {name: [case for case in cases if name in case.holders] for name in weights}
    for _ in range(_MOST_SWEEPS):
        largest = 0.0
        for name, concerned in cases_with.items():
            slope, curvature = (start[name] - weights[name]) / spread**2, 1 / spread**2
            for case in concerned:
                observed, expected = case.shares(name)
                slope += observed - expected
                curvature += expected * (1 - expected)
            step = max(-1.0, min(slope / curvature, 1.0))  # Newton's method, on one weight at a time
            weights[name] += step
            for case in concerned:
                case.shift(name, step)
            largest = max(largest, abs(step))
        if largest < _CONVERGED:
            break
    return weights


def _teaches(example: Example) -> bool:
    return bool(example.candidates) and (not example.right or any(map(example.allows, example.candidates)))


class _Case:
    """An example with its candidates' log odds, which are kept current as the weights move."""

    def __init__(self, example: Example, weights: Weights) -> None:
        self._log_odds = [candidate.log_odds(weights) for candidate in example.candidates]
        self._allowed = [example.allows(candidate) for candidate in example.candidates]
        self._is_certain = example.right is not None
        self.holders: dict[str, list[int]] = {}
        for at, candidate in enumerate(example.candidates):
            for finding in candidate.findings:
                self.holders.setdefault(finding.name, []).append(at)

    def shares(self, name: str) -> tuple[float, float]:
        """The probability that the right record has this finding: knowing the answer, and not knowing it."""
        before = probabilities(self._log_odds)
        if self._is_certain:
            after = [float(allowed) for allowed in self._allowed]
        else:
            pairs = zip(self._log_odds, self._allowed, strict=True)
            after = probabilities([odds if allowed else -math.inf for odds, allowed in pairs])
        return sum(after[at] for at in self.holders[name]), sum(before[at] for at in self.holders[name])

    def shift(self, name: str, step: float) -> None:
        for at in self.holders[name]:
            self._log_odds[at] += step


def _confident(unlabelled: Sequence[Sequence[Candidate]], weights: Weights) -> dict[int, int]:
    """For each name that has one, the position of the candidate that is all but certain."""
    return {
        number: at
        for number, candidates in enumerate(unlabelled)
        for at, probability in enumerate(probabilities([candidate.log_odds(weights) for candidate in candidates]))
        if probability >= _CONFIDENT
    }


def _prior(unlabelled: Sequence[Sequence[Candidate]], weights: Weights, start: float, records: int) -> float:
    """Lower where few of the collection's names have a record, so that a stranger is not taken for a namesake.

    It moves only half way, since a name that has a candidate at all is likelier than most to have a record.
    A small file has few of the names, but as few of their namesakes, and so is not held against a match.
    """
    matched = sum(sum(probabilities([one.log_odds(weights) for one in candidates])) for candidates in unlabelled)
    share = (matched + _PRIOR_MATCHES / (1 + math.exp(-start))) / (len(unlabelled) + _PRIOR_MATCHES)
    seen = math.log(share / (1 - share))
    allowance = math.log(max(_FULL_FILE / max(records, 1), 1))
    return (start + max(seen, min(seen + allowance, start))) / 2


def _context_weights(unlabelled: Sequence[Sequence[Candidate]], confident: dict[int, int], start: Weights) -> Weights:
    """How much oftener the chosen records have each finding on dates and notes than their beaten rivals do.

    The weights on the form of a name are left alone, since that form is what made these matches confident.
    """
    chosen: Counter[str] = Counter()
    beaten: Counter[str] = Counter()
    for number, winner in confident.items():
        for at, candidate in enumerate(unlabelled[number]):
            (chosen if at == winner else beaten).update(finding.name for finding in candidate.findings)
    weights: dict[str, float] = {}
    for group in (TIMINGS, NOTES):
        right, wrong = (sum(counts[name] for name in group) for counts in (chosen, beaten))
        trust = min(right, wrong) / (min(right, wrong) + _PRIOR_MATCHES)
        for name in group:
            if name != "too early":  # it is never among the confident, whatever the truth
                ratio = math.log((chosen[name] + 1) / (right + len(group)) / (beaten[name] + 1) * (wrong + len(group)))
                weights[name] = start[name] + trust * (ratio - start[name])
    return weights

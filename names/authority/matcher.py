"""The Bayesian matcher: how probable it is that a name means each record, or that no record exists.

Each candidate's findings add up to its log odds against "someone with no record". The odds of all the candidates,
and that one, then share a probability of 1.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...music.text import is_anonymous, words
from ...schema.suggestions import Reason
from ...schema.values import AgentKind
from ..comparing import surname_key
from ..personal import read_personal
from . import lookup
from .filing import blocks, whole_key
from .findings import Finding, Question, about_person, about_whole_name
from .index import AuthorityIndex
from .pseudonyms import principal
from .records import AuthorityRecord, kind_of_heading
from .weights import DEFAULT_WEIGHTS, Weights

MAX_NAME_LENGTH = 500
_NEGLIGIBLE = 0.005


@dataclass(frozen=True, slots=True)
class Candidate:
    record: AuthorityRecord
    findings: tuple[Finding, ...]

    def log_odds(self, weights: Weights) -> float:
        return sum(weights.get(finding.name, 0.0) + finding.rarity for finding in self.findings)


@dataclass(frozen=True, slots=True)
class Match:
    record: AuthorityRecord
    confidence: float
    reasons: tuple[Reason, ...]


def match_name(index: AuthorityIndex, question: Question, weights: Weights = DEFAULT_WEIGHTS) -> list[Match]:
    return ranked(candidates_for(index, question), weights)


def candidates_for(index: AuthorityIndex, question: Question) -> list[Candidate]:
    """One for each person, by the form of the name that fits best."""
    if not names_someone(question.name):
        return []
    hits = lookup.named_wholly(index, question.name)
    bearers: dict[str, int] = {}
    if _may_be_person(question) and question.personal.surname:
        hits += lookup.people_like(index, question.personal, question.year)
        bearers = {block: lookup.bearers(index, block) for block in blocks(question.personal)}
    found = []
    for hit in hits:
        form = hit.record.forms[hit.form]
        if form in hit.record.other_identities and lookup.with_heading(index, form):
            continue  # the pseudonym's own record speaks for it
        if candidate := weigh(question, form, principal(index, hit.record), _bearers(form, bearers)):
            found.append(candidate)
    return best_of_each(found)


def _bearers(form: str, counts: dict[str, int]) -> int:
    """Of the name's surname, or of the half of it that this form has: Hyde-Smith is rare, but Smith is not."""
    theirs = surname_key(read_personal(form).surname)
    return max(next(iter(counts.values()), 0), counts.get(theirs, 0))


def names_someone(name: str) -> bool:
    return len(name) <= MAX_NAME_LENGTH and bool(words(name)) and not is_anonymous(name)


def weigh(question: Question, form: str, record: AuthorityRecord, bearers: int) -> Candidate | None:
    if record.kind is AgentKind.PERSON and _may_be_person(question):
        findings = about_person(question, form, record, bearers)
    elif whole_key(form) == whole_key(question.name) and not _is_surname_of_a_person(question):
        findings = about_whole_name(question, form, record)
    else:
        findings = None
    return Candidate(record, tuple(findings)) if findings else None


def best_of_each(candidates: Iterable[Candidate]) -> list[Candidate]:
    ordered = sorted(candidates, key=lambda candidate: candidate.log_odds(DEFAULT_WEIGHTS))
    return list({candidate.record.key: candidate for candidate in ordered}.values())


def probabilities(log_odds: Sequence[float]) -> list[float]:
    """What they leave of 1 is the probability that no record exists."""
    top = max([0.0, *log_odds])
    odds = [math.exp(one - top) for one in log_odds]
    total = sum(odds) + math.exp(-top)
    return [one / total for one in odds]


def ranked(candidates: Sequence[Candidate], weights: Weights) -> list[Match]:
    """Best first, without those that are all but impossible."""
    confidences = probabilities([candidate.log_odds(weights) for candidate in candidates])
    matches = [
        Match(candidate.record, confidence, _reasons(candidate, weights))
        for candidate, confidence in zip(candidates, confidences, strict=True)
        if confidence >= _NEGLIGIBLE
    ]
    return sorted(matches, key=lambda match: (-match.confidence, match.record.key))


def _reasons(candidate: Candidate, weights: Weights) -> tuple[Reason, ...]:
    return tuple(
        Reason(finding.name, round(weights.get(finding.name, 0.0) + finding.rarity, 2), finding.detail)
        for finding in candidate.findings
    )


def _may_be_person(question: Question) -> bool:
    return (question.kind or kind_of_heading(question.name)) is AgentKind.PERSON


def _is_surname_of_a_person(question: Question) -> bool:
    """A person called Queen is not the band, though a catalogue may take the Ethiopian Serenaders for a person."""
    return question.kind is AgentKind.PERSON and len(words(question.name)) == 1

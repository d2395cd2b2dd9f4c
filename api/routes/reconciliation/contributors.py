"""Scoring contributors against a query, with the evidence and the shipped weights of the authority matcher."""

from collections.abc import Sequence

from ....names.authority.findings import Question
from ....names.authority.matcher import Candidate as Weighed
from ....names.authority.matcher import best_of_each, names_someone, probabilities, weigh
from ....names.authority.records import AuthorityRecord
from ....names.authority.surveying import heading_of
from ....names.authority.weights import DEFAULT_WEIGHTS
from ....names.personal import read_personal
from ....schema.entities import Contributor
from .protocol import Feature, Query

Scored = tuple[float, list[Feature]]


def score_contributors(query: Query, found: Sequence[Contributor]) -> dict[str, Scored]:
    """The probability of each, which namesakes must share. What was learned of this collection's names is not used."""
    if not names_someone(query.query):
        return {}
    years = [int(one.name) for one in query.values("year") if one.name.isdecimal() and len(one.name) <= 4]
    question = Question(query.query, min(years, default=None), next((one.name for one in query.values("dates")), ""))
    bearers = sum(read_personal(one.name).surname == question.personal.surname for one in found)
    records = [_as_record(one) for one in found]
    weighed = (weigh(question, form, record, bearers) for record in records for form in record.forms)
    candidates = best_of_each(filter(None, weighed))
    shares = probabilities([candidate.log_odds(DEFAULT_WEIGHTS) for candidate in candidates])
    return {one.record.key: (share, _features(one)) for one, share in zip(candidates, shares, strict=True)}


def _as_record(contributor: Contributor) -> AuthorityRecord:
    return AuthorityRecord(
        key=contributor.id, heading=heading_of(contributor), kind=contributor.kind, variants=contributor.variant_names
    )


def _features(candidate: Weighed) -> list[Feature]:
    return [
        Feature(finding.name.replace(" ", "_"), round(DEFAULT_WEIGHTS.get(finding.name, 0.0) + finding.rarity, 2))
        for finding in candidate.findings
    ]

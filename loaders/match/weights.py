"""What each piece of evidence is worth, and how much it takes to decide."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

from ...schema.suggestions import Reason

Finding = tuple[str, str]  # the name of a weight, and the facts behind it in words

VETO = -1.0  # no other evidence outweighs this


@dataclass(frozen=True, slots=True)
class Verdict:
    reasons: tuple[Reason, ...]
    score: float
    vetoed: bool
    needs_a_person: bool


@dataclass(frozen=True, slots=True)
class Scales:
    weights: Mapping[str, float]
    doubts: frozenset[str] = frozenset()  # reasons that leave a pair to a person, however high it scores
    join: float = 0.8
    review: float = 0.5
    lead: float = 0.15  # by which a match must beat the runner-up

    def weigh(self, findings: Iterable[Finding]) -> Verdict:
        reasons = tuple(Reason(name, self.weights[name], detail) for name, detail in findings)
        score = round(sum(reason.weight for reason in reasons), 3)
        names = {reason.name for reason in reasons}
        doubtful = not self.doubts.isdisjoint(names) and "same authority id" not in names
        return Verdict(reasons, score, any(reason.weight == VETO for reason in reasons), doubtful)


WORK_SCALES = Scales(
    MappingProxyType(
        {
            "same creator": 0.2,
            "same authority id": 1.0,
            "same heading": 0.8,
            "same title": 0.8,
            "same words": 0.65,
            "variant title": 0.65,
            "similar title": 0.6,
            "shortened title": 0.6,
            "related title": 0.3,
            "same common text": 0.2,
            "same form": 0.2,
            "same anonymous title": 0.5,
            "same anonymous form": 0.2,
            "same catalogue number": 0.6,
            "same opus number": 0.45,
            "same serial number": 0.4,
            "same number in the set": 0.25,
            "same key": 0.2,
            "same forces": 0.15,
            "same whole": 0.2,
            "same incipit": 0.65,
            "whole heading agrees": 0.25,
            "same version of one work": 1.0,
            "other title": -0.25,
            "other setting": -0.3,
            "other form": -0.6,
            "other forces": -0.5,
            "other incipit": -0.2,
            "forces unknown": -0.1,
            "told apart by one heading": -0.3,
            "one of a set": -0.35,
            "other part": -0.9,
            "part and whole": VETO,
            "other whole": VETO,
            "other number": VETO,
            "other key": VETO,
            "other authority id": VETO,
            "derived from it": VETO,
            "listed apart": VETO,
        }
    ),
    doubts=frozenset({"one of a set", "other forces", "other form", "other part", "other setting"}),
)

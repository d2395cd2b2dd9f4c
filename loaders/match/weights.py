"""What each piece of evidence is worth, and how much it takes to decide."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...music.works.weights import CALIBRATION, DOUBTS, JOIN, LEAD, REVIEW, VETO, WEIGHTS, Calibration, Finding
from ...schema.suggestions import Reason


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
    join: float = JOIN
    review: float = REVIEW
    lead: float = LEAD
    calibration: Calibration | None = None

    def confidence(self, verdict: Verdict, rivals: int = 0) -> float:
        """The chance that the pair is one, where `rivals` others fit about as well. Uncalibrated, it is the score."""
        if not self.calibration:
            return min(verdict.score, 1.0)
        return self.calibration.chance(verdict.score, verdict.needs_a_person, rivals)

    def decide(self, verdicts: Sequence[Verdict]) -> bool:
        """Whether the first of some rivals, which are in order, is good enough and far enough ahead."""
        best, runner_up = verdicts[0].score, verdicts[1].score if len(verdicts) > 1 else 0
        return best >= self.join and round(best - runner_up, 3) >= self.lead and not verdicts[0].needs_a_person

    def weigh(self, findings: Iterable[Finding]) -> Verdict:
        reasons = tuple(Reason(name, self.weights[name], detail) for name, detail in findings)
        score = round(sum(reason.weight for reason in reasons), 3)
        names = {reason.name for reason in reasons}
        doubtful = not self.doubts.isdisjoint(names) and "same authority id" not in names
        return Verdict(reasons, score, any(reason.weight == VETO for reason in reasons), doubtful)


WORK_SCALES = Scales(WEIGHTS, DOUBTS, calibration=CALIBRATION)

"""When so many records are missing from a list that it is likelier broken than true."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Limit:
    """The share of the known records that may be absent. A few may be a larger share, for the sake of small sources."""

    share: float
    few: int = 10
    share_if_few: float = 1.0

    def allows(self, absent: int, known: int) -> bool:
        return absent <= known * (self.share_if_few if absent <= self.few else self.share)


OF_A_HARVEST = Limit(0.5)
OF_A_COMPLETE_LOAD = Limit(0.1, share_if_few=0.5)

"""The order of parts that have no number."""

from ...graph.write.unit import Unit
from ...music.frozen import replace
from ...schema.entities import Work
from .heading_lookup import HeadingLookup

_AFTER_NUMBERED_PARTS = 10_000
_STEP = 1e-5


class PartOrder:
    """They stand in the order of first mention, until a record lists more of them together than any did before."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._next = float(_AFTER_NUMBERED_PARTS + unit.sequence)
        self._listings: list[tuple[list[str], HeadingLookup[Work]]] = []

    def placed(self, work: Work) -> Work:
        if work.parent is None or work.order is not None:
            return work
        self._next += _STEP
        return replace(work, order=self._next)

    def note_listing(self, identities: list[str], works: HeadingLookup[Work]) -> None:
        self._listings.append((identities, works))

    def follow_listings(self) -> None:
        """Deal the listed parts' own places out again in the listed order. An editor's placing is left alone."""
        for identities, works in self._listings:
            parts = [work for identity in identities if (work := works.find(identity)) and work.parent]
            if len({part.parent for part in parts}) == 1 and not any(part.parent_edit for part in parts):
                for part, order in zip(parts, sorted(part.order or 0.0 for part in parts), strict=True):
                    self._unit.put(replace(part, order=order))

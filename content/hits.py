"""What every engine answers with, and how it refuses a query."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from ..schema.errors import OpusgraphError


class BadQuery(OpusgraphError):
    """`position` is that of the mistake in a typed query, counted from 1."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message if position is None else f"At character {position}: {message}")
        self.position = position


@dataclass(frozen=True, slots=True, kw_only=True)
class Passage:
    """One line of a concordance."""

    before: str = ""
    match: str
    after: str = ""
    label: str = ""  # the voice, clef or verse
    under: bool = False  # it belongs to the line above: a gloss, another voice or a translation

    def __str__(self) -> str:
        return " ".join(f"{self.before} {self.match} {self.after}".split())


@dataclass(frozen=True, slots=True, kw_only=True)
class Hit:
    key: str  # a file's checksum or, for an incipit, its work's id
    score: float  # from 0 to 1
    piece: int | None = None  # which tune of a score file, or which of a work's incipits, from 1
    start: float | None = None  # seconds into a recording
    measure: int | None = None  # as the score numbers it
    page: int | None = None
    notes: tuple[int, ...] = ()  # the places in `Score.notes` of those to mark
    passages: tuple[Passage, ...] = ()  # the match, then whatever runs parallel to it


def is_incipit(key: str) -> bool:
    return key.startswith("w")  # a checksum is hexadecimal


# A prepared query. It is given the keys to look among, or None for all, and gives its hits best first.
Find = Callable[[Collection[str] | None], Iterable[Hit]]

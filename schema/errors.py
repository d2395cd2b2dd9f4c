"""The failures that users are told about in plain words."""

from collections.abc import Iterable, Mapping
from enum import Enum


class OpusgraphError(Exception):
    """Its message is complete, and is shown without a traceback."""


class Unavailable(OpusgraphError):
    """The store cannot be started or reached."""


class DiskFull(Unavailable):
    """What was refused for want of room changed nothing."""


class ProblemCode(Enum):
    CYCLE = "CYCLE"
    SECOND_PARENT = "SECOND_PARENT"
    NOT_FOUND = "NOT_FOUND"
    INVALID = "INVALID"
    CONFLICT = "CONFLICT"
    IN_USE = "IN_USE"


class Refusal(OpusgraphError):
    """A write that would break a rule. It changed nothing."""

    def __init__(
        self,
        code: ProblemCode,
        message: str,
        works: tuple[str, ...] = (),
        *,
        fields: Mapping[str, str] | None = None,
        records: Iterable[str] = (),
        changes: Iterable[int] = (),
    ) -> None:
        super().__init__(message)
        self.code = code
        self.works = works
        self.fields = dict(fields or {})  # what is wrong with each input field, by its name in the API
        self.records = tuple(records)
        self.changes = tuple(changes)

"""The failures that users are told about in plain words."""

import errno
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from enum import Enum


class OpusgraphError(Exception):
    """Its message is complete, and is shown without a traceback."""


class Unavailable(OpusgraphError):
    """The store cannot be started or reached."""


class DiskFull(Unavailable):
    """What was refused for want of room changed nothing."""


@contextmanager
def needing_room(what: str) -> Iterator[None]:
    """Tells a full disk, or a quota that is used up, from a fault of the file that was being written."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise DiskFull(f"{what} cannot be written: {os.strerror(error.errno)}. Make room, and try again.") from error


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

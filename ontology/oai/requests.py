"""Checking an OAI-PMH request, and the tokens that resume one."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import msgspec

from .index import Selection

TOKEN = "resumptionToken"
_LIST = ({"metadataPrefix"}, {"from", "until", "set", TOKEN})
# The required and the optional arguments of each verb.
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {TOKEN}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LIST,
    "ListRecords": _LIST,
}
_WORD = r"[A-Za-z0-9_.!~*'()-]+"
_URI_TEXT = r"(?:[A-Za-z0-9_.!~*'();/?@&=+$,-]|%[0-9A-Fa-f]{2})"
_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
_SYNTAX = {
    "metadataPrefix": _WORD,
    "set": rf"{_WORD}(?::{_WORD})*",
    "from": _DATE,
    "until": _DATE,
    "identifier": rf"(?:https?://[\w.-]+(?::[0-9]{{1,5}})?/|[A-Za-z][A-Za-z0-9+.-]*:(?!//))(?:{_URI_TEXT}|:)*"
    rf"|(?!//){_URI_TEXT}+",
    TOKEN: r".+",
}
_MAX_LENGTH = 2_000


class ProtocolError(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True, slots=True)
class Cursor:
    """Where a list stands. It travels in the token, so that any server can go on, at any later time."""

    epoch: str
    prefix: str
    selection: Selection
    size: int
    after: str = ""
    done: int = 0

    def token(self) -> str:
        return base64.urlsafe_b64encode(msgspec.json.encode(self)).decode().rstrip("=")

    @staticmethod
    def of(token: str, epoch: str) -> "Cursor":
        try:
            cursor = msgspec.json.decode(base64.urlsafe_b64decode(token + "=="), type=Cursor)
        except (ValueError, RecursionError, msgspec.MsgspecError):
            raise ProtocolError("badResumptionToken", "This repository gave out no such token.") from None
        if cursor.epoch != epoch or cursor.done < 0:
            raise ProtocolError("badResumptionToken", "The catalogue has been replaced since. Start the list again.")
        return cursor


def checked(parameters: Sequence[tuple[str, str]]) -> dict[str, str]:
    """The arguments by name, each of which can stand in a valid response."""
    verbs = [value for name, value in parameters if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise ProtocolError("badVerb", f"Give one verb of: {', '.join(_VERBS)}.")
    arguments, (required, optional) = dict(parameters), _VERBS[verbs[0]]
    names = arguments.keys() - {"verb"}
    if len(arguments) < len(parameters):
        raise _bad("An argument is repeated.")
    if unknown := sorted(names - required - optional):
        raise _bad(f"{verbs[0]} takes no argument {unknown[0][:40]!r}.")
    if TOKEN in names and len(names) > 1:
        raise _bad(f"A {TOKEN} goes with no other argument but the verb.")
    if TOKEN not in names and (missing := sorted(required - names)):
        raise _bad(f"{verbs[0]} needs {' and '.join(missing)}.")
    for name in sorted(names):
        if len(arguments[name]) > _MAX_LENGTH or not re.fullmatch(_SYNTAX[name], arguments[name], re.ASCII | re.DOTALL):
            hint = " Write 2024-03-01 or 2024-03-01T12:00:00Z." if _SYNTAX[name] == _DATE else ""
            raise _bad(f"{arguments[name][:80]!r} is no legal value of {name}.{hint}")
    selection_of(arguments)
    return arguments


def selection_of(arguments: dict[str, str]) -> Selection:
    """Both bounds are included, and a day stands for the whole of it."""
    start, end = arguments.get("from"), arguments.get("until")
    if start and end and len(start) != len(end):
        raise _bad("Give from and until both as days, or both to the second.")
    if start and end and start > end:
        raise _bad("The date from is later than until.")
    return Selection(
        _moment(start, "T00:00:00Z") if start else "",
        _moment(end, "T23:59:59Z") if end else Selection().end,
        arguments.get("set", ""),
    )


def _moment(text: str, time_of_day: str) -> str:
    moment = text if "T" in text else text + time_of_day
    try:
        datetime.strptime(moment, "%Y-%m-%dT%H:%M:%SZ")
    except ValueError:
        raise _bad(f"{text} is no date.") from None
    return moment


def _bad(message: str) -> ProtocolError:
    return ProtocolError("badArgument", message)

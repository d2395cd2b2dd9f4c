"""Checking what an editor typed. A refusal names every field at fault, so that a form can mark them all."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any
from urllib.parse import urlsplit

from ...music.keys import parse_key
from ...music.numbers import WorkNumber
from ...music.text import is_anonymous, tidy, unique
from ...music.years import FIRST_YEAR, LAST_YEAR, Years
from ...schema.details import Copy, Identifier
from ...schema.entities import Container, Contributor, Entity, Work
from ...schema.errors import ProblemCode, Refusal
from ...schema.fields import FIELDS, Shape, api_name
from ...schema.roles import UNKNOWN, parse_role
from ...schema.values import Binding, Contribution
from ..write.unit import Unit
from .linking import require

MAX_TEXT_LENGTH = 2_000
MAX_LIST_LENGTH = 1_000
MAX_BINDINGS = 20_000  # an aligned recording has one for each measure
_MEDIA_TYPE = re.compile(r"[a-z]+/[a-z0-9][a-z0-9.+_-]*")
_NOT_IN_A_URL = re.compile(r'[\s<>"{}|\\^`]')

Rule = Callable[["InputCheck", str, Any], Any]


class InputCheck:
    """Gathers the faults of one input. Fields go by their names in the API: `creators.1.role`."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._faults: dict[str, str] = {}
        self._unfound: set[str] = set()

    def values(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Tidied. They are of use only if `finish` then passes."""
        return {name: _RULES[name](self, api_name(name), value) for name, value in values.items()}

    def fault(self, field: str, message: str) -> None:
        self._faults.setdefault(field, message)

    def finish(self) -> None:
        if self._faults:
            code = ProblemCode.NOT_FOUND if self._unfound == self._faults.keys() else ProblemCode.INVALID
            messages = list(self._faults.values())
            more = [f"{len(messages) - 5:,} more fields are at fault."] if len(messages) > 5 else []
            raise Refusal(code, " ".join([*messages[:5], *more]), fields=self._faults)

    def optional(self, field: str, text: str | None) -> str | None:
        if text and len(text) > MAX_TEXT_LENGTH:
            self.fault(field, f"`{field}` has {len(text):,} characters; the limit is {MAX_TEXT_LENGTH:,}.")
            return None
        return tidy(text or "") or None

    def required(self, field: str, text: str | None) -> str:
        return self.given(field, self.optional(field, text)) or ""

    def given(self, field: str, value: Any) -> Any:
        if value is None:
            self.fault(field, f"`{field}` cannot be blank.")
        return value

    def each(self, field: str, items: Sequence[Any] | None, rule: Rule, most: int = MAX_LIST_LENGTH) -> tuple[Any, ...]:
        if items and len(items) > most:
            self.fault(field, f"`{field}` has {len(items):,} items; the limit is {most:,}.")
            return ()
        return tuple(value for index, item in enumerate(items or ()) if (value := rule(self, f"{field}.{index}", item)))

    def node(self, field: str, kind: type[Entity], id: str | None) -> str:
        if id is None:
            return self.required(field, id)
        try:
            return require(self._unit, kind, id).id
        except Refusal as refusal:
            self.fault(field, str(refusal))
            self._unfound.add(field)
            return ""

    def credits(self, field: str, credits: Sequence[Contribution] | None) -> tuple[Contribution, ...]:
        self._unit.fetch(Contributor, [one.contributor for one in (credits or ())[:MAX_LIST_LENGTH]])
        return unique(self.each(field, credits, _contribution))


def checked(unit: Unit, values: Mapping[str, Any]) -> dict[str, Any]:
    typed = InputCheck(unit)
    tidied = typed.values(values)
    typed.finish()
    return tidied


def _name(typed: InputCheck, field: str, text: str | None) -> str:
    if is_anonymous(name := typed.required(field, text)):
        typed.fault(field, "“Anonymous” is not a contributor. Leave the work without a creator.")
    return name


def _key(typed: InputCheck, field: str, text: str | None) -> str | None:
    text = typed.optional(field, text)
    if text and not parse_key(text):
        typed.fault(field, f"“{text}” is not a key. Write it like “C minor”, “E-flat major” or “F-sharp minor”.")
    return text and parse_key(text)


def _url(typed: InputCheck, field: str, text: str | None) -> str | None:
    if (url := typed.optional(field, text)) and not _is_web_address(url):
        typed.fault(field, f"`{field}` must be a whole address, starting with http:// or https://, without spaces.")
    return url


def _is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname) and not _NOT_IN_A_URL.search(url)


def _media_type(typed: InputCheck, field: str, text: str | None) -> str | None:
    if (name := typed.optional(field, text and text.lower())) and not _MEDIA_TYPE.fullmatch(name):
        typed.fault(field, f"“{name}” is not a media type. Write it like “audio/flac” or “application/pdf”.")
    return name


def _between(least: int, most: int) -> Rule:
    def rule(typed: InputCheck, field: str, number: float | None) -> float | None:
        if number is not None and not (math.isfinite(number) and least <= number <= most):
            typed.fault(field, f"`{field}` must be from {least} to {most}, not {number}.")
        return number

    return rule


_SPAN = _between(0, 10_000_000)


def _years(typed: InputCheck, field: str, years: Years | None) -> Years | None:
    if years is None or years == Years():
        return None
    if not years.is_possible:
        limits = f"from {FIRST_YEAR} to {LAST_YEAR}, without 0"
        typed.fault(field, f"`{field}` needs years {limits}, and its earliest cannot follow its latest.")
    return years


def _contribution(typed: InputCheck, field: str, one: Contribution) -> Contribution:
    contributor = typed.node(f"{field}.contributor", Contributor, one.contributor)
    return Contribution(contributor, parse_role(typed.required(f"{field}.role", one.role)) or UNKNOWN)


def _binding(typed: InputCheck, field: str, one: Binding) -> Binding:
    start, end = _SPAN(typed, f"{field}.start", one.start), _SPAN(typed, f"{field}.end", one.end)
    if start is not None and end is not None and end < start:
        typed.fault(f"{field}.end", f"`{field}.end` is before its start.")
    return one


def _texts(*required: str) -> Rule:
    """For a value whose attributes are all texts."""

    def rule(typed: InputCheck, field: str, value: WorkNumber | Identifier | Copy) -> Any:
        checks = {one.name: typed.required if one.name in required else typed.optional for one in fields(value)}
        texts = {name: check(f"{field}.{name}", getattr(value, name)) for name, check in checks.items()}
        return replace(value, **texts) if any(texts.values()) else None

    return rule


def _list_of(rule: Rule) -> Rule:
    return lambda typed, field, items: unique(typed.each(field, items, rule))


_BY_SHAPE: dict[Shape, Rule] = {
    Shape.TEXT: InputCheck.optional,
    Shape.TEXTS: _list_of(InputCheck.optional),
    Shape.TITLE: InputCheck.required,
    Shape.NAME: _name,
    Shape.KEY: _key,
    Shape.URL: _url,
    Shape.URLS: _list_of(_url),
    Shape.MEDIA_TYPE: _media_type,
    Shape.YEAR: _between(1, 9999),
    Shape.YEARS: _years,
    Shape.SECONDS: _between(1, 10_000_000),
    Shape.POSITION: _between(0, 1_000_000),
    Shape.CHOICE: InputCheck.given,
    Shape.FLAG: InputCheck.given,
    Shape.WORK: lambda typed, field, id: typed.node(field, Work, id),
    Shape.CREDITS: InputCheck.credits,
    Shape.NUMBERS: _list_of(_texts("scheme", "value")),
    Shape.IDENTIFIERS: _list_of(_texts("scheme", "value")),
    Shape.COPIES: _list_of(_texts()),
    Shape.BINDINGS: lambda typed, field, items: typed.each(field, items, _binding, MAX_BINDINGS),
}
_RULES: dict[str, Rule] = {
    **{field.name: _BY_SHAPE[field.shape] for some in FIELDS.values() for field in some},
    "sections": lambda typed, field, labels: typed.each(field, labels, InputCheck.required),
    "container": lambda typed, field, id: typed.node(field, Container, id),
}

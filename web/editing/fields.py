"""The fields of each record's form, and the three states of a value: as read, as typed, and as GraphQL's input."""

import re
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from itertools import zip_longest
from typing import Any, Literal

from starlette.datastructures import FormData

from ...loaders.map.marc.credits.durations import parse_duration
from ...music.years import Years, read_years
from ...schema import fields
from ...schema.entities import NODE_TYPES, Entity
from ...schema.fields import Shape
from ...schema.roles import CODES, UNKNOWN, parse_role
from ..template_filters import clock
from .choices import Json, choice_of, picked

Kind = Literal[
    "text",
    "lines",
    "whole",
    "place",
    "decimal",
    "duration",
    "role",
    "years",
    "flag",
    "choice",
    "work",
    "contributor",
    "rows",
]


@dataclass(frozen=True, slots=True)
class Field:
    """`name` is GraphQL's. A choice without `options` gets them from the record."""

    name: str
    label: str
    kind: Kind = "text"
    hint: str = ""
    options: tuple[tuple[str, str], ...] = ()
    columns: tuple["Field", ...] = ()

    @property
    def selection(self) -> str:
        """What GraphQL is asked for, to show it."""
        if self.kind == "rows":
            return f"{self.name} {{ {' '.join(column.selection for column in self.columns)} }}"
        if self.kind == "years":
            return f"{self.name} {{ earliest latest }}"
        if self.kind in ("work", "contributor"):
            return f"{self.name} {{ ...Named }}"
        return f"{self.name} {{ id }}" if self.kind == "choice" and not self.options else self.name

    def shown(self, record: Json) -> Any:
        value = record.get(self.name)
        match self.kind:
            case "rows":
                return [{column.name: column.shown(row) for column in self.columns} for row in value or ()]
            case "lines":
                return "\n".join(value or ())
            case "flag":
                return "yes" if value else ""
            case "work" | "contributor" if value:
                return choice_of(value)
            case "duration" if value:
                return clock(value)
            case "years" if value:
                return str(Years(**value))
            case "choice" if isinstance(value, dict):
                return value["id"]
            case _:
                return "" if value is None else str(value).removesuffix(".0" if self.kind == "decimal" else "\0")

    def typed(self, form: FormData) -> Any:
        """Empty rows are dropped, so that a problem's `creators.1.role` counts the rows that are shown again."""
        if self.kind != "rows":
            return str(form.get(self.name, "")).replace("\r\n", "\n").strip()
        names = [column.name for column in self.columns]
        cells = zip_longest(*(form.getlist(f"{self.name}.{name}") for name in names), fillvalue="")
        rows = [{name: str(cell).strip() for name, cell in zip(names, row, strict=True)} for row in cells]
        return [row for row in rows if any(row.values())]

    def items_of(self, typed: Any) -> list[Any]:
        """Of a list. Other fields have none."""
        return typed if self.kind == "rows" else _lines(typed) if self.kind == "lines" else []

    def in_words(self, typed: Any) -> str:
        if self.kind == "rows":
            return "\n".join(", ".join(filter(None, row.values())) for row in typed)
        return dict(self.options).get(typed) or typed

    def as_input(self, typed: Any, errors: dict[str, str], path: str = "") -> Any:
        path += self.name
        if self.kind == "rows":
            return [
                {column.name: column.as_input(row[column.name], errors, f"{path}.{at}.") for column in self.columns}
                for at, row in enumerate(typed)
            ]
        try:
            return self._plain_input(typed)
        except ValueError as problem:
            errors[path] = f"{self.label}: {problem}"
            return None

    def _plain_input(self, typed: str) -> Any:
        match self.kind:
            case "lines":
                return _lines(typed)
            case "flag":
                return bool(typed)
            case "work" | "contributor":
                return picked(typed) or _refuse(f"choose a {self.kind} from the suggestions, or paste its address.")
            case "whole" | "place" if typed:
                number = int(typed) if re.fullmatch("[0-9]{1,9}", typed) else _refuse(f"“{typed}” is no whole number.")
                return number if self.kind == "whole" else number - 1 if number else _refuse("places count from 1.")
            case "duration" if typed:
                seconds = int(typed) if re.fullmatch("[0-9]{1,9}", typed) else parse_duration(typed)
                return seconds or _refuse(f"“{typed}” is no playing time. Write it like 15:32 or 1:05:00.")
            case "role" if typed:
                return typed if parse_role(typed) or typed.lower() == UNKNOWN else _refuse(_unknown_role(typed))
            case "years" if typed:
                return asdict(read_years(typed) or _refuse(f"“{typed}” is no year or range of years."))
            case "decimal" if typed:
                return _position(typed)
            case _:
                return typed if self.name in _NEVER_NULL else typed or None


_NEVER_NULL = frozenset({"title", "name", "role", "scheme", "value", "media"})


def _refuse(message: str) -> Any:
    raise ValueError(message)


def _lines(typed: str) -> list[str]:
    return [line for line in map(str.strip, typed.split("\n")) if line]


def _position(typed: str) -> float:
    """A page, or a time in seconds or as on a clock."""
    if not re.fullmatch(r"[0-9]{1,9}(:[0-5][0-9]){0,2}([.,][0-9]*)?", typed):
        _refuse(f"“{typed}” is no page or time. Write it like 12, 83.5 or 1:23.5.")
    steps = reversed(typed.replace(",", ".").split(":"))
    return round(sum(float(step) * 60**place for place, step in enumerate(steps)), 9)


def _unknown_role(typed: str) -> str:
    near = " or ".join(f"“{role}”" for role in get_close_matches(typed[:80].lower(), CODES, 2, 0.7))
    advice = f"Did you mean {near}?" if near else f"Choose one from the list, or write “{UNKNOWN}”."
    return f"“{typed}” is not a known role. {advice}"


def _texts(*names: str) -> tuple[Field, ...]:
    return tuple(Field(name, name.capitalize()) for name in names)


_KINDS: dict[Shape, Kind] = {
    **dict.fromkeys((Shape.TEXTS, Shape.URLS), "lines"),
    Shape.YEAR: "whole",
    Shape.SECONDS: "duration",
    Shape.YEARS: "years",
    Shape.POSITION: "place",
    Shape.CHOICE: "choice",
    Shape.FLAG: "flag",
    Shape.WORK: "work",
}
_COLUMNS = {
    Shape.CREDITS: (Field("contributor", "Person or group", "contributor"), Field("role", "Role", "role")),
    Shape.NUMBERS: (Field("scheme", "Scheme, such as op. or BWV"), Field("value", "Number")),
    Shape.IDENTIFIERS: _texts("scheme", "value", "issuer", "qualifier"),
    Shape.COPIES: _texts("institution", "siglum", "location", "shelfmark"),
    Shape.BINDINGS: (
        Field("media", "File", "choice"),
        Field("section", "Section", "choice"),
        Field("measure", "Measure", "whole"),
        Field("start", "From time or page", "decimal"),
        Field("end", "To", "decimal"),
    ),
}


def _control(node: type[Entity], field: fields.Field) -> Field:
    columns = _COLUMNS.get(field.shape, ())
    kind = "rows" if columns else _KINDS.get(field.shape, "text")
    choices = fields.type_of(node, field) if kind == "choice" else ()
    options = tuple((one.name, one.value.capitalize()) for one in choices)
    hint = field.hint or ("One on each line" if kind == "lines" else "")
    return Field(fields.api_name(field.name), field.label, kind, hint, options, columns)


FIELDS = {node.__name__: [_control(node, field) for field in fields.editable_fields(node)] for node in NODE_TYPES}

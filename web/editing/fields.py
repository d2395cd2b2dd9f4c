"""The fields of each record's form, and the three states of a value: as read, as typed, and as GraphQL's input."""

import re
from dataclasses import asdict, dataclass
from itertools import zip_longest
from typing import Any, Literal

from starlette.datastructures import FormData

from ...music.years import Years, read_years
from ...schema import fields
from ...schema.entities import NODE_TYPES, Entity
from ...schema.fields import Shape
from .writing import Json, choice_of, picked

Kind = Literal["text", "lines", "whole", "place", "decimal", "years", "flag", "choice", "work", "contributor", "rows"]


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
                return [line for line in map(str.strip, typed.split("\n")) if line]
            case "flag":
                return bool(typed)
            case "work" | "contributor":
                return picked(typed) or _refuse(f"choose a {self.kind} from the suggestions, or paste its address.")
            case "whole" | "place" if typed:
                number = int(typed) if re.fullmatch("[0-9]{1,9}", typed) else _refuse(f"“{typed}” is no whole number.")
                return number - (self.kind == "place")
            case "years" if typed:
                return asdict(read_years(typed) or _refuse(f"“{typed}” is no year or range of years."))
            case "decimal" if typed:
                is_number = re.fullmatch(r"[0-9]{1,9}([.,][0-9]*)?", typed)
                return float(typed.replace(",", ".")) if is_number else _refuse(f"“{typed}” is no number.")
            case _:
                return typed if self.name in _NEVER_NULL else typed or None


_NEVER_NULL = frozenset({"title", "name", "role", "scheme", "value", "media"})


def _refuse(message: str) -> Any:
    raise ValueError(message)


def _texts(*names: str) -> tuple[Field, ...]:
    return tuple(Field(name, name.capitalize()) for name in names)


_KINDS: dict[Shape, Kind] = {
    **dict.fromkeys((Shape.TEXTS, Shape.URLS), "lines"),
    **dict.fromkeys((Shape.YEAR, Shape.SECONDS), "whole"),
    Shape.YEARS: "years",
    Shape.POSITION: "place",
    Shape.CHOICE: "choice",
    Shape.FLAG: "flag",
    Shape.WORK: "work",
}
_COLUMNS = {
    Shape.CREDITS: (Field("contributor", "Person or group", "contributor"), Field("role", "Role")),
    Shape.NUMBERS: (Field("scheme", "Scheme, such as op. or BWV"), Field("value", "Number")),
    Shape.IDENTIFIERS: _texts("scheme", "value", "issuer", "qualifier"),
    Shape.COPIES: _texts("institution", "siglum", "location", "shelfmark"),
    Shape.BINDINGS: (
        Field("media", "File", "choice"),
        Field("section", "Section", "choice"),
        Field("measure", "Measure", "whole"),
        Field("start", "From second or page", "decimal"),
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

"""The fields of each record's form, and the three shapes of a value: as read, as typed, and as GraphQL's input."""

import re
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, Literal

from starlette.datastructures import FormData

from ...schema.values import AgentKind, Format, Status
from .writing import Json, choice_of, picked

Kind = Literal["text", "lines", "whole", "place", "decimal", "flag", "choice", "work", "contributor", "rows"]


@dataclass(frozen=True, slots=True)
class Field:
    """`name` is GraphQL's. A choice without `options` gets them from the record."""

    name: str
    label: str
    kind: Kind = "text"
    hint: str = ""
    options: tuple[tuple[str, str], ...] = ()
    columns: tuple["Field", ...] = ()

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
            case "decimal" if typed:
                is_number = re.fullmatch(r"[0-9]{1,9}([.,][0-9]*)?", typed)
                return float(typed.replace(",", ".")) if is_number else _refuse(f"“{typed}” is no number.")
            case _:
                return typed if self.name in _NEVER_NULL else typed or None


_NEVER_NULL = frozenset({"title", "name", "role", "scheme", "value", "media"})


def _refuse(message: str) -> Any:
    raise ValueError(message)


def _choice(name: str, label: str, values: Any, hint: str = "") -> Field:
    return Field(name, label, "choice", hint, tuple((one.name, one.value.capitalize()) for one in values))


def _lines(name: str, label: str) -> Field:
    return Field(name, label, "lines", "One on each line")


def _rows(name: str, label: str, *columns: Field) -> Field:
    return Field(name, label, "rows", columns=columns)


def _credits(name: str, label: str) -> Field:
    return _rows(name, label, Field("contributor", "Person or group", "contributor"), Field("role", "Role"))


_STATUS = _choice("status", "Status", Status, "Only editors see a draft")
_FORMAT = _choice("format", "Format", Format)
_PLACE = Field("position", "Move to place", "place", "Among those of its item, from 1")

FIELDS: dict[str, tuple[Field, ...]] = {
    "Work": (
        Field("title", "Title"),
        _lines("variantTitles", "Other titles"),
        _credits("creators", "Creators"),
        _rows("numbers", "Numbers", Field("scheme", "Scheme, such as op. or BWV"), Field("value", "Number")),
        Field("key", "Key", hint="Such as E-flat major or Es-Dur"),
        Field("type", "Type", hint="Such as movement or song cycle"),
        _lines("instrumentation", "Instrumentation"),
        _lines("genres", "Genres"),
        _lines("languages", "Languages"),
        _lines("sameAs", "Authority URIs"),
        _STATUS,
    ),
    "Contributor": (
        Field("name", "Name", hint="Surname, Forenames"),
        Field("dates", "Dates", hint="Such as 1797-1828"),
        _choice("kind", "Kind", AgentKind),
        _lines("variantNames", "Other names"),
        _lines("sameAs", "Authority URIs"),
        _STATUS,
    ),
    "Container": (
        Field("title", "Title"),
        Field("responsibility", "Statement of responsibility"),
        _FORMAT,
        Field("publisher", "Publisher"),
        Field("year", "Year", "whole"),
        _lines("variantTitles", "Other titles"),
        _lines("relatedTitles", "Related titles"),
        _lines("subjects", "Subjects"),
        _credits("otherContributors", "Other contributors"),
        _rows(
            "identifiers",
            "Identifiers",
            *(Field(name, name.capitalize()) for name in ("scheme", "value", "issuer", "qualifier")),
        ),
        _rows(
            "copies",
            "Copies",
            *(Field(name, name.capitalize()) for name in ("institution", "siglum", "location", "shelfmark")),
        ),
        _STATUS,
    ),
    "Instantiation": (
        Field("work", "Work", "work"),
        _FORMAT,
        Field("partial", "Only excerpts of the work", "flag"),
        _credits("performers", "Performers"),
        Field("duration", "Duration", "whole", "In seconds"),
        _rows(
            "bindings",
            "Where it lies in the item’s files",
            Field("media", "File", "choice"),
            Field("section", "Section", "choice"),
            Field("measure", "Measure", "whole"),
            Field("start", "From second or page", "decimal"),
            Field("end", "To", "decimal"),
        ),
        _PLACE,
        _STATUS,
    ),
    "Media": (
        Field("label", "Label"),
        Field("externalUrl", "Web address", hint="Of a file that is held elsewhere"),
        Field("mediaType", "Media type", hint="Such as audio/flac"),
        _PLACE,
        _STATUS,
    ),
}

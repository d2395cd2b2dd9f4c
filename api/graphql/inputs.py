"""What the mutations take."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

import strawberry
from strawberry import UNSET

from ...music import numbers, years
from ...schema import details, values
from ...schema.entities import Container, Contributor, Entity, Instantiation, Media, Work
from ...schema.fields import Shape, editable_fields, type_of
from .fields import graphql_type

_C = TypeVar("_C", bound=type)
_LEFT_OUT = " A field that is left out stays as it is; null empties it."


def _optional(description: str) -> Any:
    return strawberry.field(default=UNSET, description=description)


def given(input: Any) -> dict[str, Any]:
    """The fields of an input that the client sent, as the model's own values."""
    sent = {field.name: getattr(input, field.name) for field in fields(input)}
    return {name: _value(value) for name, value in sent.items() if value is not UNSET}


def given_anew(input: Any) -> dict[str, Any]:
    """For a new record, null says no more than leaving the field out."""
    return {name: value for name, value in given(input).items() if value is not None}


def _value(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_value, value))
    return _VALUES[type(value)](**given_anew(value)) if type(value) in _VALUES else value


@strawberry.input(description="An opus, serial or thematic-catalogue number.")
class WorkNumberInput:
    scheme: str = strawberry.field(description="Such as `op.`, `no.`, `BWV` or `K.`.")
    value: str = strawberry.field(description="Such as `15`, `1001` or `331a`.")


@strawberry.input(description="A contributor in one role.")
class ContributionInput:
    contributor: strawberry.ID = strawberry.field(description="The contributor's id.")
    role: str = strawberry.field(description="A MARC relator term or code. An unknown one becomes `contributor`.")


@strawberry.input(description="A span of one file: seconds in a recording, pages (from 1) in a score.")
class BindingInput:
    media: strawberry.ID = strawberry.field(description="A file of the instantiation's container.")
    section: strawberry.ID | None = _optional("The section of the work that the span holds. Without it, all of it.")
    start: float | None = _optional("Without it, the start of the file.")
    end: float | None = _optional("Without it, the end of the file.")
    measure: int | None = _optional("The measure that the span holds, as numbered in the score.")


@strawberry.input(description="A standard or publisher's number of an item.")
class IdentifierInput:
    scheme: str = strawberry.field(description="Such as `ISMN` or `plate number`.")
    value: str = strawberry.field(description="The number.")
    issuer: str | None = _optional("The publisher or label that gave it.")
    qualifier: str | None = _optional("Such as `score` or `parts`.")


@strawberry.input(description="Where one copy of an item is held.")
class CopyInput:
    institution: str | None = _optional("Who holds it.")
    location: str | None = _optional("The department or collection.")
    shelfmark: str | None = _optional("Its call number.")
    siglum: str | None = _optional("The institution's code.")


@strawberry.input(description="Equal years where the date is certain. Leave out an unknown bound.")
class YearRangeInput:
    earliest: int | None = _optional("The first year that it can be. Negative before Christ.")
    latest: int | None = _optional("The last year that it can be.")


_VALUES: dict[type, Any] = {
    WorkNumberInput: numbers.WorkNumber,
    ContributionInput: values.Contribution,
    BindingInput: values.Binding,
    IdentifierInput: details.Identifier,
    CopyInput: details.Copy,
    YearRangeInput: years.Years,
}


def _input(kind: type[Entity], description: str, *, new: bool = False) -> Callable[[_C], _C]:
    """An input with the table's editable fields, and the class's own. Only a `new` record has any that it needs."""
    inputs = {value: input for input, value in _VALUES.items()}

    def declare(own: Any) -> Any:
        for field in editable_fields(kind):
            annotation = strawberry.ID if field.shape is Shape.WORK else graphql_type(type_of(kind, field), inputs)
            text, needed = field.input or field.output, new and field.required
            own.__annotations__[field.name] = annotation if needed else annotation | None
            setattr(own, field.name, strawberry.field(description=text) if needed else _optional(text))
        return strawberry.input(own, description=description if new else description + _LEFT_OUT)

    return declare


@_input(Contributor, "A new person or group.", new=True)
class ContributorInput: ...


@_input(Contributor, "Changes to a contributor.")
class ContributorChanges: ...


@_input(Work, "A new work.", new=True)
class WorkInput:
    sections: list[str] | None = _optional("Labels of sections that are not works.")


@_input(Work, "Changes to a work.")
class WorkChanges: ...


@_input(Container, "A new published or held item.", new=True)
class ContainerInput: ...


@_input(Container, "Changes to a container.")
class ContainerChanges: ...


@_input(Instantiation, "A new performance or edition of a work.", new=True)
class InstantiationInput:
    container: strawberry.ID = strawberry.field(description="The item that holds it.")


@_input(Instantiation, "Changes to an instantiation, which stays in its container.")
class InstantiationChanges: ...


@_input(Media, "A new media file that is held elsewhere. One of your own is attached instead.", new=True)
class MediaInput:
    container: strawberry.ID = strawberry.field(description="The item of which it is a file.")


@_input(Media, "Changes to a media file, which stays in its container.")
class MediaChanges: ...


@strawberry.input(description="A line of a work's structure: a present section or part, or a new section.")
class SectionInput:
    id: strawberry.ID | None = strawberry.field(default=None, description="Of a present section or part.")
    label: str | None = strawberry.field(default=None, description="Needed for a new section.")
    sections: list["SectionInput"] | None = strawberry.field(default=None, description="The sections under it.")

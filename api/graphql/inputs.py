"""What the mutations take."""

from dataclasses import fields
from typing import Any

import strawberry
from strawberry import UNSET

from ...music import numbers
from ...schema import details, values
from ...schema.values import AgentKind, Format, Status

_LEFT_OUT = " A field that is left out stays as it is; null empties it."

_HELP = {
    "status": "A draft is hidden from the public.",
    "position": "Its index in its container, from 0.",
    "same_as": "Authority URIs.",
    "name": "Without dates: `Bach, Johann Sebastian`.",
    "dates": "Such as `1685-1750`.",
    "kind": "A person, or which kind of group.",
    "variant_names": "Other forms of the name.",
    "variant_titles": "Its other titles.",
    "format": "Whether it is notated, recorded or filmed.",
}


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


_VALUES: dict[type, Any] = {
    WorkNumberInput: numbers.WorkNumber,
    ContributionInput: values.Contribution,
    BindingInput: values.Binding,
    IdentifierInput: details.Identifier,
    CopyInput: details.Copy,
}


@strawberry.input
class _ContributorFields:
    dates: str | None = _optional(_HELP["dates"])
    kind: AgentKind | None = _optional(_HELP["kind"])
    variant_names: list[str] | None = _optional(_HELP["variant_names"])
    same_as: list[str] | None = _optional(_HELP["same_as"])
    status: Status | None = _optional(_HELP["status"])


@strawberry.input(description="A new person or group.")
class ContributorInput(_ContributorFields):
    name: str = strawberry.field(description=_HELP["name"])


@strawberry.input(description="Changes to a contributor." + _LEFT_OUT)
class ContributorChanges(_ContributorFields):
    name: str | None = _optional(_HELP["name"])


@strawberry.input
class _WorkFields:
    variant_titles: list[str] | None = _optional(_HELP["variant_titles"])
    type: str | None = _optional("Such as `movement` or `song cycle`.")
    key: str | None = _optional("`C minor`; `E♭ major` and `Fis-Dur` are respelled.")
    instrumentation: list[str] | None = _optional("Voices and instruments.")
    genres: list[str] | None = _optional("Forms and genres.")
    languages: list[str] | None = _optional("The languages of a translation or vocal score.")
    numbers: list[WorkNumberInput] | None = _optional("Its numbers.")
    creators: list[ContributionInput] | None = _optional("Those who made it, in order.")
    same_as: list[str] | None = _optional(_HELP["same_as"])
    status: Status | None = _optional(_HELP["status"])


@strawberry.input(description="A new work.")
class WorkInput(_WorkFields):
    title: str = strawberry.field(description="Its own title, without that of any whole.")
    sections: list[str] | None = _optional("Labels of sections that are not works.")


@strawberry.input(description="Changes to a work." + _LEFT_OUT)
class WorkChanges(_WorkFields):
    title: str | None = _optional("Its own title, without that of any whole.")


@strawberry.input
class _ContainerFields:
    variant_titles: list[str] | None = _optional(_HELP["variant_titles"])
    related_titles: list[str] | None = _optional("Titles that it refers to but does not hold.")
    responsibility: str | None = _optional("The statement of responsibility.")
    format: Format | None = _optional(_HELP["format"])
    publisher: str | None = _optional("The publisher or record label.")
    year: int | None = _optional("The year in which it was published or made.")
    subjects: list[str] | None = _optional("Subject and genre headings.")
    other_contributors: list[ContributionInput] | None = _optional("Those who neither made nor perform its works.")
    identifiers: list[IdentifierInput] | None = _optional("Its standard and publisher's numbers.")
    copies: list[CopyInput] | None = _optional("Where it is held.")
    status: Status | None = _optional(_HELP["status"])


@strawberry.input(description="A new published or held item.")
class ContainerInput(_ContainerFields):
    title: str = strawberry.field(description="As it stands on the item.")


@strawberry.input(description="Changes to a container." + _LEFT_OUT)
class ContainerChanges(_ContainerFields):
    title: str | None = _optional("As it stands on the item.")


@strawberry.input
class _InstantiationFields:
    format: Format | None = _optional(_HELP["format"] + " A new one otherwise has its container's.")
    partial: bool | None = _optional("True for excerpts and selections.")
    performers: list[ContributionInput] | None = _optional("Those who perform it or, in a score, edited it.")
    bindings: list[BindingInput] | None = _optional("Where it lies in its container's files.")
    duration: int | None = _optional("In seconds.")
    position: int | None = _optional(_HELP["position"])
    status: Status | None = _optional(_HELP["status"])


@strawberry.input(description="A new performance or edition of a work.")
class InstantiationInput(_InstantiationFields):
    work: strawberry.ID = strawberry.field(description="The work that is performed or edited.")
    container: strawberry.ID = strawberry.field(description="The item that holds it.")


@strawberry.input(description="Changes to an instantiation, which stays in its container." + _LEFT_OUT)
class InstantiationChanges(_InstantiationFields):
    work: strawberry.ID | None = _optional("The work that is performed or edited.")


@strawberry.input(description="Changes to a media file, which stays in its container." + _LEFT_OUT)
class MediaChanges:
    label: str | None = _optional("What to call it.")
    media_type: str | None = _optional("Such as `audio/flac`.")
    external_url: str | None = _optional("Its http or https address, if it is held elsewhere.")
    position: int | None = _optional(_HELP["position"])
    status: Status | None = _optional(_HELP["status"])


@strawberry.input(description="A new media file that is held elsewhere. One of your own is attached instead.")
class MediaInput(MediaChanges):
    container: strawberry.ID = strawberry.field(description="The item of which it is a file.")


@strawberry.input(description="A line of a work's structure: a present section or part, or a new section.")
class SectionInput:
    id: strawberry.ID | None = strawberry.field(default=None, description="Of a present section or part.")
    label: str | None = strawberry.field(default=None, description="Needed for a new section.")
    sections: list["SectionInput"] | None = strawberry.field(default=None, description="The sections under it.")

"""Ways to declare fields: from the table, cheaply where they need only their object, and on another module's type."""

from collections.abc import Callable, Mapping
from copy import copy
from operator import attrgetter
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin

import strawberry
from strawberry.annotation import StrawberryAnnotation
from strawberry.types.field import StrawberryField

from ...music.years import Years
from ...schema.entities import Entity
from ...schema.fields import FIELDS, type_of
from .context import VIEWS

_C = TypeVar("_C", bound=type)


@strawberry.type(description="Equal years where the date is certain. An unknown bound is null.")
class YearRange:
    earliest: int | None = strawberry.field(description="The first year that it can be. Negative before Christ.")
    latest: int | None = strawberry.field(description="The last year that it can be.")


class _Computed(StrawberryField):
    """Strawberry builds an Info and converts arguments for every resolver call. These need neither."""

    @property
    def is_basic_field(self) -> bool:
        return True

    def get_result(self, source: Any, info: Any, args: list[Any], kwargs: Any) -> Any:
        return self.base_resolver and self.base_resolver(source)


def computed(description: str) -> Callable[[Callable[[Any], Any]], Any]:
    """Like `strawberry.field`, for a method that takes only `self`."""
    return lambda method: _Computed(description=description)(method)


def extends(*types: Any) -> Callable[[_C], _C]:
    """GraphQL's `extend type`: the class's resolver fields join these types, and their `self` is such an object.

    They follow a type's own fields, by the name of their module, whatever the order of imports.
    """

    def extend(extension: _C) -> _C:
        declared: Any = strawberry.type(extension)
        for extended in types:
            fields = extended.__strawberry_definition__.fields
            for field in map(copy, declared.__strawberry_definition__.fields):
                field.extension_module = extension.__module__
                fields.append(field)
            fields.sort(key=lambda field: getattr(field, "extension_module", ""))
        return extension

    return extend


def with_fields_of(kind: type[Entity]) -> Callable[[_C], _C]:
    """Makes it the type of these nodes, with those fields of the table that need no resolver."""

    def add(view: Any) -> Any:
        for field in (field for field in FIELDS[kind] if field.output):
            annotation = StrawberryAnnotation(graphql_type(type_of(kind, field), {Years: YearRange}))
            setattr(view, field.name, property(attrgetter(f"entity.{field.name}")))
            view.__strawberry_definition__.fields.append(
                StrawberryField(field.name, type_annotation=annotation, origin=view, description=field.output)
            )
        VIEWS[kind] = view
        return view

    return add


def graphql_type(annotation: Any, types: Mapping[Any, Any]) -> Any:
    """That of an entity's field. `types` has GraphQL's own for the values of several parts."""
    if get_origin(annotation) is tuple:
        return list[graphql_type(get_args(annotation)[0], types)]
    if isinstance(annotation, UnionType):
        return graphql_type(get_args(annotation)[0], types) | None
    return types.get(annotation, annotation)


def add_field(extended: Any, name: str, description: str, resolver: Callable[..., Any]) -> None:
    """For a field whose name comes from a table."""
    extended.__strawberry_definition__.fields.append(
        StrawberryField(name, origin=extended, description=description)(resolver)
    )

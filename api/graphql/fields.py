"""Ways to declare fields: cheaply where they need only their object, and on a type of another module."""

from collections.abc import Callable
from copy import copy
from typing import Any, TypeVar

import strawberry
from strawberry.types.field import StrawberryField

_C = TypeVar("_C", bound=type)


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
    """GraphQL's `extend type`: the class's resolver fields join these types, and their `self` is such an object."""

    def extend(extension: _C) -> _C:
        declared: Any = strawberry.type(extension)
        for extended in types:
            extended.__strawberry_definition__.fields += map(copy, declared.__strawberry_definition__.fields)
        return extension

    return extend

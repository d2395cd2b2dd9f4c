"""A cheaper kind of field, for the many that are computed from their object alone."""

from collections.abc import Callable
from typing import Any

from strawberry.types.field import StrawberryField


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

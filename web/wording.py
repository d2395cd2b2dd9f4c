"""How the templates put numbers, names and addresses into words."""

from collections.abc import Callable
from typing import Any


def number(value: int) -> str:
    return f"{value:,}"


def counted(value: int, singular: str, plural: str | None = None) -> str:
    return f"{value:,} {singular if value == 1 else plural or singular + 's'}"


FILTERS: dict[str, Callable[..., Any]] = {"number": number, "counted": counted}

import re
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

_UNITS = {"": 1, "MiB": 2**20, "GiB": 2**30, "hours": 3600}


@dataclass(frozen=True)
class Limit:
    """The constant that holds a limit. It is read when used, so a test may lower it."""

    path: str
    name: str
    unit: str = ""

    @property
    def module(self) -> ModuleType:
        return import_module(f"opusgraph.{self.path}")

    @property
    def value(self) -> int:
        return getattr(self.module, self.name)

    @property
    def figure(self) -> str:
        """As a refusal and the docs must give it."""
        return f"{self.value // _UNITS[self.unit]:,} {self.unit}".strip()

    def is_given_in(self, text: str) -> bool:
        return bool(re.search(rf"(?<![\d,]){self.figure.replace(',', ',?')}(?!,?\d)", text))

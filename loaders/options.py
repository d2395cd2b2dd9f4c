"""What the user says about a load."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class LoadOptions:
    source: str | None = None
    encoding: str | None = None
    columns: tuple[tuple[str, str], ...] = ()  # a spreadsheet's header, and the column of the template that it means
    author: str = "loader"
    dry_run: bool = False

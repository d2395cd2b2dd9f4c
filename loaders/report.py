"""What a load did."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Note:
    """`position` counts the file's records from 1, and is None for a note on the whole file."""

    file: str
    position: int | None
    message: str

    def __str__(self) -> str:
        place = self.file if self.position is None else f"{self.file}, record {self.position}"
        return f"{place}: {self.message}"


@dataclass(slots=True)
class Report:
    read: int = 0
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    refused: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)

    @property
    def usable(self) -> int:
        return self.created + self.updated + self.unchanged

    def add(self, other: "Report") -> None:
        self.read += other.read
        self.created += other.created
        self.updated += other.updated
        self.unchanged += other.unchanged
        self.refused += other.refused
        self.warnings += other.warnings

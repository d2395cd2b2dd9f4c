"""A record while it is being changed. Its fields keep their places until the end."""

from collections.abc import Iterator, Sequence

from ....schema.entities import Entity
from ....schema.marc_field import Field


class Draft:
    def __init__(self, fields: Sequence[Field]) -> None:
        self.time = ""  # of the last change to a node that has altered the record
        self._fields: list[Field | None] = list(fields)
        self._loaded = len(fields)

    def get(self, place: int) -> Field | None:
        return self._fields[place]

    def having(self, *tags: str) -> Iterator[tuple[int, Field]]:
        return ((place, field) for place, field in enumerate(self._fields) if field and field.tag in tags)

    def put(self, place: int, field: Field, cause: Entity) -> None:
        if field != self._fields[place]:
            self._fields[place] = field
            self.date(cause)

    def add(self, field: Field, cause: Entity) -> int:
        self._fields.append(field)
        self.date(cause)
        return len(self._fields) - 1

    def remove(self, place: int, cause: Entity) -> None:
        """With its twins in other scripts, whose $6 would point nowhere."""
        if field := self._fields[place]:
            link = field.tag + field.first("6")[3:6]
            twins = [at for at, twin in self.having("880") if len(link) > 3 and twin.first("6").startswith(link)]
            for at in (place, *twins):
                self._fields[at] = None
            self.date(cause)

    def date(self, cause: Entity) -> None:
        self.time = max(self.time, cause.changed)

    def fields(self) -> list[Field]:
        fields = list(filter(None, self._fields[: self._loaded]))
        for new in filter(None, self._fields[self._loaded :]):
            insert_in_order(fields, new)
        return fields


def insert_in_order(fields: list[Field], new: Field) -> None:
    """After the field with the nearest tag that is not higher, since few records are in strict order."""
    lower = [(one.tag, at) for at, one in enumerate(fields) if one.tag <= new.tag]
    fields.insert(max(lower)[1] + 1 if lower else 0, new)

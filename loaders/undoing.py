"""Undoing a change, with what has to follow outside its transaction if it touched loaded records."""

from dataclasses import dataclass

from ..graph.log import undo as undoing
from ..graph.store import Store
from ..graph.write.unit import Unit
from ..schema.entities import Entity
from .names.marc import follow_stored


@dataclass(frozen=True, slots=True)
class Undone:
    records_wait: bool  # authority records came or went, so that other records wait for `unloading.revisit`
    changed: list[tuple[Entity | None, Entity | None]]

    def follow(self, store: Store) -> None:
        """Call it once the undo is committed."""
        follow_stored(store, self.changed)


def undo(unit: Unit, change_id: str) -> Undone:
    return Undone(undoing.undo(unit, change_id), unit.changed())

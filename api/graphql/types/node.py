"""What the five node types have in common."""

from datetime import datetime
from typing import Any

import strawberry
from strawberry import UNSET

from ....schema import entities, values
from ....schema.fields import api_name
from ..context import Cohort
from ..fields import computed, extends
from ..paging import After, Connection, First, Window
from .history import Change, history_of, views_of

strawberry.enum(values.Format, description="What kind of thing a container or an instantiation is.")
strawberry.enum(values.Status, description="Whether a record is shown to the public.")


@strawberry.interface(description="A record of the catalogue. Its id never changes and is never used again.")
class Node:
    id: strawberry.ID = strawberry.field(description="Short, random and safe in a URL.")
    cohort: strawberry.Private[Cohort[Any]]
    entity: strawberry.Private[Any]

    @computed("The permanent address, which is also the name in RDF.")
    def uri(self) -> str:
        return entities.uri(self.cohort.context.base_url, self.id)

    @computed("Whether it is shown to the public.")
    def status(self) -> values.Status:
        return self.entity.status

    @computed("When it was made.")
    def created(self) -> datetime:
        return datetime.fromisoformat(self.entity.created)

    @computed("When it last changed.")
    def changed(self) -> datetime:
        return datetime.fromisoformat(self.entity.changed)

    @computed("The number of the last change to it. An update passes it back, so that it overwrites nobody's work.")
    def version(self) -> int:
        return self.entity.version

    @computed("Whether it is kept from the public: a draft, or something that cannot stand without one.")
    def hidden(self) -> bool:
        return self.entity.hidden

    @computed("The fields that an editor has set, and that no loaded record overrules.")
    def edited_fields(self) -> list[str]:
        return [api_name(name) for name in self.entity.edited]

    @strawberry.field(description="Who changed what, and when. Newest first.")
    def history(self, first: First = UNSET, after: After = UNSET) -> Connection[Change]:
        return history_of(self.cohort, self.entity, Window.of(first, after))


@extends(Change)
class _ChangedNodes:
    @computed("The records that an editor acted on, as far as they still exist. Empty for a load.")
    def records(self: Any) -> list[Node]:
        cohort = self.cohort
        ids = (id for entry in cohort.entities for id in entry.subjects)
        views = cohort.shared("records", lambda: views_of(cohort.context, ids))
        cohort.context.budget.spend(len(self.entry.subjects))
        return [views[id] for id in self.entry.subjects if id in views]

"""The log of changes, undoing one, and unloading records."""

from functools import cache
from typing import Annotated

import strawberry
from strawberry import UNSET

from ....graph.log.changes import read_entries, sequence_in
from ....graph.log.undo import summary
from ....graph.read.record_sources import SourceCounts
from ....loaders import undoing, unloading
from ....schema.errors import Refusal
from ..context import Context
from ..fields import extends
from ..limits import MAX_PAGE
from ..mutations import Mutation
from ..paging import After, Connection, First, Page, Window
from ..payloads import ChangePayload
from ..queries import Info, Query
from ..types.history import Change, change_views, place_of, views_of
from ..types.holdings import Container
from ..writing import Problem, problem_of, require_editor, write

ChangeId = Annotated[strawberry.ID, strawberry.argument(description="The change's id.")]
SourceName = Annotated[str, strawberry.argument(description="The source that it was loaded under.")]


@strawberry.type(description="A catalogue from which records were loaded.")
class RecordSource:
    name: str = strawberry.field(description="As `load --source` gave it, else the records' 003, else `local`.")
    record_count: int = strawberry.field(description="How many of its records are kept.")


@strawberry.type(description="The outcome of unloading.")
class UnloadPayload:
    record_count: int = strawberry.field(description="How many records were unloaded.")
    changes: list[Change] = strawberry.field(description="All that it made, newest first: the order for `undo`.")
    kept: list[Container] = strawberry.field(description=f"The first {MAX_PAGE} that edits or attached files keep.")
    problem: Problem | None = strawberry.field(description="Null on success.")


@extends(Query)
class _Log:
    @strawberry.field(description="Every change to the catalogue, newest first. For editors.")
    def changes(self, info: Info, first: First = UNSET, after: After = UNSET) -> Connection[Change]:
        context, window = info.context, Window.of(first, after)
        require_editor(context)

        @cache
        def page() -> Page:
            last = context.reader.sequence()
            top = min(last, sequence_in(window.after.id) - 1) if window.after else last
            entries = read_entries(context.reader.runner, range(max(top - window.size, 1), top + 1))
            views = {str(view.id): view for view in change_views(context, entries)}
            return Page([place_of(entry.sequence) for entry in entries], views)

        return Connection(context=context, window=window, count=context.reader.sequence, page=page)

    @strawberry.field(description="One change, or null. For editors.")
    def change(self, info: Info, id: ChangeId) -> Change | None:
        require_editor(info.context)
        return next(iter(change_views(info.context, read_entries(info.context.reader.runner, [sequence_in(id)]))), None)

    @strawberry.field(description="The sources that records were loaded from, by name. For editors.")
    def record_sources(self, info: Info) -> list[RecordSource]:
        require_editor(info.context)
        counts = info.context.store.service(SourceCounts).current(info.context.reader)
        info.context.budget.spend(len(counts))
        return [RecordSource(name=name, record_count=count) for name, count in counts.items()]


@extends(Mutation)
class _Undoing:
    @strawberry.mutation(
        description="Takes a change back, unless later changes depend on it: then CONFLICT names them. "
        "The payload's change is the undo, which can be undone in its turn."
    )
    def undo(self, info: Info, change: ChangeId) -> ChangePayload:
        written = write(info.context, summary(change), lambda unit: undoing.undo(unit, change))
        if written.result and written.change:
            written.result.follow(info.context.store)
            if written.result.records_wait:
                unloading.revisit(info.context.store, written.change.author)
        return ChangePayload(change=written.change, problem=written.problem)

    @strawberry.mutation(description="Takes every record of a source out of the catalogue. What editors made stays.")
    def unload_source(self, info: Info, source: SourceName) -> UnloadPayload:
        return _unload(info.context, source, None)

    @strawberry.mutation(description="Takes one loaded record out of the catalogue. What editors made of it stays.")
    def unload_record(
        self,
        info: Info,
        source: SourceName,
        control_number: Annotated[str, strawberry.argument(description="MARC 001. Spaces are ignored.")],
    ) -> UnloadPayload:
        return _unload(info.context, source, [control_number])


def _unload(context: Context, source: str, control_numbers: list[str] | None) -> UnloadPayload:
    try:
        unloaded = unloading.unload(context.store, require_editor(context).name, source, control_numbers)
    except Refusal as refusal:
        return UnloadPayload(record_count=0, changes=[], kept=[], problem=problem_of(context, refusal))
    kept = list(views_of(context, unloaded.kept[:MAX_PAGE]).values())
    changes = change_views(context, unloaded.changes[::-1])
    return UnloadPayload(record_count=unloaded.records, changes=changes, kept=kept, problem=None)

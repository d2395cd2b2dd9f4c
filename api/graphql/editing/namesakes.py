"""Groups of namesakes in the review queue."""

from functools import cache
from typing import Annotated

import strawberry
from strawberry import UNSET

from ....graph.queues import namesakes, review
from ....graph.write.unit import Unit
from ..fields import extends
from ..mutations import Mutation
from ..paging import After, Connection, First, Page, Window
from ..payloads import ChangePayload
from ..queries import Info, Query
from ..types.history import views_of
from ..types.node import Node
from ..writing import Seen, require_editor, require_seen, write
from .review import SuggestionKind  # as the schema knows it


@strawberry.type(description="Works, or contributors, that open suggestions tie together, for one decision.")
class Namesakes:
    kind: SuggestionKind = strawberry.field(description="SAME_WORK or SAME_CONTRIBUTOR.")
    members: list[Node] = strawberry.field(description=f"The most held first. At most {namesakes.MAX_NAMESAKES}.")
    suggestions: list[strawberry.ID] = strawberry.field(description="What `decideOnNamesakes` takes.")
    holdings: int = strawberry.field(description="Their instantiations; of contributors, their works and performances.")


@extends(Query)
class _Groups:
    @strawberry.field(description="The review queue's likely duplicates in groups, the most held first. For editors.")
    def namesakes(
        self,
        info: Info,
        kind: Annotated[SuggestionKind | None, strawberry.argument(description="Only works, or contributors.")] = None,
        first: First = UNSET,
        after: After = UNSET,
    ) -> Connection[Namesakes]:
        context, window = info.context, Window.of(first, after)
        require_editor(context)
        groups = cache(lambda: {one.place: one for one in namesakes.namesakes(context.reader, kind)})

        @cache
        def page() -> Page:
            places = window.cut(list(groups()))
            shown = [groups()[place] for place in places[: window.size]]
            context.budget.spend(sum(len(one.members) for one in shown))
            nodes = views_of(context, (id for one in shown for id in one.members))
            views = {
                one.place.id: Namesakes(
                    kind=one.kind,
                    members=[nodes[id] for id in one.members if id in nodes],
                    suggestions=list(map(strawberry.ID, one.suggestions)),
                    holdings=one.holdings,
                )
                for one in shown
            }
            return Page(places, views)

        return Connection(context=context, window=window, count=lambda: len(groups()), page=page)


@extends(Mutation)
class _Deciding:
    @strawberry.mutation(description="Decides on a group of namesakes, as one change with one undo.")
    def decide_on_namesakes(
        self,
        info: Info,
        suggestions: Annotated[list[strawberry.ID], strawberry.argument(description="The group's.")],
        same: Annotated[
            list[strawberry.ID],
            strawberry.argument(description="These are merged into the first, and kept apart from the other members."),
        ],
        seen: Seen = None,
    ) -> ChangePayload:
        def decide(unit: Unit) -> None:
            undecided = [review.undecided(unit, id) for id in dict.fromkeys(suggestions)]
            require_seen(unit, seen)
            namesakes.decide_on_namesakes(unit, undecided, same)

        written = write(info.context, "Merge namesakes" if same else "Keep namesakes apart", decide)
        return ChangePayload(change=written.change, problem=written.problem)

"""What mutations answer with: the node as it now is and the change, or a problem."""

from collections.abc import Callable
from typing import Any, TypeVar

import strawberry

from ...graph.write.unit import Unit
from ...schema import entities
from .queries import Info
from .types.contributors import Contributor
from .types.history import Change
from .types.holdings import Container, Instantiation, Media
from .types.works import Work
from .writing import Problem, Seen, write

_P = TypeVar("_P", bound="ChangePayload")

WRITERS: dict[type[entities.Entity], tuple[Any, Any]] = {}  # each type's payload, and its `write_…`
_AS_IT_IS = "As it now is. Null if there is a problem, or if it was deleted."


@strawberry.type(description="The outcome of a write.")
class ChangePayload:
    change: Change | None = strawberry.field(description="What `undo` takes. Null if nothing changed.")
    problem: Problem | None = strawberry.field(description="Null on success.")


@strawberry.type(description="The outcome of a write to a work.")
class WorkPayload(ChangePayload):
    work: Work | None = strawberry.field(description=_AS_IT_IS)


@strawberry.type(description="The outcome of a write to a contributor.")
class ContributorPayload(ChangePayload):
    contributor: Contributor | None = strawberry.field(description=_AS_IT_IS)


@strawberry.type(description="The outcome of a write to a container.")
class ContainerPayload(ChangePayload):
    container: Container | None = strawberry.field(description=_AS_IT_IS)


@strawberry.type(description="The outcome of a write to an instantiation.")
class InstantiationPayload(ChangePayload):
    instantiation: Instantiation | None = strawberry.field(description=_AS_IT_IS)


@strawberry.type(description="The outcome of a write to a media file.")
class MediaPayload(ChangePayload):
    media: Media | None = strawberry.field(description=_AS_IT_IS)


def _writer(payload: type[_P], kind: type[entities.Entity]) -> Callable[..., _P]:
    def write_node(info: Info, summary: str, work: Callable[[Unit], str | None], seen: Seen = None) -> _P:
        """`work` returns the id of the node to answer with."""
        context, written = info.context, write(info.context, summary, work, seen)
        node = context.view(context.reader.resolve(kind, written.result)) if written.result else None
        fields: dict[str, Any] = {kind.__name__.lower(): node}
        return payload(change=written.change, problem=written.problem, **fields)

    WRITERS[kind] = payload, write_node
    return write_node


write_work = _writer(WorkPayload, entities.Work)
write_contributor = _writer(ContributorPayload, entities.Contributor)
write_container = _writer(ContainerPayload, entities.Container)
write_instantiation = _writer(InstantiationPayload, entities.Instantiation)
write_media = _writer(MediaPayload, entities.Media)

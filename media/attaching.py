"""Giving a container its files, and saying who may use them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import PurePath

from ..graph.database import unlogged_nodes
from ..graph.edit.linking import require
from ..graph.read.reader import CONTENTS, FILES, Reader, Relation
from ..graph.write.unit import Unit
from ..music.text import tidy, unique
from ..schema.access import Group, id_for
from ..schema.entities import Container, Instantiation, Media
from ..schema.errors import ProblemCode, Refusal
from ..schema.files import Access, natural_key
from ..schema.rules.edits import pinned
from ..schema.values import Binding
from .examined import Tags
from .intake import Received
from .outline import MAX_FILES


@dataclass(frozen=True, slots=True)
class Attached:
    media: Media
    is_new: bool


def listed(reader: Reader, relation: Relation, container: str) -> list[str]:
    """The ids of a container's `FILES` or `CONTENTS`, in order."""
    return [
        place.id for place in reader.members(relation, {container: [container]}, None, MAX_FILES).get(container, [])
    ]


def target_of(unit: Unit, target: str) -> tuple[Container, Instantiation | None]:
    """The container that an id means, with the instantiation that it names, or else a sole one."""
    if target.startswith(Instantiation.PREFIX):
        holder = require(unit, Instantiation, target)
        return require(unit, Container, holder.container), holder
    container = require(unit, Container, target)
    contents = listed(unit.reader, CONTENTS, container.id)
    return container, unit.get(Instantiation, contents[0]) if len(contents) == 1 else None


def attach(
    unit: Unit, target: str, files: Sequence[Received], order: Sequence[str] = (), bind: bool = True
) -> list[Attached]:
    """The files are bound whole to the target's instantiation. `order` has the names that a structure file lists."""
    container, holder = target_of(unit, target)
    present = [one for one in unit.several(listed(unit.reader, FILES, container.id)) if isinstance(one, Media)]
    if len(present) + len(files) > MAX_FILES:
        raise Refusal(ProblemCode.INVALID, f"A container may have {MAX_FILES:,} files.")
    container_files, places = (
        _ContainerFiles(container.id, present),
        {stem(name): place for place, name in enumerate(order)},
    )
    ordered = sorted(_in_order(files), key=lambda one: places.get(stem(one.name), len(places)))
    attached = [container_files.take(received) for received in ordered]
    new = [unit.put(one.media) for one in attached if one.is_new]
    if holder and bind:
        _bind_whole(unit, holder, [one.media for one in attached] if target == holder.id else new, container_files)
    if new:
        unit.concerning(container)
    return attached


def set_access(unit: Unit, container_id: str, access: Access, groups: Sequence[str] | None = None) -> str:
    """`groups` are those whose reserve lists have it. None leaves them as they are."""
    container = require(unit, Container, container_id)
    wanted = container.reserve_groups if groups is None else unique(_group_name(unit, name) for name in groups)
    if (access, wanted) != (container.access, container.reserve_groups):
        unit.concerning(unit.put(pinned(container, access=access, reserve_groups=wanted)))
    return container.id


class _ContainerFiles:
    """A container's files while some are added."""

    def __init__(self, container: str, present: Sequence[Media]) -> None:
        self._container = container
        self.orders = {one.id: one.order for one in present}
        self._held = {(one.file.checksum, one.file_name): one for one in present if one.file}
        self._awaited = {stem(one.file_name): one for one in present if one.file_name and not one.file}
        self._named = [(natural_key(one.file_name or ""), one.order) for one in present if one.file]
        self._sorted_by_name = all(earlier <= later for earlier, later in pairwise(self._named))

    def take(self, received: Received) -> Attached:
        """A file fills the place that imported structure has kept for its name, if there is one."""
        name, tags = tidy(PurePath(received.name).name), _tags(received)
        if same := self._held.get((received.file.checksum, name)):
            return Attached(same, False)
        media = self._awaited.pop(stem(name), None) or Media(
            id=Media.new_id(),
            container=self._container,
            order=self._place(name),
            label=tags.title if len(received.pieces) == 1 else None,
            disc=str(tags.disc) if tags.disc else None,
        )
        pages = media.pages if len(media.pages) == len(received.file.pages) else ()
        media = pinned(replace(media, pages=pages), file=received.file, file_name=name, media_type=received.media_type)
        self._held[received.file.checksum, name], self.orders[media.id] = media, media.order
        return Attached(media, True)

    def _place(self, name: str) -> float:
        """Last, unless it is a straggler among files that stand in the order of their names."""
        key = natural_key(name)
        later = [order for other, order in self._named if other > key] if self._sorted_by_name else []
        if not later:
            return max(self.orders.values(), default=0.0) + 1
        before = max((order for order in self.orders.values() if order < later[0]), default=later[0] - 1)
        return before + (later[0] - before) / 1_000


def _in_order(files: Sequence[Received]) -> list[Received]:
    """By the numbers in their tags if every one has its own, else by name."""
    numbers = [(tags.disc or 1, tags.track) for tags in map(_tags, files)]
    if all(track for _, track in numbers) and len(set(numbers)) == len(files):
        return [one for _, one in sorted(zip(numbers, files, strict=True), key=lambda pair: pair[0])]
    return sorted(files, key=lambda one: natural_key(one.name))


def _tags(received: Received) -> Tags:
    return received.pieces[0] if received.pieces else Tags()


def stem(name: str) -> str:
    return PurePath(name).stem.casefold()


def _bind_whole(unit: Unit, holder: Instantiation, files: Sequence[Media], container_files: _ContainerFiles) -> None:
    bound = {binding.media for binding in holder.bindings}
    if added := [Binding(media.id) for media in files if media.id not in bound]:
        bindings = sorted((*holder.bindings, *added), key=lambda binding: container_files.orders.get(binding.media, 0))
        unit.put(pinned(holder, bindings=tuple(bindings)))


def _group_name(unit: Unit, name: str) -> str:
    if group := unlogged_nodes.one(unit.reader.runner, Group, id_for(name)):
        return group.name
    problem = f"There is no group “{name[:60]}”."
    raise Refusal(ProblemCode.INVALID, problem, fields={"groups": problem})

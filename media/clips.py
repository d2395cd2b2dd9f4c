"""A user's own bookmarks, playlists and form diagrams. All three are lists of clips, and skip the change log."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import msgspec

from ..graph.database import unlogged_nodes
from ..graph.database.driver import Runner
from ..graph.log.changes import now
from ..graph.read.reader import Reader
from ..graph.store import Store
from ..music.text import tidy
from ..schema.access import Actor, Invalid
from ..schema.entities import Media
from ..schema.ids import new_id

MAX_LISTS = 2_000
MAX_CLIPS = 500
MAX_LABEL = 300


class ClipListKind(StrEnum):
    BOOKMARK = "bookmark"
    PLAYLIST = "playlist"
    DIAGRAM = "diagram"


@dataclass(frozen=True, slots=True)
class Clip:
    media: str
    label: str
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ClipList:
    id: str
    owner: str
    kind: ClipListKind
    title: str
    changed: str
    content: str  # the clips, in JSON
    version: int = 1

    @property
    def clips(self) -> list[Clip]:
        return msgspec.json.decode(self.content, type=list[Clip])


class ListChanged(Invalid):
    """It is no longer the version that was read."""


def lists_of(reader: Reader, actor: Actor) -> list[ClipList]:
    """The latest first."""
    lists = unlogged_nodes.having(reader.runner, ClipList, "owner", actor.key)
    return sorted(lists, key=lambda one: (one.changed, one.id), reverse=True)


def save(
    store: Store,
    actor: Actor,
    id: str | None,
    kind: ClipListKind,
    title: str,
    clips: Sequence[Clip],
    version: int | None = None,
) -> ClipList:
    checked = [Clip(one.media, _label(one.label), one.start, one.end) for one in clips]
    with store.read(public=not actor.may_write) as reader:
        _check(reader, kind, checked)
        if id and kind is ClipListKind.PLAYLIST:
            checked = _with_unseen(reader, checked, _own(reader.runner, actor, id).clips)
    if not (title := _label(title)):
        raise Invalid("title", "It needs a title.")
    content = msgspec.json.encode(checked).decode()
    saved = ClipList(id=id or new_id("l"), owner=actor.key, kind=kind, title=title, changed=now(), content=content)

    def write(runner: Runner) -> ClipList:
        if id:
            revised = replace(saved, version=_locked(runner, actor, id, version).version + 1)
            unlogged_nodes.update(runner, revised)
            return revised
        if len(unlogged_nodes.having(runner, ClipList, "owner", actor.key)) >= MAX_LISTS:
            raise Invalid("id", f"You have {MAX_LISTS:,} bookmarks and lists, which is the limit. Remove some.")
        unlogged_nodes.add(runner, saved)
        return saved

    return unlogged_nodes.transact(store, write)


def remove(store: Store, actor: Actor, id: str, version: int | None = None) -> None:
    def write(runner: Runner) -> None:
        unlogged_nodes.remove(runner, ClipList, [_locked(runner, actor, id, version).id])

    unlogged_nodes.transact(store, write)


def _with_unseen(reader: Reader, clips: Sequence[Clip], stored: Sequence[Clip]) -> list[Clip]:
    """A clip of a file that is withdrawn for now is not shown to its owner, who so cannot mean to remove it."""
    shown, every = reader.get(Media, (clip.media for clip in stored)), list(clips)
    for place, clip in enumerate(stored):
        if clip.media not in shown and len(every) < MAX_CLIPS:
            every.insert(place, clip)
    return every


def _locked(runner: Runner, actor: Actor, id: str, version: int | None) -> ClipList:
    unlogged_nodes.lock(runner, ClipList, id)
    found = _own(runner, actor, id)
    if version not in (None, found.version):
        raise ListChanged("version", f"“{found.title}” has changed since it was read. Read it again.")
    return found


def _own(runner: Runner, actor: Actor, id: str) -> ClipList:
    found = unlogged_nodes.one(runner, ClipList, id)
    if not (found and found.owner == actor.key):
        raise Invalid("id", "You have no list with this id.")
    return found


def _check(reader: Reader, kind: ClipListKind, clips: Sequence[Clip]) -> None:
    if len(clips) > MAX_CLIPS or (kind is ClipListKind.BOOKMARK and len(clips) != 1):
        raise Invalid("clips", f"A bookmark has one clip, and a list up to {MAX_CLIPS}.")
    known = reader.get(Media, (clip.media for clip in clips))
    for clip in clips:
        if clip.media not in known:
            raise Invalid("clips", f"There is no media file with the id {clip.media[:40]!r}.")
        if not 0 <= (clip.start or 0) < _end(clip):
            raise Invalid("clips", f"“{clip.label}” must start at 0 or later, and end after that.")
    if kind is ClipListKind.DIAGRAM:
        _check_nesting(clips)


def _check_nesting(clips: Sequence[Clip]) -> None:
    """Of two spans of a form, one holds the other or they lie apart."""
    if len({clip.media for clip in clips}) > 1:
        raise Invalid("clips", "A form diagram is of one file.")
    around: list[Clip] = []
    for clip in sorted(clips, key=lambda one: (one.start or 0, -_end(one))):
        while around and _end(around[-1]) <= (clip.start or 0):
            around.pop()
        if around and _end(around[-1]) < _end(clip):
            raise Invalid("clips", f"“{clip.label}” overlaps “{around[-1].label}” without lying within it.")
        around.append(clip)


def _end(clip: Clip) -> float:
    return math.inf if clip.end is None else clip.end


def _label(text: str) -> str:
    if len(text) > MAX_LABEL:
        raise Invalid("title", f"A title or label may have {MAX_LABEL} characters.")
    return tidy(text)

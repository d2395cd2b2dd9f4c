"""From a place in a file to the work that is bound there, for those hits that the asker may know of."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from math import inf

from ..graph.read.reader import CONTENTS, INSTANTIATIONS, Reader, Relation
from ..schema.entities import Container, Instantiation, Media, Work
from ..schema.files import FileKind
from ..schema.values import Binding
from .feature_store import FeatureStore
from .hits import Find, Hit, is_incipit

MAX_CONSIDERED = 2_000  # hits of an engine, of which some are drafts, repeats or filtered out
_FEW_WORKS = 2_000  # an engine is told to look among so few. A wider filter only sifts its hits.
_MAX_MEMBERS = 10_000
_EARLY_SECONDS = 1  # a match may be placed a little before its track begins


@dataclass(frozen=True, slots=True)
class Placed:
    hit: Hit
    work: Work | None
    media: Media | None = None
    container: Container | None = None


def placed(
    feature_store: FeatureStore, reader: Reader, find: Find, works: Collection[str] | None, size: int
) -> list[Placed]:
    """The best hit of each file, and of each work's incipits. `works` are those that pass a filter, if any."""
    among = _keys_of(feature_store, reader, works) if works is not None and len(works) <= _FEW_WORKS else None
    hits, batch = islice(find(among), MAX_CONSIDERED), 4 * size + 20
    best: dict[str, Placed] = {}
    while len(best) < size and (some := list(islice(hits, batch))):
        for one in _place(feature_store, reader, some):
            if works is None or (one.work and one.work.id in works):
                best.setdefault(one.media.id if one.media else one.hit.key, one)
        batch = MAX_CONSIDERED
    return list(best.values())[:size]


def _keys_of(feature_store: FeatureStore, reader: Reader, works: Collection[str]) -> set[str]:
    holders = _members(reader, INSTANTIATIONS, works)
    return feature_store.keys_of({binding.media for holder in holders for binding in holder.bindings}) | set(works)


def _members(reader: Reader, relation: Relation, owners: Iterable[str]) -> Iterable[Instantiation]:
    lists = reader.members(relation, {owner: [owner] for owner in owners}, None, _MAX_MEMBERS)
    return reader.get(Instantiation, [place.id for places in lists.values() for place in places]).values()


def _place(feature_store: FeatureStore, reader: Reader, hits: Sequence[Hit]) -> Iterator[Placed]:
    ids = feature_store.media_of({hit.key for hit in hits})
    files = reader.get(Media, [id for some in ids.values() for id in some])
    containers = reader.get(Container, [media.container for media in files.values()])
    bound: dict[str, list[tuple[Instantiation, Binding]]] = {}
    for holder in _members(reader, CONTENTS, containers):
        for binding in holder.bindings:
            bound.setdefault(binding.media, []).append((holder, binding))
    places: list[tuple[Hit, Media | None, str | None]] = []
    for hit in hits:
        shown = [
            files[id] for id in ids.get(hit.key, ()) if id in files and not _on_hidden_page(reader, files[id], hit)
        ]
        places += [(hit, media, _work_at(media, hit, bound.get(media.id, ()))) for media in shown]
        places += [(hit, None, hit.key)] if is_incipit(hit.key) else []
    works = reader.get(Work, [work for _, _, work in places if work])
    for hit, media, work in places:
        if media or work in works:
            yield Placed(hit, works.get(work or ""), media, containers.get(media.container) if media else None)


def _on_hidden_page(reader: Reader, media: Media, hit: Hit) -> bool:
    return bool(reader.public and hit.page and hit.page <= len(media.pages) and media.pages[hit.page - 1].hidden)


def _work_at(media: Media, hit: Hit, bindings: Iterable[tuple[Instantiation, Binding]]) -> str | None:
    """The narrowest binding that holds the place, so that a part wins over its whole."""
    is_sound = bool(media.file and media.file.kind is FileKind.SOUND)
    place = (hit.start or 0) + _EARLY_SECONDS if is_sound else hit.page or hit.piece or 1
    holding = [
        (-(binding.start or 0), binding.end or inf, holder.order, holder.work)
        for holder, binding in bindings
        if (binding.start or 0) <= place <= (binding.end or inf) + (_EARLY_SECONDS if is_sound else 0)
    ]
    return min(holding)[-1] if holding else None

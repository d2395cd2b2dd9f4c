"""Keeping the feature store's list of files, and its incipits, level with the graph. No file is read here."""

from collections.abc import Callable, Collection, Iterable, Mapping

import msgspec

from ..graph.log.following import ChangeLog
from ..graph.read import files_and_incipits
from ..graph.read.reader import Reader
from ..schema.entities import NODE_TYPES, Media, Work
from ..schema.ids import digest
from .feature_store import FeatureStore, Held, Incipits
from .lines import LINES, incipit_lines
from .words import WORDS, incipit_texts

_WORTH_FOLLOWING = 50_000  # nodes. For more, all that have a file or an incipit are read, a page at a time.


def follow(feature_store: FeatureStore, reader: Reader, log: ChangeLog, passed_over: Callable[[], set[int]]) -> None:
    """Features are kept by checksum, so those of files that are still there outlive even a new epoch.

    The store's position stops short of the first change that is `passed_over`. That is asked only once the graph's
    position is known, since a load tells of a change before it commits.
    """
    backlog = log.since(reader, held := feature_store.position())
    if backlog.sequences == range(0):
        return
    (epoch, sure), skipped = backlog.reached, passed_over()
    touched = backlog.touched(_WORTH_FOLLOWING, NODE_TYPES, but=skipped)
    if touched is None:
        _take_files(feature_store, reader, None)
        _take_every_incipit(feature_store, reader)
    else:
        _take_touched(feature_store, reader, touched)
        sure = min([sure, *(one - 1 for one in skipped.intersection(backlog.sequences or ()))])
    if held != (epoch, sure):
        feature_store.set_position((epoch, sure))


def _take_touched(feature_store: FeatureStore, reader: Reader, touched: Collection[str]) -> None:
    media, works = ([id for id in touched if id.startswith(kind.PREFIX)] for kind in (Media, Work))
    _take_files(feature_store, reader, media)
    without = set(works)
    for page in files_and_incipits.stored_incipits(reader, works):
        _take_incipits(feature_store, page)
        without -= page.keys()
    feature_store.put_incipits(dict.fromkeys(feature_store.digests(without)))


def _take_files(feature_store: FeatureStore, reader: Reader, media: list[str] | None) -> None:
    files = {id: Held(*row) for id, row in files_and_incipits.files(reader, media).items()}
    feature_store.put_files(dict.fromkeys(feature_store.media() if media is None else media) | files)


def _take_every_incipit(feature_store: FeatureStore, reader: Reader) -> None:
    after = ""
    for page in files_and_incipits.stored_incipits(reader, None):
        _take_incipits(feature_store, page, gone=feature_store.works_between(after, after := max(page)))
    _take_incipits(feature_store, {}, gone=feature_store.works_between(after, None))


def _take_incipits(feature_store: FeatureStore, stored: Mapping[str, str], gone: Iterable[str] = ()) -> None:
    """Only those that differ are parsed. A work that is `stored` is not gone."""
    known, changed = feature_store.digests(stored), dict.fromkeys(work for work in gone if work not in stored)
    for work, text in stored.items():
        if (mark := digest(LINES.name, WORDS.name, text)) != known.get(work):
            changed[work] = Incipits(mark, _features(text))
    feature_store.put_incipits(changed)


def _features(stored: str) -> dict[str, bytes]:
    incipits = files_and_incipits.decode_incipits(stored)
    found = {LINES.name: incipit_lines(incipits), WORDS.name: incipit_texts(incipits)}
    return {name: msgspec.msgpack.encode(some) for name, some in found.items() if some}

"""Verifying that every original is still what was taken in."""

from collections.abc import Iterator
from functools import cache

from ..graph.log.snapshot import Snapshot
from ..graph.read.reader import Reader
from ..schema.entities import Media
from .storage import MediaStorage


def faults_in_originals(reader: Reader, storage: MediaStorage) -> Iterator[str]:
    fault = cache(storage.fault)
    for media in Snapshot(reader).entities(Media):
        if media.file and (cause := fault(media.file.checksum)):
            yield f"The original of {media.id}, {media.file_name}, {cause}. Attach it again, or restore a backup."

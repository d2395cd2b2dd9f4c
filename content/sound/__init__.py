"""Finding music by its sound: humming, audio matching, and the alignment of recordings with scores.

This module and `measures` import without the `media` extra.
"""

import msgspec

from ...media.notation import library
from ...media.storage import MediaStorage
from ...schema.files import FileKind, StoredFile
from ..extractors import Extractor
from .measures import align_new as after_indexing

__all__ = ["CHROMA", "EXTRACTORS", "after_indexing"]


def _chromagrams(storage: MediaStorage, file: StoredFile) -> bytes:
    from . import chroma, passages

    if file.kind is FileKind.NOTATION:
        return msgspec.msgpack.encode(passages.of_scores(library.scores(storage, file)))
    return msgspec.msgpack.encode([passages.of_recording(chroma.blocks(storage.present(file.checksum), file.format))])


CHROMA = Extractor("chroma-1", (FileKind.SOUND, FileKind.NOTATION), _chromagrams)
EXTRACTORS = [CHROMA]

"""What is taken from each file, once, for the engines to search."""

from collections.abc import Callable
from dataclasses import dataclass

from ..media.storage import MediaStorage
from ..schema.files import FileKind, StoredFile


class PartlyRead(Exception):
    """What was read is searched, and the file still counts as failed, so that `reindex` tries the rest again."""

    def __init__(self, features: bytes, cause: str) -> None:
        super().__init__(cause)
        self.features = features


@dataclass(frozen=True, slots=True)
class Extractor:
    name: str  # with a number, to be raised when the same file would give other features
    kinds: tuple[FileKind, ...]
    extract: Callable[[MediaStorage, StoredFile], bytes]  # it imports what it needs of the `media` extra when called

"""What is taken from each file, once, for the engines to search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec

from ..graph.store import Store
from ..media.extra import needing_extra
from ..media.vault import Vault
from ..schema.files import FileKind, StoredFile


@dataclass(frozen=True, slots=True)
class Extractor:
    name: str  # with a number, to be raised when the same file would give other features
    kinds: tuple[FileKind, ...]
    extract: Callable[[Vault, StoredFile], bytes]  # it imports what it needs of the `media` extra when called


def extractors() -> list[Extractor]:
    """The quick ones first, since each goes through all the files before the next begins."""
    from .lines import LINES

    return [LINES, *(_sound().EXTRACTORS if _sound() else ())]


def after_indexing(store: Store, media: Sequence[str]) -> None:
    """Runs once for files that are new, when all their features are stored."""
    if _sound():
        with needing_extra():
            _sound().after_indexing(store, media)


def _sound():  # noqa: ANN202
    return find_spec(f"{__package__}.sound") and import_module(f"{__package__}.sound")

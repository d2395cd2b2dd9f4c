"""Taking a file in: it is copied, identified, examined, and only then kept."""

from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from ..schema.files import FileKind, StoredFile
from .examined import Examined, Tags
from .extra import needing_extra
from .formats import BY_NAME, identify
from .storage import MediaStorage

# Each has `examine(path, format) -> Examined`.
_EXAMINERS = {FileKind.SOUND: ".sound", FileKind.PAGES: ".pages", FileKind.NOTATION: ".notation.library"}


@dataclass(frozen=True, slots=True)
class Received:
    name: str
    file: StoredFile
    pieces: tuple[Tags, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def media_type(self) -> str:
        return BY_NAME[self.file.format].media_type


def receive(storage: MediaStorage, name: str, source: BinaryIO) -> Received:
    """Raises `BadFile`, and then leaves nothing behind."""
    with storage.receiving(source) as (copy, checksum), needing_extra():
        format = identify(copy, name)
        examined: Examined = import_module(_EXAMINERS[format.kind], __package__).examine(copy, format.name)
        file = replace(examined.file, checksum=checksum, size=copy.stat().st_size)
    for derived, data in examined.derived.items():
        storage.derived(checksum, derived, partial(Path.write_bytes, data=data))
    if file.kind is FileKind.SOUND:
        from .listening import prepare

        prepare(storage, file)
    return Received(name, file, examined.pieces, examined.warnings)

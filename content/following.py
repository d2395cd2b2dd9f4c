"""Keeping the shelf's list of files, and its incipits, level with the graph. No file is read here."""

from collections.abc import Sequence

import msgspec

from ..graph import musical
from ..graph.reader import Reader
from ..graph.touched import touched_by
from ..schema.details import Incipit
from ..schema.entities import Media, Work
from .lines import LINES, incipit_lines
from .shelf import Held, Shelf
from .words import WORDS, incipit_texts

_WORTH_FOLLOWING = 2_000  # nodes. For more, it is quicker to ask for all that have a file or an incipit.


def follow(shelf: Shelf, reader: Reader) -> None:
    """Features are kept by checksum, so those of files that are still there outlive even a new epoch."""
    held, wanted = shelf.position(), reader.position()
    if held == wanted:
        return
    follows = held and held[0] == wanted[0] and held[1] < wanted[1]
    touched = touched_by(reader, range(held[1] + 1, wanted[1] + 1), _WORTH_FOLLOWING) if held and follows else None
    if touched is None:
        media, works = shelf.media(), shelf.works()
    else:
        media, works = ([id for id in touched if id.startswith(kind.PREFIX)] for kind in (Media, Work))
    files = {id: Held(*row) for id, row in musical.files(reader, None if touched is None else media).items()}
    incipits = musical.incipits(reader, None if touched is None else works)
    features = {work: _features(incipits.get(work, ())) for work in {*works, *incipits}}
    shelf.move(wanted, dict.fromkeys(media) | files, features)


def _features(incipits: Sequence[Incipit]) -> dict[str, bytes]:
    found = {LINES.name: incipit_lines(incipits), WORDS.name: incipit_texts(incipits)}
    return {name: msgspec.msgpack.encode(some) if some else b"" for name, some in found.items()}

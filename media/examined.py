"""What looking at a file gives: its technical metadata, and what its tags or header say of the music."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..schema.files import StoredFile


@dataclass(frozen=True, slots=True, kw_only=True)
class Tags:
    """Of one piece. Each is as the file spells it."""

    title: str | None = None
    whole: str | None = None  # the work of which it is a movement or number
    number: str | None = None  # its place in that work
    opus: str | None = None
    key: str | None = None
    composers: tuple[str, ...] = ()
    lyricists: tuple[str, ...] = ()
    arrangers: tuple[str, ...] = ()
    performers: tuple[str, ...] = ()
    album: str | None = None
    album_artist: str | None = None
    publisher: str | None = None
    year: int | None = None
    disc: int | None = None
    track: int | None = None


@dataclass(frozen=True, slots=True)
class Examined:
    file: StoredFile
    pieces: tuple[Tags, ...] = ()
    warnings: tuple[str, ...] = ()
    derived: Mapping[str, bytes] = field(default_factory=dict)  # files that came of looking, by name

"""What is known of a file that the library holds, and who may use it."""

import re
from enum import StrEnum
from itertools import zip_longest

from ..music.frozen import Frozen


class Access(StrEnum):
    PUBLIC = "public"
    SIGNED_IN = "signed in"
    RESERVE = "reserve"


class FileKind(StrEnum):
    SOUND = "sound"
    PAGES = "pages"
    NOTATION = "notation"


class Size(Frozen):
    width: int
    height: int


class StoredFile(Frozen, kw_only=True):
    """The technical metadata of an original, which lies in the media folder under its `checksum` (SHA-256)."""

    checksum: str = ""
    size: int = 0
    kind: FileKind
    format: str  # the `name` of one of `media.formats.FORMATS`
    codec: str | None = None
    duration: float | None = None  # seconds
    sample_rate: int | None = None
    channels: int | None = None
    bit_depth: int | None = None
    pages: tuple[Size, ...] = ()  # in pixels
    resolution: int | None = None  # dots per inch
    pieces: int | None = None  # of notation: more than 1 in a file of many tunes
    measures: int | None = None


class Page(Frozen):
    """`label` is the number as printed, and `milestone` names what starts on the page."""

    label: str | None = None
    milestone: str | None = None
    hidden: bool = False


class Cue(Frozen):
    """A track within a sound file, in seconds. Without `end` it lasts until the next, or to the end of the file."""

    title: str
    start: float = 0
    end: float | None = None
    performer: str | None = None


def pages_of(file: StoredFile | None, pages: tuple[Page, ...]) -> list[tuple[int, Page, Size | None]]:
    """Each page with its number and size. Labels may come before the images, or never."""
    pairs = zip_longest(pages, file.pages if file else ())
    return [(number, page or Page(), size) for number, (page, size) in enumerate(pairs, 1)]


def natural_key(name: str) -> tuple[str | int, ...]:
    """Sorts `page2` before `page10`."""
    return tuple(int(run) if odd % 2 else run for odd, run in enumerate(re.split(r"(\d{1,18})", name.casefold())))

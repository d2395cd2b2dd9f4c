"""What one record says, in terms that belong to no file format. Mappers make it and the writer applies it."""

import re
from dataclasses import dataclass
from functools import cached_property

from ..names.headings import Name
from ..schema.claims import Rank
from ..schema.ids import digest
from ..schema.numbers import WorkNumber
from ..schema.roles import COMPOSER
from ..schema.values import Format

_SPACE_OUTSIDE_NUMBERS = re.compile(r"(?<!\d) | (?!\d)")


@dataclass(frozen=True, slots=True)
class Credit:
    name: Name
    role: str


@dataclass(frozen=True, slots=True)
class Facts:
    key: str | None = None
    instrumentation: tuple[str, ...] = ()
    numbers: tuple[WorkNumber, ...] = ()
    genres: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Level:
    """One work in a heading: the whole, or a part at some depth."""

    title: str
    words: str  # what it is compared by
    facts: Facts = Facts()
    position: int | None = None


@dataclass(frozen=True)
class Heading:
    """A creator, then titles from the outermost whole to the part that is meant."""

    creator: Name | None
    levels: tuple[Level, ...]
    distinctive: bool = True  # enough to say that another record means the same work
    collective: bool = False  # names a body of works, as "Songs" does

    @cached_property
    def identities(self) -> tuple[str, ...]:
        """One for each level. They ignore where a level ends, since that is only punctuation."""
        creator, words, found = self.creator.identity if self.creator else "", "", []
        for level in self.levels:
            words += f" {level.words}"
            found.append(digest(creator, _SPACE_OUTSIDE_NUMBERS.sub("", words)))
        return tuple(found)


@dataclass(frozen=True, slots=True)
class Arrangement:
    arrangers: tuple[Credit, ...] = ()
    forces: tuple[str, ...] = ()
    key: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Mention:
    """A work as one field of a record names it."""

    field: str
    heading: Heading
    rank: Rank = Rank.HEADING
    roles: tuple[str, ...] = (COMPOSER,)  # of the heading's creator
    credits: tuple[Credit, ...] = ()  # the other creators
    facts: Facts = Facts()  # from outside the heading
    variant_titles: tuple[str, ...] = ()
    same_as: tuple[str, ...] = ()
    partial: bool = False
    arrangement: Arrangement | None = None
    sources: tuple["Mention", ...] = ()


@dataclass(frozen=True, slots=True)
class MediaLink:
    url: str
    label: str | None = None
    media_type: str | None = None
    is_the_item: bool = False  # and not something about it, such as a review


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    """What a bibliographic record says: a container and the works on it."""

    title: str
    format: Format
    related_titles: tuple[str, ...] = ()
    responsibility: str | None = None
    publisher: str | None = None
    year: int | None = None
    subjects: tuple[str, ...] = ()
    contents: tuple[Mention, ...] = ()
    related: tuple[Mention, ...] = ()  # works that it names but does not hold
    performers: tuple[Credit, ...] = ()
    others: tuple[Credit, ...] = ()
    media: tuple[MediaLink, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Authority:
    """What an authority record says: the established form of a name or a work, and its variants."""

    name: Name | None = None
    variant_names: tuple[Name, ...] = ()
    work: Mention | None = None
    variant_headings: tuple[Heading, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Incoming:
    """A record that is ready to be written."""

    kind: str
    source: str
    control_number: str | None
    syntax: str
    content: str
    checksum: str
    title: str
    main_entry: str
    former_titles: tuple[str, ...] = ()
    says: Item | Authority | None  # None for a record that withdraws its earlier version

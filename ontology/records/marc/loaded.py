"""A stored record, and what the loader reads in each of its fields. The layer above supplies both."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ....schema.marc_field import Field


@dataclass(frozen=True, slots=True)
class NameEntry:
    node: str | None  # None once an editor has deleted it
    name: str
    dates: str | None
    uris: tuple[str, ...]
    is_struck: bool


@dataclass(frozen=True, slots=True)
class TitleLevel:
    node: str | None
    title: str
    # By subfield, the words that it gives the title: `piano` for `pf`. Empty where it shares one with another level.
    pieces: Mapping[int, str]
    is_struck: bool


@dataclass(frozen=True, slots=True)
class TitleEntry:
    levels: tuple[TitleLevel, ...]  # from the outermost whole inwards
    uris: tuple[str, ...]
    is_held: bool  # and not only referred to
    is_derived: bool  # it means an arrangement, vocal score or translation of its last level
    is_partial: bool


@dataclass(frozen=True, slots=True)
class Entries:
    """Fields are known by their place in the record. A name-title heading is in both `names` and `titles`."""

    names: Mapping[int, NameEntry]
    titles: Mapping[int, TitleEntry]
    subjects: Mapping[int, str]
    variant_titles: Mapping[int, str]
    addresses: Mapping[tuple[int, int], str]  # by field and subfield
    work_titles: Mapping[str, frozenset[str]]  # what the record calls each work, in any field
    credits: Mapping[str, frozenset[tuple[str, str]]]  # contributors and roles, by the graph's field for them
    title: str
    responsibility: str | None
    publisher: str | None
    year: int | None


@dataclass(frozen=True, slots=True)
class Loaded:
    leader: str
    fields: Sequence[Field]
    decomposed: Mapping[tuple[str, str], str]  # by tag and text: the text as it came, where that was not NFC
    read: Callable[[Sequence[Field]], Entries]  # slow, so it is asked only about a record that may change

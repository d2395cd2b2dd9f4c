"""A table of the vocabulary: entries with their spellings, and the ways to look a word up."""

import re
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from enum import Enum, IntEnum, auto
from functools import cached_property

from .frozen import Frozen

_SHARED_LETTERS = 2
_WORTH_GROUPING = 5


class Doubt(IntEnum):
    """How likely a spelling is to mean something else. A look-up says how much doubt it accepts."""

    NONE = 0
    COMMON_WORD = 1  # `cor?`: it needs other musical words beside it
    FALSE_FRIEND = 2  # `fire??`, Danish for four: it needs its language to be known


class Inflection(Enum):
    SINGULAR = auto()
    PLURAL = auto()
    OTHER = auto()  # a case, an adjective, or the first half of a compound


class Spelling(Frozen):
    name: str  # of its entry
    language: str
    written: str
    folded: str
    inflection: Inflection
    doubt: Doubt

    @property
    def is_stem(self) -> bool:
        return self.written.endswith("*")


class Code(Frozen):
    """What an outside list calls an entry, or, with a label, one kind of it."""

    scheme: str
    code: str
    label: str | None


class Entry(Frozen):
    name: str
    broader: str | None
    traits: frozenset[str]
    codes: tuple[Code, ...]
    spellings: tuple[Spelling, ...]


class Table:
    """Words are looked up folded, as `text.fold` gives them. Those of a phrase are joined by single spaces."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = {entry.name: entry for entry in entries}

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries.values())

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def __getitem__(self, name: str) -> Entry:
        return self._entries[name]

    def spellings(self, folded: str) -> Sequence[Spelling]:
        """Every reading of a word or phrase, the least doubtful first."""
        return self._by_folded.get(folded, ())

    def name_of(self, folded: str, doubt: Doubt = Doubt.NONE, language: str | None = None) -> str | None:
        """`nocturne` for `notturni`. The spellings of `language` come first, and count however doubtful."""
        found = self.spellings(folded)
        if language and (own := next((one for one in found if one.language == language), None)):
            return own.name
        return found[0].name if found and found[0].doubt <= doubt else None

    def at(
        self, words: Sequence[str], start: int, doubt: Doubt = Doubt.NONE, language: str | None = None
    ) -> tuple[str, int] | None:
        """The entry of the longest spelling that begins at a word, and how many words that takes."""
        if not (longest := self._longest.get(words[start])):
            return None
        for length in range(min(longest, len(words) - start), 0, -1):
            if name := self.name_of(" ".join(words[start : start + length]), doubt, language):
                return name, length
        return None

    def is_plural(self, folded: str) -> bool:
        """`Walzer` is, though it is the singular too."""
        return any(one.inflection is Inflection.PLURAL and not one.doubt for one in self.spellings(folded))

    def names(self, doubt: Doubt = Doubt.NONE) -> dict[str, str]:
        """From each spelling to the name of its entry."""
        return {folded: found[0].name for folded, found in self._by_folded.items() if found[0].doubt <= doubt}

    def words(self, *names: str, doubt: Doubt = Doubt.NONE, languages: Collection[str] = ()) -> frozenset[str]:
        """The folded spellings of these entries, or of all."""
        return frozenset(one.folded for one in self._chosen(names, doubt, languages))

    def pattern(
        self, *names: str, doubt: Doubt = Doubt.NONE, languages: Collection[str] = (), folded: bool = True
    ) -> str:
        """A regular expression for any spelling of these entries, stems included, without word boundaries.

        With `folded=False` it is for text as printed, and is to be compiled with `re.IGNORECASE`.
        """
        choices = {
            (text, r"\w*" * one.is_stem)
            for one in self._chosen(names, doubt, languages)
            for text in ((one.folded,) if folded else (one.folded, one.written.rstrip("*").lower()))
        }
        return _any_of(
            sorted(choices, key=lambda one: (-len(text := re.escape(one[0]) + one[1]), text)), _SHARED_LETTERS
        )

    def having(self, trait: str) -> frozenset[str]:
        """The names of the entries with a trait."""
        if not (names := frozenset(entry.name for entry in self if trait in entry.traits)):
            raise KeyError(f"No entry has the trait “{trait}”.")
        return names

    def without(self, *traits: str) -> "Table":
        return Table(entry for entry in self if entry.traits.isdisjoint(traits))

    def lineage(self, name: str) -> tuple[str, ...]:
        """The name and its broader terms, nearest first: `waltz`, `dance`, `piece`."""
        line = [name]
        while line[-1] in self and (broader := self[line[-1]].broader):
            line.append(broader)
        return tuple(line)

    def codes(self, scheme: str) -> Iterator[tuple[Entry, Code]]:
        return ((entry, code) for entry in self for code in entry.codes if code.scheme == scheme)

    def _chosen(self, names: Sequence[str], doubt: Doubt, languages: Collection[str]) -> Iterator[Spelling]:
        for entry in (self[name] for name in names) if names else self:
            for one in entry.spellings:
                if one.doubt <= doubt and (not languages or one.language in languages):
                    yield one

    @cached_property
    def _by_folded(self) -> Mapping[str, Sequence[Spelling]]:
        found: dict[str, list[Spelling]] = {}
        for one in sorted((one for entry in self for one in entry.spellings), key=lambda one: one.doubt):
            found.setdefault(one.folded, []).append(one)
        return found

    @cached_property
    def _longest(self) -> Mapping[str, int]:
        """For each word, the most words of a spelling that begins with it."""
        return {parts[0]: len(parts) for parts in sorted(map(str.split, self._by_folded), key=len)}


def _any_of(choices: Sequence[tuple[str, str]], letters: int) -> str:
    """Each is a text and a pattern for its ending. `re` tries all in turn, unless they are grouped by first letters."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for text, ending in choices:
        groups.setdefault(text[:1], []).append((text[1:], ending))
    if not letters or "" in groups or len(choices) < _WORTH_GROUPING:
        return f"(?:{'|'.join(re.escape(text) + ending for text, ending in choices)})"
    return f"(?:{'|'.join(re.escape(first) + _any_of(rest, letters - 1) for first, rest in groups.items())})"


def checksum(*tables: Table) -> str:
    """Changes with any spelling, so that what was built from the tables can tell that it is out of date."""
    spellings = (one for table in tables for entry in table for one in entry.spellings)
    return f"{zlib.crc32(' '.join(f'{one.name}:{one.folded}:{one.doubt}' for one in spellings).encode()):08x}"

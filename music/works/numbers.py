"""A work's numbers, spelt one way so that they can be compared."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from ..numbers import OPUS, SERIAL, WorkNumber
from ..text import fold, words
from ..titles.numbering import cited_numbers
from ..titles.title import PLACES, YEAR
from ..vocabulary import DIVISIONS

OP, NO = fold(OPUS), fold(SERIAL)
DEEST = frozenset({"deest"})  # the catalogue has no number for it
_NONE = frozenset[str]()
_SAME_CATALOGUE = {"hob": "h"}
_APPENDIX = re.compile(r"^anh\w* ?(?=[a-c] ?\d)")  # `Anh. C 14.01` is also cited as `C14.01`
_MINOR_IN_TWV = re.compile(r"\d: ?[a-h]")  # where case counts: 51:G1 and 51:g1 are two concertos

Concordance = Mapping[tuple[str, str], frozenset[str]]  # from a scheme and a number to all that its work has had


@dataclass(frozen=True, slots=True)
class Numbers:
    named: Mapping[str, frozenset[str]] = field(default_factory=dict)  # opus and catalogue numbers, old and new
    within: Mapping[str, str] = field(default_factory=dict)  # by scheme: the 2 of `op. 15, no. 2`
    serial: frozenset[str] = frozenset()  # a reference may know an older one too
    places: Mapping[str, str] = field(default_factory=dict)  # book, act, scene and movement
    year: str | None = None

    def __len__(self) -> int:
        return len(self.named) + len(self.within) + bool(self.serial) + len(self.places)

    @property
    def ordinals(self) -> frozenset[str]:
        """Its number within its opus, and that among its kind: a title may give either as `no. 2`."""
        return self.serial.union(self.within.values())

    @property
    def signature(self) -> Hashable:
        parts = (self.named, self.within, self.places)
        return *(frozenset(one.items()) for one in parts), self.serial, self.year

    @property
    def cited(self) -> list[str]:
        return [*map(self.cite, sorted(self.named)), *sorted(self.serial), *map(" ".join, sorted(self.places.items()))]

    def shared_with(self, other: "Numbers") -> list[str]:
        """The schemes in which both have one number, catalogues before the opus."""
        shared = (scheme for scheme, values in self.named.items() if values & other.named.get(scheme, _NONE) - DEEST)
        return sorted(shared, key=lambda scheme: (scheme == OP, scheme))

    def cite(self, scheme: str) -> str:
        within = f", {SERIAL} {self.within[scheme]}" if scheme in self.within else ""
        return f"{OPUS if scheme == OP else scheme.upper()} {'/'.join(sorted(self.named[scheme]))}{within}"


def numbers_of(cited: Iterable[WorkNumber], concordance: Concordance, are_alternatives: bool = False) -> Numbers:
    """Two numbers of one scheme name several works at once, unless they `are_alternatives`."""
    values: defaultdict[str, dict[str, None]] = defaultdict(dict)
    within: dict[str, str] = {}
    for scheme, value, inner in filter(None, map(normalised, cited)):
        values[scheme][value] = None
        if inner and inner not in within.get(scheme, "").split("+"):
            within[scheme] = f"{within[scheme]}+{inner}" if scheme in within and not are_alternatives else inner
    places = {scheme: "+".join(values.pop(scheme)) for scheme in PLACES if scheme in values}
    year, serial = "+".join(values.pop(YEAR, ())), values.pop(NO, {})
    return Numbers(
        named={scheme: _all_of(scheme, found, concordance, are_alternatives) for scheme, found in values.items()},
        within=within,
        serial=frozenset(serial if are_alternatives or not serial else ["+".join(serial)]),
        places=places,
        year=year or None,
    )


def _all_of(scheme: str, values: Iterable[str], concordance: Concordance, are_alternatives: bool) -> frozenset[str]:
    found = {concordance.get((scheme, value), frozenset([value])) for value in values}
    if are_alternatives or len(found) == 1:
        return frozenset().union(*found)
    return frozenset(["+".join(sorted(map(min, found)))])


@lru_cache(maxsize=50_000)
def normalised(number: WorkNumber) -> tuple[str, str, str] | None:
    """Its scheme, its value and its number within that."""
    if number.scheme != YEAR and (cited := cited_numbers(str(number))) and not cited[0].start:
        number = cited[0].number
    scheme = "".join(words(number.scheme))
    scheme = DIVISIONS.name_of(scheme) or _SAME_CATALOGUE.get(scheme, scheme)
    if not (number.names_a_work or scheme in (NO, YEAR, *PLACES)):
        return None
    value, _, within = number.value.partition(f", {SERIAL} ")
    plain = _plain(value) + "m" * bool(scheme == "twv" and _MINOR_IN_TWV.search(value))
    return (scheme, plain, _plain(within)) if plain else None


def _plain(value: str) -> str:
    bare = re.sub(r"\(.*|posth\w*|\bà\b", "", value)
    folded = " ".join(word for word in words(bare) if word not in (NO, "nr"))
    return re.sub(r"(?<!\d) | (?!\d)", "", _APPENDIX.sub("", folded)).replace(" ", "-")


def concordance_of(alternatives: Iterable[Iterable[WorkNumber]]) -> Concordance:
    """From the numbers that are given for one work each. A number that two works have had is left alone."""
    claimed: defaultdict[tuple[str, str], list[frozenset[str]]] = defaultdict(list)
    for cited in alternatives:
        for scheme, values in numbers_of(cited, {}, are_alternatives=True).named.items():
            for value in values if len(values) > 1 else ():
                claimed[scheme, value].append(values)
    widest = {number: max(sets, key=len) for number, sets in claimed.items()}
    sure = {number for number, sets in claimed.items() if all(one <= widest[number] for one in sets)}
    return {
        (scheme, value): frozenset(one for one in widest[scheme, value] if (scheme, one) in sure)
        for scheme, value in sure
    }

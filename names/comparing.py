"""How two personal names, and their dates, agree. The loader and the authority matcher both weigh these outcomes."""

import re
from enum import StrEnum
from functools import lru_cache

from rapidfuzz.distance import OSA

from ..music.frozen import Frozen
from .forenames import FORENAMES, are_one_forename, may_be_shortened
from .personal import Life, PersonalName
from .surnames import are_romanized_alike, is_genitive

_LONGEST_LIFE = 105
_MOST_FORENAMES = 8
_SOUNDS = {"tsch": "ch", "tch": "ch", "sch": "sh", "ch": "ch", "ck": "k", "c": "k", "ph": "f", "th": "t", "tz": "z"}
_SOUNDS |= {"dt": "t", "w": "f", "v": "f", "y": "i", "j": "i"}
_SPELLINGS = re.compile("|".join(_SOUNDS))
_DOUBLED = re.compile(r"(.)\1+")


class Surnames(StrEnum):
    SAME = "same"  # but for case, accents, spaces and particles
    SPELLING = "spelling"  # Mueller and Müller, Crobe and Grobe
    PART = "part"  # Mendelssohn and Mendelssohn-Bartholdy
    DIFFERENT = "different"


class Forenames(StrEnum):
    """From the strongest agreement to the weakest."""

    SAME = "same"  # the same words, at least one written out
    SHORTENED = "shortened"  # as many on each side, the first written out: Chas. K. and Charles Kassell
    FULLER = "fuller"  # one side has more: Cyril and Cyril Bradley
    VARIANT = "variant"  # translated, familiar or misspelt: Carl and Charles, Bill and William
    INITIALS = "initials"  # as many on each side, but only initials to compare: J. S. and Johann Sebastian
    SOME_INITIALS = "some initials"  # J. and Johann Sebastian
    REORDERED = "reordered"  # the first of one side is a later one of the other: Amadeus and Wolfgang Amadeus
    MISSING = "missing"  # one side or both have only a surname
    CLASHING = "clashing"  # the first agree and a later one does not: John A. and John B.
    DIFFERENT = "different"  # also Jr. and Sr., I and II


class Dates(StrEnum):
    SAME = "same"  # both years
    ONE_YEAR = "one year"  # `-1708` and `1649-1708`
    NEAR = "near"  # a year or two apart
    COMPATIBLE = "compatible"  # could be one life, though no year is shared
    UNKNOWN = "unknown"
    CONFLICT = "conflict"


class Agreement(Frozen):
    surnames: Surnames
    forenames: Forenames
    dates: Dates
    shared: tuple[str, ...] = ()  # of each pair of forenames that agree, the one that says less

    @property
    def is_possible(self) -> bool:
        """Whether nothing speaks plainly against one person."""
        clash = self.forenames in (Forenames.CLASHING, Forenames.DIFFERENT)
        return not (clash or self.surnames is Surnames.DIFFERENT or self.dates is Dates.CONFLICT)


@lru_cache(maxsize=50_000)
def compare_names(one: PersonalName, other: PersonalName) -> Agreement:
    """The order of the two makes no difference to the outcomes."""
    forenames, shared = _compare_all_forenames(one, other)
    dates = compare_dates(one.life, other.life, one.has_rough_dates or other.has_rough_dates)
    return Agreement(compare_surnames(one, other), forenames, dates, shared)


def are_one_surname(one: PersonalName, other: PersonalName) -> bool:
    """But for accents, particles, romanization or case ending. `Galli` and `Gallo` are only spelt alike."""
    ours, theirs = "".join(one.surname), "".join(other.surname)
    if ours == theirs or joined_surnames(one) & joined_surnames(other):
        return bool(ours)
    if surname_key(one.surname) == surname_key(other.surname) or are_romanized_alike(ours, theirs):
        return True
    return any(a.is_as_printed and is_genitive(*words) for a, words in ((one, (ours, theirs)), (other, (theirs, ours))))


def surname_key(surname: tuple[str, ...]) -> str:
    """Without what transcription changes: `Müller` and `Mueller`, `McDowell` and `MacDowell`."""
    key = "".join(surname).replace("ae", "a").replace("oe", "o").replace("ue", "u")
    return "mc" + key[3:] if key.startswith("mac") and len(key) > 6 else key


@lru_cache(maxsize=50_000)
def sound_key(surname: str) -> str:
    """Equal for spellings that sound alike: `Tschaikowsky` and `Chaikovskii`, `Hofman` and `Hoffmann`."""
    return _DOUBLED.sub(r"\1", _SPELLINGS.sub(lambda found: _SOUNDS[found[0]], surname_key((surname,))))


def joined_surnames(name: PersonalName) -> set[str]:
    """With and without particles, as they are run together in `Dekoven` and `Dalbert`."""
    surname = "".join(name.surname)
    return {surname, "".join(name.particles) + surname, *("d" + surname for word in name.particles if word == "de")}


def compare_surnames(one: PersonalName, other: PersonalName) -> Surnames:
    ours, theirs = "".join(one.surname), "".join(other.surname)
    if not (ours and theirs):
        return Surnames.DIFFERENT
    if ours == theirs or joined_surnames(one) & joined_surnames(other):
        return Surnames.SAME
    if sound_key(ours) == sound_key(theirs) or _are_spelt_alike(ours, theirs) or are_one_surname(one, other):
        return Surnames.SPELLING
    if set(one.surname) < set(other.surname) or set(other.surname) < set(one.surname):
        return Surnames.PART
    return Surnames.DIFFERENT


def compare_dates(one: Life, other: Life, roughly: bool = False) -> Dates:
    """`roughly` where either heading doubts its own years."""
    if not (one and other):
        return Dates.UNKNOWN
    gaps = [abs(a - b) for a, b in ((one.born, other.born), (one.died, other.died)) if a and b]
    if not gaps:
        return Dates.COMPATIBLE if _may_be_one_life(one, other) and _may_be_one_life(other, one) else Dates.CONFLICT
    if not any(gaps):
        return Dates.SAME if len(gaps) == 2 else Dates.ONE_YEAR
    is_near = max(gaps) <= 2 or (min(gaps) <= 2 * roughly and max(gaps) <= 10 + 5 * roughly)
    return Dates.NEAR if is_near else Dates.CONFLICT


def _may_be_one_life(one: Life, other: Life) -> bool:
    if one.born and other.died:
        return 10 <= other.died - one.born <= _LONGEST_LIFE
    if other.active is None:
        return True
    if one.active:
        return one.active[0] - 30 <= other.active[1]
    born, died = one.born or (one.died or 0) - _LONGEST_LIFE, one.died or (one.born or 0) + _LONGEST_LIFE
    return born + 5 <= other.active[1] and other.active[0] <= died


def _are_spelt_alike(one: str, other: str) -> bool:
    shorter = min(len(one), len(other))
    allowed = 0 if shorter < 4 else 1 if shorter < 8 else 2
    return OSA.distance(one, other, score_cutoff=allowed) <= allowed


_Outcome = tuple[Forenames, tuple[str, ...]]
_STRENGTH = {outcome: rank for rank, outcome in enumerate(Forenames)}


def _compare_all_forenames(one: PersonalName, other: PersonalName) -> _Outcome:
    """A fuller form speaks for a heading's initials, and also against: `J. (John)` is not James."""
    if one.generation and other.generation and {one.generation, other.generation} not in _ONE_GENERATION:
        return Forenames.DIFFERENT, ()
    ours, theirs = _with_moved_surname(one, other), _with_moved_surname(other, one)
    plain = _compare_forenames(ours, theirs)
    if not (one.fuller_form or other.fuller_form):
        return plain
    fuller = _compare_forenames(one.fuller_form or ours, other.fuller_form or theirs)
    if fuller[0] in (Forenames.CLASHING, Forenames.DIFFERENT) and plain[0] not in (Forenames.SAME, Forenames.SHORTENED):
        return plain if ours == theirs else fuller
    return min(plain, fuller, key=lambda outcome: _STRENGTH[outcome[0]])


_ONE_GENERATION = [{"jr"}, {"sr"}, {"i"}, {"ii"}, {"iii"}, {"iv"}, {"jr", "ii"}, {"sr", "i"}]


def _with_moved_surname(name: PersonalName, other: PersonalName) -> tuple[str, ...]:
    """Direct order hides where a double surname begins: the Vaughan of `Ralph Vaughan Williams` is no forename."""
    return tuple(word for word in name.forenames if len(other.surname) < 2 or word not in other.surname)


def _compare_forenames(ours: tuple[str, ...], theirs: tuple[str, ...]) -> _Outcome:
    if not (ours and theirs):
        return Forenames.MISSING, ()
    fewer, more = sorted((ours[:_MOST_FORENAMES], theirs[:_MOST_FORENAMES]), key=lambda names: (len(names), names))
    pairs = _align(fewer, more)
    shared = tuple(_lesser(a, b) for a, b in pairs)
    if len(pairs) < len(fewer):
        if shuffled := _in_any_order(fewer, more):
            return Forenames.REORDERED, shuffled
        return (Forenames.CLASHING, shared[:1]) if _agree(fewer[0], more[0]) else (Forenames.DIFFERENT, ())
    if not _agree(fewer[0], more[0]):
        return (Forenames.REORDERED, shared) if len("".join(shared)) > 1 else (Forenames.DIFFERENT, ())
    if max(map(len, shared)) == 1:
        return Forenames.INITIALS if len(fewer) == len(more) else Forenames.SOME_INITIALS, shared
    if not all(a == b or _shortens(a, b) or _shortens(b, a) for a, b in pairs):
        return Forenames.VARIANT, shared
    if len(fewer) < len(more):
        return Forenames.FULLER, shared
    return Forenames.SAME if fewer == more else Forenames.SHORTENED, shared


def _lesser(one: str, other: str) -> str:
    return min(one, other, key=lambda word: (len(word), word))


def _in_any_order(fewer: tuple[str, ...], more: tuple[str, ...]) -> tuple[str, ...]:
    """What they share, if each has a partner. Two initials that change places are other people's: W. J., J. W."""
    shared = tuple(next((_lesser(word, other) for other in more if _agree(word, other)), "") for word in fewer)
    return shared if all(shared) and len(shared) > 1 and len("".join(shared)) > 2 else ()


def _align(fewer: tuple[str, ...], more: tuple[str, ...]) -> list[tuple[str, str]]:
    """Each of the fewer with the next of the others that agrees, until one has none."""
    pairs: list[tuple[str, str]] = []
    rest = iter(more)
    for word in fewer:
        partner = next((other for other in rest if _agree(word, other)), None)
        if partner is None:
            break
        pairs.append((word, partner))
    return pairs


@lru_cache(maxsize=50_000)
def _agree(one: str, other: str) -> bool:
    if one == other or _shortens(one, other) or _shortens(other, one) or are_one_forename(one, other):
        return True
    if len(one) == 1 or len(other) == 1:
        return False
    # Two known forenames a letter apart are two names (Paul, Saul), unless they only sound alike (Allan, Allen).
    if one in FORENAMES and other in FORENAMES:
        return one[0] == other[0] and one[-1] == other[-1] and _are_spelt_alike(one, other)
    return (
        _are_spelt_alike(one, other) or _sound_alike(one, other) or is_genitive(one, other) or is_genitive(other, one)
    )


def _sound_alike(one: str, other: str) -> bool:
    """`Iurii` and `Jurij`, `Yevgeny` and `Jewgeni`."""
    return sound_key(one).replace("ie", "e") == sound_key(other).replace("ie", "e")


def _shortens(short: str, full: str) -> bool:
    """An initial, a beginning (`Sep.`) or a contraction (`Wm.`, `Chas.`). Eric is not short for Erica."""
    if len(short) >= len(full) or short[0] != full[0]:
        return False
    if full.startswith(short):
        return len(short) <= 3 or len(full) - len(short) >= 2 + (
            short in FORENAMES and not are_one_forename(short, full)
        )
    letters = iter(full)
    is_contraction = short[-1] == full[-1] and all(letter in letters for letter in short)
    may_be_short = short not in FORENAMES or (may_be_shortened(short) and full not in FORENAMES)
    return is_contraction and len(full) - len(short) >= 2 and (may_be_short or are_one_forename(short, full))

"""Dates as catalogues write them, read as the earliest and the latest year that they allow."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from .frozen import Frozen
from .text import fold
from .vocabulary import DATES

APPROXIMATE = 5  # the years to either side that `ca. 1500` allows
PROBABLE = 1  # and `1500?`
FIRST_YEAR, LAST_YEAR = -3000, 2100
_LONGEST = 200


class Years(Frozen):
    """Equal where the date is certain, and None for an unknown bound. Years before Christ are negative."""

    earliest: int | None = None
    latest: int | None = None

    def __str__(self) -> str:
        """For people to read. `read_years` gives it back."""
        first, last = (year and _with_era(year) for year in (self.earliest, self.latest))
        if first is None or last is None:
            return f"not after {last}" if first is None else f"not before {first}"
        return f"{first}" if first == last else f"{first}-{last}"

    @property
    def is_possible(self) -> bool:
        known = [year for year in (self.earliest, self.latest) if year is not None]
        in_order = bool(known) and known == sorted(known)
        return in_order and 0 not in known and known[0] >= FIRST_YEAR and known[-1] <= LAST_YEAR

    def precedes(self, other: "Years") -> bool:
        """True only where no reading of the two lets them meet."""
        return self.latest is not None and other.earliest is not None and self.latest < other.earliest


class Lifetime(NamedTuple):
    born: Years | None = None
    died: Years | None = None


# A date is first rewritten in signs: these, `#` for an unknown digit, `@` for B.C. and `&` for A.D.
_SIGNS = {"circa": "~", "before": "<", "after": ">", "to": "-", "or": "|", "born": "*", "died": "+", "active": "!"}
_SIGNS |= {"century": "§", "share": "½"}
_PUNCTUATION = str.maketrans(dict.fromkeys("‐‑‒–—־", "-") | {"†": "+", "%": "~", "!": None, "#": None, "@": None})
_LETTERS = re.compile(r"[^\W\d_]+")
_WORD = re.compile(rf"(?<![^\W\d_]){DATES.pattern()}(?![^\W\d_])\.?")
_REWRITES = [
    (re.compile(pattern), sign)
    for pattern, sign in (
        (r".*\ba\.? ?h\b.*", ""),  # another calendar
        (r"\bb\.? ?c(?:\.? ?e)?\b\.?|\bv\. ?chr\b|\bav\. ?j\.?-?c\b|\bpr\. ?(?:kr|n\. ?l)\b", "@"),
        (r"\ba\.? ?d\b\.?|\bn\. ?chr\b|\bpo kr\b", "&"),
        (r"(?<=\d{4})(?:-[\dx]{2}-[\dx]{2}(?:t[\d:z]+)?|[01]\d(?:[0-3]\d)?)(?!\d)", ""),  # month and day
        (r"(?<!\d)\d\d?\.\d\d?\.(?=\d{4})", ""),
        (r"^([12]\d(?:/[12]\d)?)(?:\.\d?[a-z]+)?(?<=[/.]..)$", r"\1§"),  # RISM: `18/19`, `18.2d`, `18.me`
        (r"(?<=\d{3})a\b|^\W*\.\.(?=\W?\d)", "<"),  # RISM's ante and post, and EDTF's open ends
        (r"(?<=\d{3})p\b|(?<=\d{4})/?\.\.(?=[]}]?$)", ">"),
    )
]
_EDTF_BEFORE_CHRIST = re.compile(r"(?:^|(?<=/))(?:-(0\d{3})|0000)\b")
_ROMAN = re.compile(r"\b(?=[xvi])(x{0,2})(ix|iv|v?i{0,3})(?:e|eme)?\b")
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_SHORTENED = re.compile(r"(?<!\d)(\d{3,4})(\?? ?[-/|] ?)(\d\d?)(?![\dxu]|\.\.|--|\?\?| ?[@&]| [a-z]{3})")
_UNSPECIFIED = re.compile(r"(?<!\d)(?:(1\d|20)(?:xx|uu|--|\.\.|\?\?)|(1\d\d|20\d)(?:[xu?]|0s|\.(?!\d)|-(?![ \d])))")
_NUMBER = re.compile(r"(?<![\d#])(\d{3,4}(?![\d#])|\d{2,3}#+|\d\d?(?=(?: \| \d+)? ?[@&])) ?(@?)")


@lru_cache(maxsize=20_000)
def read_years(text: str) -> Years | None:
    """When something was made: `1824`, `1823-24`, `ca. 1720`, `[182-?]`, `before 1600`, `18th cent.`, or EDTF."""
    first, last = _ends(_normalised(text))
    return _checked(first and first.earliest, last and last.latest)


@lru_cache(maxsize=20_000)
def read_lifetime(dates: str) -> Lifetime:
    """From a heading's dates. Of someone who was only active in some years, it knows one bound of each."""
    text = _normalised(dates)
    if "-" not in text:  # `b. 1797, d. 1828`; or an interval in EDTF, too long for a doubt between two years
        text = re.sub(r"(?<=[\d?]),? (?=\+ ?\d)", "-", text)
        text = re.sub(r"(\d{4})(\W?)/(\d{4})", _life_or_doubt, text)
    first, last = _ends(text)
    if "!" not in text:
        if "-" in text:
            return Lifetime() if first and last and last.precedes(first) else Lifetime(first, last)
        if "*" in text or "+" in text:
            return Lifetime(born=first) if "*" in text else Lifetime(died=last)
    first, last = first or last, last or first
    return Lifetime(_checked(None, first and first.latest), _checked(last and last.earliest, None))


def edtf(years: Years) -> str:
    """In the Extended Date/Time Format, which has a year 0, and leaves an unknown end of an interval empty."""
    ends = (None if year is None else year + (year < 0) for year in (years.earliest, years.latest))
    return "/".join(dict.fromkeys("" if year is None else f"{year:0{4 + (year < 0)}}" for year in ends))


def _with_era(year: int) -> str:
    return f"{-year} B.C." if year < 0 else f"{year} A.D." if year < 210 else str(year)


def _normalised(text: str) -> str:
    """In signs, with each year in full, and a hyphen only between two dates."""
    text = unicodedata.normalize("NFC", " ".join(text[:_LONGEST].split())).translate(_PUNCTUATION)
    text = _LETTERS.sub(lambda found: fold(found[0]), text)
    text = _EDTF_BEFORE_CHRIST.sub(lambda found: f"{int(found[1] or 0) + 1}@", text)
    for pattern, sign in _REWRITES:
        text = pattern.sub(sign, text)
    text = _WORD.sub(lambda found: _SIGNS.get(DATES.name_of(found[0].rstrip(".")) or "", ""), text)
    if "§" in text and not re.search(r"\d{3}", text):
        return _centuries(text)
    text = _UNSPECIFIED.sub(lambda found: (found[1] or found[2]).ljust(4, "#"), _SHORTENED.sub(_in_full, text))
    return re.sub(r"^/|/$", "-", text)


def _centuries(text: str) -> str:
    """Both ways of counting are allowed for: the 16th runs from 1500 to 1600."""
    text = _ROMAN.sub(lambda found: str(10 * len(found[1]) + _UNITS.index(found[2])), text)
    text = re.sub(r"\d\S* ?½", "", text)
    era = "@" if "@" in text else "&"
    ends = (year for number in re.findall(r"\d+", text) for year in (int(number) * 100 - 100, int(number) * 100))
    return " ".join(f"{year or 1}{era}" for year in ends)


def _in_full(found: re.Match[str]) -> str:
    """`1823-24` and `1525 or 6`. Digits that would lead back in time are a month, unless the century turns."""
    year, between, digits = found.groups()
    other = int(year[: -len(digits)] + digits)
    if other <= int(year) and (len(digits) == 1 or "-" not in between or not 0 < int(digits) <= 12):
        other += 10 ** len(digits)
    return f"{year}{between}{other}" if other > int(year) else year


def _life_or_doubt(found: re.Match[str]) -> str:
    return f"{found[1]}{found[2]}{'-' if int(found[3]) - int(found[1]) > 15 else '/'}{found[3]}"


def _ends(text: str) -> tuple[Years | None, Years | None]:
    """A single date is both."""
    start, hyphen, end = text.partition("-")
    if "@" in end and "@" not in start:  # `384-322 B.C.`
        start += "@"
    return _date(start), _date(end if hyphen else start)


def _date(text: str) -> Years | None:
    """Several years are alternatives."""
    numbers = _NUMBER.findall(text)
    years = [int(number.replace("#", digit)) * (-1 if era else 1) for number, era in numbers for digit in "09"]
    if not years:
        return None
    margin = APPROXIMATE if "~" in text else PROBABLE if "?" in text else 0
    before, after = "<" in text and ">" not in text, ">" in text and "<" not in text
    return _checked(None if before else min(years) - margin, None if after else max(years) + margin)


def _checked(earliest: int | None, latest: int | None) -> Years | None:
    years = Years(earliest, latest)
    return years if years.is_possible else None

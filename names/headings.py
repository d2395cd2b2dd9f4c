"""Name headings, and when two of them name one contributor."""

import re
from functools import lru_cache

from ..music.frozen import Frozen
from ..music.text import fold, is_anonymous, trim, words
from ..schema.ids import digest
from ..schema.values import AgentKind

_FLOURISHED = re.compile(r"\b(fl|flourished|active|cinn[ya]|wirkungsdaten|actif|attivo)\b")
_BORN = re.compile(r"(b|born|nar|geb|ne|nee) ")
_DIED = re.compile(r"(d|died|zemr|gest|mort) ")
_DASH = re.compile(r"[-‐‑‒–—]")


class Name(Frozen):
    name: str
    identity: str
    dates: str | None = None
    kind: AgentKind = AgentKind.PERSON
    uris: tuple[str, ...] = ()
    qualifier: str = ""  # a fuller form ($q) or a title ($c)

    @property
    def death_year(self) -> int | None:
        death = lifespan(self.dates or "").partition("-")[2]
        return int(death) if death.isdecimal() and len(death) <= 4 else None

    @property
    def is_vague(self) -> bool:
        """An undated single word, or a surname with initials, fits too many people to point to one."""
        if self.dates:
            return False
        return sum(len(word) > 1 for word in words(self.name)) < 2


def make_name(
    name: str, dates: str = "", qualifier: str = "", kind: AgentKind = AgentKind.PERSON, uris: tuple[str, ...] = ()
) -> Name | None:
    """None for a blank or anonymous name.

    Dates tell namesakes apart. A qualifier (a fuller form, a title) does so only where there are no
    dates, because catalogues differ in whether they add one.
    """
    name, dates = trim(name), trim(dates).strip("()")
    if not fold(name) or is_anonymous(name):
        return None
    personal = kind in (AgentKind.PERSON, AgentKind.FAMILY)
    identity = digest("person" if personal else "body", fold(name), lifespan(dates) or fold(qualifier))
    return Name(name, identity, dates or None, kind, uris, trim(qualifier))


@lru_cache(maxsize=20_000)
def lifespan(dates: str) -> str:
    """Dates as old and new rules agree on them: `b. 1941` is `1941-`, and `ca. 1525-1594` is `1525-1594`."""
    folded = fold(dates)
    start, _, end = map(_year, _DASH.sub("-", dates).partition("-"))
    if not (start or end):
        return folded
    if _FLOURISHED.search(folded):
        return f"active {start} {end}"
    if _DIED.match(folded) or dates.endswith(("+", "†")) or dates.startswith("†"):
        return f"-{start or end}"
    if _DASH.search(dates) or _BORN.match(folded) or "*" in dates:
        return f"{start}-{end}"
    return start


def _year(text: str) -> str:
    """The first long number, so that `1813 May 22` is 1813; else any number, for centuries."""
    numbers = re.findall(r"\d+", text)
    return next((number for number in numbers if len(number) > 2), numbers[0] if numbers else "")

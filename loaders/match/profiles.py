"""All that is known of one heading of a work, in the shape in which it is compared."""

import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ...music.frozen import replace
from ...music.numbers import DIVISIONS, OPUS, SERIAL, WorkNumber
from ...music.text import fold, unique, words
from ...music.vocabulary import MEDIA
from ...schema.claims import Rank, WorkClaim
from ..map import vocabulary
from .candidates import Candidate
from .incipits import Outline, openings
from .numbering import YEAR
from .reading import Reading, media_in, read_title
from .wording import Wording, wording_of
from .words import ENSEMBLE_FORMS, is_form, is_own

OP, NO = fold(OPUS), fold(SERIAL)
WITHIN = "within"  # the `no. 2` of `op. 15, no. 2`
PLACES = frozenset({"book", "act", "scene", "movement"})
_SAME_CATALOGUE = {"hob": "h", "kv": "k"}
_ACCOMPANYING = frozenset({"orchestra", "continuo", "bass", "ensemble"})
_KEYBOARDS = frozenset({"piano", "harpsichord", "keyboard"})
_STRINGS = frozenset(medium.name for medium in MEDIA if "string" in MEDIA.lineage(medium.name)) - {"viol"}
_VOICES = frozenset(medium.name for medium in MEDIA if "voice" in MEDIA.lineage(medium.name))
_OR = re.compile(r"[,;:] (?:or|oder|ou|ossia|ovvero),? ")
_MOST_VARIANTS = 40


@dataclass(slots=True, eq=False, kw_only=True)
class Profile:
    candidate: Candidate[WorkClaim]
    label: str
    title: str  # its own, folded
    wording: Wording
    variants: tuple[Wording, ...]
    aside: tuple[str, ...]
    numbers: dict[str, str]  # by folded scheme, with those of its wholes
    is_numbered: bool  # by a number of its own
    key: str | None
    forces: frozenset[str]
    counts: frozenset[str]  # of its voices or players
    uris: frozenset[str]
    openings: frozenset[Outline]
    whole: "Profile | None"
    context: frozenset[str]  # the words of its wholes
    is_heading: bool
    states_key: bool  # in the heading itself, and not only elsewhere in a record
    states_forces: bool
    is_shared: bool  # the heading is enough to name one work
    is_collective: bool
    is_plural: bool
    names_an_excerpt: bool
    has_parts: bool = False
    keys: Collection[Hashable] = field(default=())

    @property
    def named_numbers(self) -> list[str]:
        """The schemes of its opus and catalogue numbers."""
        return [scheme for scheme in self.numbers if scheme not in (NO, WITHIN, YEAR) and scheme not in PLACES]

    @property
    def is_unnamed(self) -> bool:
        """A part that has only a number, and so is called as its set is."""
        return self.whole is not None and self.wording is self.whole.wording

    @property
    def place(self) -> str | None:
        """Its number within its opus, or else among its kind."""
        return self.numbers.get(WITHIN) or self.numbers.get(NO)

    def shares_a_number_with(self, other: "Profile") -> bool:
        return any(scheme in other.numbers for scheme in self.named_numbers)

    def wholes(self) -> Iterator["Profile"]:
        whole = self.whole
        while whole:
            yield whole
            whole = whole.whole


def profiles_of(candidates: Sequence[Candidate[WorkClaim]], creator: frozenset[str]) -> list[Profile]:
    """In their order of precedence. `creator` holds the words of a name that titles may repeat."""
    by_heading = {candidate.heading: candidate for candidate in candidates}
    made: dict[Candidate[WorkClaim], Profile] = {}
    for candidate in candidates:
        line: dict[Candidate[WorkClaim], None] = {}
        outer: Candidate[WorkClaim] | None = candidate
        while outer and outer not in made and outer not in line:
            line[outer] = None
            outer = by_heading.get(min((claim.above for claim in outer.claims if claim.above), default=""))
        whole = made.get(outer) if outer else None
        for inner in reversed(line):
            made[inner] = whole = _profile(inner, whole, creator)
    return sorted(made.values(), key=_precedence)


def _precedence(one: Profile) -> tuple[object, ...]:
    """Wholes come before their parts, and both before the loose titles that may turn out to be among them."""
    depth = sum(1 for _ in one.wholes())
    known = len(one.numbers) + sum(map(bool, (one.key, one.forces, one.counts, one.uris, one.openings)))
    details = (one.label, sorted(one.numbers.items()), one.key or "", sorted(one.forces), sorted(one.openings))
    loose = not (depth or one.has_parts)
    return (one.candidate.rank, loose, depth, -known, -len(one.wording.text), details, one.candidate.heading)


def _profile(candidate: Candidate[WorkClaim], whole: Profile | None, creator: frozenset[str]) -> Profile:
    claims = sorted(candidate.claims, key=_claim_precedence) if len(candidate.claims) > 1 else candidate.claims
    best = claims[0]
    is_heading = best.rank < Rank.TRANSCRIBED
    title = _without_media(best) if is_heading else best.title
    reading = read_title(title)
    wording = wording_of(reading.words, creator)
    if best.unshared and best.creators and not whole:  # the mapping found nothing in it to tell it by
        wording = replace(wording, own=0)
    numbers = _numbers(reading, claims)
    key = reading.key if reading.key and " " in reading.key else _stated_key(claims) or reading.key
    if whole:
        whole.has_parts = True
        wording, key = (wording, key) if wording.text else (whole.wording, key or whole.key)  # `No. 2`
    scoring = " ".join(next((claim.instrumentation for claim in claims if claim.instrumentation), ()))
    unknown = filter(is_own, words(scoring))  # an instrument that the tables lack still tells two works apart
    profile = Profile(
        candidate=candidate,
        label=f"{whole.label}. {best.title}" if whole else best.title,
        title=fold(best.title),
        wording=wording,
        variants=_variants(claims, reading, creator),
        aside=reading.aside,
        numbers=_with_those_of(whole, numbers),
        is_numbered=bool(numbers.keys() - {YEAR}),
        key=key,
        forces=_forces({*reading.media, *media_in(words(scoring)), *unknown}, wording),
        counts=frozenset(re.findall(r"\d+", scoring)),
        uris=candidate.uris,
        openings=frozenset().union(*(openings(claim.incipits) for claim in claims if claim.incipits)),
        whole=whole,
        context=whole.context | whole.wording.bag if whole else frozenset(),
        is_heading=is_heading,
        states_key=reading.key is not None,
        states_forces=title != best.title,
        is_shared=not best.unshared,
        is_collective=best.type == "collection",
        names_an_excerpt=reading.names_an_excerpt and not is_heading,
        is_plural=any(is_form(word) and vocabulary.is_collective(word) for word in reading.words),
    )
    profile.keys = set(_blocking_keys(profile))
    return profile


def _claim_precedence(claim: WorkClaim) -> tuple[object, ...]:
    return claim.rank, claim.title, claim.key or "~", claim.instrumentation, repr(claim.numbers), claim.unshared or ""


def _without_media(claim: WorkClaim) -> str:
    """A heading's $m is no part of its wording."""
    title = claim.title
    for medium in (one for one in claim.instrumentation if not any(map(is_form, words(one)))):
        title = re.sub(rf", {re.escape(medium)}(?=,| \(|$)", "", title, count=1, flags=re.IGNORECASE)
    return title


def _stated_key(claims: Sequence[WorkClaim]) -> str | None:
    return next((claim.key for claim in claims if claim.key), None)


def _variants(claims: Sequence[WorkClaim], reading: Reading, creator: frozenset[str]) -> tuple[Wording, ...]:
    """Other titles, the first words that are sung, each half of `X, or, Y`, and a nickname."""
    titles = {title for claim in claims for title in claim.variant_titles}
    if claims[0].rank is Rank.TRANSCRIBED:
        titles.update(text for claim in claims if claim.incipits and (text := claim.incipits[0].text))
    if len(halves := _OR.split(claims[0].title)) > 1:
        titles.update(halves)
    worded = [read_title(title).words for title in sorted(titles)[:_MOST_VARIANTS]]
    if reading.aside:
        worded += [reading.aside, (*reading.words, *reading.aside)]
    return unique(wording for one in worded if (wording := wording_of(one, creator)).is_distinctive)


def _numbers(reading: Reading, claims: Sequence[WorkClaim]) -> dict[str, str]:
    """The title's own, then for other schemes those that the records state."""
    found = _by_scheme(reading.numbers)
    for claim in claims:
        found = _by_scheme(one for one in claim.numbers if one.scheme == SERIAL or one.names_a_work) | found
    return found


def _by_scheme(numbers: Iterable[WorkNumber]) -> dict[str, str]:
    found: dict[str, str] = {}
    for number in numbers:
        scheme = "".join(words(number.scheme))
        value, _, within = number.value.partition(f", {SERIAL} ")
        for name, text in ((_SAME_CATALOGUE.get(scheme, scheme), value), (WITHIN, within)):
            plain = " ".join(word for word in words(re.sub(r"\(.*|posth\w*", "", text)) if word not in (NO, "nr"))
            if plain and (name in PLACES or name not in DIVISIONS) and found.get(name) != plain:
                found[name] = f"{found[name]} {plain}" if name in found else plain
    return found


def _with_those_of(whole: Profile | None, own: dict[str, str]) -> dict[str, str]:
    """The second of the Nocturnes, op. 15 is op. 15, no. 2. The second of a symphony's parts is a movement."""
    if whole is None:
        return own
    if NO in own:
        is_one_work = NO in whole.numbers or WITHIN in whole.numbers or whole.key
        place = "movement" if is_one_work else WITHIN if whole.named_numbers else NO
        own = {place if scheme == NO else scheme: value for scheme, value in own.items()}
    return {scheme: value for scheme, value in whole.numbers.items() if scheme != YEAR} | own


def _forces(media: set[str], wording: Wording) -> frozenset[str]:
    """Reduced to what a title page would name: a violin sonata is for violin, whatever accompanies it."""
    media -= _ACCOMPANYING
    if not media:
        return frozenset()
    media = {"keyboard" if one in _KEYBOARDS else "voice" if one in _VOICES else one for one in media}
    if "voice" in media:
        return frozenset({"voice"})
    if wording.forms & ENSEMBLE_FORMS or len(media & _STRINGS) > 2:
        return frozenset(media - _STRINGS or {"string"})
    if media - {"keyboard", "hand"}:
        media.discard("keyboard")
    return frozenset(media - {"string"} or media)


def _blocking_keys(one: Profile) -> Iterator[Hashable]:
    """Two headings are compared only if they share one of these."""
    if one.is_shared:
        yield "heading", one.title
    if one.is_collective:
        return
    yield from (("uri", uri) for uri in one.uris)
    yield from (("incipit", opening) for opening in one.openings)
    yield from ((scheme, one.numbers[scheme], one.numbers.get(WITHIN)) for scheme in one.named_numbers)
    yield from ((scheme, one.numbers[scheme]) for scheme in one.named_numbers)
    for wording in (one.wording, *one.variants):
        if wording.is_distinctive:
            yield from (wording.bag, ("start", wording.text[:6]), ("end", wording.text[-7:]), ("text", wording.text))
    if one.context:
        yield one.wording.bag | one.context
    if forms := one.wording.forms:
        marks = (one.numbers.get(NO), one.key and one.key.split()[0], not one.whole and one.forces)
        yield from ((forms, mark) for mark in marks if mark)
    if one.whole:
        yield "part", one.wording.text

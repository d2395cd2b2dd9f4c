"""The documents of each node."""

import re
import zlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache, lru_cache
from itertools import islice, repeat
from operator import attrgetter, itemgetter
from typing import Any

from ...music.keys import parse_key
from ...music.numbers import WorkNumber
from ...music.repertoire import Piece
from ...music.text import unique
from ...schema.roles import COMPOSER, CREATOR
from ...schema.values import Contribution
from ..analysis.facet_values import LONGEST_VALUE, genre_values, instrument_values, kinds_in_title
from ..analysis.identifiers import identifier_keys
from ..analysis.known_names import is_excerpt
from ..analysis.tokens import joined, sort_key, text_tokens, tokens_of, whole_title_mark
from ..analysis.words import identifier_mark, without_ranges
from ..analysis.work_numbers import roman_number
from ..query.ranking import standing
from . import outlines
from .fields import NUMBERED, audience, unseen_by
from .indexed_graph import IndexedGraph
from .inherited_text import Scope
from .outlines import ContainerOutline, ContributorOutline, InstantiationOutline, Outline, WorkOutline

Fields = dict[str, Any]

ID_MARK = "!"  # before the id that ends a sort key. It sorts below all else in one.
TIE_BITS = 24  # of a time, to order the nodes of one second

_HAS_VALUE = itemgetter(1)
_YEARS_BEFORE_CHRIST = 10_000  # so that a sort key has no sign
_ROMAN_GROUP = re.compile(r"^[IVX]+(?=[a-z]?\b)")


class Documents:
    def __init__(self, indexed: IndexedGraph, in_cycles: Collection[str]) -> None:
        self._editors = _Writer(Scope(indexed, public=False), in_cycles)
        self._public = _Writer(Scope(indexed, public=True), in_cycles) if indexed.has_hidden else None

    def of(self, outline: Outline) -> Iterator[Fields]:
        full = self._editors.documents(outline)
        shown = [] if outline.hidden else self._public.documents(outline) if self._public else full
        versions = [(full, (False, True))] if shown == full else [(full, (False,)), (shown, (True,))]
        for documents, audiences in versions:
            for kind, fields in documents:
                yield dict(filter(_HAS_VALUE, fields.items()), id=outline.id, seen=_seen(kind, audiences))


@lru_cache(maxsize=1_000)
def seconds(time: str) -> int:
    return int(datetime.fromisoformat(time).timestamp()) if time else 0


class _Writer:
    def __init__(self, scope: Scope, in_cycles: Collection[str]) -> None:
        self._scope = scope
        self._in_cycles = in_cycles

    def documents(self, outline: Outline) -> list[tuple[str, Fields]]:
        """Each with its kind."""
        fields, entries = {}, []
        if isinstance(outline, WorkOutline):
            fields, entries = self._work(outline), self._numbers(outline) if outline.numbers else []
        elif isinstance(outline, InstantiationOutline):
            fields = self._instantiation(outline)
        elif isinstance(outline, ContainerOutline):
            fields = self._container(outline)
        elif isinstance(outline, ContributorOutline):
            fields = self._contributor(outline)
        if outline.hidden:
            fields["flag"] = [*fields.get("flag", ()), "hidden"]
        fields.update(_record(outline))
        return [(outline.id[0], fields), *zip(repeat(NUMBERED), entries)]

    def _work(self, work: WorkOutline) -> Fields:
        scope, line = self._scope, self._scope.line(work.id)
        text = scope.text(work.id)
        piece = scope.piece(work.id)
        titles = unique([work.title, *work.variant_titles, *scope.known_titles(work.id)])
        numbers = unique([*map(str, work.numbers), *(piece.numbers if piece else ())])
        names = [" ".join(name.split()) for name in (*titles, *numbers)]
        front = tokens_of(map(without_ranges, (*titles, *numbers)))  # BWV 1001 itself comes before BWV 1001-1006
        credits = _credits(creator=text.creators)
        surnames = map(scope.surnames, credits.get("creator", ()))
        filing_title = scope.filing_title(line)
        return {
            "text": text.all,
            "about": text.about,
            "own": tokens_of([*titles, *numbers, *work.labels]),
            "front": joined([front, *surnames, *map(whole_title_mark, titles)]),
            "sort": _sorted_as(work.id, filing_title),
            "names": "\n".join(names).encode(errors="replace") if len(names) > 1 else b"",
            **_kinds(work, piece),
            **credits,
            **self._holdings(line),
            **self._relatives(line),
            **_dates(work, filing_title),
            "identifier": _identifiers(work.outside_ids),
        }

    def _holdings(self, line: Sequence[WorkOutline]) -> Fields:
        """A complete opera holds its arias. Excerpts from it may not."""
        held = {one for whole in line[1:] for one in self._scope.holdings(whole.id) if not one.partial}
        held.update(self._scope.holdings(line[0].id))
        return {
            "format": sorted({one.format for one in held}),
            "decade": sorted({str(one.year // 10 * 10) for one in held if one.year}),
        }

    def _relatives(self, line: Sequence[WorkOutline]) -> Fields:
        scope, work = self._scope, line[0]
        linked = list(scope.referrers(WorkOutline, work.id))
        derivatives = [one for one in linked if work.id in one.sources]
        sources = [id for id in work.sources if scope.work(id)]
        paired = len(work.sources) == len(sources) == 1 and self._has_one_derivative(sources[0])
        tallied_sources = [] if paired else sources
        tallied = len(derivatives) > 1 or any(len(one.sources) > 1 for one in derivatives)
        whole = scope.text(line[1].id) if len(line) > 1 else None
        held_as = {f"held as {one.format}": True for one in sorted(scope.holdings(work.id), key=attrgetter("format"))}
        return {
            "whole": whole.all if whole else "",
            "parent": [one.id for one in line[1:2]],
            "ancestor": [one.id for one in line[1:]],
            "source_text": scope.text(sources[0]).all if paired else "",
            "source": tallied_sources,
            "origin": [f"{work.id} {len(derivatives)}"] if tallied else [],
            "standing": standing(
                work.id,
                self._holding_count(work, linked),
                work.title,
                bool(sources),
                bool(whole),
                _renown(work, scope.piece(work.id)),
            ),
            "flag": _flags(
                **held_as,
                held=held_as,
                known=scope.piece(work.id),
                part=whole,
                derivative=sources,
                dated=_years(work),
                whole=any(one.parent == work.id for one in linked),
                kin=tallied_sources or tallied,
                ring=work.id in self._in_cycles,
                same_creators=whole and set(whole.creators) == set(scope.text(work.id).creators),
            ),
        }

    def _has_one_derivative(self, id: str) -> bool:
        return len(list(islice((one for one in self._scope.referrers(WorkOutline, id) if id in one.sources), 2))) == 1

    def _holding_count(self, work: WorkOutline, linked: Sequence[WorkOutline]) -> float:
        """How widely it is held. A container that has only a part or a derivative counts half."""
        own = {one.container for one in self._scope.holdings(work.id)}
        if not linked:
            return len(own)
        return len(own) + len({one.container for other in linked for one in self._scope.holdings(other.id)} - own) / 2

    def _numbers(self, work: WorkOutline) -> list[Fields]:
        """An opus number is its composer's, and not the poet's or the arranger's."""
        numbers = [number for number in work.numbers if number.names_a_work and not work.titled_after]
        credits = self._scope.text(work.id).creators
        composers = _values(one.contributor for one in credits if one.role in (COMPOSER, CREATOR))
        return [
            {
                "creator": composers,
                "scheme": number.scheme[:LONGEST_VALUE],
                "sort": _sorted_as(f"{work.id}/{work.numbers.index(number)}", _filed_as(number), work.title),
            }
            for number in (unique(numbers) if composers else ())
        ]

    def _instantiation(self, one: InstantiationOutline) -> Fields:
        scope, container = self._scope, self._scope.get(ContainerOutline, one.container)
        title, others = (container.titles[0], container.others) if container else ("", ())
        return {
            "work": one.work,
            "container": one.container,
            "format": one.format.value,
            "flag": _flags(partial=one.partial),
            "sort": _sorted_as(one.id, title[:40], one.container[:6], str(int(one.order))),
            **_credits(performer=scope.credits(one.performers), other=scope.credits(others)),
        }

    def _container(self, container: ContainerOutline) -> Fields:
        scope, contents = self._scope, list(self._scope.referrers(InstantiationOutline, container.id))
        titles, subjects = tokens_of(container.titles), tokens_of(container.subjects)
        others = scope.credits(container.others)
        people = unique(one.contributor for some in (others, *(one.performers for one in contents)) for one in some)
        works = [scope.text(one.work) for one in contents]
        notes = [*container.notes, *container.identifiers, *(note for one in contents for note in one.notes)]
        words = [titles, subjects, tokens_of([*notes, str(container.year or "")]), *map(scope.names, people)]
        words += [*(work.about for work in works), *(work.names for work in works)]
        held = {one.work for one in contents}
        return {
            "holds": sorted(held),
            "holds_in_part": sorted(held - {one.work for one in contents if not one.partial}),
            "keywords": joined(sorted({*words, *map(identifier_mark, container.identifiers)})),
            "container_title": titles,
            "subject": subjects,
            "front": joined([titles, *map(whole_title_mark, container.titles)]),
            "format": container.format.value,
            "identifier": _identifiers(container.outside_ids),
            "standing": standing(container.id, 0, container.titles[0]),
            **_credits(other=others),
        }

    def _contributor(self, one: ContributorOutline) -> Fields:
        return {
            "name": joined([self._scope.names(one.id), text_tokens(one.dates or "")]),
            "front": self._scope.surnames(one.id),
            "sort": _sorted_as(one.id, *one.names[0].split(",", 1), one.dates or ""),
            "identifier": _identifiers(one.outside_ids),
            "standing": standing(one.id, one.mentions, one.names[0]),
            "flag": _flags(creates=next(self._scope.referrers(WorkOutline, one.id), None)),
        }


@cache
def _seen(kind: str, audiences: tuple[bool, ...]) -> list[str]:
    return [audience(kind, public) if public in audiences else unseen_by(public) for public in (False, True)]


def _record(outline: Outline) -> Fields:
    tie = zlib.crc32(outline.id.encode()) % (1 << TIE_BITS)
    return {
        "outline": outlines.encode(outline),
        "links": _values(outline.links()),
        "status": outline.status.value,
        "created": seconds(outline.created) << TIE_BITS | tie,
        "changed": seconds(outline.changed) << TIE_BITS | tie,
    }


def _kinds(work: WorkOutline, piece: Piece | None) -> Fields:
    """The facets of what a work is. The title and the repertoire say what its records leave unsaid."""
    forms, forces = ((), ()) if work.genres and work.instrumentation else kinds_in_title(work.title)
    genres, scoring, key = [*(work.genres or forms)], [*(work.instrumentation or forces)], work.key
    if piece:
        genres += filter(None, [piece.form])
        scoring += piece.forces
        key = key or parse_key(piece.key)
    return {
        "key": [key[:LONGEST_VALUE]] if key else [],
        "instrumentation": _values(value for text in scoring for value in instrument_values(text)),
        "genre": _values(value for text in genres for value in genre_values(text)),
    }


def _renown(work: WorkOutline, piece: Piece | None) -> int:
    """The more famous a piece, the more names it has."""
    return 1 + len(piece.other_titles) + len(piece.nicknames) if piece and not is_excerpt(work.title) else 0


def _years(work: WorkOutline) -> list[int]:
    """The bounds of its date that are known."""
    return (
        [year for year in (work.composed.earliest, work.composed.latest) if year is not None] if work.composed else []
    )


def _dates(work: WorkOutline, filing_title: str) -> Fields:
    if not (years := _years(work)):
        return {}
    by_date = _sorted_as(work.id, str(max(0, years[0] + _YEARS_BEFORE_CHRIST)), filing_title)
    return {"earliest": years[:1], "latest": years[-1:], "by_date": by_date}


def _identifiers(texts: Iterable[str]) -> list[str]:
    return _values(key for text in texts for key in identifier_keys(text))


def _credits(**credits: Sequence[Contribution]) -> Fields:
    fields: Fields = {"credit": []}
    for field, some in filter(_HAS_VALUE, credits.items()):
        fields[field] = _values([one.contributor for one in some])
        fields["credit"] += [f"{field} {one.contributor} {one.role[:LONGEST_VALUE]}" for one in some]
    return fields


def _flags(**flags: object) -> list[str]:
    return [name for name, value in flags.items() if value]


def _values(values: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(filter(None, values)))


def _sorted_as(id: str, *texts: str) -> str:
    return "#".join(map(sort_key, texts)) + ID_MARK + id


def _filed_as(number: WorkNumber) -> str:
    """Hoboken's group IX follows V."""
    value = _ROMAN_GROUP.sub(lambda group: roman_number(group[0].lower()) or group[0], number.value)
    return f"{number.scheme} {value}"

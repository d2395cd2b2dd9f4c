"""The Open Opus dump: composers, each with a list of works. Each work is a record."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any, BinaryIO

import msgspec

from ....music.text import distinct_texts, fold, tidy
from ....names.headings import Name, make_name
from ....names.personal import inverted
from ....schema.claims import Rank
from ....schema.ids import digest
from ...read.encodings.decoding import TextFile
from ...read.format_kinds import Unusable
from ...read.json_cutting import JsonCutter
from ...read.marc_record import Damaged, Original, Reading, Readings
from .. import vocabulary
from ..description import Facts, Incoming, Listing, Mention
from ..transcribed import facts_in, transcribed_heading
from .entries import LISTED_WORK, checked_title, incoming, with_facts

SYNTAX = SOURCE = "openopus"
MAX_CHARACTERS = 100_000_000


class _Composer(msgspec.Struct):
    complete_name: str
    name: str | None = None  # the surname, or `Bach, C.P.E.`
    birth: str | None = None
    death: str | None = None


class _Work(msgspec.Struct):
    title: str
    subtitle: str | None = None
    genre: str | None = None
    searchterms: str | None = None


class _Entry(msgspec.Struct):
    composer: _Composer
    work: _Work
    namesakes: int  # how many of the composer's works with this title come before it


def looks_like(head: str) -> bool:
    return head.lstrip().startswith("{") and all(f'"{key}"' in head for key in ("complete_name", "works"))


def read(file: BinaryIO, encoding: str | None = None) -> Readings:
    dump = next(JsonCutter(TextFile(file, encoding), re.compile(r"\{"), MAX_CHARACTERS).cuts())
    if dump.damage:
        raise Unusable(dump.damage)
    remarks = dump.warnings
    for number, (composer, works) in enumerate(_composers(dump.value), 1):
        seen: Counter[str] = Counter()
        for at, work in enumerate(works, 1):
            title = vocabulary.filing_words(str(work.get("title"))).replace(" ", "") if isinstance(work, dict) else ""
            entry = {"composer": composer, "work": work, "namesakes": seen[title]}
            content = msgspec.json.encode(entry, order="sorted").decode()
            original = Original(SYNTAX, content, digest(content))
            yield Reading(f"work {at} of composer {number}", original=original, remarks=remarks)
            seen[title] += 1
            remarks = ()


def map_entry(original: Original, source: str | None, warnings: list[str]) -> Incoming:
    """The dump has no ids, so a work is known by its composer and title. Namesakes are different works."""
    try:
        entry = msgspec.json.decode(original.content, type=_Entry)
    except msgspec.ValidationError as error:
        raise Damaged(f"it is not as Open Opus gives a work: {error}") from None
    work, title = entry.work, checked_title(tidy(entry.work.title))
    heading = transcribed_heading(title, _name(entry.composer))
    described = facts_in(f"Piece {work.subtitle}") if work.subtitle else Facts()
    genres = [work.subtitle] if work.subtitle and vocabulary.is_form(work.subtitle) else []
    stated = Facts(instrumentation=described.instrumentation, genres=distinct_texts([*genres, tidy(work.genre or "")]))
    level = replace(heading.levels[0], facts=with_facts(heading.levels[0].facts, stated))
    if entry.namesakes:
        level = replace(level, words=f"{level.words} namesake {entry.namesakes}")
    mention = Mention(
        field="title",
        heading=replace(heading, levels=(level,)),
        rank=Rank.TRANSCRIBED,
        variant_titles=distinct_texts(map(tidy, (work.searchterms or "").split(",")), besides=title),
    )
    number = digest(fold(entry.composer.complete_name), fold(title), str(entry.namesakes))[:16]
    return incoming(original, LISTED_WORK, source or SOURCE, number, Listing((mention,)))


def _composers(dump: dict[str, Any]) -> list[tuple[Any, list[Any]]]:
    """The dump has the works inside each composer. The list of one composer's works has them beside."""
    composers = dump.get("composers") or [{**_members(dump.get("composer")), "works": dump.get("works")}]
    if not isinstance(composers, list) or not all(
        isinstance(_members(one).get("works") or [], list) for one in composers
    ):
        raise Unusable("it is not as Open Opus gives composers and their works")
    return [
        ({key: value for key, value in _members(one).items() if key != "works"}, _members(one).get("works") or [])
        for one in composers
    ]


def _members(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _name(composer: _Composer) -> Name | None:
    """The short name shows where a double surname starts: `Vaughan Williams`."""
    whole, surname = tidy(composer.complete_name), tidy(composer.name or "")
    double = " " in surname and whole.endswith(f" {surname}") and not re.search(r"\b[JS]r\b", surname)
    filed = f"{surname}, {whole.removesuffix(surname).strip()}" if double else inverted(whole)
    born, died = ("".join(re.findall(r"\d{4}", date or "")[:1]) for date in (composer.birth, composer.death))
    return make_name(filed, f"{born}-{died}" if born or died else "")

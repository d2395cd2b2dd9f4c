"""Who performs which of an item's works, for how long, and when."""

import re

from .....music.frozen import replace
from .....music.text import unique
from .....schema.values import Format
from ....read.marc_record import MarcRecord
from ...description import Credit, Mention
from ..works.scopes import works_meant
from .capture import read_captures
from .durations import stated_durations
from .roles import Credits, is_popular


def performers_of_item(record: MarcRecord, credits: Credits, contents: list[Mention]) -> tuple[Credit, ...]:
    """An added entry that was only presumed to perform does not, once a note shows it to be a composer."""
    composers = {one.heading.creator.identity for one in contents if one.heading.creator} & credits.presumed
    if composers and is_popular(record):
        named = {credit.name.identity for one in contents for credit in one.performers or ()}
        beside_players = {one.heading.creator.identity for one in contents if one.heading.creator and one.performers}
        composers &= beside_players - named  # in jazz, those who wrote a tune mostly play it too
    return unique(credit for credit in credits.performers if credit.name.identity not in composers)


def with_performances(
    contents: list[Mention], record: MarcRecord, format: Format, credits: Credits, performers: tuple[Credit, ...]
) -> list[Mention]:
    if credits.remarks or any(one.performers for one in contents):
        contents = _with_performers(contents, credits, performers)
    durations = stated_durations(record)
    if len(contents) == 1 and len(durations) > 1:
        durations = [sum(durations)] if record.first("306") else []
    if len(durations) == len(contents):
        timed = zip(contents, durations, strict=True)
        contents = [replace(one, duration=one.duration or duration or None) for one, duration in timed]
    if format is not Format.SCORE and record.first("033", "518"):  # on a manuscript they date something else
        captured = zip(contents, read_captures(record, len(contents)), strict=True)
        contents = [_without_the_dead(replace(one, capture=capture), credits, performers) for one, capture in captured]
    return contents


def _without_the_dead(mention: Mention, credits: Credits, performers: tuple[Credit, ...]) -> Mention:
    """One who is only presumed to perform does not, if they had died when it was recorded."""
    years = re.findall(r"\b\d{4}\b", mention.capture.date or "") if mention.capture else []
    present = performers if mention.performers is None else mention.performers
    first = min(map(int, years), default=0)
    alive = tuple(
        one for one in present if one.name.identity not in credits.presumed or (one.name.death_year or first) >= first
    )
    return mention if alive == present else replace(mention, performers=alive)


def _with_performers(contents: list[Mention], credits: Credits, performers: tuple[Credit, ...]) -> list[Mention]:
    """Whoever is named for some works performs only those. The main entry plays throughout."""
    named = [{credit.name.identity for credit in one.performers or ()} for one in contents]
    places: dict[Credit, frozenset[int] | None] = {}
    for credit in performers:
        identity = credit.name.identity
        beside_titles = frozenset(at for at, names in enumerate(named) if identity in names)
        remark = credits.remark_on(credit)
        places[credit] = works_meant(remark, contents) if remark else None
        if places[credit] is None and beside_titles and identity != credits.main_entry:
            places[credit] = beside_titles
    traced = {credit.name.identity for credit in performers}
    return [
        replace(
            one,
            performers=(
                *(credit for credit, where in places.items() if where is None or at in where),
                *(credit for credit in one.performers or () if credit.name.identity not in traced),
            ),
        )
        for at, one in enumerate(contents)
    ]

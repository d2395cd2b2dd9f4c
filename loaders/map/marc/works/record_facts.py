"""Sharing out among an item's works what its record says of them outside their headings."""

from .....music.frozen import replace
from .....music.text import unique
from .....schema.claims import Rank
from ....read.marc_record import Field, MarcRecord
from ...description import Facts, Mention
from .facts import coded_genres, forces_are_partial, forces_in, is_reduced, original_forces, read_facts
from .scopes import works_meant


def with_record_facts(mention: Mention, record: MarcRecord, reduced: bool) -> Mention:
    """For an item of one work. The forces of an arrangement, a reduction or an excerpt are not the work's."""
    stated, guessed = read_facts(record), mention.facts
    forces = original_forces(record)
    if not forces and stated.instrumentation and not (mention.arrangement or reduced or is_reduced(record)):
        forces = stated.instrumentation
    stated = replace(stated, instrumentation=forces)
    if mention.partial:
        stated = Facts(genres=stated.genres)
    if forces and forces_are_partial(record):
        known = (*mention.heading.levels[-1].facts.instrumentation, *guessed.instrumentation)
        stated = replace(stated, instrumentation=unique([*stated.instrumentation, *known]))
    *wholes, level = mention.heading.levels
    has_genre = stated.genres or guessed.genres or wholes or level.facts.genres
    facts = replace(
        guessed,
        key=stated.key or guessed.key,
        instrumentation=stated.instrumentation or guessed.instrumentation,
        numbers=stated.numbers or guessed.numbers,
        genres=(stated.genres or guessed.genres) if has_genre else coded_genres(record),
        composed=(not mention.arrangement and stated.composed) or guessed.composed,
    )
    return mention if facts == guessed else _over_the_title(replace(mention, facts=facts), stated)


def with_scoped_forces(contents: list[Mention], record: MarcRecord) -> list[Mention]:
    """For an item of several works. A 382 says in $3 which of them it is for."""
    fields: dict[int, list[Field]] = {}
    for field in record.all("382"):
        for place in _places(field.first("3").strip(" .,:;"), contents):
            fields.setdefault(place, []).append(field)
    return [_with_forces(one, fields[at]) if at in fields else one for at, one in enumerate(contents)]


def _places(scope: str, contents: list[Mention]) -> frozenset[int]:
    return (
        (works_meant(scope, contents) or works_meant(f"in {scope}", contents) or frozenset()) if scope else frozenset()
    )


def _with_forces(mention: Mention, fields: list[Field]) -> Mention:
    own = MarcRecord("", fields)
    if mention.arrangement and (forces := read_facts(own).instrumentation):
        mention = replace(mention, arrangement=replace(mention.arrangement, forces=forces))
    forces = original_forces(own) or (() if mention.arrangement else forces_in(fields))
    if not forces or mention.partial:
        return mention
    return _over_the_title(
        replace(mention, facts=replace(mention.facts, instrumentation=forces)), Facts(instrumentation=forces)
    )


def _over_the_title(mention: Mention, stated: Facts) -> Mention:
    """A heading outranks these fields, but they outrank what was guessed from a title page."""
    if mention.rank is not Rank.TRANSCRIBED:
        return mention
    *wholes, level = mention.heading.levels
    facts = replace(
        level.facts,
        key=stated.key or level.facts.key,
        instrumentation=stated.instrumentation or level.facts.instrumentation,
    )
    return replace(mention, heading=replace(mention.heading, levels=(*wholes, replace(level, facts=facts))))

"""Searching for containers and contributors."""

from ...graph.read.reader import Place
from ...schema.values import Format
from ..analysis.words import identifier_mark
from ..index.fields import NOTHING, any_of, has, holding_all
from .lookup import Lookup, Slice
from .parsing import read_name, read_query
from .ranking import scored


def search_containers(lookup: Lookup, text: str, format: Format | None, after: Place | None, size: int) -> Slice:
    """By words anywhere on a container, its works or its contributors. One whose number is the query comes first."""
    terms = read_query(text)
    numbered = has("keywords", identifier_mark(text)) if terms else NOTHING
    found = any_of([holding_all("keywords", terms), numbered])
    hits = lookup.seen(found, *([has("format", format.value)] if format else []))
    return lookup.ranked(scored(hits, "keywords", terms, bonus=numbered), after, size)


def search_contributors(lookup: Lookup, text: str, after: Place | None, size: int) -> Slice:
    """By any form of the name, and by dates. Surnames come first, and then those whom most records name."""
    terms = read_name(text)
    return lookup.ranked(scored(lookup.seen(holding_all("name", terms)), "name", terms), after, size)

"""A composer's works as a printed list of works has them: each once, under its form."""

from collections.abc import Iterable
from typing import NamedTuple

from tantivy import Query

from ...graph.read.reader import Place
from ...schema.entities import Work
from ..analysis.facet_values import form_of
from ..analysis.tokens import sort_key
from ..index.documents import ID_MARK
from ..index.fields import all_of, among, has
from .lookup import Lookup, id_in

OTHER_WORKS, DERIVATIVES = "Other works", "Derived from these works"
_AFTER_EVERY_FORM = 100_000


class Group(NamedTuple):
    form: str
    places: list[Place]  # by uniform title


def works_by_form(lookup: Lookup, composer: str) -> list[Group]:
    """A part is left to its whole, and what derives from the composer's own works comes last.

    The forms are in the vocabulary's order, where symphonies are beside concertos and songs beside arias.
    """
    credited = lookup.every(Work, has("creator", composer))
    left = lookup.sort_keys(credited)
    ids = list(map(id_in, left.values()))

    def taken(condition: Query) -> list[str]:
        return [left.pop(one) for one in lookup.addresses(all_of([credited, condition]), len(ids)) if one in left]

    taken(among("parent", ids))
    groups = [_group(DERIVATIVES, _AFTER_EVERY_FORM + 1, taken(among("links", ids)))]
    for form in sorted(filter(None, map(form_of, lookup.tally(credited, "genre")))):
        groups.append(_group(form.label, form.order, taken(has("genre", form.label))))
    groups.append(_group(OTHER_WORKS, _AFTER_EVERY_FORM, left.values()))
    return sorted((group for group in groups if group.places), key=lambda group: group.places[0])


def _group(form: str, order: int, keys: Iterable[str]) -> Group:
    """Its order does not depend on the other groups, so a cursor outlasts changes to them."""
    bare = sort_key(form) + ID_MARK  # a work that is called nothing but `Sonatas` follows those with a number
    return Group(form, sorted(Place(order + key.startswith(bare) / 2, key, id_in(key)) for key in keys))

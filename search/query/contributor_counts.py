"""What contributors have done, counted in the index, where a prolific composer costs little."""

from collections import defaultdict
from collections.abc import Collection

from tantivy import Query

from ...schema.entities import Container, Instantiation, Work
from ..index.fields import among, any_of
from .facets import commonest_first
from .lookup import Lookup


def roles_of(lookup: Lookup, ids: Collection[str]) -> dict[str, list[str]]:
    """Every role of each contributor, commonest first."""
    places = ((Work, "creator"), (Instantiation, "performer"), (Container, "other"))
    return roles_in(lookup, any_of(lookup.every(kind, among(field, ids)) for kind, field in places))


def roles_in(lookup: Lookup, documents: Query, only: str | None = None) -> dict[str, list[str]]:
    """The roles of all who are credited in some documents, in any of the three fields or `only` in one."""
    roles: defaultdict[str, list[str]] = defaultdict(list)
    for credit in commonest_first(lookup.tally(documents, "credit")):
        field, id, role = credit.split(" ", 2)
        if only in (None, field) and role not in roles[id]:
            roles[id].append(role)
    return roles


def work_counts(lookup: Lookup, ids: Collection[str]) -> dict[str, int]:
    return lookup.tally(lookup.every(Work, among("creator", ids)), "creator")

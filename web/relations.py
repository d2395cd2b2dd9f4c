"""The links that an editor can make between two works. The form hands this table on to the graph browser's script."""

from collections.abc import Iterator
from typing import NamedTuple

from ..schema.fields import api_name
from ..schema.links import PLAIN_LINKS


class Relation(NamedTuple):
    """What another work is to this one."""

    words: str  # they follow "This work"
    mutation: str  # what follows `link` or `unlink` in its name
    this: str  # the mutation's argument for this work
    other: str
    field: str  # of Work, with the others
    heading: str = ""  # only a plain link has these two, as in its `Side`
    anchor: str = ""


def _plain() -> Iterator[Relation]:
    for link in PLAIN_LINKS:
        start, end = link.arguments
        for side, this, other in ((link.outward, start, end), (link.inward, end, start)):
            if side:
                yield Relation(side.words, link.noun, this, other, api_name(side.field), side.heading, side.anchor)


PLAIN = tuple(_plain())
RELATIONS = {
    "source": Relation("is derived from", "Derivative", "derivative", "source", "sources"),
    "derivative": Relation("is a source of", "Derivative", "source", "derivative", "derivatives"),
    "whole": Relation("is part of", "Part", "part", "whole", "parent"),
    "part": Relation("has the part", "Part", "whole", "part", "parts"),
    **{relation.other: relation for relation in PLAIN},
}

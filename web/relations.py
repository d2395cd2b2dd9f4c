"""The links that an editor can make between two works. The form hands this table on to the graph browser's script."""

from typing import NamedTuple


class Relation(NamedTuple):
    """What another work is to this one."""

    words: str  # they follow "This work"
    mutation: str  # what follows `link` or `unlink` in its name
    this: str  # the mutation's argument for this work
    other: str


RELATIONS = {
    "source": Relation("is derived from", "Derivative", "derivative", "source"),
    "derivative": Relation("is a source of", "Derivative", "source", "derivative"),
    "whole": Relation("is part of", "Part", "part", "whole"),
    "part": Relation("has the part", "Part", "whole", "part"),
    "version": Relation("is a version of", "Version", "work", "version"),
    "subject": Relation("analyses", "Analysis", "analysis", "subject"),
    "analysis": Relation("is analysed by", "Analysis", "subject", "analysis"),
}

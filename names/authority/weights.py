"""What each finding says about a match: the natural log of how much likelier it is for the right record.

These are the weights before any learning. A name that agrees also earns the rarity of what agrees: see `findings`.
"""

from collections.abc import Mapping

Weights = Mapping[str, float]

PRIOR = "prior"
# Evidence that is independent of the name, and so can be learned from matches that the name makes certain.
TIMINGS = ("in lifetime", "after death", "long after death", "too early")
NOTES = ("musical notes", "other notes")

DEFAULT_WEIGHTS: Weights = {
    PRIOR: 1.0,  # about three names in four have a record
    "same surname": 0.0,
    "surname sounds alike": -3.0,
    "long surname misspelt": -4.5,
    "short surname misspelt": -7.0,
    "part of surname": -2.0,
    "same forenames": 0.0,
    "shortened forenames": -0.5,
    "record has more forenames": -1.0,
    "name has more forenames": -2.5,
    "variant forenames": -2.5,
    "initials": 0.0,
    "record has only initials": -2.5,
    "record has more initials": -1.5,
    "name has more initials": -3.5,
    "reordered forenames": -3.5,
    "surname alone": -0.5,
    "record has no forenames": -2.5,
    "clashing forenames": -5.5,
    "different forenames": -4.5,
    "husband's name": -8.0,
    "same whole name": 3.5,
    "different qualifiers": -6.0,
    "cross-reference": -0.3,
    "same dates": 7.0,
    "one date the same": 4.0,
    "near dates": 2.5,
    "compatible dates": 0.0,
    "conflicting dates": -13.0,
    "record has no dates": -1.0,
    "in lifetime": 0.7,
    "after death": 0.0,
    "long after death": -0.5,
    "too early": -11.0,
    "musical notes": 1.5,
    "other notes": -1.5,
}

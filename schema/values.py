"""The small values that nodes are made of."""

from enum import StrEnum

from ..music.frozen import Frozen


class Status(StrEnum):
    PUBLISHED = "published"
    DRAFT = "draft"


class Format(StrEnum):
    SCORE = "score"
    RECORDING = "recording"
    VIDEO = "video"
    OTHER = "other"


class AgentKind(StrEnum):
    PERSON = "person"
    FAMILY = "family"
    ORGANIZATION = "organization"
    MEETING = "meeting"


class DerivativeKind(StrEnum):
    ARRANGEMENT = "arrangement"
    VOCAL_SCORE = "vocal score"
    VARIATIONS = "variations"
    PARAPHRASE = "paraphrase"
    PARODY = "parody"
    QUOTATION = "quotation"
    MEDLEY = "medley"
    SUITE = "suite"
    CADENZA = "cadenza"
    CONTRAFACT = "contrafact"
    REVISION = "revision"
    COMPLETION = "completion"
    ADAPTATION = "adaptation"
    SETTING = "setting"
    LIBRETTO = "libretto"
    TRANSLATION = "translation"


class Derivation(Frozen):
    """In what way a work derives from one of its sources."""

    source: str
    kind: DerivativeKind


class Contribution(Frozen):
    contributor: str
    role: str


class Section(Frozen):
    """A labelled division of a work that is not itself a work. It shares one order with the work's parts."""

    id: str
    label: str
    order: float
    sections: tuple["Section", ...] = ()


class Binding(Frozen):
    """A span of one media file, in seconds or pages. Without `start` and `end` it is the whole file."""

    media: str
    section: str | None = None
    start: float | None = None
    end: float | None = None
    measure: int | None = None  # as numbered in the score. One that is repeated is bound once for each time.

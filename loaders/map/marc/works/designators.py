"""What a relationship designator ($i, or an RDA property in $4) says of the work that a field names."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from .....music.text import fold, trim
from .....schema.values import DerivativeKind
from ....read.marc_record import Field


class Relation(Enum):
    """What the named work is to the record's own."""

    PART = auto()  # in a bibliographic record: a work that the item holds
    WHOLE = auto()
    SOURCE = auto()
    DERIVATIVE = auto()
    VERSION = auto()
    ANALYSED = auto()
    ANALYSIS = auto()
    OTHER = auto()
    ITEM = auto()  # no work at all, but another edition or copy


@dataclass(frozen=True, slots=True)
class Designator:
    relation: Relation
    label: str
    kind: DerivativeKind | None = None
    names_a_work: bool = False  # it says so: `(work)`, `(expression)`

    @property
    def has_other_words(self) -> bool:
        """Whether the named work may well be a play, a poem or a film, so that its creator is no composer."""
        return self.relation is Relation.OTHER or _OF_WORDS.search(fold(self.label)) is not None


_OF_WORDS = re.compile(r"setting|vertonung|libretto|text|noveli|dramati|theat|opera |oratorio|picture|screenplay|analy")
_MADE = (
    r"(adaptation|arrangement|setting|paraphrase|parody|imitation|transcription|translation|revision|abridge?ment|"
    r"expansion|expanded version|dramati[sz]ation|noveli[sz]ation|remake|completion|orchestration|reduction|medley|"
    r"vocal score|digest|summary|bearbeitung\w*|ubersetzung|vertonung|parodie|klavierauszug|traduction|traduzione)"
)
# The first that fits decides.
_RELATIONS = {
    Relation.ITEM: r".*\b(manifestation|item|exemplar)$|(online|print|electronic|microform|original) version|"
    r"(reproduc|reprint|facsimile|also issued|issued with|bound with|erscheint auch|mi[ck]rofi)",
    Relation.WHOLE: r"contained in|(is )?part of|enthalten in|contenu dans|contenuto in|obsazeno v",
    Relation.PART: r"container of|contains|includes|has part|enthalt\b|contient|contenant de|contiene|obsahuje",
    Relation.ANALYSED: r"(analysis|critique|evaluation) of|commentary on|analyse (von|de)|kommentar zu",
    Relation.ANALYSIS: r"(analy[sz]ed|critiqued|evaluated|commentary|analysiert|kommentiert) in",
    Relation.SOURCE: rf".*\b(based on|derived from|basiert auf|inspired by|angeregt durch|dapres|base sur|"
    rf"variations on|variationen (von|uber)|quotes|{_MADE} (of|von|de|di))\b",
    Relation.DERIVATIVE: r".*\b(adapted|arranged|translated|revised|abridged|expanded|paraphrased|parodied|imitated|"
    r"dramati[sz]ed|noveli[sz]ed|remade|variation|to music|transcribed|completed|digested|summari[sz]ed) as\b|"
    r"(bearbeitet|ubersetzt|vertont) als|derivative|basis for|inspiration for|quoted in|musical (setting|variations)",
    Relation.VERSION: r"(.* )?(version|fassung)( of| von| de)?( work| expression| werk)?$",
}
_KINDS = {
    DerivativeKind.VARIATIONS: r"variation",
    DerivativeKind.VOCAL_SCORE: r"vocal score|klavierauszug",
    DerivativeKind.LIBRETTO: r"libretto",
    DerivativeKind.SETTING: r"setting|set to music|verton",
    DerivativeKind.TRANSLATION: r"translat|ubersetz|tradu",
    DerivativeKind.ARRANGEMENT: r"arrang|transcri|orchestration|reduction|^bearbeit",
    DerivativeKind.PARAPHRASE: r"paraphras",
    DerivativeKind.PARODY: r"parod|imitat",
    DerivativeKind.REVISION: r"revis|expan|abridg",
    DerivativeKind.COMPLETION: r"complet",
    DerivativeKind.QUOTATION: r"quote",
    DerivativeKind.MEDLEY: r"medley",
    DerivativeKind.ADAPTATION: r"adapt|dramati|noveli",
}
# The RDA Registry's properties for relations that music records use.
_PROPERTIES = {
    "P10190": "based on", "P20204": "based on", "P60305": "based on", "P60250": "derivative", "P20203": "derivative",
    "P60114": "variations based on", "P60115": "modified by variation as", "P60101": "part of",
    "P60241": "adaptation of", "P60260": "adapted as", "P60242": "arrangement of", "P60274": "arranged as",
    "P60243": "free translation of", "P60189": "freely translated as", "P60244": "translation of",
    "P60280": "translated as", "P60266": "musical setting of", "P60121": "set to music as",
    "P60296": "paraphrase of", "P60273": "paraphrased as", "P60303": "revision of", "P60245": "revised as",
    "P60304": "libretto based on", "P60210": "adapted as libretto", "P60311": "imitation of", "P60214": "imitated as",
    "P60223": "abridgement of", "P60275": "abridged as", "P60294": "expanded version of", "P60216": "expanded as",
    "P60832": "inspired by", "P60833": "inspiration for", "P60830": "oratorio adaptation of",
    "P60831": "adapted as oratorio", "P60293": "choreographic adaptation of", "P60180": "adapted as choreography",
    "P60191": "equivalent", "P60195": "also issued as", "P60272": "reproduced as", "P60297": "reproduction of",
}  # fmt: skip
_BIBFRAME = {
    "derivativeOf": "based on", "hasDerivative": "derivative", "arrangementOf": "arrangement of",
    "arrangement": "arranged as", "translationOf": "translation of", "translation": "translated as",
    "hasPart": "container of", "partOf": "part of",
}  # fmt: skip
_ENTITY = re.compile(r"\s*\((work|expression|werk|oeuvre|œuvre|manifestation|item|exemplar)\)", re.IGNORECASE)


def read_designator(field: Field) -> Designator | None:
    """$i is believed unless only $4 is understood. None if the field has neither."""
    written = designator(field.text("i")) if fold(field.text("i")) else None
    if written and written.relation is not Relation.OTHER:
        return written
    for value in field.values("4"):
        name = re.split(r"[/:#]", value.strip(" ."))[-1]
        if label := _PROPERTIES.get(name) or _BIBFRAME.get(name):
            coded = designator(label)
            return written if written and coded.relation is Relation.OTHER else coded
    return written


@lru_cache(maxsize=1_000)
def designator(text: str) -> Designator:
    folded, entity = fold(text[:200]), _ENTITY.search(text)
    relation = next((one for one, pattern in _RELATIONS.items() if re.match(pattern, folded)), Relation.OTHER)
    derives = relation in (Relation.SOURCE, Relation.DERIVATIVE)
    kind = next((kind for kind, pattern in _KINDS.items() if derives and re.search(pattern, folded)), None)
    label = trim(trim(_ENTITY.sub("", text)))
    return Designator(relation, label[:1].lower() + label[1:], kind, bool(entity) and relation is not Relation.ITEM)

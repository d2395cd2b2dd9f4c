"""The fields that describe each type of node. Claims, merges, checks, GraphQL and the forms all follow this table.

The entity declares a field's type, and that decides how it is stored. The rows stand in the order of the form.
"""

from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Any, get_type_hints

from .entities import Container, Contributor, Entity, Instantiation, Media, Work


class Shape(Enum):
    """What a field holds. Each has one check, one control in a form and one way of being taken from claims."""

    TEXT = auto()
    TEXTS = auto()
    TITLE = auto()
    NAME = auto()
    KEY = auto()
    URL = auto()
    URLS = auto()
    MEDIA_TYPE = auto()
    YEAR = auto()
    YEARS = auto()
    SECONDS = auto()
    POSITION = auto()  # in a container. It is stored as `order`.
    CHOICE = auto()  # of the enumeration that is the field's type
    FLAG = auto()
    WORK = auto()
    CREDITS = auto()
    NUMBERS = auto()
    IDENTIFIERS = auto()
    COPIES = auto()
    BINDINGS = auto()


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    shape: Shape
    label: str  # in the form. Without one, no editor can set the field.
    output: str = ""  # its description in the GraphQL type. Without one, it needs a resolver of its own.
    _: KW_ONLY
    input: str = ""  # its description in GraphQL's inputs, where that differs
    hint: str = ""  # beside the label
    pooled: bool = False  # it gathers the values of all claims, and of both sides of a merge; else the best one wins
    traced: bool = True  # `origins` says where its values came from

    @property
    def required(self) -> bool:
        return self.shape in (Shape.TITLE, Shape.NAME, Shape.WORK)


def api_name(field: str) -> str:
    first, *rest = field.split("_")
    return first + "".join(word.title() for word in rest)


def editable_fields(kind: type[Entity]) -> list[Field]:
    return [field for field in FIELDS[kind] if field.label]


def type_of(kind: type[Entity], field: Field) -> Any:
    return int if field.shape is Shape.POSITION else get_type_hints(kind)[field.name]


_FORMAT = "Whether it is notated, recorded or filmed."

# fmt: off
_STATUS = Field("status", Shape.CHOICE, "Status",
                input="A draft is hidden from the public.", hint="Only editors see a draft", traced=False)
_POSITION = Field("position", Shape.POSITION, "Move to place",
                  input="Its index in its container, from 0.", hint="Among those of its item, from 1", traced=False)
_SAME_AS = Field("same_as", Shape.URLS, "Authority URIs", "Authority URIs.", pooled=True)

FIELDS: dict[type[Entity], tuple[Field, ...]] = {
    Work: (
        Field("title", Shape.TITLE, "Title", "The work's own title: `Siegfried`.",
              input="Its own title, without that of any whole."),
        Field("variant_titles", Shape.TEXTS, "Other titles", "Its other titles, in any language.",
              input="Its other titles.", pooled=True),
        Field("creators", Shape.CREDITS, "Creators", input="Those who made it, in order.", pooled=True),
        Field("numbers", Shape.NUMBERS, "Numbers", input="Its numbers."),
        Field("key", Shape.KEY, "Key", "Spelled `C minor`, `E-flat major`, `F-sharp minor`.",
              input="`C minor`; `E♭ major` and `Fis-Dur` are respelled.", hint="Such as E-flat major or Es-Dur"),
        Field("type", Shape.TEXT, "Type", "Such as `movement`, `song cycle` or `arrangement`.",
              input="Such as `movement` or `song cycle`.", hint="Such as movement or song cycle"),
        Field("composed", Shape.YEARS, "Composed", "When it was written.",
              hint="Such as 1824, 1823-1824, ca. 1720 or before 1600"),
        Field("instrumentation", Shape.TEXTS, "Instrumentation", "The voices and instruments that it is written for.",
              input="Voices and instruments."),
        Field("genres", Shape.TEXTS, "Genres", "Forms and genres, such as `Sonatas`.",
              input="Forms and genres.", pooled=True),
        Field("languages", Shape.TEXTS, "Languages",
              "The languages of a translation or vocal score, as its heading names them.",
              input="The languages of a translation or vocal score."),
        _SAME_AS,
        _STATUS,
    ),
    Contributor: (
        Field("name", Shape.NAME, "Name", "Without dates: `Bach, Johann Sebastian`.", hint="Surname, Forenames"),
        Field("dates", Shape.TEXT, "Dates", "As the catalogue gives them: `1685-1750`.",
              input="Such as `1685-1750`.", hint="Such as 1797-1828"),
        Field("kind", Shape.CHOICE, "Kind", "A person, or which kind of group.", traced=False),
        Field("variant_names", Shape.TEXTS, "Other names", "Other spellings and forms of the name.",
              input="Other forms of the name.", pooled=True),
        _SAME_AS,
        _STATUS,
    ),
    Container: (
        Field("title", Shape.TITLE, "Title", "As it stands on the item, or `[Untitled]`.",
              input="As it stands on the item."),
        Field("responsibility", Shape.TEXT, "Statement of responsibility",
              "The statement of responsibility, as transcribed.", input="The statement of responsibility."),
        Field("format", Shape.CHOICE, "Format", "What kind of item it is.", input=_FORMAT),
        Field("publisher", Shape.TEXT, "Publisher", "The publisher or record label."),
        Field("year", Shape.YEAR, "Year", "The year in which it was published or made."),
        Field("variant_titles", Shape.TEXTS, "Other titles", "Its other titles, also in their original script.",
              input="Its other titles."),
        Field("related_titles", Shape.TEXTS, "Related titles",
              "Titles that its record traces but that it does not hold.",
              input="Titles that it refers to but does not hold."),
        Field("subjects", Shape.TEXTS, "Subjects", "Subject and genre headings."),
        Field("other_contributors", Shape.CREDITS, "Other contributors",
              input="Those who neither made nor perform its works."),
        Field("identifiers", Shape.IDENTIFIERS, "Identifiers", input="Its standard and publisher's numbers."),
        Field("copies", Shape.COPIES, "Copies", input="Where it is held."),
        Field("contents_note", Shape.TEXT, "", "The contents as transcribed (MARC 505)."),
        Field("host_title", Shape.TEXT, "", "The item that it lies in, as its record cites that.", traced=False),
        Field("source", Shape.TEXT, "", "The catalogue that its record came from.", traced=False),
        Field("control_number", Shape.TEXT, "", "Its record's number there (MARC 001).", traced=False),
        _STATUS,
    ),
    Instantiation: (
        Field("work", Shape.WORK, "Work", input="The work that is performed or edited."),
        Field("format", Shape.CHOICE, "Format", _FORMAT, input=f"{_FORMAT} A new one otherwise has its container's."),
        Field("partial", Shape.FLAG, "Only excerpts of the work", "True for excerpts and selections.", traced=False),
        Field("performers", Shape.CREDITS, "Performers", input="Those who perform it or, in a score, edited it."),
        Field("duration", Shape.SECONDS, "Duration", "Its playing time in seconds, as its record gives it.",
              input="In seconds.", hint="Such as 15:32, or in seconds"),
        Field("bindings", Shape.BINDINGS, "Where it lies in the item’s files",
              input="Where it lies in its container's files.", traced=False),
        _POSITION,
        _STATUS,
    ),
    Media: (
        Field("label", Shape.TEXT, "Label", "What the record calls it.", input="What to call it."),
        Field("external_url", Shape.URL, "Web address", "Where a record points to a file held elsewhere (MARC 856).",
              input="Its http or https address, if it is held elsewhere.", hint="Of a file that is held elsewhere"),
        Field("media_type", Shape.MEDIA_TYPE, "Media type", "Such as `audio/flac`.", hint="Such as audio/flac"),
        Field("file_name", Shape.TEXT, "", "The name of the file as it was loaded.", traced=False),
        _POSITION,
        _STATUS,
    ),
}
# fmt: on

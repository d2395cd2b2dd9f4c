"""Reading name fields (X00, X10, X11): who is named, and in which roles."""

from functools import lru_cache

from .....music.frozen import Frozen
from .....music.text import fold, trim, unique
from .....names.headings import Name, make_name
from .....schema.roles import parse_role
from .....schema.rules.full_titles import join_titles
from .....schema.values import AgentKind
from ....read.marc_record import Field
from ..identifiers import name_uris


class Agent(Frozen):
    field: Field
    name: Name
    roles: tuple[str, ...]  # those that the field states and we know
    unknown_roles: tuple[str, ...]


@lru_cache(maxsize=10_000)  # the same few names fill a catalogue
def read_agent(field: Field) -> Agent | None:
    name = read_name(field)
    if name is None:
        return None
    stated = [value for value in field.values("j4" if field.tag[1:] == "11" else "e4") if any(map(str.isalpha, value))]
    roles = unique(role for value in stated for role in _roles(value))
    if field.tag == "700" and fold(field.first("j")) in ("misattributed", "doubtful"):  # RISM's cross-references
        roles = ("attributed name",)
    # A code or a term that is known explains the others, which mostly say the same in another language.
    return Agent(field, name, roles, () if roles else unique(map(trim, stated)))


def read_name(field: Field) -> Name | None:
    """The name in a field, which in a name-title heading ends at $t."""
    end = next((at for at, (code, _) in enumerate(field.subfields) if code in ("t", "k")), None)
    part = field._replace(subfields=field.subfields[:end])
    uris = name_uris(field)
    if field.tag[1:] == "00":
        kind = AgentKind.FAMILY if field.indicators[:1] == "3" else AgentKind.PERSON
        name = " ".join(trim(value) for value in part.values("ab"))
        if field.indicators[:1] == "0" and not part.first("d"):  # a forename alone is no name to show
            name = ", ".join(filter(None, [name, *map(trim, part.values("c"))])).replace(", (", " (")
        return make_name(name, part.first("d"), part.text("qc"), kind, uris)
    if field.tag[1:] == "10":
        return make_name(_body_name(part.values("ab"), part.text("cdgn")), kind=AgentKind.ORGANIZATION, uris=uris)
    return make_name(_body_name(part.values("aeq"), part.text("cdgn")), kind=AgentKind.MEETING, uris=uris)


def _body_name(units: list[str], qualifier: str) -> str:
    return f"{join_titles(trim(unit) for unit in units)} {qualifier}"


def _roles(text: str) -> list[str]:
    """One subfield may hold several: `composer and conductor`."""
    if role := parse_role(text):
        return [role]
    pieces = text.replace(" and ", ",").replace("&", ",").replace(";", ",").split(",")
    return [role for piece in pieces if (role := parse_role(piece))]

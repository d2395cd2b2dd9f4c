"""The roles that 511, 508, 245 $c and general notes give to names."""

import re

from .....music.frozen import replace
from .....music.text import words
from .....names.headings import Name
from .....names.statements import lexicon
from .....names.statements.tokens import Kind, is_medium, tokenize
from .....schema import roles
from .....schema.values import Format
from ....read.marc_record import MarcRecord
from .name_fields import Agent
from .noted_names import People, Stated

# Of the untraced names on a title page, only these are worth a contributor. Dedicatees and patrons abound there.
_WORTH_ADDING = frozenset({*roles.CREATING, *roles.PERFORMING, "editor", "translator"})
_CUES = {**lexicon.THINGS, **lexicon.ACTS}
_CONDUCTING = {"director": "musical director"}  # among performers, a director is no film director
_MUSIC_OF = re.compile(r"\b(?:music|compositions) (?:of|by) (.{1,40})", re.IGNORECASE)
_CREDITING_NOTE = re.compile(r"(?:[\w.,&]+ ){1,4}(?:by|von|par|di) ")
_BRACKETED_ROLE = re.compile(r"(?<=[\w.]) \[([^\[\]]{1,40})\](?= ?(?:[,;.]|$| and | und | & ))")
_LABEL = re.compile(r"(?:^|(?<=[;.] ))((?:[A-ZÀ-Þ][\w'’-]+ ){1,6}[A-ZÀ-Þ]\w+) ?: ")
_BY_THE_COMPOSER = re.compile(r"conducted by the composer|the composer,? conduct", re.IGNORECASE)


def read_statements(record: MarcRecord, format: Format, agents: list[Agent], people: People) -> list[Stated]:
    stated = [one for field in record.all("511") for one in _performers(field.text("a"), field.indicators, people)]
    if format is Format.SCORE:  # there it is mostly a list of characters
        stated = [one for one in stated if one.is_traced]
    credited = (people.named_in(_without_false_cues(field.text("a"), people)) for field in record.all("508"))
    stated += [one for names in credited for one in names if one.roles]
    stated += _on_title_page(record, format, agents, people)
    stated += _in_title(record, agents)
    known = {one.name.identity for one in stated}
    added = (agent for agent in agents if agent.field.tag >= "700" and not (agent.roles or agent.field.first("t")))
    if unexplained := [agent.name for agent in added if agent.name.identity not in known]:
        stated += _in_general_notes(unexplained, record, format, people)
    if any(_BY_THE_COMPOSER.search(note.text("a")) for note in record.all("511")):
        stated += [Stated(agent.name, ("conductor",), is_traced=True) for agent in agents if agent.field.tag == "100"]
    return stated


def _performers(text: str, indicators: str, people: People) -> list[Stated]:
    """First indicator 1 marks a cast."""
    unstated = ("actor" if indicators[:1] == "1" else roles.PERFORMER,)
    return [
        replace(one, roles=tuple(_CONDUCTING.get(role, role) for role in one.roles) or unstated)
        for one in people.named_in(_BRACKETED_ROLE.sub(_as_role, _without_false_cues(text, people)))
    ]


def _as_role(bracket: re.Match[str]) -> str:
    """German notes put the part in square brackets, where others supply a name: `Jost Feddern [Bass]`."""
    said = words(bracket[1])
    if any(word in _CUES or is_medium(word) for word in said):
        return f" ({bracket[1]})"
    before = bracket.string[: bracket.start()].rpartition(",")[2].split()
    is_whole_name = len(before) > 1 and not before[-1].endswith(".")
    return f" ({roles.PERFORMER})" if is_whole_name and (len(said) == 1 or bracket[1].endswith(".")) else bracket[0]


def _without_false_cues(text: str, people: People) -> str:
    """Before a list of players, `Lakeside Chamber Music:` is their ensemble. `Original Music:` is a credit."""

    def parted(match: re.Match[str]) -> str:
        label = match[1]
        if lexicon.THINGS.keys().isdisjoint(words(label)) or all(one.kind is not Kind.NAME for one in tokenize(label)):
            return match[0]
        is_read_whole = any(one.name.name.startswith(label) for one in people.named_in(label))
        return f"{label} ; " if is_read_whole else "; "

    return _LABEL.sub(parted, text)


def _on_title_page(record: MarcRecord, format: Format, agents: list[Agent], people: People) -> list[Stated]:
    """What follows a second slash speaks of another title. A score's title page may say who once sang it."""
    title = record.first("245")
    text = title.text("c") if title else ""
    if not text or " / " in text or (format is Format.SCORE and _adds_nothing(text, agents)):
        return []
    stated, names_a_source = [], "from" in words(text)  # `words from King Lear`
    for one in people.named_in(text):
        kept = [role for role in one.roles if one.is_traced or (role in _WORTH_ADDING and not names_a_source)]
        if format is Format.SCORE:
            kept = [role for role in kept if role not in roles.PERFORMING]
        if kept:
            stated.append(replace(one, roles=tuple(kept)))
    return stated


def _in_title(record: MarcRecord, agents: list[Agent]) -> list[Stated]:
    """`The music of Ida Hale`, filed under her."""
    title = record.first("245")
    said = _MUSIC_OF.search(title.text("ab")) if title and record.leader[6] == "j" else None
    main = [agent.name for agent in agents if said and agent.field.tag == "100" and not agent.roles]
    return [Stated(name, (roles.COMPOSER,), True) for name in main if said and words(name.name)[0] in words(said[1])]


def _adds_nothing(text: str, agents: list[Agent]) -> bool:
    """Most title pages only name the main entry, and those need no parsing."""
    cued = {_CUES[word] for word in words(text) if word in _CUES}
    unsure = not agents or any(agent.field.tag >= "700" and not agent.roles for agent in agents)
    return not (cued - {roles.COMPOSER}) and not (cued and (unsure or agents[0].field.tag >= "700"))


def _in_general_notes(names: list[Name], record: MarcRecord, format: Format, people: People) -> list[Stated]:
    """A note is believed only about added entries that lack a role: `Copied by …`, or performers before 511."""
    wanted, surnames = {name.identity for name in names}, {words(name.name)[0] for name in names}
    found: dict[str, Stated] = {}
    for note in record.all("500"):
        text = note.first("a")
        gives_credits = _CREDITING_NOTE.match(text) or (format is Format.RECORDING and " ; " in text)
        for one in people.named_in(text) if gives_credits and not surnames.isdisjoint(words(text)) else ():
            kept = tuple(role for role in one.roles if format is not Format.SCORE or role not in roles.PERFORMING)
            if one.name.identity in wanted and kept and roles.COMPOSER not in kept:
                found.setdefault(one.name.identity, replace(one, roles=kept))
    return list(found.values())

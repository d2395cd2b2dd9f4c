"""Who did what in a bibliographic record, from relators and, where there are none, from its kind."""

import re
from dataclasses import dataclass, field

from ...schema import roles
from ...schema.text import fold, words
from ...schema.values import AgentKind, Format
from .. import vocabulary
from ..description import Credit
from .agents import Agent, read_agent
from .record import MarcRecord

_FIRST_RECORDINGS = 1900
_POPULAR_SUBJECT = re.compile(r"\b(jazz|blues|popular music|rock music|country music|folk music|big band|salsa|soul)\b")
_POPULAR_FORMS = frozenset({"bg", "bl", "cy", "fm", "gm", "jz", "pp", "rc"})  # 008/18-19


@dataclass(slots=True)
class Credits:
    """The record's names, sorted by the kind of node that each role belongs to."""

    main: list[Credit] = field(default_factory=list)  # the main entry's roles as creator
    creators: list[Credit] = field(default_factory=list)
    arrangers: list[Credit] = field(default_factory=list)
    performers: list[Credit] = field(default_factory=list)
    others: list[Credit] = field(default_factory=list)

    def add(self, credit: Credit, is_main_entry: bool) -> None:
        if credit.role in roles.CREATING:
            added = self.arrangers if credit.role in roles.ARRANGING else self.creators
            (self.main if is_main_entry else added).append(credit)
        elif credit.role in roles.PERFORMING or credit.role in roles.EDITING:
            self.performers.append(credit)
        else:
            self.others.append(credit)


def read_credits(record: MarcRecord, format: Format) -> Credits:
    agents = [agent for field in record.all("100", "110", "111", "700", "710", "711") if (agent := read_agent(field))]
    composers = {agent.name.identity for agent in agents if agent.field.first("t") or agent.field.tag < "700"}
    credits = Credits()
    for agent in agents:
        if agent.field.tag < "700":
            for role in agent.roles or _main_entry_roles(agent, record, format):
                credits.add(Credit(agent.name, role), is_main_entry=True)
        elif not agent.field.first("t"):
            for role in agent.roles or (_added_entry_role(agent, format, composers),):
                credits.add(Credit(agent.name, role), is_main_entry=False)
        else:  # the creator of a name-title heading may also perform
            credits.performers += [Credit(agent.name, role) for role in agent.roles if role in roles.PERFORMING]
    return credits


def unstated_creator_role(record: MarcRecord, format: Format) -> str:
    """A book filed under a composer's uniform title may be a libretto, so there the role stays vague."""
    if format is not Format.OTHER and record.leader[6] != "i":
        return roles.COMPOSER
    return roles.CREATOR


def _main_entry_roles(agent: Agent, record: MarcRecord, format: Format) -> tuple[str, ...]:
    """With no relator the main entry is the creator, except on a recording that is filed under its performer."""
    if agent.field.first("k") and agent.name.kind is AgentKind.ORGANIZATION:
        return ("repository",)  # a manuscript entered under the library that holds it
    if record.first("240", "243") or agent.field.first("t"):
        return (unstated_creator_role(record, format),)
    if agent.states_a_role:
        return (roles.UNKNOWN,)
    if record.leader[6] in "jg" and _seems_to_perform(agent, record):
        title = record.first("245")
        classical = agent.name.kind is AgentKind.PERSON and title and vocabulary.sounds_classical(title.text("a"))
        return (roles.COMPOSER, roles.PERFORMER) if classical else (roles.PERFORMER,)
    if record.leader[6] in "at" and format is Format.OTHER:
        return (roles.AUTHOR,)
    return (roles.CREATOR if record.leader[6] == "g" else unstated_creator_role(record, format),)


def _seems_to_perform(agent: Agent, record: MarcRecord) -> bool:
    if agent.name.kind is not AgentKind.PERSON:
        return True
    if _died_before_recording(agent):
        return False
    surname = set(words(agent.name.name.partition(",")[0]))
    if surname <= {word for field in record.all("511") for word in words(field.text("a"))}:
        return True
    subjects = fold(" ".join(field.first("a") for field in record.all("650", "655")))
    return record.control("008")[18:20] in _POPULAR_FORMS or _POPULAR_SUBJECT.search(subjects) is not None


def _added_entry_role(agent: Agent, format: Format, composers: set[str]) -> str:
    """On a recording, cataloguers trace the performers, and rarely anyone else without saying so."""
    performs = format is Format.RECORDING and not agent.states_a_role
    if performs and agent.name.identity not in composers and not _died_before_recording(agent):
        return roles.PERFORMER
    return roles.UNKNOWN


def _died_before_recording(agent: Agent) -> bool:
    return (agent.name.death_year or _FIRST_RECORDINGS) < _FIRST_RECORDINGS

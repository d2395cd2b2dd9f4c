"""Who did what in a bibliographic record, from relators and, where there are none, from its kind."""

import re
from dataclasses import dataclass, field

from .....music.kinds import kinds_of_music
from .....music.text import fold, unique, words
from .....music.vocabulary import CUES
from .....names.headings import Name
from .....schema import roles
from .....schema.values import AgentKind, Format
from ....read.marc_record import Field, MarcRecord
from ... import vocabulary
from ...description import Credit
from .name_fields import Agent, read_agent
from .noted_names import People, Stated
from .statements import read_statements

_FIRST_RECORDINGS = 1900
_INSTEAD_OF_COMPOSING = frozenset({roles.ARRANGER, "editor", "compiler", "collector", "transcriber"})
_PREPARED = re.compile(rf"\b{CUES.pattern('prepared')}\b")
_POPULAR_FORMS = frozenset({"bg", "bl", "cy", "fm", "gm", "jz", "pp", "rc"})  # 008/18-19, or the first in 047


@dataclass(slots=True)
class Credits:
    """The record's names, sorted by the kind of node that each role belongs to."""

    people: People
    main: list[Credit] = field(default_factory=list)  # the main entry's roles as creator
    creators: list[Credit] = field(default_factory=list)
    arrangers: list[Credit] = field(default_factory=list)
    performers: list[Credit] = field(default_factory=list)
    others: list[Credit] = field(default_factory=list)
    names_performers: bool = False  # in a note, so that whoever it leaves out does not perform
    composer_is_stated: bool = False  # of the main entry
    main_entry: str | None = None  # its identity, whatever its role
    presumed: set[str] = field(default_factory=set)  # identities whose role nothing states
    remarks: dict[tuple[str, str], str] = field(default_factory=dict)  # by identity and role: `1st work`

    @property
    def creator(self) -> Name | None:
        return self.main[0].name if self.main else None

    @property
    def main_roles(self) -> tuple[str, ...]:
        return unique(credit.role for credit in self.main)

    def remark_on(self, credit: Credit) -> str | None:
        """A note says `piano` where a relator says `instrumentalist`."""
        identity = credit.name.identity
        role = credit.role if credit.role == "conductor" else roles.PERFORMER
        return self.remarks.get((identity, credit.role)) or self.remarks.get((identity, role))

    def add(self, credit: Credit, is_main_entry: bool) -> None:
        if is_main_entry:
            self.main_entry = credit.name.identity
        if credit.role in roles.CREATING:
            added = self.arrangers if credit.role in roles.ARRANGING else self.creators
            (self.main if is_main_entry else added).append(credit)
        elif credit.role in roles.PERFORMING or credit.role in roles.EDITING:
            self.performers.append(credit)
        else:
            self.others.append(credit)


def read_credits(record: MarcRecord, format: Format) -> Credits:
    """A relator is believed first, then what the notes say of the name, then what is usual for such an item."""
    agents = [agent for field in record.all("100", "110", "111", "700", "710", "711") if (agent := read_agent(field))]
    main_entry = next((agent.name for agent in agents if agent.field.tag < "700"), None)
    credits = Credits(People((agent.name for agent in agents), main_entry), names_performers="511" in record.tags)
    stated = read_statements(record, format, agents, credits.people)
    noted: dict[str, tuple[str, ...]] = {}
    for one in stated:
        noted[one.name.identity] = unique([*noted.get(one.name.identity, ()), *one.roles])
        credits.remarks |= {(one.name.identity, role): one.remark for role in one.roles[: one.remarked]}
    composers = {agent.name.identity for agent in agents if agent.field.first("t") or agent.field.tag < "700"}
    for agent in agents:
        _add_agent(credits, agent, noted.get(agent.name.identity, ()), record, format, composers)
    if stated:
        _add_untraced(credits, stated, record)
    _promote_sole_composer(credits, record)
    return credits


def is_popular(record: MarcRecord) -> bool:
    """Jazz, folk or popular music, whose records are filed under those who play it or collect it."""
    subjects = (field.first("a") for field in record.all("650", "655"))
    codes = (record.control("008")[18:20], *(code for field in record.all("047") for code in field.values("a")[:1]))
    return not _POPULAR_FORMS.isdisjoint(codes) or bool(kinds_of_music(subjects))


def _add_agent(
    credits: Credits, agent: Agent, noted: tuple[str, ...], record: MarcRecord, format: Format, composers: set[str]
) -> None:
    is_main_entry, found = agent.field.tag < "700", agent.roles
    performing = tuple(role for role in noted if role in roles.PERFORMING)
    if agent.field.first("t") and not is_main_entry:  # the creator of a name-title heading may also perform
        found = tuple(role for role in found if role in roles.PERFORMING) or performing
    elif found:
        found = _sharpened(found, performing)
    elif is_main_entry:
        found = _sharpened(_main_entry_roles(agent, noted, record, format), performing)
    elif not (found := noted):
        found = (_added_entry_role(agent, format, composers),)
        credits.presumed.add(agent.name.identity)
    credits.composer_is_stated |= is_main_entry and roles.COMPOSER in (*agent.roles, *noted)
    for role in found:
        credits.add(Credit(agent.name, role), is_main_entry)


def _sharpened(found: tuple[str, ...], performing: tuple[str, ...]) -> tuple[str, ...]:
    """A note may show that a composer also performs, or that a `performer` is the conductor."""
    if not performing or any(role in roles.PERFORMING and role != roles.PERFORMER for role in found):
        return found
    return unique([*(role for role in found if role != roles.PERFORMER), *performing])


def _add_untraced(credits: Credits, stated: list[Stated], record: MarcRecord) -> None:
    """A name that fits no heading may be a pseudonym or a translation of one.

    So it is added only if the notes account for all headings of its kind that could have its role.
    """
    seen = {one.name.identity for one in stated if one.is_traced}
    everyone = (*credits.main, *credits.creators, *credits.arrangers, *credits.performers, *credits.others)
    unseen = {(one.name.kind, _broadly(one.role)) for one in everyone if one.name.identity not in seen}
    has_creator = bool(credits.main or record.first("130", "240"))
    for one in stated:
        for role in one.roles if not (one.is_traced or one.name.is_vague) else ():
            rivals = [_broadly(role), *([] if role in roles.PERFORMING else [roles.UNKNOWN])]
            settled = has_creator and role in (roles.COMPOSER, roles.AUTHOR)
            if not settled and unseen.isdisjoint((one.name.kind, rival) for rival in rivals):
                credits.add(Credit(one.name, role), is_main_entry=False)


def _broadly(role: str) -> str:
    return roles.PERFORMER if role in roles.PERFORMING else role


def _promote_sole_composer(credits: Credits, record: MarcRecord) -> None:
    """A record entered under its title may still name one composer."""
    composers = unique(credit for credit in credits.creators if credit.role == roles.COMPOSER)
    if len(composers) == 1 and not record.first("100", "110", "111", "130"):
        credits.main += composers
        credits.creators = [credit for credit in credits.creators if credit not in composers]


def unstated_creator_role(record: MarcRecord, format: Format) -> str:
    """A book filed under a composer's uniform title may be a libretto, so there the role stays vague."""
    if format is not Format.OTHER and record.leader[6] != "i":
        return roles.COMPOSER
    return roles.CREATOR


def _main_entry_roles(agent: Agent, noted: tuple[str, ...], record: MarcRecord, format: Format) -> tuple[str, ...]:
    """With no known relator the main entry is the creator, except on a recording that is filed under its performer."""
    if agent.field.first("k") and agent.name.kind is AgentKind.ORGANIZATION:
        return ("repository",)  # a manuscript entered under the library that holds it
    if record.first("240", "243") or agent.field.first("t"):
        return (unstated_creator_role(record, format),)
    if roles.COMPOSER in noted:
        performs = record.leader[6] in "jg" and is_popular(record)
        return (roles.COMPOSER, roles.PERFORMER) if performs else (roles.COMPOSER,)
    title = record.first("245") or Field("245")
    if noted and _INSTEAD_OF_COMPOSING.issuperset(noted) and _PREPARED.search(fold(title.text("c"))):
        return noted
    if record.leader[6] in "jg" and (roles.PERFORMER in noted or _seems_to_perform(agent, record)):
        classical = agent.name.kind is AgentKind.PERSON and vocabulary.sounds_classical(title.text("a"))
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
    return is_popular(record)


def _added_entry_role(agent: Agent, format: Format, composers: set[str]) -> str:
    """On a recording, cataloguers trace the performers, and rarely anyone else without saying so."""
    performs = format is Format.RECORDING and not agent.unknown_roles
    if performs and agent.name.identity not in composers and not _died_before_recording(agent):
        return roles.PERFORMER
    return roles.UNKNOWN


def _died_before_recording(agent: Agent) -> bool:
    return (agent.name.death_year or _FIRST_RECORDINGS) < _FIRST_RECORDINGS

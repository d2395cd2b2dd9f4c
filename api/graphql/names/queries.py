"""Reading a statement of responsibility, and matching a name, without changing the catalogue."""

from typing import Annotated

import strawberry

from ....names.authority.findings import Question
from ....names.authority.index import open_index
from ....names.authority.matcher import MAX_NAME_LENGTH, Match, match_name
from ....names.authority.memory import open_memory
from ....names.statements import parsing
from ....schema.roles import UNKNOWN
from ....schema.values import AgentKind
from ..errors import Code, refused
from ..fields import extends
from ..limits import DEFAULT_PAGE, MAX_PAGE
from ..queries import Info, Query
from ..types.works import Evidence
from .authorities import AuthorityRecord, Key, authority_record, record_view

MAX_STATEMENT_LENGTH = 20_000


@strawberry.type(description="A name in a statement of responsibility.")
class StatedName:
    name: str = strawberry.field(description="As written, without honorifics and descriptions.")
    roles: list[str] = strawberry.field(description="MARC relator terms; `contributor` if the statement gives none.")
    kind: AgentKind = strawberry.field(description="A person or an organization.")
    media: list[str] = strawberry.field(description="What a performer plays or sings.")


@strawberry.type(description="An authority record that a name may mean.")
class NameMatch:
    heading: str = strawberry.field(description="The authorised form of the name, with its dates.")
    authority: str = strawberry.field(
        description="The authority record's URI where it has one, else its control number."
    )
    confidence: float = strawberry.field(description="The probability that this is the person, from 0 to 1.")
    evidence: list[Evidence] = strawberry.field(description="Each with its weight in log odds: for, or against.")
    record: AuthorityRecord = strawberry.field(description="With its variants.")


@extends(Query)
class _NameQueries:
    @strawberry.field(description="The names and roles in a statement of responsibility.")
    def parse_statement(
        self, info: Info, text: Annotated[str, strawberry.argument(description="As in 245 $c, 508 or 511.")]
    ) -> list[StatedName]:
        _refuse_long("text", text, MAX_STATEMENT_LENGTH)
        names = parsing.parse_statement(text)
        info.context.budget.spend(len(names))
        return [
            StatedName(name=one.name, roles=list(one.roles or [UNKNOWN]), kind=one.kind, media=list(one.media))
            for one in names
        ]

    @strawberry.field(
        description="Authority records that a name may mean, best first. "
        "What their confidences leave of 1 is the probability that no record exists."
    )
    def match_name(
        self,
        info: Info,
        name: Annotated[str, strawberry.argument(description="In either order, with or without dates.")],
        year: Annotated[int | None, strawberry.argument(description="The item's date of publication.")] = None,
        first: Annotated[int | None, strawberry.argument(description="At most this many. Default: 20.")] = None,
    ) -> list[NameMatch]:
        _refuse_long("name", name, MAX_NAME_LENGTH)
        if first is not None and not 0 <= first <= MAX_PAGE:
            raise refused(Code.BAD_INPUT, f"`first` must be from 0 to {MAX_PAGE}.")
        data = info.context.store.settings.data
        with open_index(data) as index, open_memory(data) as memory:
            matches = match_name(index, Question(name, year), memory.weights())
        info.context.budget.spend(len(matches))
        return [_match_view(match) for match in matches[: DEFAULT_PAGE if first is None else first]]

    @strawberry.field(description="A record of the authority index.")
    def authority_record(self, info: Info, key: Key) -> AuthorityRecord | None:
        return authority_record(info.context, key)


def _refuse_long(argument: str, text: str, limit: int) -> None:
    if len(text) > limit:
        raise refused(Code.BAD_INPUT, f"`{argument}` may have at most {limit:,} characters.")


def _match_view(match: Match) -> NameMatch:
    return NameMatch(
        heading=match.record.heading,
        authority=match.record.key,
        confidence=match.confidence,
        evidence=[Evidence(description=f"{reason.detail} ({reason.weight:+.1f}).") for reason in match.reasons],
        record=record_view(match.record),
    )

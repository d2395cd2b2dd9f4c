"""Works and contributors that an editor makes, and the checks on what was typed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from ..schema.claims import Backed, NameClaim, WorkClaim
from ..schema.entities import Contributor, Work
from ..schema.errors import ProblemCode, Refusal
from ..schema.ids import new_id
from ..schema.keys import parse_key
from ..schema.numbers import WorkNumber
from ..schema.roles import UNKNOWN, parse_role
from ..schema.settling import settle_contributor, settle_work
from ..schema.text import is_anonymous, tidy, unique
from ..schema.values import Contribution, Section
from .linking import require
from .unit import Unit

_T = TypeVar("_T")

MAX_TEXT_LENGTH = 2_000
MAX_LIST_LENGTH = 1_000
_EDITORS_CLAIM = "editor"


def create_contributor(unit: Unit, typed: NameClaim) -> str:
    claim = replace(
        typed,
        editor=unit.author,
        name=_required("name", typed.name),
        dates=_optional("dates", typed.dates),
        variant_names=_texts("variantNames", typed.variant_names),
    )
    if is_anonymous(claim.name):
        raise _invalid("“Anonymous” is not a contributor. Leave the work without a creator.")
    return unit.put(
        settle_contributor(Contributor(id=Contributor.new_id(), claims=(Backed(_EDITORS_CLAIM, claim),)))
    ).id


def create_work(unit: Unit, typed: WorkClaim, section_labels: Sequence[str] = ()) -> str:
    claim = replace(
        typed,
        editor=unit.author,
        title=_required("title", typed.title),
        variant_titles=_texts("variantTitles", typed.variant_titles),
        type=_optional("type", typed.type),
        key=_key(typed.key),
        instrumentation=_texts("instrumentation", typed.instrumentation),
        genres=_texts("genres", typed.genres),
        numbers=tuple(_number(number) for number in _short("numbers", typed.numbers)),
        creators=_creators(unit, _short("creators", typed.creators)),
    )
    labels = [_required("sections", label) for label in _short("sections", section_labels)]
    sections = tuple(Section(new_id("s"), label, float(order)) for order, label in enumerate(labels, 1))
    return unit.put(settle_work(Work(id=Work.new_id(), sections=sections, claims=(Backed(_EDITORS_CLAIM, claim),)))).id


def _invalid(message: str) -> Refusal:
    return Refusal(ProblemCode.INVALID, message)


def _optional(field: str, text: str | None) -> str | None:
    if text and len(text) > MAX_TEXT_LENGTH:
        raise _invalid(f"`{field}` has {len(text):,} characters; the limit is {MAX_TEXT_LENGTH:,}.")
    return tidy(text or "") or None


def _required(field: str, text: str) -> str:
    if checked := _optional(field, text):
        return checked
    raise _invalid(f"`{field}` cannot be blank.")


def _short(field: str, items: Sequence[_T]) -> Sequence[_T]:
    if len(items) > MAX_LIST_LENGTH:
        raise _invalid(f"`{field}` has {len(items):,} items; the limit is {MAX_LIST_LENGTH:,}.")
    return items


def _texts(field: str, texts: Sequence[str]) -> tuple[str, ...]:
    return unique(checked for text in _short(field, texts) if (checked := _optional(field, text)))


def _key(text: str | None) -> str | None:
    if not (typed := _optional("key", text)):
        return None
    if key := parse_key(typed):
        return key
    raise _invalid(f"“{typed}” is not a key. Write it like “C minor”, “E-flat major” or “F-sharp minor”.")


def _number(number: WorkNumber) -> WorkNumber:
    return WorkNumber(_required("numbers.scheme", number.scheme), _required("numbers.value", number.value))


def _creators(unit: Unit, creators: Sequence[Contribution]) -> tuple[Contribution, ...]:
    unit.fetch(Contributor, [creator.contributor for creator in creators])
    return unique(
        Contribution(require(unit, Contributor, one.contributor).id, parse_role(_required("role", one.role)) or UNKNOWN)
        for one in creators
    )

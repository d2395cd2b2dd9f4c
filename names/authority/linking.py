"""Linking a contributor to an authority record, which brings its heading, variants and URI, and taking that back."""

from dataclasses import dataclass, replace

from ...graph.edit.merging import merge_contributors
from ...graph.queues.suggestions import decide, proposal, suggestions_about
from ...graph.store import Store
from ...graph.write.unit import Unit
from ...music.text import distinct_texts
from ...schema.claims import NameClaim, Rank
from ...schema.entities import Contributor
from ...schema.errors import ProblemCode, Refusal
from ...schema.provenance import Alias
from ...schema.rules.effective_values import effective_contributor
from ...schema.suggestions import Decision, Suggestion, SuggestionKind
from .index import AuthorityIndex, open_index
from .pseudonyms import all_names, principal
from .records import AuthorityRecord, name_in

_ALIAS_SIGN = "authority record "  # then its key: who made an alias, so that unlinking can take it back


@dataclass(frozen=True, slots=True)
class Link:
    """What a record gives to the contributor that is linked to it."""

    key: str
    heading: str
    identity: str  # by which the loader knows the heading
    claim: NameClaim

    def is_current_on(self, contributor: Contributor) -> bool:
        linked = [claim for claim in contributor.authorities if claim.editor]
        return any(claim == self.claim_for(contributor, claim.editor) for claim in linked)

    def claim_for(self, contributor: Contributor, editor: str | None) -> NameClaim:
        """A heading without dates does not take away those that the catalogue's own records give."""
        own = (backed.claim.dates for backed in contributor.claims if backed.claim.dates)
        return replace(self.claim, editor=editor, dates=self.claim.dates or min(own, default=None))


def link_to(index: AuthorityIndex, record: AuthorityRecord) -> Link:
    name = record.name
    if name is None:
        raise Refusal(ProblemCode.INVALID, f"“{record.heading}” is not the name of one person or group.")
    variants = (variant.name for form in all_names(index, record) if (variant := name_in(form, record.kind)))
    claim = NameClaim(
        rank=Rank.AUTHORITY,
        name=name.name,
        dates=name.dates,
        kind=name.kind,
        variant_names=distinct_texts(variants, besides=name.name),
        same_as=record.uris,
    )
    return Link(record.key, record.heading, record.identity or name.identity, claim)


def link_contributor(unit: Unit, id: str, link: Link) -> Contributor:
    """Whoever already stands for the record absorbs the contributor. Returns the one that remains."""
    contributor = _existing(unit, id)
    _close_questions(unit, id, link.key)
    survivor, *others = [*holders(unit, link, besides=id), contributor]
    for other in others:
        merge_contributors(unit, survivor.id, other.id, prefer_kept=False)
    linked = _described(unit, _existing(unit, survivor.id), link)
    _send_heading_to(unit, linked, link)
    unit.concerning(linked)
    return linked


def link_by_key(unit: Unit, store: Store, id: str, key: str) -> Contributor:
    with open_index(store.settings.data) as index:
        record = index.find(key)
        if record is None:
            raise Refusal(ProblemCode.NOT_FOUND, f"The authority index has no record {key[:200]}.")
        link = link_to(index, principal(index, record))
    return link_contributor(unit, id, link)


def accept_authority(unit: Unit, store: Store, suggestion: Suggestion) -> Contributor:
    decide(unit, suggestion, Decision.ACCEPTED)
    return link_by_key(unit, store, suggestion.subject, suggestion.target)


def unlink_contributor(unit: Unit, id: str) -> Contributor:
    """It gets back the name that its records give it, and is not offered that authority record again."""
    contributor = _existing(unit, id)
    if contributor.authority is None:
        raise Refusal(ProblemCode.INVALID, f"“{contributor.name}” is not linked to an authority record.")
    decide(unit, proposal(SuggestionKind.AUTHORITY, id, contributor.authority, 0), Decision.REJECTED)
    for alias in unit.find(Alias, "node", [id]):
        if alias.editor == _ALIAS_SIGN + contributor.authority:
            unit.remove(alias)
    unit.concerning(contributor)
    return unit.put(effective_contributor(replace(contributor, authority=None, authorities=_unlinked(contributor))))


def holders(unit: Unit, link: Link, besides: str) -> list[Contributor]:
    """Those that are linked to the record, or that MARC authority records have established under its heading.

    A contributor with the same name and dates is that person too. Without dates it must earn a link of its own.
    """
    unit.flush()
    named = unit.find(Contributor, "identity", [link.identity])
    established = [one for one in named if not one.authority and (one.authorities or one.dates)]
    refusing = _refusing(unit, [one.id for one in established], link.key)
    found = [*unit.find(Contributor, "authority", [link.key]), *(one for one in established if one.id not in refusing)]
    return list({one.id: one for one in found if one.id != besides}.values())


def _refusing(unit: Unit, ids: list[str], key: str) -> set[str]:
    return {
        one.subject for one in suggestions_about(unit, ids) if one.target == key and one.decision is Decision.REJECTED
    }


def _existing(unit: Unit, id: str) -> Contributor:
    if contributor := unit.get(Contributor, id):
        return contributor
    raise Refusal(ProblemCode.NOT_FOUND, f"There is no contributor {id[:50]}.")


def _close_questions(unit: Unit, id: str, key: str) -> None:
    for suggestion in suggestions_about(unit, [id]):
        if suggestion.kind is SuggestionKind.AUTHORITY and suggestion.decision is Decision.OPEN:
            if suggestion.target == key:
                decide(unit, suggestion, Decision.ACCEPTED)
            else:
                unit.remove(suggestion)


def _unlinked(contributor: Contributor) -> tuple[NameClaim, ...]:
    return tuple(claim for claim in contributor.authorities if not claim.editor)


def _described(unit: Unit, contributor: Contributor, link: Link) -> Contributor:
    if contributor.authority == link.key and link.is_current_on(contributor):
        return contributor
    claims = (link.claim_for(contributor, unit.author), *_unlinked(contributor))
    return unit.put(effective_contributor(replace(contributor, authority=link.key, authorities=claims)))


def _send_heading_to(unit: Unit, contributor: Contributor, link: Link) -> None:
    """So that a record loaded later under the authorised heading finds this contributor, and makes no second one."""
    unit.flush()
    if not any(unit.find(kind, "identity", [link.identity]) for kind in (Alias, Contributor)):
        unit.put(Alias(id=Alias.new_id(), identity=link.identity, node=contributor.id, editor=_ALIAS_SIGN + link.key))

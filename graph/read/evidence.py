"""Why a work and its links exist, in sentences."""

from collections.abc import Iterable, Iterator, Sequence

from ...cypher import statement
from ...schema.entities import Contributor, Work
from ...schema.provenance import AUTHORITY, Alias
from ...schema.suggestions import Reason
from .reader import Reader

LISTED_RECORDS = 25
LISTED_MATCHES = 25


def evidence_for(reader: Reader, works: Sequence[Work]) -> dict[str, list[str]]:
    works, ids = reader.with_claims(works), [work.id for work in works]
    rows = reader.runner.collected(statement("read_namings"), ids=ids, limit=LISTED_RECORDS, public=reader.public)
    evidence = {work.id: [*_editors_words(work), *_lent_date(work)] for work in works}
    discreet = {work.id for work in works if reader.public and _has_unseen_link(work)}
    for id, total, namings in rows:
        for kind, source, control_number, fields in namings:
            if id in discreet:
                fields = dict.fromkeys(field.partition(": ")[0] for field in fields)
            record = "Authority record" if kind == AUTHORITY else "Record"
            number = control_number or "without a control number"
            evidence[id] += [f"{record} {number} ({source}), field {field}" for field in fields]
        if total > len(namings):
            evidence[id].append(f"Named in {total - len(namings)} more records")
    for id, matches in _matches(reader, works).items():
        evidence[id] += map(in_words, matches)
    return {id: sentences or ["Kept because an editor linked another work to it"] for id, sentences in evidence.items()}


def matches_for(reader: Reader, nodes: Sequence[Work | Contributor]) -> dict[str, list[Alias]]:
    """The loader's matches that lead to each node, the least sure first."""
    return _matches(reader, reader.with_claims(nodes))


def _matches(reader: Reader, nodes: Sequence[Work | Contributor]) -> dict[str, list[Alias]]:
    claimed = {node.id: {backed.claim.heading for backed in node.claims} for node in nodes}
    matches: dict[str, list[Alias]] = {id: [] for id in claimed}
    for alias in sorted(reader.find(Alias, "node", claimed), key=lambda one: (one.score, one.title, one.matched)):
        if alias.reasons and alias.identity in claimed[alias.node] and len(matches[alias.node]) < LISTED_MATCHES:
            matches[alias.node].append(alias)
    return matches


def in_words(match: Alias) -> str:
    known = "".join(f", in {reason.detail}" for reason in match.reasons if reason.name == "known work")
    weights = weighed(reason for reason in match.reasons if reason.weight)
    return f"“{match.title}” was matched with “{match.matched}”{known}: {weights}"


def weighed(reasons: Iterable[Reason]) -> str:
    return ", ".join(f"{reason.name} {reason.weight:+g}" for reason in reasons)


def _has_unseen_link(work: Work) -> bool:
    """A record's words for a link quote the other work's title, which may be that of a draft."""
    claimed = {id for backed in work.claims for id in (backed.claim.parent, *backed.claim.sources)}
    return bool(claimed - {None, work.parent, *work.sources})


def _lent_date(work: Work) -> list[str]:
    claims = [backed.claim for backed in work.claims if work.composed and backed.claim.composed == work.composed]
    is_lent = claims and all(claim.dated_by for claim in claims) and "composed" not in work.edited
    return [f"Dated {work.composed} by {claims[0].dated_by}"] if is_lent else []


def _editors_words(work: Work) -> Iterator[str]:
    yield from (f"Created by {backed.claim.editor}" for backed in work.claims if backed.claim.editor)
    if edit := work.parent_edit:
        yield (
            f"Made part of {edit.parent} by {edit.editor}"
            if edit.parent
            else f"Taken out of its whole by {edit.editor}"
        )
    for edit in work.source_edits:
        yield f"{'Linked to' if edit.linked else 'Unlinked from'} source {edit.source} by {edit.editor}"

"""Turning a record's mentions of works and names into claims on the shared nodes."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import msgspec

from ..graph.unit import Unit
from ..names.headings import Name
from ..schema.claims import Claim, Rank, WorkClaim, with_claim
from ..schema.entities import Contributor, Work
from ..schema.ids import digest
from ..schema.provenance import Footprint, Naming, Record
from ..schema.text import fold, unique
from ..schema.titles import arranged
from ..schema.values import Contribution
from .description import Arrangement, Credit, Facts, Heading, Mention
from .directory import Directory
from .references import References, name_claim

_NO_FACTS = Facts()


def work_identities(heading: Heading, scope: str) -> list[str]:
    """A heading that is not distinctive names a work for its own record alone, so `scope` goes into its identity."""
    identities = heading.identities
    return list(identities) if heading.distinctive else [digest(identity, scope) for identity in identities]


def arrangement_identity(source: str, arrangement: Arrangement, references: References, scope: str) -> str:
    """Other arrangers or other forces make another work. With neither known, no two records can be said to agree."""
    arrangers = sorted({references.name(credit.name).identity for credit in arrangement.arrangers})
    forces = sorted(map(fold, arrangement.forces))
    return digest(source, "arranged", *arrangers, "for", *forces, "" if arrangers or forces else scope)


class Claimant:
    """Makes the claims of one record, and remembers them so that its next version can take them back."""

    def __init__(
        self, unit: Unit, references: References, works: Directory[Work], names: Directory[Contributor], record: Record
    ) -> None:
        self._unit = unit
        self._references = references
        self._works = works
        self._names = names
        self._scope = record.id
        self._stored = record.id if record.created else None
        self._fields: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._listed: dict[str, list[str]] = {}
        self.footprints: dict[tuple[str, str], Footprint] = {}

    @property
    def namings(self) -> tuple[Naming, ...]:
        return tuple(Naming(work, tuple(fields)) for work, fields in self._fields.items())

    def note_listed_parts(self, headings: Iterable[Heading]) -> list[list[str]]:
        """The identities of unnumbered parts that the record lists together, in its order."""
        parts: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for heading in headings:
            identities = work_identities(heading, self._scope)
            for whole, part, level in zip(identities, identities[1:], heading.levels[1:], strict=False):
                if level.position is None:
                    parts[whole][part] = None
        self._listed = {whole: list(listed) for whole, listed in parts.items() if len(listed) > 1}
        return list(self._listed.values())

    def credit(self, credits: Iterable[Credit]) -> tuple[Contribution, ...]:
        return unique(Contribution(self.contributor(credit.name), credit.role) for credit in credits)

    def contributor(self, written: Name, rank: Rank = Rank.HEADING, variant_names: tuple[str, ...] = ()) -> str:
        name = self._references.name(written)
        contributor = self._names.obtain(name.identity, self._stored)
        return self._claim(contributor, name_claim(name, rank, variant_names), written.identity)

    def work(self, written: Mention, mention: Mention) -> str:
        """Claim the work, its wholes and its sources. `mention` is `written` in its established form."""
        sources = {self.work(source, self._references.mention(source)): source for source in written.sources}
        creator = (
            written.heading.creator if _same_creator(written, mention, self._references) else mention.heading.creator
        )
        creators = self.credit(Credit(creator, role) for role in mention.roles) if creator else ()
        work = self._levels(written, mention, creators, () if mention.arrangement else tuple(sources))
        if mention.arrangement:
            work = self._arrangement(written, mention, mention.arrangement, work, creators, tuple(sources))
        for id, source in sources.items():
            if id != work:
                self._fields[work][f"{source.field}: derived from “{source.heading.levels[-1].title}”"] = None
        return work

    def _levels(
        self, written: Mention, mention: Mention, creators: tuple[Contribution, ...], sources: tuple[str, ...]
    ) -> str:
        heading, parent, instrumentation = mention.heading, None, ()
        identities = work_identities(heading, self._scope)
        # Lined up from the part outwards, since an established heading may have wholes that a variant omits.
        as_written = [*identities[: -len(written.heading.levels)], *written.heading.identities][-len(identities) :]
        for depth, (level, identity, bare) in enumerate(
            zip(heading.levels, identities, heading.identities, strict=True)
        ):
            instrumentation = level.facts.instrumentation or instrumentation
            claim = WorkClaim(
                rank=mention.rank,
                title=level.title,
                type="collection" if heading.collective and not depth else None,
                key=level.facts.key,
                instrumentation=instrumentation,
                genres=level.facts.genres,
                numbers=level.facts.numbers,
                creators=creators,
                parent=parent,
                order=level.position and float(level.position),
                listed_among=len(self._listed.get(identities[depth - 1], ())) if depth else 0,
            )
            if depth == len(identities) - 1:
                claim = self._with_details(claim, mention, sources)
            work = self._works.obtain(identity, self._stored)
            if not heading.distinctive and work.identity == identity:
                work = replace(work, unshared_heading=bare)
            link = f": part of “{heading.levels[depth - 1].title}”" if depth else ""
            parent = self._claim(work, _without_links_to(work.id, claim), as_written[depth])
            self._fields[parent][mention.field + link] = None
        return parent or ""

    def _with_details(self, claim: WorkClaim, mention: Mention, sources: tuple[str, ...]) -> WorkClaim:
        """Where the heading and the other fields disagree, the heading is believed."""
        facts, schemes = mention.facts, {number.scheme for number in claim.numbers}
        if facts == _NO_FACTS and not (mention.credits or mention.variant_titles or mention.same_as or sources):
            return claim
        return replace(
            claim,
            key=claim.key or facts.key,
            instrumentation=claim.instrumentation or facts.instrumentation,
            numbers=(*claim.numbers, *(number for number in facts.numbers if number.scheme not in schemes)),
            genres=unique((*claim.genres, *facts.genres)),
            creators=unique((*claim.creators, *self.credit(mention.credits))),
            variant_titles=mention.variant_titles,
            same_as=mention.same_as,
            sources=sources,
        )

    def _arrangement(
        self,
        written: Mention,
        mention: Mention,
        arrangement: Arrangement,
        original: str,
        creators: tuple[Contribution, ...],
        sources: tuple[str, ...],
    ) -> str:
        source = work_identities(mention.heading, self._scope)[-1]
        title = mention.heading.levels[-1].title
        claim = WorkClaim(
            rank=mention.rank,
            title=arranged(title),
            type="arrangement",
            key=arrangement.key,
            instrumentation=arrangement.forces,
            creators=unique((*creators, *self.credit(arrangement.arrangers))),
            sources=unique((original, *sources)),
            titled_after=original,
        )
        work = self._works.obtain(
            arrangement_identity(source, arrangement, self._references, self._scope), self._stored
        )
        if work.id == original:  # an editor has merged the two
            return original
        id = self._claim(work, _without_links_to(work.id, claim), digest(written.heading.identities[-1], "arranged"))
        self._fields[id][f"{mention.field}: arrangement of “{title}”"] = None
        return id

    def _claim(self, node: Any, claim: Claim, heading: str) -> str:
        claim_digest = digest(msgspec.json.encode(claim).decode())[:12]
        if (node.id, claim_digest) not in self.footprints:
            self.footprints[node.id, claim_digest] = Footprint(node.id, claim_digest, heading[:12])
            self._unit.put(replace(node, claims=with_claim(node.claims, claim_digest, claim)))
        return node.id


def _without_links_to(id: str, claim: WorkClaim) -> WorkClaim:
    """After a merge, a record's part and whole, or its work and source, may be one node."""
    if id == claim.parent:
        claim = replace(claim, parent=None, order=None)
    return replace(claim, sources=tuple(one for one in claim.sources if one != id)) if id in claim.sources else claim


def _same_creator(written: Mention, mention: Mention, references: References) -> bool:
    """False where an authority record ascribes the work to someone else than the record does."""
    ours, theirs = written.heading.creator, mention.heading.creator
    return ours is not None and theirs is not None and references.name(ours).identity == theirs.identity

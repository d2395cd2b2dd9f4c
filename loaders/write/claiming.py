"""Turning a record's mentions of works and names into claims on the shared nodes."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ...graph.write.unit import Unit
from ...music.frozen import replace
from ...music.text import unique
from ...names.headings import Name
from ...schema.claims import Claim, Rank, WorkClaim, digest_of, with_claim
from ...schema.details import Related
from ...schema.entities import Contributor, Work
from ...schema.ids import digest
from ...schema.provenance import Footprint, Naming, Record
from ...schema.values import Contribution, Derivation, DerivativeKind
from ..map.description import ARRANGEMENT, Arrangement, Credit, Facts, Heading, Mention
from .cross_references import References, name_claim
from .heading_lookup import HeadingLookup
from .identities import arrangement_identity, is_unshared, mention_identities, work_identities

_NO_FACTS = Facts()
_KINDS_OF_DERIVATIVE = {kind.value: kind for kind in DerivativeKind}

_Links = dict[str, list[tuple[str, Mention]]]  # by the field that holds them: each work with its mention
_LINK_WORDS = {"sources": "derived from", "versions": "version of", "analyses": "analysis of", "related": "related to"}


class Claimant:
    """Makes the claims of one record, and remembers them so that its next version can take them back."""

    def __init__(
        self,
        unit: Unit,
        references: References,
        works: HeadingLookup[Work],
        names: HeadingLookup[Contributor],
        record: Record,
    ) -> None:
        self._unit = unit
        self._references = references
        self._works = works
        self._names = names
        self._record = record
        self._scope = record.id
        self._stored = record.id if record.created else None
        self._fields: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._listed: dict[str, list[str]] = {}
        self._headings: defaultdict[str, set[str | None]] = defaultdict(set)
        self.listed_in: str | None = None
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

    def work(self, written: Mention, mention: Mention | None = None) -> str:
        """Claim the work, its wholes and the works that it links to. `mention` is `written` as it is established."""
        mention = mention or self._references.mention(written)
        links = {
            field: [(self.work(one), one) for one in linked]
            for field in _LINK_WORDS
            if (linked := getattr(written, field))
        }
        creator = (
            written.heading.creator if _same_creator(written, mention, self._references) else mention.heading.creator
        )
        creators = self.credit(Credit(creator, role) for role in mention.roles) if creator else ()
        work = self._levels(written, mention, creators, {} if mention.arrangement else links)
        if mention.arrangement:
            work = self._arrangement(written, mention, mention.arrangement, work, creators, links)
        for field, linked in links.items():
            notes = (f"{one.field}: {_LINK_WORDS[field]} “{_title(one)}”" for id, one in linked if id != work)
            self._fields[work] |= dict.fromkeys(notes)
        return work

    def _levels(self, written: Mention, mention: Mention, creators: tuple[Contribution, ...], links: _Links) -> str:
        heading, instrumentation = mention.heading, ()
        identities = mention_identities(mention, self._scope)
        parent, above, whole_title = self._outer_whole(written.whole)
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
                heading=identity,
                above=above,
                creator=heading.creator.identity if heading.creator and creators else None,
                unshared=None if heading.distinctive else bare,
                listed_in=self.listed_in,
            )
            if depth == len(identities) - 1:
                claim = _with_links(self._with_details(claim, mention), links)
            parent = self._claim_work(self._obtain(claim, identity, bare), claim, as_written[depth])
            self._fields[parent][mention.field + (f": part of “{whole_title}”" if whole_title else "")] = None
            above, whole_title = identity, level.title
        return parent or ""

    def _outer_whole(self, whole: Mention | None) -> tuple[str | None, str | None, str]:
        """Its id, identity and title."""
        if whole is None:
            return None, None, ""
        mention = self._references.mention(whole)
        return self.work(whole, mention), mention_identities(mention, self._scope)[-1], _title(mention)

    def _obtain(self, claim: WorkClaim, identity: str, bare: str) -> Work:
        if self._stored and identity != bare and not claim.unshared:
            self._works.inherit(identity, bare, self._record)
        work = self._works.obtain(identity, self._stored)
        return replace(work, unshared_heading=bare) if claim.unshared and work.identity == identity else work

    def _with_details(self, claim: WorkClaim, mention: Mention) -> WorkClaim:
        """Where the heading and the other fields disagree, the heading is believed."""
        facts, schemes = mention.facts, {number.scheme for number in claim.numbers}
        if facts == _NO_FACTS and not (mention.credits or mention.variant_titles or mention.same_as):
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
            incipits=facts.incipits,
            sections=facts.sections,
        )

    def _arrangement(
        self,
        written: Mention,
        mention: Mention,
        arrangement: Arrangement,
        original: str,
        creators: tuple[Contribution, ...],
        links: _Links,
    ) -> str:
        source, title = mention_identities(mention, self._scope)[-1], _title(mention)
        identity = arrangement_identity(source, arrangement, self._references, self._scope)
        work, is_plain = self._works.obtain(identity, self._stored), arrangement.kind == ARRANGEMENT
        if work.id == original:  # an editor has merged the two
            return original
        claim = WorkClaim(
            rank=mention.rank,
            title=arrangement.title(title),
            type=arrangement.kind,
            key=arrangement.key,
            instrumentation=arrangement.forces,
            languages=arrangement.languages,
            creators=unique((*creators, *self.credit(arrangement.arrangers))),
            sources=(original,),
            derivations=() if is_plain else (Derivation(original, DerivativeKind(arrangement.kind)),),
            titled_after=original if is_plain else None,
            heading=identity,
            above=source,
            creator=mention.heading.creator.identity if mention.heading.creator and creators else None,
            unshared=identity if is_unshared(arrangement) else None,
        )
        form = ("arranged",) if is_plain else (arrangement.kind, *arrangement.languages)
        id = self._claim_work(work, _with_links(claim, links), digest(written.heading.identities[-1], *form))
        self._fields[id][f"{mention.field}: {arrangement.kind} of “{title}”"] = None
        return id

    def _claim_work(self, work: Work, claim: WorkClaim, heading: str) -> str:
        """Two headings that an alias joins lose their link. A heading's link to itself stays, to be reported."""
        earlier = self._headings[work.id]
        if earlier and earlier != {claim.heading}:
            claim = _without_links_to(work.id, claim)
        earlier.add(claim.heading)
        return self._claim(work, claim, heading)

    def _claim(self, node: Any, claim: Claim, heading: str) -> str:
        claim_digest = digest_of(claim)
        if (node.id, claim_digest) not in self.footprints:
            self.footprints[node.id, claim_digest] = Footprint(node.id, claim_digest, heading[:12])
            self._unit.put(replace(node, claims=with_claim(node.claims, claim_digest, claim)))
        return node.id


def _title(mention: Mention) -> str:
    return mention.heading.levels[-1].title


def _with_links(claim: WorkClaim, links: _Links) -> WorkClaim:
    if not links:
        return claim
    ids = {field: unique(id for id, _ in links.get(field, ())) for field in _LINK_WORDS}
    kinds = ((id, _KINDS_OF_DERIVATIVE.get(one.link or "")) for id, one in links.get("sources", ()))
    return replace(
        claim,
        sources=unique((*claim.sources, *ids["sources"])),
        derivations=unique((*claim.derivations, *(Derivation(id, kind) for id, kind in kinds if kind))),
        versions=ids["versions"],
        analyses=ids["analyses"],
        related=unique(Related(id, one.link or _LINK_WORDS["related"]) for id, one in links.get("related", ())),
    )


def _without_links_to(id: str, claim: WorkClaim) -> WorkClaim:
    if id == claim.parent:
        claim = replace(claim, parent=None, order=None)
    return replace(claim, sources=tuple(one for one in claim.sources if one != id))


def _same_creator(written: Mention, mention: Mention, references: References) -> bool:
    """False where an authority record ascribes the work to someone else than the record does."""
    ours, theirs = written.heading.creator, mention.heading.creator
    return ours is not None and theirs is not None and references.name(ours).identity == theirs.identity

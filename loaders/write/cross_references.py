"""Following authority records' cross-references from a heading as written to its established form."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import msgspec

from ...graph.read.reader import Reader
from ...music.frozen import replace
from ...music.numbers import SERIAL
from ...music.text import distinct_texts, unique
from ...music.titles import Segment, read_segment
from ...names.headings import Name
from ...schema.claims import NameClaim, Rank
from ...schema.entities import Contributor
from ...schema.provenance import Reference
from ...schema.rules.effective_values import effective_contributor
from ..map.description import Authority, Heading, Item, Listing, Mention
from ..map.vocabulary import is_distinctive

_MAX_HOPS = 5

Saying = Item | Authority | Listing | None


class NameTarget(msgspec.Struct, frozen=True):
    name: Name
    variant_names: tuple[str, ...] = ()


class WorkTarget(msgspec.Struct, frozen=True):
    """`variant_titles` and `same_as` are here only if the record makes no work to hold them."""

    heading: Heading
    variant_titles: tuple[str, ...] = ()
    same_as: tuple[str, ...] = ()


class References:
    """The references as they stood when this object first read them. Without a reader there are none."""

    def __init__(self, reader: Reader | None = None) -> None:
        self._reader = reader if reader and reader.count(Reference) else None
        self._known: dict[str, list[Reference]] = {}

    def fetch(self, identities: Iterable[str]) -> None:
        missing = {identity: [] for identity in identities if identity not in self._known}
        for reference in self._reader.find(Reference, "identity", missing) if missing and self._reader else ():
            missing[reference.identity].append(reference)
        self._known |= missing

    def fetch_for(self, said: Sequence[Saying]) -> None:
        """Read ahead, in two statements, nearly all that these records' headings will ask for."""
        if self._reader:
            mentions = [mention for says in said for mention in _mentions_in(says)]
            names = [*(name for one in mentions for name in _names_of(one)), *chain(*map(_other_names_in, said))]
            self.fetch(name.identity for name in names)
            headings = (self.under_established_name(mention.heading) for mention in mentions)
            self.fetch([identity for heading in headings for identity in heading.identities])

    def of(self, identity: str) -> list[Reference]:
        """Those that decide what a heading means: its own records, else all that agree on what it stands for."""
        if identity not in self._known:
            self.fetch([identity])
        references = self._known[identity]
        if not references:
            return references
        established = [reference for reference in references if reference.established]
        agreed = len({reference.stands_for for reference in references}) == 1
        return sorted(established or (references if agreed else []), key=lambda reference: reference.target)

    def meaning(self, identity: str) -> str:
        """The identity of the heading that this one stands for, which is mostly its own."""
        references = self.of(identity)
        return references[0].stands_for if references else identity

    def name(self, name: Name) -> Name:
        for _ in range(_MAX_HOPS):
            if self.meaning(name.identity) == name.identity:
                break
            target = msgspec.json.decode(self.of(name.identity)[0].target, type=NameTarget)
            name = replace(target.name, uris=name.uris)
        return name

    def name_claims(self, identity: str) -> tuple[NameClaim, ...]:
        targets = (msgspec.json.decode(one.target, type=NameTarget) for one in self.of(identity) if one.established)
        return tuple(name_claim(target.name, Rank.AUTHORITY, target.variant_names) for target in targets)

    def fetch_for_contributors(self, contributors: Iterable[Contributor]) -> None:
        self.fetch([heading for contributor in contributors for heading in _headings(contributor)])

    def described(self, contributor: Contributor) -> Contributor:
        """By its claims, and by the authority records of every heading that means it."""
        linked = (claim for claim in contributor.authorities if claim.editor)
        authorities = (*linked, *(claim for heading in _headings(contributor) for claim in self.name_claims(heading)))
        return effective_contributor(replace(contributor, authorities=authorities))

    def under_established_name(self, heading: Heading) -> Heading:
        creator = heading.creator and self.name(heading.creator)
        return heading if creator is heading.creator else replace(heading, creator=creator)

    def mention(self, mention: Mention) -> Mention:
        """With the longest start of its heading that an authority record knows put in the established form."""
        if mention.rank is Rank.AUTHORITY and mention.heading.creator:
            heading = self.under_established_name(mention.heading)
            return replace(mention, heading=replace(heading, distinctive=not heading.collective))
        if not self._reader:
            return mention
        heading = self.under_established_name(mention.heading)
        for depth, identity in reversed(list(enumerate(heading.identities, 1))):
            if references := self.of(identity):
                target = msgspec.json.decode(references[0].target, type=WorkTarget)
                parts = heading.levels[depth:]
                heading = Heading(target.heading.creator, target.heading.levels + parts)
                if not parts:
                    mention = replace(
                        mention, variant_titles=target.variant_titles, same_as=mention.same_as + target.same_as
                    )
                break
        return mention if heading is mention.heading else replace(mention, heading=self.under_established_name(heading))


def name_claim(name: Name, rank: Rank, variant_names: tuple[str, ...] = ()) -> NameClaim:
    return NameClaim(
        rank=rank,
        name=name.name,
        dates=name.dates,
        kind=name.kind,
        variant_names=variant_names,
        same_as=name.uris,
        heading=name.identity,
        fuller_form=name.qualifier or None,
    )


def references_in(authority: Authority, known: References) -> list[Reference]:
    """New reference nodes for all that an authority record establishes or refers from."""
    found: dict[str, Reference] = {}

    def add(identity: str, stands_for: str, target: NameTarget | WorkTarget) -> None:
        encoded = msgspec.json.encode(target).decode()
        found.setdefault(
            identity, Reference(id=Reference.new_id(), identity=identity, stands_for=stands_for, target=encoded)
        )

    if name := authority.name:
        add(name.identity, name.identity, NameTarget(name, distinct_texts(one.name for one in authority.variant_names)))
    if name := name or (authority.work and authority.work.heading.creator):
        for variant in authority.variant_names:
            if not variant.is_vague:
                add(variant.identity, name.identity, NameTarget(replace(name, uris=())))
    work = authority.work
    if work and not (work.partial or work.arrangement or work.heading.collective):
        heading = known.under_established_name(work.heading)
        target = (
            WorkTarget(heading) if authority.makes_a_work else WorkTarget(heading, work.variant_titles, work.same_as)
        )
        *wholes, identity = heading.identities
        add(identity, identity, target)
        for variant in filter(lambda variant: _can_refer(variant, heading), authority.variant_headings):
            written = known.under_established_name(variant).identities[-1]
            if written not in wholes:
                add(written, identity, target)
    return list(found.values())


def _can_refer(variant: Heading, established: Heading) -> bool:
    """A variant that could mean several works is kept as a title, but not followed.

    Where a bare form is enough for the established heading, as `Berceuse` is, it is enough for its variants.
    """
    if variant.creator or established.creator:
        is_as_bare = not (established.distinctive or variant.collective)
        return variant.distinctive or is_as_bare or _is_the_only_one(variant, established)
    return is_distinctive(variant.levels[0].title)


def _is_the_only_one(variant: Heading, established: Heading) -> bool:
    """A heading has its form in the singular if the composer wrote only one: `Berceuse, piano, op. 57`."""
    if len(variant.levels) > 1 or len(established.levels) > 1:
        return False
    ours, theirs = (read_segment(heading.levels[0].title) for heading in (variant, established))
    is_one_form = bool(ours.forms) and ours.forms == theirs.forms and not theirs.is_distinctive
    return is_one_form and not (ours.is_plural or theirs.is_plural or variant.collective or _is_counted(theirs))


def _is_counted(title: Segment) -> bool:
    """`Nocturne, no. 2` is one of several, whatever its grammar."""
    return any(SERIAL in str(number) for number in title.numbers)


def _headings(contributor: Contributor) -> tuple[str, ...]:
    return unique(filter(None, [contributor.identity, *(one.claim.heading for one in contributor.claims)]))


def _mentions_in(says: Saying) -> list[Mention]:
    if isinstance(says, Item):
        named = (*says.contents, *says.related)
    elif isinstance(says, Listing):
        named = says.works
    else:
        named = (says.work, *says.related) if says and says.work else ()
    return [linked for mention in named for linked in mention.with_linked()]


def _names_of(mention: Mention) -> Iterator[Name]:
    yield from filter(None, [mention.heading.creator])
    arrangers = mention.arrangement.arrangers if mention.arrangement else ()
    yield from (credit.name for credit in (*mention.credits, *arrangers, *(mention.performers or ())))


def _other_names_in(says: Saying) -> Iterator[Name]:
    if isinstance(says, Item):
        yield from (credit.name for credit in (*says.performers, *says.others))
    elif isinstance(says, Authority):
        yield from (heading.creator for heading in says.variant_headings if heading.creator)

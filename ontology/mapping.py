"""Each node as BIBFRAME triples. What would be a blank node is a fragment of the node's own URI."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal

from pyoxigraph import Literal, NamedNode, Triple

from ..schema.entities import Container, Contributor, Entity, Instantiation, Media, Work, uri
from ..schema.numbers import OPUS, WorkNumber
from ..schema.roles import CODES, COMPOSER
from ..schema.values import AgentKind, Contribution, Format, Section
from .terms import BF, BFLC, DCTERMS, RDF, RDFS, RELATORS, SCHEMA, SKOS, XSD, own_namespace

_EXPRESSIONS = {Format.SCORE: BF.NotatedMusic, Format.RECORDING: BF.MusicAudio, Format.VIDEO: BF.MovingImage}
_AGENTS = {
    AgentKind.PERSON: BF.Person,
    AgentKind.FAMILY: BF.Family,
    AgentKind.ORGANIZATION: BF.Organization,
    AgentKind.MEETING: BF.Meeting,
}

Value = NamedNode | Literal | str | None


class _Resource:
    """The triples about one subject, then those about its fragments, then the links back to it."""

    def __init__(self, iri: str, *types: NamedNode | None) -> None:
        self.node = NamedNode(iri)
        self._own: list[Triple] = []
        self._fragments: list[_Resource] = []
        self._inverse: list[Triple] = []
        self.add(RDF.type, *types)

    def add(self, predicate: NamedNode, *values: Value) -> "_Resource":
        for value in values:
            if value is not None:
                self._own.append(Triple(self.node, predicate, Literal(value) if isinstance(value, str) else value))
        return self

    def fragment(self, predicate: NamedNode, name: str, *types: NamedNode | None) -> "_Resource":
        fragment = _Resource(f"{self.node.value.partition('#')[0]}#{name}", *types)
        self._fragments.append(fragment)
        self.add(predicate, fragment.node)
        return fragment

    def labelled(self, predicate: NamedNode, name: str, type: NamedNode, labels: Iterable[str]) -> None:
        for number, label in enumerate(labels, 1):
            self.fragment(predicate, f"{name}-{number}", type).add(RDFS.label, label)

    def link(self, predicate: NamedNode, inverse: NamedNode, other: NamedNode) -> None:
        self.add(predicate, other)
        self._inverse.append(Triple(other, inverse, self.node))

    def triples(self) -> Iterator[Triple]:
        yield from self._own
        for fragment in self._fragments:
            yield from fragment.triples()
        yield from self._inverse


class Mapping:
    def __init__(self, base_url: str) -> None:
        self._base_url = base_url
        self._og = own_namespace(base_url)

    def triples(self, entity: Entity) -> Iterator[Triple]:
        match entity:
            case Work():
                resource = self._work(entity)
            case Instantiation():
                resource = self._instantiation(entity)
            case Container():
                resource = self._container(entity)
            case Media():
                resource = self._media(entity)
            case Contributor():
                resource = self._contributor(entity)
            case _:
                raise TypeError(f"{type(entity).__name__} has no RDF form")
        resource.add(DCTERMS.created, Literal(entity.created, datatype=XSD.dateTime))
        return resource.add(DCTERMS.modified, Literal(entity.changed, datatype=XSD.dateTime)).triples()

    def _node(self, id: str) -> NamedNode:
        return NamedNode(uri(self._base_url, id))

    def _work(self, work: Work) -> _Resource:
        resource = self._titled(_Resource(uri(self._base_url, work.id), BF.Work), work.title)
        for number, title in enumerate(work.variant_titles, 1):
            resource.fragment(BF.title, f"variant-title-{number}", BF.VariantTitle).add(BF.mainTitle, title)
        resource.add(self._og.workType, work.type).add(SCHEMA.sameAs, *_links(work.same_as))
        resource.labelled(BF.keyMode, "key", BF.KeyMode, filter(None, [work.key]))
        resource.labelled(BF.musicMedium, "medium", BF.MusicMedium, work.instrumentation)
        resource.labelled(BF.genreForm, "genre", BF.GenreForm, work.genres)
        for place, number in enumerate(work.numbers, 1):
            resource.fragment(BF.identifiedBy, f"number-{place}", _number_type(number)).add(RDF.value, str(number))
        self._credit(resource, work.creators)
        self._sections(resource, work.sections)
        if work.parent:
            resource.add(self._og.order, _decimal(work.order)).link(BF.partOf, BF.hasPart, self._node(work.parent))
        for source in work.sources:
            resource.link(BF.derivativeOf, BF.hasDerivative, self._node(source))
        if work.titled_after and work.titled_after in work.sources:
            resource.link(BF.arrangementOf, BF.arrangement, self._node(work.titled_after))
        return resource

    def _instantiation(self, instantiation: Instantiation) -> _Resource:
        og = self._og
        resource = _Resource(
            uri(self._base_url, instantiation.id), og.Instantiation, _EXPRESSIONS.get(instantiation.format)
        )
        resource.link(BF.expressionOf, BF.hasExpression, self._node(instantiation.work))
        resource.link(BF.hasInstance, BF.instanceOf, self._node(instantiation.container))
        resource.add(og.order, _decimal(instantiation.order)).add(
            og.partial, Literal(True) if instantiation.partial else None
        )
        self._credit(resource, instantiation.performers)
        for number, binding in enumerate(instantiation.bindings, 1):
            span = resource.fragment(og.binding, f"binding-{number}", og.Binding).add(
                og.media, self._node(binding.media)
            )
            span.add(og.start, _decimal(binding.start)).add(og.end, _decimal(binding.end))
            if binding.section:
                span.add(og.section, NamedNode(f"{uri(self._base_url, instantiation.work)}#{binding.section}"))
        return resource

    def _container(self, container: Container) -> _Resource:
        resource = self._titled(_Resource(uri(self._base_url, container.id), BF.Instance), container.title)
        resource.add(BF.responsibilityStatement, container.responsibility)
        resource.add(self._og.relatedTitle, *container.related_titles)
        if container.publisher or container.year:
            publication = resource.fragment(BF.provisionActivity, "publication", BF.Publication)
            publication.add(BFLC.simpleAgent, container.publisher)
            publication.add(BF.date, str(container.year) if container.year else None)
        if container.control_number:
            number = resource.fragment(BF.identifiedBy, "control-number", BF.Local).add(
                RDF.value, container.control_number
            )
            number.labelled(BF.source, "source", BF.Source, filter(None, [container.source]))
        resource.labelled(BF.subject, "subject", BF.Topic, container.subjects)
        self._credit(resource, container.other_contributors)
        return resource

    def _media(self, media: Media) -> _Resource:
        resource = _Resource(uri(self._base_url, media.id), BF.Item).add(RDFS.label, media.label or media.file_name)
        resource.link(BF.itemOf, BF.hasItem, self._node(media.container))
        resource.add(BF.electronicLocator, *_links(filter(None, [media.external_url])))
        return resource.add(SCHEMA.encodingFormat, media.media_type).add(self._og.order, _decimal(media.order))

    def _contributor(self, contributor: Contributor) -> _Resource:
        resource = _Resource(uri(self._base_url, contributor.id), BF.Agent, _AGENTS[contributor.kind])
        resource.add(RDFS.label, ", ".join(filter(None, [contributor.name, contributor.dates])))
        resource.add(SCHEMA.name, contributor.name).add(self._og.dates, contributor.dates)
        return resource.add(SKOS.altLabel, *contributor.variant_names).add(SCHEMA.sameAs, *_links(contributor.same_as))

    def _titled(self, resource: _Resource, title: str) -> _Resource:
        resource.add(RDFS.label, title).fragment(BF.title, "title", BF.Title).add(BF.mainTitle, title)
        return resource

    def _credit(self, resource: _Resource, contributions: Iterable[Contribution]) -> None:
        for number, one in enumerate(contributions, 1):
            primary = BF.PrimaryContribution if number == 1 and one.role == COMPOSER else None
            contribution = resource.fragment(BF.contribution, f"contribution-{number}", BF.Contribution, primary)
            contribution.add(BF.agent, self._node(one.contributor)).add(BF.role, getattr(RELATORS, CODES[one.role]))

    def _sections(self, whole: _Resource, sections: Iterable[Section]) -> None:
        for section in sections:
            resource = whole.fragment(self._og.hasSection, section.id, self._og.Section)
            self._sections(
                resource.add(RDFS.label, section.label).add(self._og.order, _decimal(section.order)), section.sections
            )


def _number_type(number: WorkNumber) -> NamedNode:
    if number.scheme == OPUS:
        return BF.OpusNumber
    return BF.ThematicCatalogNumber if number.names_a_work else BF.SerialNumber


def _decimal(number: float | None) -> Literal | None:
    if number is None:
        return None
    return Literal(format(Decimal(repr(float(number))), "f"), datatype=XSD.decimal)


def _links(addresses: Iterable[str]) -> Iterator[NamedNode]:
    """One address that is no valid IRI must not stop the dump."""
    for address in addresses:
        with suppress(ValueError):
            yield NamedNode(address)

"""A MARC 21 authority record for each work."""

from collections.abc import Iterator, Sequence

from ....graph.read.reader import Reader
from ....music.numbers import OPUS, SERIAL
from ....schema.entities import Contributor, Work, uri
from ....schema.marc_field import Field
from ....schema.roles import ARRANGING
from ....schema.values import DerivativeKind
from .bibliographic import Outgoing, latest_transaction
from .headings import Subfields, identifier, name_field, title_subfields
from .provenance import PROCESS, Marker
from .subfields import data_field

_LEADER = "00000nz  a2200000o  4500"  # new, authority data, in Unicode, incomplete
# How a work refers to its source, and the source to it. Any other kind is `Based on` and `Derivative`.
_DESIGNATORS = {
    DerivativeKind.ARRANGEMENT: ("Arrangement of", "Arranged as"),
    DerivativeKind.VARIATIONS: ("Variations based on", "Modified by variation as"),
    DerivativeKind.PARAPHRASE: ("Paraphrase of", "Paraphrased as"),
    DerivativeKind.PARODY: ("Parody of", "Parodied as"),
    DerivativeKind.REVISION: ("Revision of", "Revised as"),
    DerivativeKind.ADAPTATION: ("Adaptation of", "Adapted as"),
    DerivativeKind.SETTING: ("Musical setting of", "Set to music as"),
    DerivativeKind.LIBRETTO: ("Libretto based on", "Adapted as libretto"),
    DerivativeKind.TRANSLATION: ("Translation of", "Translated as"),
}


def authority_records(reader: Reader, base_url: str, works: Sequence[Work]) -> Iterator[tuple[Work, Outgoing]]:
    """In a fixed number of statements."""
    referrers = reader.referrers(Work, (work.id for work in works))
    inward = {id: sorted({one for one in some if one.startswith(Work.PREFIX)}) for id, some in referrers.items()}
    linked = [id for work in works for id in (*_targets(work), *inward.get(work.id, ()))]
    headings = _Headings(reader, {work.id: work for work in works} | reader.get(Work, linked))
    for work in works:
        others = (headings.works[id] for id in (*_targets(work), *inward.get(work.id, ())) if id in headings.works)
        yield work, _record(work, list(dict.fromkeys(others)), headings, base_url)


class _Headings:
    def __init__(self, reader: Reader, works: dict[str, Work]) -> None:
        starts = [id for work in works.values() for id in (work.parent, work.titled_after) if id]
        self._lineage = reader.lineage(starts)
        wholes = (id for start in starts for id in self._lineage.upward(start) if id not in works)
        self.works = works | reader.get(Work, wholes)
        self._people = reader.get(Contributor, (one.contributor for work in works.values() for one in work.creators))

    def field(self, block: str, work: Work, title: str | None = None, lead: Subfields | None = None) -> Field:
        """Under the work's own title, or else under `title`."""
        is_arranged = bool(work.titled_after and not work.parent and "title" not in work.edited)
        upward = self._lineage.upward(work.titled_after if is_arranged else work.parent)
        line = [self.works[id] for id in reversed(upward) if id in self.works]
        line, is_arranged = (line, True) if is_arranged and line else ([*line, work], False)
        creator = next((who for who, role in self.creators(work) if role not in ARRANGING), None)
        code = "t" if creator else "a"
        words = [(code, title)] if title else title_subfields(code, line, arranged=is_arranged)
        field = name_field(block, creator, more=words) if creator else data_field(f"{block}30", " 0", *words)
        return field._replace(subfields=(*(lead or ()), *field.subfields))

    def creators(self, work: Work) -> list[tuple[Contributor, str]]:
        return [(self._people[one.contributor], one.role) for one in work.creators if one.contributor in self._people]


def _record(work: Work, others: Sequence[Work], headings: _Headings, base_url: str) -> Outgoing:
    """The whole of it is the graph's own finding, and is marked so."""
    tracings = [
        *(headings.field("4", work, title) for title in work.variant_titles),
        *(_related(name_field("5", who), role) for who, role in headings.creators(work)),
        *(_related(headings.field("5", other), label) for other in others for label in _labels(work, other)),
    ]
    identifiers = (data_field("024", "8 ", identifier(one)) for one in work.same_as)
    found = sorted([*identifiers, *_facts(work), headings.field("1", work), *tracings], key=lambda one: one.tag)
    marker = Marker((), base_url, work.changed)
    fields = [
        Field("001", data=work.id),
        Field("003", data=PROCESS),
        latest_transaction(work.changed),
        Field("008", data=_coded_data(work, bool(tracings))),
        data_field("024", "7 ", ("a", uri(base_url, work.id)), ("2", "uri")),
        data_field("040", "  ", ("a", PROCESS), ("c", PROCESS)),
        *map(marker.supplied, dict.fromkeys(found)),
    ]
    return Outgoing(_LEADER, sorted([*fields, *marker.notes()], key=lambda one: one.tag))


def _coded_data(work: Work, has_tracings: bool) -> str:
    """An established heading (09) for main and added entries (14), preliminary (33), under no stated rules (10)."""
    entered = work.created[2:10].replace("-", "").ljust(6, "0")
    return f"{entered}n| a||nna|bn{' ' * 10}|{'b' if has_tracings else 'n'} a|d{' ' * 5}d"


def _facts(work: Work) -> Iterator[Field]:
    if (years := work.composed) and years.earliest and years.latest:  # $k and $l cannot say that an end is open
        dates = dict.fromkeys(f"{year:0{4 + (year < 0)}}" for year in (years.earliest, years.latest))
        yield data_field("046", "  ", *zip("kl", dates, strict=False), ("2", "edtf"))
    yield from (data_field("380", "  ", ("a", genre)) for genre in work.genres)
    if work.instrumentation:
        yield data_field("382", "  ", *(("a", medium) for medium in work.instrumentation))
    for number in work.numbers:
        if number.scheme == SERIAL or number.names_a_work:
            yield data_field("383", "  ", ({SERIAL: "a", OPUS: "b"}.get(number.scheme, "c"), str(number)))
    if work.key:
        yield data_field("384", "  ", ("a", work.key))


def _targets(work: Work) -> list[str]:
    related = (one.work for one in work.related)
    return [*filter(None, [work.parent]), *work.sources, *work.versions, *work.analyses, *related]


def _labels(work: Work, other: Work) -> Iterator[str]:
    """What the other work is to this one."""
    for side, (one, target) in enumerate(((work, other), (other, work))):
        if one.parent == target.id:
            yield ("Contained in", "Container of")[side]
        if target.id in one.sources:
            kinds = (_DESIGNATORS.get(link.kind) for link in one.derivations if link.source == target.id)
            yield next(filter(None, kinds), ("Based on", "Derivative"))[side]
        if target.id in one.versions:
            yield "Version of"
        if target.id in one.analyses:
            yield ("Analysis of", "Analysed in")[side]
        yield from (link.label if side == 0 else "Related work" for link in one.related if link.work == target.id)


def _related(field: Field, label: str) -> Field:
    """$w r says that $i gives the relationship."""
    return field._replace(subfields=(("w", "r"), ("i", f"{label[:1].upper()}{label[1:]}:"), *field.subfields))

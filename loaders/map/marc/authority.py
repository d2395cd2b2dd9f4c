"""An authority record as an established name or work with its variants."""

from dataclasses import replace

from ....music.text import distinct_texts, unique
from ....names.headings import Name, lifespan
from ....schema import roles
from ....schema.claims import Rank
from ....schema.rules.full_titles import join_titles
from ....schema.values import DerivativeKind
from ...read.marc_record import Field, MarcRecord
from ..description import Authority, Facts, Heading
from .credits.name_fields import read_name
from .identifiers import record_uris
from .works.designators import Designator, Relation, designator, known_designator, read_designator
from .works.facts import original_forces, read_facts
from .works.headings import TitleHeading, read_title_heading, title_subfields
from .works.incipits import read_incipits
from .works.links import Link, linked
from .works.musical import shows_music
from .works.named_works import mention_of

_NAMES = ("00", "10", "11")
_UNESTABLISHED = "bcg"  # 008/09: reference records, whose 1XX is itself a variant
_BY_CONTROL_CODE = {"a": "preceded by", "b": "succeeded by", "f": "musical setting of"}


def read_authority(record: MarcRecord) -> Authority:
    """Records for subjects and places, and for names with subject subdivisions, say nothing that the graph holds."""
    field = record.first("100", "110", "111", "130")
    if field is None or field.values("vxyz") or record.control("008")[9:10] in tuple(_UNESTABLISHED):
        return Authority()
    name = _name(field)
    variants = [variant for variant in record.all("400", "410", "411", "430") if not variant.values("vxyz")]
    if parsed := read_title_heading(field, name):
        return _work_authority(record, field, parsed, variants)
    if name is None or field.first("k"):
        return Authority()
    names = (_name(variant) for variant in variants if not title_subfields(variant))
    return Authority(
        name=replace(name, uris=unique([*record_uris(record), *name.uris])), variant_names=unique(filter(None, names))
    )


def _name(field: Field) -> Name | None:
    return read_name(field) if field.tag[1:] in _NAMES else None


def _work_authority(record: MarcRecord, field: Field, parsed: TitleHeading, variant_fields: list[Field]) -> Authority:
    heading, facts = parsed.heading, replace(read_facts(record), incipits=read_incipits(record))
    variants = [one for variant in variant_fields if (one := read_title_heading(variant, _name(variant)))]
    musical = _is_music_heading(field, heading) or record.first("382", "383", "384") or _names_its_composer(record)
    mention = replace(mention_of(field, parsed, (roles.COMPOSER if musical else roles.CREATOR,)), rank=Rank.AUTHORITY)
    variant_names = unique(
        name for one in variants if (name := one.heading.creator) and _same_person(name, heading.creator)
    )
    if forces := original_forces(record):
        mention = replace(mention, facts=Facts(instrumentation=forces))
    if mention.arrangement:
        arrangement = replace(mention.arrangement, forces=mention.arrangement.forces or facts.instrumentation)
        mention = replace(mention, arrangement=arrangement)
    # The links of excerpts or of a translation are not those of the whole or the original.
    is_the_work = not (parsed.partial or field.values("lf" if parsed.version_of else "lsf"))
    links = _links(record, bool(musical)) if is_the_work else []
    mention, related = linked(mention, links)
    is_music = bool(musical) or shows_music(record, heading) or any(map(_leads_to_music, links))
    authority = Authority(work=mention, variant_names=variant_names, related=tuple(related), is_music=is_music)
    if parsed.partial or parsed.arranged:  # nor are their variants and identifiers
        return authority
    headings = [one.heading for one in variants if not (one.partial or one.arranged)]
    mention = replace(
        mention,
        facts=replace(facts, instrumentation=mention.facts.instrumentation or facts.instrumentation),
        variant_titles=distinct_texts(_variant_title(variant, heading) for variant in headings),
        same_as=unique([*record_uris(record), *mention.same_as]) if is_the_work else (),
    )
    return replace(authority, work=mention, variant_headings=tuple(headings))


def _links(record: MarcRecord, musical: bool) -> list[Link]:
    """A 5XX with a title names another work, never a variant. $w/0 stands in where there is no designator."""
    links = []
    for field in record.all("500", "510", "511", "530"):
        if not field.values("vxyz") and (parsed := read_title_heading(field, _name(field))):
            coded = _BY_CONTROL_CODE.get(field.first("w")[:1])
            meaning = known_designator(field) if coded else read_designator(field)
            meaning = meaning or designator(coded or "related work")
            is_music = (
                _is_music_heading(field, parsed.heading)
                or meaning.of_a_libretto
                or (musical and _is_of_the_same_music(meaning))
            )
            role = roles.COMPOSER if is_music else roles.CREATOR
            links.append(Link(meaning, mention_of(field, parsed, (role,))))
    return links


def _leads_to_music(link: Link) -> bool:
    """A play or a libretto has its place in the graph once a composer has set it."""
    return roles.COMPOSER in link.other.roles or shows_music(MarcRecord("", ()), link.other.heading)


def _is_of_the_same_music(meaning: Designator) -> bool:
    within = (Relation.PART, Relation.WHOLE, Relation.VERSION)
    return meaning.relation in within or meaning.kind in (DerivativeKind.ARRANGEMENT, DerivativeKind.VARIATIONS)


def _names_its_composer(record: MarcRecord) -> bool:
    """The GND relates a work to its creator in a 500, with the role in $i or as `kom1` in $4."""
    people = (field for field in record.all("500") if not field.first("t"))
    return any(
        "kom1" in field.text("49") or roles.COMPOSER in map(roles.parse_role, field.values("ie4")) for field in people
    )


def _is_music_heading(field: Field, heading: Heading) -> bool:
    numbers = (number for level in heading.levels for number in level.facts.numbers)
    return bool(field.values("mro")) or any(number.names_a_work for number in numbers)


def _same_person(variant: Name, established: Name | None) -> bool:
    """A name-title reference may be under someone to whom the work was once ascribed. Equal dates rule that out."""
    if established is None or variant.identity == established.identity:
        return False
    span = lifespan(established.dates or "")
    return bool(span) and span == lifespan(variant.dates or "")


def _variant_title(variant: Heading, established: Heading) -> str:
    """Without the wholes that it shares with the established heading."""
    shared = 0
    for ours, theirs in zip(variant.levels[:-1], established.levels[:-1], strict=False):
        if ours.words != theirs.words:
            break
        shared += 1
    return join_titles(level.title for level in variant.levels[shared:])

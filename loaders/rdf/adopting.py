"""Making a dump's node one of this catalogue's, which records may add to and editors may change."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from enum import Enum
from typing import Any

from ...graph.database.codec import E
from ...music.text import fold
from ...ontology.rdf.mapping import mapping_for
from ...ontology.rdf.namespaces import DCTERMS
from ...schema.claims import Backed, NameClaim, Rank, WorkClaim
from ...schema.entities import Container, Contributor, Entity, Instantiation, Media, Work, with_edits_of
from ...schema.ids import digest
from ...schema.links import LINK_FIELDS, PLAIN_FIELDS
from ...schema.provenance import BIBLIOGRAPHIC, Record
from ...schema.rules.effective_values import effective_contributor, effective_work
from ...schema.rules.revisions import STAMPS
from ...schema.settings import DEFAULT_BASE_URL

SYNTAX = "rdf"
_CLAIM = "rdf"


class Standing(Enum):
    """How a dump's node compares with the one that has its id."""

    SAME = "same"
    LATER = "later"
    OUTDATED = "outdated"
    OTHER = "something else"


def standing(stored: Entity, new: Entity) -> Standing:
    """A node is the same thing if it was made at the same moment, and is not renamed without being changed.

    Catalogues that load one record derive the same ids from it at other moments. There the names must agree.
    """
    identity = getattr(new, "identity", None)
    is_namesake = identity == getattr(stored, "identity", None) if identity else _name(new) == _name(stored)
    if new.created and new.created != stored.created and not is_namesake:
        return Standing.OTHER
    known, said = _facts(stored), _facts(new)
    if known == said:
        return Standing.SAME
    if new.changed > stored.changed:
        return Standing.LATER
    if new.changed in ("", stored.changed) and _name(new) != _name(stored):
        return Standing.OTHER
    if new.changed == stored.changed and said > known:  # as after a load that was cut short
        return Standing.LATER
    return Standing.SAME if said < known else Standing.OUTDATED


def with_links(entity: E, kept: Callable[[str], bool]) -> E:
    """Without its links to other nodes than those to be `kept`."""
    changes: dict[str, Any] = {}
    for field in LINK_FIELDS[type(entity)]:
        value = getattr(entity, field.name)
        if field.many:
            changes[field.name] = tuple(one for one in value if kept(getattr(one, field.end) if field.end else one))
        elif value and not kept(value):
            changes |= dict.fromkeys((field.name, *field.columns))
    return replace(entity, **changes)


def adopted(entity: E, stored: E | None, file: str) -> E:
    """The dump stands behind a work or a contributor as an editor would, so it is never removed as an orphan."""
    new: Any = _consistent(entity) if isinstance(entity, Work) else entity
    if isinstance(new, Work | Contributor):
        claim = _claim(new, f"a load of {file}")
        others = tuple(backed for backed in getattr(stored, "claims", ()) if backed.digest != _CLAIM)
        new = replace(new, claims=(*others, Backed(_CLAIM, claim)))
    return _over(stored, new) if stored else new


def stand_in_record(container: Container, owned: Sequence[str], main_entry: str, arrival: tuple[int, int]) -> Record:
    """It lets the container be found by its control number, and be updated when its real record is loaded."""
    return Record(
        id=Record.new_id(),
        identity=Record.identity_of(container.control_number or ""),
        kind=BIBLIOGRAPHIC,
        source=container.source or "local",
        control_number=container.control_number,
        arrival=arrival,
        syntax=SYNTAX,
        content=container.id,
        loader_version=1,
        checksums=(digest(SYNTAX, container.id),),
        title=fold(container.title),
        main_entry=fold(main_entry),
        container=container.id,
        owned=tuple(owned),
    )


def _facts(entity: Entity) -> set[object]:
    mapping = mapping_for(DEFAULT_BASE_URL)
    bookkeeping = (DCTERMS.created, DCTERMS.modified, mapping.og.headingKey)
    return {triple for triple in mapping.triples(entity) if triple.predicate not in bookkeeping}


def _name(entity: Entity) -> object:
    match entity:
        case Work() | Container():
            return entity.title
        case Instantiation():
            return entity.work, entity.container
        case Media():
            return entity.container, entity.external_url, entity.file_name
    return getattr(entity, "name", None)


def _consistent(work: Work) -> Work:
    """As the store would give it back."""
    return replace(
        work,
        order=work.order if work.parent else None,
        sources=tuple(sorted(work.sources)),
        derivations=tuple(one for one in work.derivations if one.source in work.sources),
        titled_after=work.titled_after if work.titled_after in work.sources else None,
        **{field: tuple(sorted({*getattr(work, field)} - {work.id})) for field in PLAIN_FIELDS},
    )


def _claim(node: Work | Contributor, editor: str) -> Any:
    kind = WorkClaim if isinstance(node, Work) else NameClaim
    values = {one.name: getattr(node, one.name) for one in fields(kind) if getattr(node, one.name, None) is not None}
    if isinstance(node, Work):
        values["sections"] = tuple(section.label for section in node.sections)
    return kind(rank=Rank.AUTHORITY, editor=editor, **values)


def _over(stored: Entity, new: Entity) -> Any:
    """What a dump does not tell of, such as a node's status, its edits and its files, stays."""
    told = (mapping_for(DEFAULT_BASE_URL).fields(type(new)) - STAMPS - {"identity"}) | {"changed", "claims"}
    merged: Any = with_edits_of(
        stored, replace(stored, **{name: getattr(new, name) for name in told if hasattr(new, name)})
    )
    if isinstance(merged, Work) and (
        merged.claims[1:] or merged.source_edits or merged.link_edits or merged.parent_edit
    ):
        merged = effective_work(merged)
    elif isinstance(merged, Contributor) and (merged.claims[1:] or merged.authorities):
        merged = effective_contributor(merged)
    return merged

"""MARC authority records for names, as the authority index keeps them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from ...graph.store import Store
from ...music.text import fold, trim, unique
from ...names.authority.index import open_index
from ...names.authority.records import AuthorityRecord, musical_terms_in
from ...names.headings import Name
from ...schema.entities import Entity
from ...schema.provenance import AUTHORITY, Record
from ...schema.values import AgentKind
from ..map.description import Authority, Incoming
from ..map.marc.credits.name_fields import read_name
from ..map.marc.identifiers import record_uris
from ..map.marc.mapping import SYNTAX, map_record, restore_record
from ..read.marc_record import Damaged, Field, MarcRecord

_NOTES = ("368", "372", "374", "550", "667", "670", "678", "680")
_REAL = re.compile(r"real identity|real name|wirklicher name|nawi|skutecne jmeno")
_ALTERNATE = re.compile(r"alternate identity|pseud|pseu\b")


def index_authorities(store: Store, records: Iterable[Incoming]) -> None:
    """Records that the graph already had are indexed too, which mends an index that is missing or behind."""
    authorities = [one for one in records if one.kind == AUTHORITY and one.syntax == SYNTAX]
    names = [one for one in authorities if one.says is None or (isinstance(one.says, Authority) and one.says.name)]
    if not names:
        return
    with open_index(store.settings.data, create=True) as index:
        index.put([record for one in names if (record := _record_of(one))])
        for one in names:
            if one.says is None:
                index.withdraw([*record_uris(restore_record(one.content))[:1], one.control_number or ""], one.source)


def follow_stored(store: Store, changed: Sequence[tuple[Entity | None, Entity | None]]) -> None:
    """Keeps the index in step with a change that took stored records out, or brought them back."""
    before, after = (_authorities(states[side] for states in changed) for side in (0, 1))
    if not (before or after):
        return
    with store.read() as reader:  # another source may have the same record
        present = _authorities(reader.find(Record, "identity", {one.identity for one in (*before, *after)}))
    old, new = (list(filter(None, map(_record_of, _mapped(records)))) for records in (before, present))
    with open_index(store.settings.data, create=bool(new)) as index:
        for source in {one.source for one in old}:
            index.withdraw_source(source, [index.key_of(one) for one in old if one.source == source])
        index.put(new)


def _authorities(nodes: Iterable[Entity | None]) -> list[Record]:
    return [one for one in nodes if isinstance(one, Record) and (one.kind, one.syntax) == (AUTHORITY, SYNTAX)]


def _mapped(records: Iterable[Record]) -> Iterator[Incoming]:
    for record in records:
        with suppress(Damaged):  # the present loader refuses it
            yield map_record(restore_record(record.content), record.source, [])


def _record_of(incoming: Incoming) -> AuthorityRecord | None:
    name = incoming.says.name if isinstance(incoming.says, Authority) else None
    marc = restore_record(incoming.content)
    main = marc.first("100", "110", "111")
    if name is None or main is None:
        return None
    identities = [field for field in marc.all("500") if name.kind is AgentKind.PERSON and _is_same_person(field)]
    real = [heading for field in identities if _REAL.search(_relation(field)) and (heading := _heading(field))]
    return AuthorityRecord(
        key=next(iter(name.uris), incoming.control_number or incoming.checksum),
        heading=_heading(main),
        kind=name.kind,
        variants=unique(filter(None, map(_heading, marc.all("400", "410", "411")))),
        other_identities=unique(filter(None, map(_heading, identities))),
        real_identity=real[0] if len(real) == 1 else "",
        is_real_identity=not real and any(_ALTERNATE.search(_relation(field)) for field in identities),
        uris=name.uris,
        dates=_coded_dates(marc),
        musical_terms=musical_terms_in(field.text("abcs") for field in marc.all(*_NOTES)),
        identity=name.identity,
        source=incoming.source,
        revised=marc.control("005"),
    )


def _heading(field: Field) -> str:
    """Empty for a work or a subject. The parts are joined as the Library of Congress prints them."""
    name: Name | None = None if field.values("tkvxyz") else read_name(field)
    if name is None:
        return ""
    fuller = trim(field.text("q")) if field.tag[1:] == "00" else ""
    titles = [title for title in map(trim, field.values("c")) if field.tag[1:] == "00" and title not in name.name]
    heading = f"{name.name} ({fuller.strip('()')})" if fuller else name.name
    return ", ".join(filter(None, [heading, *titles, name.dates])).replace(", (", " (")


def _is_same_person(field: Field) -> bool:
    """Before relationships were named in $i or $4, a 500 in a person's record meant a pseudonym."""
    relation = _relation(field)
    return not relation or bool(_REAL.search(relation) or _ALTERNATE.search(relation))


def _relation(field: Field) -> str:
    return fold(field.text("i4e"))


def _coded_dates(marc: MarcRecord) -> str:
    coded = marc.first("046") or Field("046")
    born, died = (found[0] if (found := re.search(r"\d{4}", coded.first(code))) else "" for code in "fg")
    return f"{born}-{died}" if born or died else ""

"""Reading a stored record again, to tell which of its fields gave which work, name and fact."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial

from ...graph.edit.kept_edits import struck_heading
from ...ontology.records.marc.loaded import Entries, Loaded, NameEntry, TitleEntry, TitleLevel
from ...schema.claims import Rank
from ...schema.provenance import Footprint, Record
from ...schema.values import Format
from ..read.marc_record import Damaged, Field, MarcRecord, composed
from .description import Credit, Heading, Item, Mention
from .marc.container import SUBJECT_TAGS, read_subject, title_text
from .marc.conventions import in_common_form
from .marc.credits.name_fields import read_name
from .marc.identifiers import title_uris, web_address
from .marc.mapping import map_record
from .marc.scripts import in_other_scripts
from .marc.works.headings import parse_title, read_title_heading, title_subfields
from .syntaxes import as_marc21

_NAMES = ("100", "110", "111", "700", "710", "711")
_TITLES = ("130", "240", "243", "730", *_NAMES)
_TITLE_CODES = tuple("atmnprgd")


def loaded_record(record: Record | None) -> Loaded | None:
    """None if MARC 21 has no form for it."""
    marc = as_marc21(record) if record else None
    if not (record and marc):
        return None
    decomposed = {(tag, composed(text)): text for tag, text in marc.decomposed}
    # Earlier releases kept the leader in lower case, but OCLC's encoding levels are capitals.
    level = marc.leader[17].upper() if marc.leader[17] in "eijklm" else marc.leader[17]
    return Loaded(
        f"{marc.leader[:17]}{level}{marc.leader[18:]}", marc.fields, decomposed, partial(_entries, record, marc.leader)
    )


def _entries(record: Record, leader: str, fields: Sequence[Field]) -> Entries:
    marc, says = MarcRecord(leader, fields), None
    with suppress(Damaged):  # the present loader refuses it, so no field can be said to mean anything
        says = map_record(marc, record.source, []).says
    item = says if isinstance(says, Item) else Item(title="", format=Format.OTHER)
    common = list(enumerate(in_common_form(marc).fields if says else ()))
    nodes = _Nodes(record, item)
    twins = {twin.subfields for field in marc.all("242", "245", "246") for twin in in_other_scripts(marc, field)}
    return Entries(
        names={at: name for at, field in common if field.tag in _NAMES and (name := nodes.name(field))},
        titles={at: one for at, field in common if field.tag in _TITLES and (one := nodes.title(field, fields[at]))},
        subjects={at: read_subject(field) for at, field in common if field.tag in SUBJECT_TAGS},
        variant_titles={
            at: title_text(field, "abnp")
            for at, field in common
            if field.tag in ("242", "246") or field.subfields in twins
        },
        addresses={
            (at, place): address
            for at, field in common
            for place, (code, value) in enumerate(field.subfields)
            if (field.tag, code) == ("856", "u") and (address := web_address(value))
        },
        work_titles=nodes.work_titles(),
        credits={
            "other_contributors": nodes.credited(item.others),
            "performers": nodes.credited(
                [*item.performers, *(who for one in item.contents for who in one.performers or ())]
            ),
            "creators": nodes.credited(credit for mention in item.contents for credit in _creators(mention)),
        },
        title=item.title,
        responsibility=item.responsibility,
        publisher=item.publisher,
        year=item.year,
    )


class _Nodes:
    """A record's footprints lead from each heading, as the record wrote it, to the node that it means now."""

    def __init__(self, record: Record, item: Item) -> None:
        self._item = item
        self._struck = set(record.struck)
        self._nodes = {one.heading: one.node for one in reversed(record.footprints)}
        self._mentions = [one for mention in (*item.contents, *item.related) for one in mention.with_linked()]

    def name(self, field: Field) -> NameEntry | None:
        if (name := read_name(field)) is None:
            return None
        return NameEntry(self._node(name.identity), name.name, name.dates, name.uris, self._is_struck(name.identity))

    def title(self, field: Field, as_written: Field) -> TitleEntry | None:
        name = read_name(field) if field.tag in _NAMES else None
        if not (parsed := read_title_heading(field, name)):
            return None
        alike = [one for one in self._mentions if one.rank is not Rank.TRANSCRIBED and _is_same(one, parsed.heading)]
        is_derived = bool(parsed.arranged or parsed.vocal_score or parsed.languages) and not parsed.heading.collective
        mention = max(
            alike, key=lambda one: (one.field == field.tag, bool(one.arrangement) == is_derived), default=None
        )
        heading = mention.heading if mention else parsed.heading
        pieces = _pieces_of_levels(as_written, len(heading.levels))
        levels = zip(heading.identities, heading.levels, pieces, strict=True)
        return TitleEntry(
            levels=tuple(TitleLevel(self._node(id), one.title, at, self._is_struck(id)) for id, one, at in levels),
            uris=title_uris(field),
            is_held=any(one is mention for one in self._item.contents),
            is_derived=bool(mention.arrangement) if mention else is_derived,
            is_partial=parsed.partial,
        )

    def work_titles(self) -> dict[str, frozenset[str]]:
        titles: defaultdict[str, set[str]] = defaultdict(set)
        for heading in (mention.heading for mention in self._mentions):
            for identity, level in zip(heading.identities, heading.levels, strict=True):
                titles[self._node(identity) or ""].add(level.title)
        return {node: frozenset(some) for node, some in titles.items()}

    def credited(self, credits: Iterable[Credit]) -> frozenset[tuple[str, str]]:
        return frozenset((node, one.role) for one in credits if (node := self._node(one.name.identity)))

    def _node(self, identity: str) -> str | None:
        return self._nodes.get(Footprint.heading_of(identity))

    def _is_struck(self, identity: str) -> bool:
        return struck_heading(Footprint("", "", Footprint.heading_of(identity))) in self._struck


def _is_same(mention: Mention, heading: Heading) -> bool:
    """A 240 or a 730 does not name its creator, but its mention may."""
    same_words = [one.words for one in mention.heading.levels] == [one.words for one in heading.levels]
    creator = mention.heading.creator
    return same_words and (not heading.creator or bool(creator and creator.identity == heading.creator.identity))


def _creators(mention: Mention) -> list[Credit]:
    creator, arrangers = mention.heading.creator, mention.arrangement.arrangers if mention.arrangement else ()
    return [*(Credit(creator, role) for role in mention.roles if creator), *mention.credits, *arrangers]


def _pieces_of_levels(field: Field, count: int) -> list[dict[int, str]]:
    """A subfield belongs to the level that the heading has reached with it, and gives what that has gained."""
    places = [at for at, (code, _) in enumerate(field.subfields) if code.strip()]
    subfields, levels, title = title_subfields(field), defaultdict[int, dict[int, str]](dict), (0, "")
    for index, place in enumerate(places[len(places) - len(subfields) :]):
        parsed = parse_title(subfields[: index + 1], None) if subfields[index][0] in _TITLE_CODES else None
        if parsed and (reached := (len(parsed.heading.levels), parsed.heading.levels[-1].title)) != title:
            gained = reached[1].removeprefix(title[1] if reached[0] == title[0] else "")
            levels[reached[0]][place], title = gained.lstrip(", "), reached
    is_clear = list(levels) == list(range(1, count + 1))
    return [levels[depth] if is_clear else {} for depth in range(1, count + 1)]

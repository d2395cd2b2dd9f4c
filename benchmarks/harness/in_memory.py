"""Reading, mapping and matching files as a load does, but with no store. Works with no creator are not matched."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from opusgraph.loaders.batches import batches_of
from opusgraph.loaders.garbage import seldom_collecting
from opusgraph.loaders.map.description import Incoming, Item
from opusgraph.loaders.match.block_keys import creator_of, name_block
from opusgraph.loaders.match.candidates import Candidate
from opusgraph.loaders.match.grouping import Grouping, Rulings
from opusgraph.loaders.match.people import match_people
from opusgraph.loaders.match.works import match_works
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.reference.knowledge import Knowledge, knowledge_in
from opusgraph.loaders.report import Report
from opusgraph.loaders.write.claiming import claims_of
from opusgraph.music.frozen import replace
from opusgraph.names.known_people import KnownPeople
from opusgraph.schema.claims import NameClaim, WorkClaim
from opusgraph.schema.settings import Settings

Row = tuple[str, str]  # a file's stem and a control number
_BATCH = 2_000


@dataclass
class Catalogue:
    """Each heading has the id that its words give. `same` leads from it to the first of its group."""

    works: dict[str, Counter[WorkClaim]] = field(default_factory=dict)
    names: dict[str, Counter[NameClaim]] = field(default_factory=dict)
    held: dict[Row, list[str]] = field(default_factory=dict)
    titles: dict[Row, str] = field(default_factory=dict)
    same: dict[str, str] = field(default_factory=dict)
    groupings: dict[str, Grouping[Any]] = field(default_factory=dict)  # of each creator's works

    def node(self, id: str) -> str:
        return self.same.get(id, id)

    def works_of(self, row: Row) -> frozenset[str]:
        return frozenset(map(self.node, self.held.get(row, ())))


def records_in(paths: Sequence[Path]) -> Iterator[tuple[Row, Incoming]]:
    for path in paths:
        for batch in batches_of(find_inputs([path], None, Report()), LoadOptions(source=path.stem), _BATCH):
            for record in (entry.incoming for entry in batch.entries):
                yield (path.stem, record.control_number or record.checksum), record


@seldom_collecting()
def load(records: Iterable[tuple[Row, Incoming]], use_repertoire: bool = True, data: Path | None = None) -> Catalogue:
    """`data` is a data folder whose references are to be used."""
    knowledge = knowledge_in(Settings(data=data, repertoire=use_repertoire)) if data else Knowledge([], use_repertoire)
    catalogue, known = Catalogue(), knowledge.people
    for row, record in records:
        claims = claims_of(record.says, " ".join(row), row[0], known=known, works=knowledge.works)
        if isinstance(record.says, Item):
            catalogue.held[row], catalogue.titles[row] = claims.held, record.says.title
        for one in claims.assertions:
            nodes: dict[str, Any] = catalogue.works if isinstance(one.claim, WorkClaim) else catalogue.names
            nodes.setdefault(one.node, Counter())[one.claim] += 1
    _match_people(catalogue, known)
    _match_works(catalogue, knowledge)
    return catalogue


def _match_people(catalogue: Catalogue, known: KnownPeople) -> None:
    titles: defaultdict[str, set[str]] = defaultdict(set)
    for claim in (claim for claims in catalogue.works.values() for claim in claims if claim.creator):
        titles[claim.creator].add(claim.title)
    blocks: defaultdict[str | None, list[Candidate[NameClaim]]] = defaultdict(list)
    for id, claims in catalogue.names.items():
        blocks[name_block(next(iter(claims)))].append(_candidate(id, claims, list(claims)))
    for block in (block for key, block in blocks.items() if key and len(block) > 1):
        _note(catalogue, match_people(block, titles, Rulings(), known))


def _match_works(catalogue: Catalogue, knowledge: Knowledge) -> None:
    blocks: defaultdict[str | None, list[Candidate[WorkClaim]]] = defaultdict(list)
    for id, counted in catalogue.works.items():
        claims = [_under_joined_names(claim, catalogue) for claim in counted]
        blocks[creator_of(claims[0])].append(_candidate(id, counted, claims))
    for creator, block in blocks.items():
        if creator and len(block) > 1:
            name = next(iter(catalogue.names[creator]))
            catalogue.groupings[creator] = match_works(block, knowledge.works(name.name, name.dates), Rulings())
            _note(catalogue, catalogue.groupings[creator])


def _under_joined_names(claim: WorkClaim, catalogue: Catalogue) -> WorkClaim:
    creators = tuple(replace(one, contributor=catalogue.node(one.contributor)) for one in claim.creators)
    return replace(claim, creators=creators)


def _candidate(id: str, counted: Counter[Any], claims: list[Any]) -> Candidate[Any]:
    return Candidate(claims[0].heading, claims=claims, nodes={id: counted.total()})


def _note(catalogue: Catalogue, grouping: Grouping[Any]) -> None:
    for group in grouping.groups:
        first, *others = (next(iter(member.candidate.nodes)) for member in group.members)
        catalogue.same |= dict.fromkeys(others, first)

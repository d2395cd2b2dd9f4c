"""Which of a record's new works take the place of its old ones, when the heading itself is now read differently."""

from collections import Counter, defaultdict
from collections.abc import Collection

from ...graph.write.unit import Unit
from ...music.text import fold
from ...schema.claims import WorkClaim
from ...schema.entities import Work
from ...schema.provenance import Footprint, Record


def successors(unit: Unit, record: Record, now: Collection[Footprint], held: Collection[str] = ()) -> dict[str, str]:
    """From old works to new, where each has one candidate. `record` still lists what it put in before.

    A work is succeeded by one of the same title, as when a better loader finds its composer. An instantiation also
    follows its work to a derivative that is now `held` in its place, such as the vocal score.
    """
    before = {one.node for one in record.footprints if one.node.startswith(Work.PREFIX)}
    if not before:
        return {}
    new = {one.node: claim for one in now if one.node not in before and (claim := _claim_of(unit, one))}
    dropped = before - {one.node for one in now}
    titles = {id: fold(work.title) for id in dropped if (work := unit.get(Work, id))}
    namesakes = Counter(titles.values())
    by_title: defaultdict[str, list[str]] = defaultdict(list)
    candidates: defaultdict[str, list[str]] = defaultdict(list)
    for id, claim in new.items():
        by_title[fold(claim.title)].append(id)
        for source in before.intersection(claim.sources) if id in held else ():
            candidates[source] += [id] * (source not in held)
    candidates.update({id: by_title[title] for id, title in titles.items() if namesakes[title] == 1})
    return {old: found[0] for old, found in candidates.items() if len(found) == 1}


def _claim_of(unit: Unit, footprint: Footprint) -> WorkClaim | None:
    work = unit.get(Work, footprint.node) if footprint.node.startswith(Work.PREFIX) else None
    return next((one.claim for one in work.claims if one.digest == footprint.digest), None) if work else None

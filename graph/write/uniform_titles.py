"""Keeping `uniform_title` on each stored work, for those who ask in Cypher.

It follows from other works, so it is no field of the entity, and a change to it is in no work's history.
"""

from collections.abc import Callable, Collection, Iterable, Iterator

from ...cypher import statement
from ...schema.entities import Entity, Work
from ..database.driver import Runner
from ..read.reader import Lineage, Reader
from ..read.structure import uniform_title

PROPERTY = "uniform_title"
AT_ONCE = 2_000


class UniformTitles:
    """Those of one unit. A work is written with the title that the works at hand give it, and corrected at the end."""

    def __init__(self, peek: Callable[[str], Entity | None]) -> None:
        self._peek = peek
        self._written: dict[str, str | None] = {}

    def to_write(self, work: Work) -> str:
        self._written[work.id] = title = self._from_memory(work)
        return title or work.title

    def settle(self, runner: Runner, changed: Iterable[tuple[Entity | None, Entity | None]]) -> list[str]:
        """After the last flush. Returns the works that got another title."""
        works = ((old, new) for old, new in changed if isinstance(old, Work) and isinstance(new, Work))
        renamed = {new.id: new.parent for old, new in works if _naming(old) != _naming(new)}
        uppermost = [id for id, parent in renamed.items() if parent not in renamed]
        below = runner.collected(statement("read_titled_below"), ids=uppermost) if uppermost else []
        doubtful = {id for ids in below for id in ids if id not in self._written}
        for id, title in self._written.items():
            if isinstance(work := self._peek(id), Work) and (title is None or title != self._from_memory(work)):
                doubtful.add(id)
        return correct_titles(runner, doubtful)

    def _from_memory(self, work: Work) -> str | None:
        """None if one of the works above it has not been read."""
        rows, id = {}, work.parent or work.titled_after
        if not id:
            return work.title
        while id and id not in rows:
            if not isinstance(above := self._peek(id), Work):
                return None
            rows[id], id = [id, above.title, [above.parent]], above.parent
        return uniform_title(work, Lineage(rows.values()))


def correct_titles(runner: Runner, ids: Collection[str]) -> list[str]:
    """Returns those of these works whose stored title was not the right one."""
    corrected = list[str]()
    for rows in wrong_titles(runner, ids):
        runner.rows(statement("set_uniform_titles"), rows=rows)
        corrected += [id for id, _ in rows]
    return corrected


def wrong_titles(runner: Runner, ids: Collection[str]) -> Iterator[list[list[str]]]:
    """In batches, the id and the right title of each of these works that has another stored."""
    wanted = sorted(ids)
    for start in range(0, len(wanted), AT_ONCE):
        found = runner.collected(statement("read_title_sources"), ids=wanted[start : start + AT_ONCE])
        stored = [
            (Work(id=id, title=title or "", parent=next(iter(wholes), None), titled_after=lender), held)
            for id, title, wholes, lender, held in found
        ]
        lineage = Reader(runner).lineage(id for work, _ in stored if (id := work.parent or work.titled_after))
        if rows := [[work.id, title] for work, held in stored if (title := uniform_title(work, lineage)) != held]:
            yield rows


def _naming(work: Work) -> tuple[str | None, ...]:
    return work.title, work.parent, work.titled_after

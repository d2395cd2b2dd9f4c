"""Cycles: works that lead back to themselves through parents and sources together."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from .outlines import WorkOutline


def origins_of(work: WorkOutline) -> list[str]:
    return [*filter(None, [work.parent]), *work.sources]


def on_cycles(origins: Mapping[str, Sequence[str]]) -> set[str]:
    """The works that lie on a cycle within `origins`, by Kosaraju's two passes."""
    followers: defaultdict[str, list[str]] = defaultdict(list)
    for work, targets in origins.items():
        for target in targets:
            followers[target].append(work)
    in_cycles: set[str] = set()
    placed: set[str] = set()
    for work in reversed(_finishing_order(origins)):
        if work not in placed:
            component = _claim(work, followers, placed)
            in_cycles.update(component if len(component) > 1 else ())
    return in_cycles


def _finishing_order(origins: Mapping[str, Sequence[str]]) -> list[str]:
    finished: list[str] = []
    met: set[str] = set()
    path: list[tuple[str | None, Iterable[str]]] = [(None, iter(origins))]
    while path:
        work, onward = path[-1]
        if following := next((one for one in onward if one in origins and one not in met), None):
            met.add(following)
            path.append((following, iter(origins[following])))
        else:
            path.pop()
            finished += [work] if work else []
    return finished


def _claim(start: str, followers: Mapping[str, Sequence[str]], placed: set[str]) -> list[str]:
    component = [start]
    placed.add(start)
    for work in component:
        fresh = set(followers.get(work, ())) - placed
        placed |= fresh
        component += fresh
    return component

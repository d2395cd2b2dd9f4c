"""Nodes that stand beside the catalogue, such as accounts. They skip its lock and its change log."""

from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeVar

import msgspec

from ...cypher import statement
from ..store import Store
from .driver import Runner
from .ownership import own_nodes

_T = TypeVar("_T")


class Identified(Protocol):
    @property
    def id(self) -> str: ...


_N = TypeVar("_N", bound=Identified)


def transact(store: Store, work: Callable[[Runner], _T]) -> _T:
    with store.turn():
        return store.connection.transact(work)


def one(runner: Runner, kind: type[_N], id: str) -> _N | None:
    return next(iter(having(runner, kind, "id", id)), None)


def having(runner: Runner, kind: type[_N], property: str, value: str) -> list[_N]:
    rows = runner.collected(statement("read_properties", Label=kind.__name__, property=property), values=[value])
    return [msgspec.convert(row, kind) for row in rows]


def every(runner: Runner, kind: type[_N]) -> list[_N]:
    return [msgspec.convert(properties, kind) for properties in own_nodes(runner, kind.__name__)]


def lock(runner: Runner, kind: type[Identified], id: str) -> None:
    runner.rows(statement("lock_node", Label=kind.__name__), id=id)


def add(runner: Runner, node: Identified) -> None:
    values = _properties(node)
    runner.rows(statement("create_nodes", tuple(values), Label=type(node).__name__), rows=[list(values.values())])


def update(runner: Runner, node: Identified) -> None:
    runner.rows(statement("update_nodes", Label=type(node).__name__), rows=[_properties(node)])


def remove(runner: Runner, kind: type[Identified], ids: Iterable[str]) -> None:
    if wanted := list(ids):
        runner.rows(statement("delete_nodes", Label=kind.__name__), ids=wanted)


def _properties(node: Identified) -> dict[str, Any]:
    return {name: value for name, value in msgspec.to_builtins(node).items() if value}

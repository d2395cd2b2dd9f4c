"""How much one request may ask for. A document is measured before it is validated or run."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    InlineFragmentNode,
    IntValueNode,
    OperationDefinitionNode,
    OperationType,
    SelectionSetNode,
    VariableNode,
)

from .errors import Code, refused

DEFAULT_PAGE = 20
MAX_PAGE = 500
MAX_BODY_BYTES = 1 << 20
MAX_CLIP_BODY_BYTES = 34 * 2**20  # with a sound clip of 24 MiB as Base64
MAX_CLIPS_AT_ONCE = 4
MAX_TOKENS = 100_000
MAX_DEPTH = 25
MAX_FIELDS = 5_000
MAX_COST = 5_000_000  # objects, if every list were full
MAX_OBJECTS = 100_000  # objects really returned
MAX_VALUES = 2_000_000
MAX_QUERY_SECONDS = 30
MAX_REQUESTS_AT_ONCE = 200
MAX_DUMPS_AT_ONCE = 4

_PAGED = ("nodes", "edges")


class Budget:
    """Lists are seldom full, so the cost of a document is a generous bound. This is the strict one."""

    def __init__(self, objects: int = MAX_OBJECTS, seconds: float | None = None) -> None:
        self._allowed = self._left = objects
        self._deadline = seconds and time.monotonic() + seconds

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Time that a projection needs to catch up is not the query's."""
        start = time.monotonic()
        yield
        self._deadline = self._deadline and self._deadline + time.monotonic() - start

    def spend(self, objects: int) -> None:
        self._left -= objects
        self.afford(0)

    def afford(self, objects: int) -> None:
        """Refuse before fetching what could not be returned."""
        if objects > self._left:
            raise refused(Code.TOO_COMPLEX, f"The answer has over {self._allowed:,} objects. Ask for smaller pages.")
        if self._deadline and time.monotonic() > self._deadline:
            raise refused(Code.TOO_COMPLEX, f"The query took over {MAX_QUERY_SECONDS} seconds. Ask for less at once.")


class _Size(NamedTuple):
    depth: int = 0
    fields: int = 0
    width: int = 0  # fields at this level
    cost: int = 0
    cost_per_item: int = 0  # under `nodes` and `edges`, to be multiplied by the page size


def budget_for(document: DocumentNode, variables: Mapping[str, Any]) -> Budget:
    """Raises TOO_COMPLEX if any operation of the document is past a limit."""
    fragments = {one.name.value: one for one in document.definitions if isinstance(one, FragmentDefinitionNode)}
    operations = [one for one in document.definitions if isinstance(one, OperationDefinitionNode)]
    fields, widest = 0, 1
    for operation in operations:
        measure = _Measure(fragments, _page_sizes(operation) | dict(variables))
        size = measure.of(operation.selection_set)
        fields, widest = fields + size.fields, max(widest, measure.widest)
        _require(size.depth, MAX_DEPTH, "levels of nesting")
        _require(fields, MAX_FIELDS, "fields")
        _require(size.cost, MAX_COST, "objects if every list is full; lower `first` or nest fewer lists")
    _require(_written_fields(document), MAX_FIELDS, "fields")
    writes = any(operation.operation is OperationType.MUTATION for operation in operations)
    return Budget(min(MAX_OBJECTS, MAX_VALUES // widest), None if writes else MAX_QUERY_SECONDS)


def _written_fields(document: DocumentNode) -> int:
    """Validation also goes through the fragments that no operation uses."""
    nodes: list[Any] = list(document.definitions)
    for node in nodes:  # the list grows
        nodes += selections.selections if (selections := getattr(node, "selection_set", None)) else ()
    return sum(isinstance(node, FieldNode) for node in nodes)


def _require(found: int, limit: int, what: str) -> None:
    if found > limit:
        raise refused(Code.TOO_COMPLEX, f"The request is past the limit of {limit:,} {what}.")


def _page_sizes(operation: OperationDefinitionNode) -> dict[str, Any]:
    defaults = ((one.variable.name.value, one.default_value) for one in operation.variable_definitions or ())
    return {name: _integer(value) for name, value in defaults if isinstance(value, IntValueNode)}


def _integer(node: IntValueNode) -> int:
    return int(node.value[:12])


class _Measure:
    """Each fragment is measured once, however often it is spread."""

    def __init__(self, fragments: Mapping[str, FragmentDefinitionNode], variables: Mapping[str, Any]) -> None:
        self.widest = 1
        self._fragments = fragments
        self._variables = variables
        self._measured: dict[str, _Size] = {}

    def of(self, selections: SelectionSetNode) -> _Size:
        sizes = [self._selection(selection) for selection in selections.selections] or [_Size()]
        return _Size(max(size.depth for size in sizes), *(sum(column) for column in list(zip(*sizes, strict=True))[1:]))

    def _selection(self, node: object) -> _Size:
        if isinstance(node, InlineFragmentNode):
            return self.of(node.selection_set)
        if isinstance(node, FragmentSpreadNode):
            return self._fragment(node.name.value)
        if not isinstance(node, FieldNode) or node.selection_set is None:
            return _Size(depth=1, fields=1, width=1)
        inner = self.of(node.selection_set)
        self.widest = max(self.widest, inner.width)
        cost = 1 + inner.cost + inner.cost_per_item * self._page_size(node)
        paged = node.name.value in _PAGED
        return _Size(inner.depth + 1, inner.fields + 1, 1, 0 if paged else cost, cost if paged else 0)

    def _fragment(self, name: str) -> _Size:
        if name not in self._measured:
            self._measured[name] = _Size()  # an unknown or circular fragment is for validation to report
            if name in self._fragments:
                self._measured[name] = self.of(self._fragments[name].selection_set)
        return self._measured[name]

    def _page_size(self, field: FieldNode) -> int:
        value = next((argument.value for argument in field.arguments or () if argument.name.value == "first"), None)
        size = self._variables.get(value.name.value) if isinstance(value, VariableNode) else None
        size = _integer(value) if isinstance(value, IntValueNode) else size
        return int(min(max(size, 0), MAX_PAGE)) if isinstance(size, int | float) else DEFAULT_PAGE

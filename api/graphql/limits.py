"""How much one request may ask for. A document is measured before it is validated or run."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from graphql import (
    BooleanValueNode,
    DirectiveNode,
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    InlineFragmentNode,
    IntValueNode,
    ListValueNode,
    OperationDefinitionNode,
    OperationType,
    SelectionNode,
    SelectionSetNode,
    ValueNode,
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
# A part has one parent, and few works have derivatives, so such a list within itself is nowhere near full.
_TREES = ("parts", "derivatives", "sources", "constituents")
_BRANCHES = 4
_LARGEST_IN_JSON = 2**53 - 1


class Budget:
    """Lists are seldom full, so the cost of a document is a generous bound. This is the strict one."""

    def __init__(self, objects: int, seconds: float | None, clock: Callable[[], float]) -> None:
        self._allowed = self._left = objects
        self._clock = clock
        self._deadline = seconds and clock() + seconds

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Time that a projection needs to catch up is not the query's."""
        start = self._clock()
        yield
        self._deadline = self._deadline and self._deadline + self._clock() - start

    def spend(self, objects: int) -> None:
        self._left -= objects
        self.afford(0)

    def afford(self, objects: int) -> None:
        """Refuse before fetching what could not be returned."""
        if objects > self._left:
            raise refused(Code.TOO_COMPLEX, f"The answer has over {self._allowed:,} objects. Ask for smaller pages.")
        if self._deadline and self._clock() > self._deadline:
            raise refused(Code.TOO_COMPLEX, f"The query took over {MAX_QUERY_SECONDS} seconds. Ask for less at once.")


class _Size(NamedTuple):
    depth: int = 0
    widest: int = 0  # fields of one object, at any level below
    fields: int = 0
    width: int = 0  # fields at this level
    cost: int = 0
    cost_per_item: int = 0  # under `nodes` and `edges`, to be multiplied by the page size


def budget_for(
    document: DocumentNode, variables: Mapping[str, Any], clock: Callable[[], float] = time.monotonic
) -> Budget:
    """Raises TOO_COMPLEX if any operation of the document is past a limit."""
    fragments = {one.name.value: one for one in document.definitions if isinstance(one, FragmentDefinitionNode)}
    operations = [one for one in document.definitions if isinstance(one, OperationDefinitionNode)]
    fields, widest = 0, 1
    for operation in operations:
        size = _Measure(fragments, _defaults(operation) | dict(variables)).of(operation.selection_set)
        fields, widest = fields + size.fields, max(widest, size.widest)
        _require(size.depth, MAX_DEPTH, "levels of nesting")
        _require(fields, MAX_FIELDS, "fields")
        if size.cost > MAX_COST:
            message = (
                f"The request costs {size.cost:,}, which is past the limit of {MAX_COST:,}. The cost is the number of "
                "objects if every list is full: lower `first`, or nest fewer lists."
            )
            raise refused(Code.TOO_COMPLEX, message, cost=min(size.cost, _LARGEST_IN_JSON), limit=MAX_COST)
    _require(_written_fields(document), MAX_FIELDS, "fields")
    writes = any(operation.operation is OperationType.MUTATION for operation in operations)
    return Budget(min(MAX_OBJECTS, MAX_VALUES // widest), None if writes else MAX_QUERY_SECONDS, clock)


def _written_fields(document: DocumentNode) -> int:
    """Validation also goes through the fragments that no operation uses."""
    nodes: list[Any] = list(document.definitions)
    for node in nodes:  # the list grows
        nodes += selections.selections if (selections := getattr(node, "selection_set", None)) else ()
    return sum(isinstance(node, FieldNode) for node in nodes)


def _require(found: int, limit: int, what: str) -> None:
    if found > limit:
        raise refused(Code.TOO_COMPLEX, f"The request is past the limit of {limit:,} {what}.", limit=limit)


def _defaults(operation: OperationDefinitionNode) -> dict[str, Any]:
    return {one.variable.name.value: _literal(one.default_value) for one in operation.variable_definitions or ()}


def _literal(node: ValueNode | None) -> Any:
    """As far as it bears on the cost."""
    if isinstance(node, IntValueNode):
        return int(node.value[:12])
    if isinstance(node, ListValueNode):
        return list(node.values or ())
    return node.value if isinstance(node, BooleanValueNode) else None


class _Measure:
    """Each fragment is measured once for each of the `_TREES` that it is `within`, however often it is spread."""

    def __init__(self, fragments: Mapping[str, FragmentDefinitionNode], variables: Mapping[str, Any]) -> None:
        self._fragments = fragments
        self._variables = variables
        self._measured: dict[tuple[str, str | None], _Size] = {}

    def of(self, selections: SelectionSetNode, within: str | None = None) -> _Size:
        sizes = [self._selection(selection, within) for selection in selections.selections] or [_Size()]
        depths, widest, *summed = zip(*sizes, strict=True)
        return _Size(max(depths), max(widest), *map(sum, summed))

    def _selection(self, node: SelectionNode, within: str | None) -> _Size:
        """What is skipped costs nothing to run, but must still be validated."""
        if isinstance(node, FieldNode):
            size = self._field(node, within)
        elif isinstance(node, FragmentSpreadNode):
            size = self._fragment(node.name.value, within)
        else:
            size = self.of(node.selection_set, within) if isinstance(node, InlineFragmentNode) else _Size()
        return _Size(size.depth, fields=size.fields) if any(map(self._skips, node.directives or ())) else size

    def _field(self, node: FieldNode, within: str | None) -> _Size:
        if node.selection_set is None:
            return _Size(depth=1, fields=1, width=1)
        name, ids = node.name.value, self._argument(node, "ids")
        paged = name in _PAGED and not node.arguments
        inner = self.of(node.selection_set, within if paged or name == "node" else name if name in _TREES else None)
        items = min(self._page_size(node), _BRANCHES) if name == within else self._page_size(node)
        cost = 1 + inner.cost + inner.cost_per_item * items
        if name == "nodes" and isinstance(ids, list):
            cost *= min(len(ids), MAX_PAGE)
        widest = max(inner.widest, inner.width)
        return _Size(inner.depth + 1, widest, inner.fields + 1, 1, 0 if paged else cost, cost if paged else 0)

    def _fragment(self, name: str, within: str | None) -> _Size:
        if (name, within) not in self._measured:
            self._measured[name, within] = _Size()  # an unknown or circular fragment is for validation to report
            if name in self._fragments:
                self._measured[name, within] = self.of(self._fragments[name].selection_set, within)
        return self._measured[name, within]

    def _skips(self, directive: DirectiveNode) -> bool:
        name = directive.name.value
        return name in ("skip", "include") and self._argument(directive, "if") is (name == "skip")

    def _page_size(self, field: FieldNode) -> int:
        sizes = [size for name in ("first", "last") if isinstance(size := self._argument(field, name), int | float)]
        return int(min(max(*sizes, 0), MAX_PAGE)) if sizes else DEFAULT_PAGE

    def _argument(self, node: FieldNode | DirectiveNode, name: str) -> Any:
        value = next((argument.value for argument in node.arguments or () if argument.name.value == name), None)
        return self._variables.get(value.name.value) if isinstance(value, VariableNode) else _literal(value)

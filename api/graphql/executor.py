"""graphql-core's executor, with what is the same for each item of a list worked out once.

For every field of every object, the library looks the field up, builds its info, converts its arguments and asks
what kind of type it has. That takes longer than fetching the data. Here each place in a query gets a plan on its
first object. Anything unusual, and every error, is left to the library's own methods.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple

import strawberry
from graphql import (
    Executor,
    GraphQLEnumType,
    GraphQLField,
    GraphQLList,
    GraphQLNonNull,
    GraphQLObjectType,
    GraphQLOutputType,
    GraphQLResolveInfo,
    GraphQLScalarType,
    GraphQLString,
    UndefinedType,
    get_argument_values,
)
from graphql.execution.collect_fields import FieldDetailsList, GroupedFieldSet
from graphql.pyutils import Path
from strawberry.schema.schema_converter import GraphQLCoreConverter
from strawberry.types.arguments import convert_arguments
from strawberry.types.field import StrawberryField

_Resolve = Callable[[Any], Any]
_Complete = Callable[[Any, Path], Any]
_BACKREF = GraphQLCoreConverter.DEFINITION_BACKREF
_NO_VALUE = (type(None), UndefinedType, Exception)
_SEQUENCES = (list, tuple)


class _Place(NamedTuple):
    """A field at one place in the query."""

    parent: GraphQLObjectType
    field: GraphQLField
    details: FieldDetailsList


class _Step(NamedTuple):
    name: str
    details: FieldDetailsList
    type: Any = None
    resolve: _Resolve | None = None  # None where the library must do it all
    complete: Any = None
    is_text: bool = False


class PlanningExecutor(Executor):
    """For synchronous resolvers alone."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._strawberry: strawberry.Schema = self.schema.extensions[_BACKREF]
        self._plans: dict[tuple[GraphQLObjectType, int], tuple[GroupedFieldSet, list[_Step]]] = {}

    def execute_fields(
        self,
        parent_type: GraphQLObjectType,
        source_value: Any,
        path: Path | None,
        grouped_field_set: GroupedFieldSet,
        position_context: Any,
    ) -> dict[str, Any]:
        key = (parent_type, id(grouped_field_set))
        if key not in self._plans:  # the fields are kept with their plan, so that their id is not used again
            self._plans[key] = grouped_field_set, self._plan(parent_type, grouped_field_set)
        return self._follow(self._plans[key][1], parent_type, source_value, path)

    def _follow(self, plan: list[_Step], parent: GraphQLObjectType, source: Any, path: Path | None) -> dict[str, Any]:
        results: dict[str, Any] = {}
        for name, details, type_, resolve, complete, is_text in plan:
            if resolve is None:
                results[name] = self.execute_field(parent, source, details, Path(path, name, parent.name), None)
                continue
            try:
                value = resolve(source)
                if not (is_text and type(value) is str):
                    value = complete(value, Path(path, name, parent.name))
            except Exception as error:
                self.handle_field_error(error, type_, details, Path(path, name, parent.name))
                value = None
            results[name] = value
        return results

    def _plan(self, parent: GraphQLObjectType, fields: GroupedFieldSet) -> list[_Step]:
        return [self._step(parent, name, details) for name, details in fields.items()]

    def _step(self, parent: GraphQLObjectType, name: str, details: FieldDetailsList) -> _Step:
        field = parent.fields.get(details[0].node.name.value)
        if field is None or not (resolve := self._resolver(field, details)):
            return _Step(name, details)
        nullable = field.type.of_type if isinstance(field.type, GraphQLNonNull) else field.type
        is_text = nullable is GraphQLString or nullable is self.schema.type_map.get("ID")
        complete = self._completer(field.type, _Place(parent, field, details))
        return _Step(name, details, field.type, resolve, complete, is_text)

    def _resolver(self, field: GraphQLField, details: FieldDetailsList) -> _Resolve | None:
        """Of a field that needs only its object and its arguments."""
        declared: StrawberryField | None = field.extensions.get(_BACKREF)
        if declared is None or declared.extensions:
            return None
        if (resolver := declared.base_resolver) is None:
            return attrgetter(declared.python_name)
        if resolver.info_parameter or not resolver.self_parameter:
            return None
        method: Any = resolver.wrapped_func
        try:
            arguments = self._arguments(field, declared, details) if field.args else None
        except Exception:
            return None
        return (lambda source: method(source, **arguments)) if arguments else method

    def _arguments(self, field: GraphQLField, declared: StrawberryField, details: FieldDetailsList) -> dict[str, Any]:
        given = get_argument_values(field, details[0].node, self.variable_values)
        schema = self._strawberry
        return convert_arguments(given, declared.arguments, schema.schema_converter.scalar_registry, schema.config)

    def _completer(self, type_: GraphQLOutputType, place: _Place) -> _Complete:
        def by_library(value: Any, path: Path) -> Any:
            if value is None and nullable is type_:
                return None
            return self.complete_value(type_, place.details, self._info(place, path), path, value, None)

        nullable = type_.of_type if isinstance(type_, GraphQLNonNull) else type_
        if isinstance(nullable, GraphQLObjectType):
            return self._object_completer(nullable, place, by_library)
        if isinstance(nullable, GraphQLList):
            return self._list_completer(nullable.of_type, place, by_library)
        if isinstance(nullable, GraphQLScalarType | GraphQLEnumType):
            leaf = self.complete_leaf_value
            return lambda value, path: (
                by_library(value, path) if isinstance(value, _NO_VALUE) else leaf(nullable, value)
            )
        return by_library

    def _info(self, place: _Place, path: Path) -> GraphQLResolveInfo:
        return self.build_resolve_info(place.field, [one.node for one in place.details], place.parent, path)

    def _object_completer(self, type_: GraphQLObjectType, place: _Place, by_library: _Complete) -> _Complete:
        plan: list[_Step] | None = None
        fitting: type | None = None  # the class that was last found to be of this type

        def complete(value: Any, path: Path) -> Any:
            nonlocal plan, fitting
            if type(value) is not fitting:
                is_type_of = type_.is_type_of
                if isinstance(value, _NO_VALUE) or (is_type_of and not is_type_of(value, self._info(place, path))):
                    return by_library(value, path)
                fitting = type(value)
            if plan is None:
                plan = self._plan(type_, self.collect_subfields(type_, place.details)[0])
            return self._follow(plan, type_, value, path)

        return complete

    def _list_completer(self, item_type: GraphQLOutputType, place: _Place, by_library: _Complete) -> _Complete:
        complete_item = self._completer(item_type, place)

        def complete(items: Any, path: Path) -> Any:
            if not isinstance(items, _SEQUENCES):
                return by_library(items, path)
            results = []
            for index, item in enumerate(items):
                try:
                    results.append(complete_item(item, Path(path, index, None)))
                except Exception as error:
                    self.handle_field_error(error, item_type, place.details, Path(path, index, None))
                    results.append(None)
            return results

        return complete

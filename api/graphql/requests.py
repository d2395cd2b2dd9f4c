"""Running one GraphQL request, for the server and the command line alike."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Any

import strawberry
from graphql import (
    DocumentNode,
    GraphQLError,
    GraphQLSchema,
    OperationType,
    execute_sync,
    get_operation_ast,
    parse,
    validate,
)

from ...graph.log.following import ChangeLog, Position
from ...graph.store import Store
from ...schema.errors import OpusgraphError
from ..middleware.identity import Identify, actor_or_none, bearer  # noqa: F401
from . import browser, content, editing, federation, identifiers, media, names, search, work_lists  # noqa: F401
from .answer_cache import Answers, Response, question_of
from .context import Context
from .errors import Code, refused
from .executor import PlanningExecutor
from .limits import MAX_BODY_BYTES, MAX_DEPTH, MAX_TOKENS, budget_for
from .mutations import Mutation
from .queries import Query
from .types import held_items, matches, viewer  # noqa: F401 - each extends the schema

NEEDS_POST = "A mutation must be sent with POST."

_CACHED_LENGTH = 10_000
_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Operation:
    query: str
    variables: dict[str, Any] | None = None
    name: str | None = None
    origin: str | None = None  # where the request came in


@dataclass(frozen=True, slots=True)
class Outcome:
    response: dict[str, Any]
    statements: int = 0
    wrote: bool = False  # a mutation was begun, whatever came of it
    sequence: int | None = None  # of the catalogue's last change, for a read-only request from the public
    lasting: bool = False  # the public gets the same answer until the next change


@cache
def schema() -> strawberry.Schema:
    return strawberry.Schema(Query, Mutation)


def argument_types(mutation: str) -> dict[str, str]:
    """As a document declares them."""
    fields = _executable().mutation_type
    assert fields
    return {name: str(argument.type) for name, argument in fields.fields[mutation].args.items()}


def _executable() -> GraphQLSchema:
    """graphql-core runs the schema that Strawberry built, which lets us check a document before it is validated."""
    return schema()._schema


def execute(store: Store, base_url: str, operation: Operation, identify: Identify, read_only: bool = False) -> Outcome:
    try:
        document = _document(operation, read_only)
        budget = budget_for(document, operation.variables or {}, store.connection.clock)
        if invalid := (_validate_cached if len(operation.query) <= _CACHED_LENGTH else _validate)(operation.query):
            return Outcome({"errors": [_formatted(error) for error in invalid]})
        with store.read(public=True) as reader:
            asker = actor_or_none(identify, reader)
            reader.public = not (asker and asker.may_write)
            writes = _writes(document, operation)
            # A mutation moves the catalogue on, and what it then reads has to show that.
            position = reader.position if writes else cache(reader.position)
            context = Context(store, reader, base_url, identify, budget, operation.origin or base_url, position, writes)
            run = partial(_run, document, operation, context)
            if asker or writes:
                return Outcome(run(), reader.runner.statements, writes)
            sequence = position()[1] if read_only else None
            if store.settings.cache_megabytes:
                run = partial(_recalled, store, position(), question_of(operation, base_url), run, context)
            return Outcome(run(), reader.runner.statements, sequence=sequence, lasting=context.lasting)
    except RecursionError:
        return _failure(refused(Code.TOO_COMPLEX, f"The request is past the limit of {MAX_DEPTH} levels of nesting."))
    except GraphQLError as error:
        return _failure(error)
    except OpusgraphError as error:
        return _failure(refused(Code.UNAVAILABLE, str(error)))


def _run(document: DocumentNode, operation: Operation, context: Context) -> Response:
    result = execute_sync(
        _executable(),
        document,
        context_value=context,
        variable_values=operation.variables,
        operation_name=operation.name,
        executor_class=PlanningExecutor,
    )
    errors = [_formatted(error) for error in result.errors or ()]
    if result.data is None and not any("path" in error for error in errors):  # the variables were refused
        return {"errors": errors}
    if excess := next((error for error in errors if error["extensions"]["code"] == Code.TOO_COMPLEX), None):
        return {"data": None, "errors": [excess]}
    return {"data": result.data} | ({"errors": errors} if errors else {})


def _recalled(
    store: Store, position: Position, question: bytes, run: Callable[[], Response], context: Context
) -> Response:
    """The answer that the public last got to this question, if the catalogue has not changed since."""
    answers, visible = store.service(Answers), store.service(ChangeLog).is_visible(position)
    if (response := answers.get(position, question)) is None:
        response = run()
        if visible and context.lasting and "errors" not in response:
            answers.put(position, question, response)
    return response


def _writes(document: DocumentNode, operation: Operation) -> bool:
    chosen = get_operation_ast(document, operation.name)
    return chosen is not None and chosen.operation is OperationType.MUTATION


def _document(operation: Operation, read_only: bool) -> DocumentNode:
    if len(operation.query) > MAX_BODY_BYTES:
        raise refused(Code.TOO_COMPLEX, f"The request is past the limit of {MAX_BODY_BYTES:,} bytes.")
    document = (_parse_cached if len(operation.query) <= _CACHED_LENGTH else _parse)(operation.query)
    chosen = get_operation_ast(document, operation.name)
    if chosen is None:
        problem = f"no operation named {operation.name!r}" if operation.name else "no single operation; name one"
        raise refused(Code.BAD_INPUT, f"The document has {problem}.")
    if chosen.operation is OperationType.SUBSCRIPTION:
        raise refused(Code.BAD_INPUT, "This API has no subscriptions.")
    if read_only and chosen.operation is OperationType.MUTATION:
        raise refused(Code.BAD_INPUT, NEEDS_POST)
    return document


def _parse(query: str) -> DocumentNode:
    try:
        return parse(query, max_tokens=MAX_TOKENS)
    except GraphQLError as error:
        if f"{MAX_TOKENS} tokens" in error.message:
            raise refused(Code.TOO_COMPLEX, f"The request is past the limit of {MAX_TOKENS:,} tokens.") from None
        if "nested too deeply" in error.message:
            raise RecursionError from None
        raise


def _validate(query: str) -> list[GraphQLError]:
    return validate(_executable(), _parse(query))


# A front end sends the same few documents over and over.
_parse_cached = lru_cache(maxsize=256)(_parse)
_validate_cached = lru_cache(maxsize=256)(_validate)


def _failure(error: GraphQLError) -> Outcome:
    return Outcome({"errors": [_formatted(error)]})


def _formatted(error: GraphQLError) -> dict[str, Any]:
    """Every error gets a code. A fault of ours is logged, and its details stay out of the response."""
    cause, formatted = error.original_error, dict(error.formatted)
    if isinstance(cause, OpusgraphError):
        return formatted | {"extensions": {"code": Code.UNAVAILABLE.value}}
    if isinstance(cause, RecursionError):
        return {"message": "The request is nested too deeply.", "extensions": {"code": Code.TOO_COMPLEX.value}}
    if cause is not None and not isinstance(cause, GraphQLError) and error.path:
        _log.error("A resolver failed", exc_info=cause)
        return formatted | {
            "message": "The server failed; its log says why.",
            "extensions": {"code": Code.UNAVAILABLE.value},
        }
    return formatted | {"extensions": {"code": Code.BAD_INPUT.value} | (error.extensions or {})}

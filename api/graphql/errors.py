"""Refused requests. A broken rule is not one of these: it is data, in a payload's `problem`."""

from enum import StrEnum

from graphql import GraphQLError


class Code(StrEnum):
    UNAUTHENTICATED = "UNAUTHENTICATED"
    FORBIDDEN = "FORBIDDEN"
    BAD_INPUT = "BAD_INPUT"
    CONFLICT = "CONFLICT"
    TOO_COMPLEX = "TOO_COMPLEX"
    UNAVAILABLE = "UNAVAILABLE"


def refused(code: Code, message: str, **figures: int) -> GraphQLError:
    return GraphQLError(message, extensions={"code": code.value, **figures})

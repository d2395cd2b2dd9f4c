"""Why works and contributors were joined, in GraphQL."""

from . import matches

__all__ = ["matches"]

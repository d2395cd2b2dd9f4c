"""Name authority control in GraphQL, and the reconciliation service."""

from . import authorities, queries

__all__ = ["authorities", "queries"]

"""Linked data, SPARQL, OAI-PMH and federation."""

from . import federation  # noqa: F401 - it extends the schema

"""Search by words, in GraphQL."""

from . import browsing, contributors, finding, searching  # noqa: F401 - each extends the schema

"""Searching this catalogue and its peers at once."""

from . import searching  # noqa: F401 - it extends the schema

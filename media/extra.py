"""The libraries of the `media` extra are imported on use, so that all else works without them."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..schema.errors import Unavailable


class MissingExtra(Unavailable):
    """Only the work on one file fails for it."""


@contextmanager
def needing_extra() -> Iterator[None]:
    """Goes around the import of a module that uses them."""
    try:
        yield
    except ModuleNotFoundError as error:
        advice = "Install the `media` extra: pip install '.[media]' in a checkout of opusgraph, or 'WHEEL[media]'."
        raise MissingExtra(f"Sound, images and scores need the package {error.name}. {advice}") from error

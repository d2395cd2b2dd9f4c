"""Searching by the music itself."""

from . import hits

__all__ = ["hits"]

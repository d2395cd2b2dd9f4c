"""Searching by the music itself."""

from . import peers, searching, sound

__all__ = ["peers", "searching", "sound"]

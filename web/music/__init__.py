"""Searching by the music itself."""

"""Titles that depend on more than one work."""

from collections.abc import Iterable


def join_titles(titles: Iterable[str]) -> str:
    """From the outermost whole inwards: `Ring des Nibelungen. Siegfried`."""
    pieces: list[str] = []
    for title in titles:
        if pieces:
            pieces.append(" " if pieces[-1].endswith((".", "!", "?")) else ". ")
        pieces.append(title)
    return "".join(pieces)


def arranged(title: str) -> str:
    """What an arrangement is called, after its source."""
    return f"{title}; arr."

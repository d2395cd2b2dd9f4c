"""The data folder's `references`: one file for each, which takes the place of an earlier one in a single step."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from ...music.text import fold, tidy
from ...schema.errors import OpusgraphError, needing_room
from ...schema.ids import digest
from .database import Database

FOLDER = "references"
MOST_REFERENCES = 50
LONGEST_NAME = 100


def checked_name(name: str) -> str:
    if not fold(name) or len(name := tidy(name)) > LONGEST_NAME:
        raise OpusgraphError(f"A reference needs a name of 1 to {LONGEST_NAME} characters. Give one with --source.")
    return name


def path_of(data: Path, name: str) -> Path:
    """A name may be in any letter case, and hold what a file's name cannot."""
    return data / FOLDER / f"{digest(tidy(name).casefold())[:16]}.sqlite"


def paths_in(data: Path) -> list[Path]:
    return sorted((data / FOLDER).glob("*.sqlite"))


def references_in(data: Path) -> list[Database]:
    """In the order of their names, so that the order of loading decides nothing."""
    return sorted(map(Database, paths_in(data)), key=lambda one: one.summary.name.casefold())


@contextmanager
def draft_of(data: Path, name: str) -> Iterator[Path]:
    """Where to write the reference before `install` is called. What a killed command left there is cleared."""
    path = path_of(data, name)
    if not path.exists() and len(paths_in(data)) >= MOST_REFERENCES:
        raise OpusgraphError(f"{MOST_REFERENCES} references are the most. With --source, several files are one.")
    draft = path.with_suffix(".partial")
    with needing_room(str(path.parent)):
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(data / f"{FOLDER}.lock"):
            for left in path.parent.glob("*.partial"):
                left.unlink()
            try:
                yield draft
            finally:
                draft.unlink(missing_ok=True)


def install(draft: Path) -> bool:
    """Whether it replaced one."""
    path = draft.with_suffix(".sqlite")
    existed = path.exists()
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    draft.replace(path)
    return existed


def remove(data: Path, names: Sequence[str]) -> int:
    """All of them, or none if one is not there. Returns how many went."""
    paths = {path_of(data, name): name for name in names}
    if missing := [name for path, name in paths.items() if not path.exists()]:
        raise OpusgraphError(f"There is no reference “{tidy(missing[0])}”. `opusgraph reference list` shows them all.")
    for path in paths:
        path.unlink(missing_ok=True)
    return len(paths)

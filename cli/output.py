"""Results go to standard output, and everything else to standard error."""

import json
import sys

from ..music.text import tidy


def tell(message: object) -> None:
    """One line, without control characters: file names and records must not be able to steer the terminal."""
    print(tidy(str(message)), file=sys.stderr, flush=True)


def print_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False, indent=2), flush=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

"""What changing single bytes is slow to find: a parser's own words, JSON of another shape, and great length."""

import ast
import json
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from random import Random
from typing import Any

# Digits that int() refuses, letters whose case changes their length, line ends that only splitlines() knows.
_AWKWARD = ("²", "٣", "①", "½", "İ", "ß", "ſ", "ﬁ", "\u0301", "\u2028", "\x85", "\xa0", "\ufffe", "\x00", "\\ud800")
_NUMBERS = ("0", "-1", "/0", "1e999", "nan", "inf", "9" * 20)
_VALUES = (None, True, 0, -1, 1.5, 10**30, float("inf"), "", " ", "²", "\ud800", "\x00", [], {}, [None], [[]], [{}])


def dictionary(sources: Iterable[Path]) -> str:
    """The short strings of these files, and the words of the long ones, in libFuzzer's format."""
    words = {*_AWKWARD, *_NUMBERS}
    for path in sources:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        prose = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in prose:
                words.update([node.value] if len(node.value) < 16 else re.findall(r"(?<!\\)\w{3,15}", node.value))
    encoded = (word.encode(errors="replace") for word in sorted(words) if word)
    return "".join('"{}"\n'.format("".join(f"\\x{byte:02x}" for byte in word)) for word in encoded)


def reshaped(data: bytes, random: Random) -> bytes | None:
    """With one value replaced or left out. None if it is not JSON."""
    try:
        whole = [json.loads(data)]
    except (ValueError, RecursionError):
        return None
    places: list[tuple[Any, Any]] = [(whole, 0)]
    for holder, key in places:  # the list grows
        if isinstance(value := holder[key], dict | list):
            places += [(value, inner) for inner in (value if isinstance(value, dict) else range(len(value)))]
    (holder, key), (other, other_key) = random.choices(places, k=2)
    try:
        if holder is not whole and random.random() < 0.2:
            del holder[key]
        else:
            holder[key] = random.choice([*_VALUES, *[json.loads(json.dumps(other[other_key]))] * 5])
        return json.dumps(whole[0]).encode()
    except RecursionError:
        return None


def renumbered(data: bytes, random: Random) -> bytes | None:
    """With one number replaced. None if it has none."""
    if not (numbers := list(re.finditer(rb"\d+", data))):
        return None
    old, new = random.choice(numbers), random.choice((*_NUMBERS, *_AWKWARD[:4], "9" * 400, "9" * 4_400))
    return data[: old.start()] + new.encode() + data[old.end() :]


def stretcher(data: bytes, random: Random) -> Callable[[int], bytes]:
    """Repeats one short piece to a given length, which shows deep recursion, huge numbers and quadratic time."""
    start = random.randrange(len(data))
    piece = data[start : start + random.choice((1, 1, 1, 2, 2, 3, 5, 8, 20, 60))]
    return lambda length: data[:start] + piece * (length // len(piece)) + data[start:]

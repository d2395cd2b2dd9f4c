"""Cutting JSON objects out of a file one by one, so that a damaged one stops no other."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import msgspec

from .encodings.decoding import TextFile
from .marc_record import Damaged, composed

MAX_DEPTH = 100

_BLOCK = 1 << 18
_TOO_DEEP = f"its JSON is nested more than {MAX_DEPTH} deep"
_DEEP_INSIDE = re.compile(rf"(?:[^\[{{]*+[\[{{]){{{MAX_DEPTH}}}")
_LONGEST_START = 2_000


class Cut(NamedTuple):
    """An object, or why it cannot be read. `before` is the text between the last sound object and this one."""

    line: int
    value: Any = None
    damage: str = ""
    warnings: tuple[str, ...] = ()
    before: str = ""


class JsonCutter:
    """Finds the objects that `start` matches, whether they lie in an array, in a wrapper or one to a line."""

    def __init__(
        self, file: TextFile, start: re.Pattern[str], longest: int, restart: re.Pattern[str] | None = None
    ) -> None:
        """`restart` takes the place of `start` after damage, if that could match within the damaged object."""
        self._file, self._start, self._longest, self._restart = file, start, longest, restart or start
        self._decoder = json.JSONDecoder()
        self._buffer, self._at, self._line = "", 0, 1

    def cuts(self) -> Iterator[Cut]:
        sound, last_damage, last_line = True, "", 0
        while (before := self._skip_to(self._start if sound else self._restart)) is not None:
            line, warnings = self._line, []
            try:
                value = self._take(warnings)
            except Damaged as damage:
                deep = str(damage) == _TOO_DEEP and _DEEP_INSIDE.match(self._buffer, self._at)
                self._advance(deep.end() if deep else self._at + 1)
                if sound or not (deep and last_damage == _TOO_DEEP and line == last_line):  # else it is the same one
                    yield Cut(line, damage=str(damage), before=before * sound)
                sound, last_damage, last_line = False, str(damage), line
            else:
                yield Cut(line, value, warnings=tuple(warnings), before=before * sound)
                sound = True

    def _skip_to(self, start: re.Pattern[str]) -> str | None:
        skipped = ""
        while not (match := start.search(self._buffer, self._at)):
            skipped = skipped[-_BLOCK:] + self._advance(max(self._at, len(self._buffer) - _LONGEST_START))
            if not self._fill():
                return None
        return skipped + self._advance(match.start())

    def _take(self, warnings: list[str]) -> Any:
        line = self._line
        end = self._end()
        self._refuse_long(end)
        text = self._file.mended(self._buffer[self._at : end], line, warnings)
        try:
            value = msgspec.json.decode(composed(text))  # it refuses half a surrogate pair, which `json` lets by
        except msgspec.DecodeError as error:
            raise Damaged(f"its JSON is broken: {error}") from None
        self._advance(end)
        return value

    def _end(self) -> int:
        while True:
            try:
                value, end = self._decoder.raw_decode(self._buffer, self._at)
            except RecursionError:
                raise Damaged(_TOO_DEEP) from None
            except json.JSONDecodeError as error:
                unfinished = error.pos > len(self._buffer) - 10 or error.msg.startswith("Unterminated")
                if unfinished:
                    self._refuse_long(len(self._buffer))
                if not (unfinished and self._fill()):
                    line = self._line + self._buffer.count("\n", self._at, error.pos)
                    raise Damaged(f"its JSON is broken on line {line}: {error.msg.removesuffix(' at')}") from None
            except ValueError:
                raise Damaged("its JSON has a number that is too long") from None
            else:
                _refuse_deep(value)
                return end

    def _refuse_long(self, end: int) -> None:
        if end - self._at > self._longest:
            raise Damaged(f"it is longer than {self._longest:,} characters")

    def _advance(self, to: int) -> str:
        passed = self._buffer[self._at : to]
        self._line += passed.count("\n")
        self._at = to
        return passed

    def _fill(self) -> bool:
        """The buffer doubles, so that a long object is not parsed again and again."""
        held = len(self._buffer) - self._at
        block = self._file.stream.read(max(_BLOCK, min(held, self._longest - held)))
        if block:
            self._buffer, self._at = self._buffer[self._at :] + block, 0
        return bool(block)


def _refuse_deep(value: Any) -> None:
    """Python's own limit depends on who calls, so a record that was read might fail when it is read again."""
    level = [value]
    for _ in range(MAX_DEPTH):
        members = (one.values() if type(one) is dict else one for one in level)
        if not (level := [member for some in members for member in some if type(member) in (dict, list)]):
            return
    raise Damaged(_TOO_DEEP)

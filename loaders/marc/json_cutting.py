"""Cutting JSON objects out of a file one by one, so that a damaged one stops no other."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import msgspec

from .decoding import TextFile
from .record import Damaged, composed

_BLOCK = 1 << 18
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
        sound = True
        while (before := self._skip_to(self._start if sound else self._restart)) is not None:
            line, warnings = self._line, []
            try:
                value = self._take(warnings)
            except Damaged as damage:
                self._advance(self._at + 1)
                yield Cut(line, damage=str(damage), before=before * sound)
                sound = False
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
        text = self._file.mended(self._buffer[self._at : end], line, warnings)
        try:
            value = msgspec.json.decode(composed(text))  # it refuses half a surrogate pair, which `json` lets by
        except (msgspec.DecodeError, RecursionError) as error:
            raise Damaged(f"its JSON is broken: {error}") from None
        self._advance(end)
        return value

    def _end(self) -> int:
        while True:
            try:
                return self._decoder.raw_decode(self._buffer, self._at)[1]
            except RecursionError:
                raise Damaged("its JSON is nested too deeply") from None
            except json.JSONDecodeError as error:
                unfinished = error.pos > len(self._buffer) - 10 or error.msg.startswith("Unterminated")
                if unfinished and len(self._buffer) - self._at > self._longest:
                    raise Damaged(f"it is longer than {self._longest:,} characters") from None
                if not (unfinished and self._fill()):
                    line = self._line + self._buffer.count("\n", self._at, error.pos)
                    raise Damaged(f"its JSON is broken on line {line}: {error.msg.removesuffix(' at')}") from None
            except ValueError:
                raise Damaged("its JSON has a number that is too long") from None

    def _advance(self, to: int) -> str:
        passed = self._buffer[self._at : to]
        self._line += passed.count("\n")
        self._at = to
        return passed

    def _fill(self) -> bool:
        """The buffer doubles, so that a long object is not parsed again and again."""
        block = self._file.stream.read(max(_BLOCK, len(self._buffer) - self._at))
        if block:
            self._buffer, self._at = self._buffer[self._at :] + block, 0
        return bool(block)

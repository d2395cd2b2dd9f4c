"""What the syntaxes with a line to each field share: where a record begins, and what to do without a leader."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

from .encodings.decoding import TextFile
from .marc_record import MAX_RECORD_BYTES, Damaged, Field, MarcRecord, Reading, Readings, has_unimarc_tags

Lines = list[tuple[int, str]]

_TITLES = frozenset({"245", "200"})
_OF_RECORDINGS = frozenset({"033", "306", "344", "511", "518"})


@dataclass(frozen=True, slots=True)
class LineSyntax:
    leader: re.Pattern[str]  # its first group is the leader itself
    tagged: re.Pattern[str]  # its first group is the tag
    fields: Callable[[Lines], list[Field]]

    def recognises(self, head: str) -> bool:
        """By a leader with a field below it, or else by a title among a few fields."""
        lines = [line.strip() for line in head.splitlines()[:2_000] if line.strip()]
        tags = [match[1] for line in lines if (match := self.tagged.match(line))]
        return bool(tags) and (
            any(map(self.leader.match, lines)) or (len(tags) > max(1, len(lines) // 2) and "245" in tags)
        )

    def read(self, file: BinaryIO, encoding: str | None = None) -> Readings:
        text_file = TextFile(file, encoding)
        for first_line, lines in self._records(text_file):
            warnings: list[str] = []
            try:
                text = "\n".join(lines)
                if len(text) > MAX_RECORD_BYTES:
                    raise Damaged(f"it is longer than {MAX_RECORD_BYTES:,} characters")
                mended = text_file.mended(text, first_line, warnings).split("\n")
                record = self._record(list(enumerate(mended, first_line)), warnings)
                yield Reading(f"line {first_line}", record, warnings=tuple(warnings))
            except Damaged as damage:
                yield Reading(f"line {first_line}", damage=str(damage))

    def _records(self, file: TextFile) -> Iterator[tuple[int, list[str]]]:
        """A record runs from one leader to the next. Text above the first, such as a title, is passed over.

        Where there are no leaders, a new one begins where an empty line is followed by a lower tag.
        """
        first_line, lines, size, has_leader, last_tag = 0, [], 0, False, ""
        for number, line in file.lines():
            leader = self.leader.match(line.lstrip(" \t"))
            tag = match[1] if (match := self.tagged.match(line.lstrip(" \t"))) else ""
            follows_gap = bool(lines) and not has_leader and not lines[-1].strip() and tag <= last_tag
            if leader or (tag and (not lines or follows_gap)):
                if lines:
                    yield first_line, lines
                first_line, lines, size, has_leader = number, [line], 0, bool(leader)
            elif lines and size <= MAX_RECORD_BYTES:
                lines.append(line)
                size += len(line) + 1
            last_tag = tag or last_tag
        if lines:
            yield first_line, lines

    def _record(self, lines: Lines, warnings: list[str]) -> MarcRecord:
        leader = self.leader.match(lines[0][1].lstrip(" \t"))
        fields = self.fields([line for line in lines[bool(leader) :] if line[1].strip()])
        tags = [field.tag for field in fields]
        if tags.count("001") > 1 and tags.count("245") > 1:
            raise Damaged("it runs into another record that has no leader")
        if "000" in tags:
            warnings.append("000 is not a leader, and was passed over")
        if leader:
            return MarcRecord(re.sub(r"[\\#^\xa0]", " ", leader[1].rstrip()), fields)
        if _TITLES.isdisjoint(tags):
            raise Damaged("it has neither a leader nor a title")
        is_recording = not has_unimarc_tags(tags) and not _OF_RECORDINGS.isdisjoint(tags)
        warnings.append(f"it has no leader, and was taken for a {'recording' if is_recording else 'score'}")
        return MarcRecord(f"00000n{'j' if is_recording else 'c'}m a2200000   4500", fields)

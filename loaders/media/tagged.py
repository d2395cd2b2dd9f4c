"""The record of a bare sound or score file: what its tags or header say, else its name.

It is mapped as rows of a spreadsheet are, so both meet the catalogue's works in one way.
"""

import re
from collections import Counter
from dataclasses import replace
from pathlib import PurePath

import msgspec

from ...media.examined import Tags
from ...music.text import fold
from ...music.vocabulary import CUES
from ...schema import roles
from ...schema.ids import digest
from ..map.description import Incoming, Item
from ..map.spreadsheets import rows
from ..read.marc_record import MarcRecord, Original

SYNTAX = "file"
SOURCE = "files"

# What programs write where nobody has typed anything, and notes that are no name.
_NO_TITLE = re.compile(rf"({CUES.pattern('untitled')}|unknown|(audio )?track|title|new)( score| album)?( \d+)?")
_NO_NAME = re.compile(r"https?://|^(composer( / arranger)?|unknown( artist)?|various( artists)?)$", re.I)
_CITED_NUMBER = re.compile(r", *(?:[A-Z]{1,4}|[Oo]p|Hob)\.? ?\d{1,4}[a-z]?$")  # as in "Mozart, K. 581"


class Piece(msgspec.Struct, frozen=True):
    checksum: str
    file_name: str
    number: int | None  # in a file of many tunes
    tags: Tags


class Kept(msgspec.Struct, frozen=True):
    """One item: a file, or the tracks of an album that have been loaded so far."""

    number: str
    is_sound: bool
    pieces: tuple[Piece, ...]

    def original(self) -> Original:
        content = msgspec.json.encode(self).decode()
        return Original(SYNTAX, content, digest(content))


def control_number(checksum: str, tags: Tags, is_sound: bool) -> str:
    """Tracks are of one album if they agree on its title and on whose it is."""
    artist = tags.album_artist or next(iter(tags.performers), None)
    if is_sound and artist and _title(tags.album):
        return f"album-{digest(fold(tags.album or ''), fold(artist), str(tags.year))[:16]}"
    return checksum[:16]


def map_file(original: Original, source: str | None, warnings: list[str]) -> Incoming:
    kept = msgspec.json.decode(original.content, type=Kept)
    mapped = [rows.map_row(_as_original(row), source or SOURCE, []) for row in _rows(kept)]
    items = [one.says for one in mapped if isinstance(one.says, Item)]
    contents = tuple(replace(mention, performers=item.performers) for item in items for mention in item.contents)
    says = replace(items[0], contents=contents, performers=())
    return replace(mapped[0], syntax=SYNTAX, content=original.content, checksum=original.checksum, says=says)


def to_marc21(content: str) -> MarcRecord | None:
    return rows.to_marc21(_as_original(_rows(msgspec.json.decode(content, type=Kept))[0]).content)


def title_of(piece: Piece) -> str:
    return _title(piece.tags.title) or (f"Tune {piece.number}" if piece.number else _from_name(piece.file_name)[1])


def _as_original(row: rows.KeptRow) -> Original:
    return Original(rows.SYNTAX, msgspec.json.encode(row).decode(), "")


def _rows(kept: Kept) -> list[rows.KeptRow]:
    first, seen, made = kept.pieces[0], Counter[str](), []
    item = _title(first.tags.album) or (_from_name(first.file_name)[1] if first.number else title_of(first))
    for piece in kept.pieces:
        lines = _lines(piece, item, kept.is_sound)
        seen[key := fold(" ".join(line.title + line.composer for line in lines))] += 1
        if seen[key] > 1:  # two tunes of one name in one file are two works
            lines[-1].mark = f"{kept.number} {seen[key]}"
        made.append(rows.KeptRow(kept.number, True, [], lines, []))
    return made


def _lines(piece: Piece, item: str, is_sound: bool) -> list[rows.Line]:
    tags, title = piece.tags, title_of(piece)
    composers = _names(tags.composers) or _names(() if _title(tags.title) else _from_name(piece.file_name)[:1])
    own = {
        "title": [item],
        "work": [title],
        "type": ["recording" if is_sound else "score"],
        "publisher": [tags.publisher],
        "year": [tags.year and str(tags.year)],
        "position": [tags.number if tags.whole else None],
        roles.COMPOSER: composers,
        "lyricist": _names(tags.lyricists),
        "arranger": _names(tags.arrangers),
        "performer": _names(tags.performers),
    }
    numbered = {"opus" if (tags.opus or "")[:1].isdecimal() else "catalogue number": [tags.opus]}
    if not tags.whole:
        return [_line(own | numbered)]
    return [_line({"work": [tags.whole], roles.COMPOSER: composers} | numbered, is_cited=True), _line(own)]


def _line(values: dict[str, list], is_cited: bool = False) -> rows.Line:
    filled = {column: [text for text in texts if text] for column, texts in values.items()}
    return rows.Line({column: texts for column, texts in filled.items() if texts}, is_cited=is_cited)


def _names(texts: tuple[str, ...]) -> list[str]:
    return [_CITED_NUMBER.sub("", text) for text in texts if text and not _NO_NAME.search(text)]


def _title(text: str | None) -> str | None:
    return None if not text or _NO_TITLE.fullmatch(fold(text)) else text[:1_000]


def _from_name(file_name: str) -> tuple[str, str]:
    """The composer and the title in `03 Schubert - Der Lindenbaum.flac`. Without the dash it is all title."""
    words = " ".join(PurePath(file_name).stem.replace("_", " ").split()) or file_name
    words = re.sub(r"^\d{1,3}(?:[-.]\d{1,3})?\s*[-.)]?\s*(?<=[\s.)-])(?=[^\W\d])", "", words)
    composer, _, title = words.partition(" - ") if " - " in words else ("", "", words)
    return composer, title[:1].upper() + title[1:]

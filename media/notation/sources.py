"""Opening a file of notation: its pieces, each in a syntax that Verovio reads."""

import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree

from ...schema import zip_errors
from ...schema.xml_limits import plain_cause
from ..examined import Tags
from ..formats import BadFile
from . import guido, headers

MAX_BYTES = 100 * 2**20
MAX_PIECES = 10_000


@dataclass(frozen=True, slots=True)
class Piece:
    tags: Tags
    encoding: Callable[[], tuple[str, str]]  # Verovio's name of the syntax, and the text


def pieces(path: Path, format: str) -> list[Piece]:
    _refuse_oversized(path.stat().st_size)
    data = _unzipped(path) if format == "MXL" else path.read_bytes()
    match format:
        case "MXL" | "MusicXML":
            return [_musicxml(_parsed(data))]
        case "MEI":
            root = _parsed(data)
            return [Piece(headers.of_mei(root), lambda: ("mei", etree.tostring(root, encoding="unicode")))]
        case "Humdrum":
            text = _decoded(data)
            if not re.search(r"^\*-(\t\*-)*\s*$", text, re.MULTILINE):
                raise BadFile("it is cut short: its spines never end with *-")
            return [Piece(headers.of_humdrum(text), lambda: ("humdrum", text))]
        case "ABC":
            return _tunes(_decoded(data))
        case "GUIDO":
            tags, voices = guido.parse(_decoded(data))
            return [Piece(tags, lambda: _exported(guido.as_stream(voices)))]
        case _:
            return [Piece(Tags(), lambda: _converted(data, "midi"))]


def _refuse_oversized(size: int) -> None:
    if size > MAX_BYTES:
        raise BadFile(f"the score has {size:,} bytes; the limit is {MAX_BYTES >> 20} MiB")


def _unzipped(path: Path) -> bytes:
    """Members are read into memory by name, so no path in the file leads to the disk."""

    def member(archive: zipfile.ZipFile, name: str) -> bytes:
        _refuse_oversized(archive.getinfo(name).file_size)
        with archive.open(name) as file:
            return file.read(MAX_BYTES)

    try:
        with zipfile.ZipFile(path) as archive:
            names = _parsed(member(archive, "META-INF/container.xml")).xpath("//*[local-name()='rootfile']/@full-path")
            return member(archive, names[0])
    except LookupError:
        raise BadFile("its container.xml names no score that is inside it") from None
    except zip_errors.FAULTS as error:
        raise BadFile(f"it is a damaged zip: {error}") from error


def _parsed(data: bytes) -> Any:
    try:
        root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True))
    except etree.XMLSyntaxError as error:
        raise BadFile(f"it is damaged XML: {plain_cause(error.msg)}") from error
    etree.strip_tags(root, etree.Entity)
    return root


def _decoded(data: bytes) -> str:
    """These formats are UTF-8 now, and were Latin-1."""
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return re.sub(r"\r\n?", "\n", text)


def _musicxml(root: Any) -> Piece:
    if root.tag == "score-timewise":
        _turn_partwise(root)
    return Piece(headers.of_musicxml(root), lambda: ("musicxml", etree.tostring(root, encoding="unicode")))


def _turn_partwise(root: Any) -> None:
    root.tag, parts = "score-partwise", {}
    for measure in root.findall("measure"):
        for music in measure.findall("part"):
            if (id := music.get("id", "")) not in parts:
                parts[id] = etree.SubElement(root, "part", id=id)
            etree.SubElement(parts[id], "measure", measure.attrib).extend(music)
        root.remove(measure)


def _tunes(text: str) -> list[Piece]:
    """A tune runs from X: to an empty line. Fields before the first hold for them all."""
    opening, *tunes = re.split(r"^(?=X:)", text, flags=re.MULTILINE)
    if len(tunes) > MAX_PIECES:
        raise BadFile(f"it has {len(tunes):,} tunes; the limit is {MAX_PIECES:,}")
    shared = "".join(re.findall(r"^[CLM]:.*\n", opening, re.MULTILINE))
    return [_tune(re.split(r"\n[ \t]*\n", tune)[0].replace("\n", "\n" + shared, 1) + "\n") for tune in tunes]


def _tune(text: str) -> Piece:
    """Verovio reads words under the notes, and music21 several voices."""
    voices = set(re.findall(r"(?:^|\[)V:\s*(\w+)", text, re.MULTILINE))
    plain = re.sub(r"(?<=^w:).*", _plain_words, text, flags=re.MULTILINE)
    return Piece(headers.of_abc(text), lambda: _converted(text, "abc") if len(voices) > 1 else ("abc", plain))


def _plain_words(line: re.Match[str]) -> str:
    """Verovio loses its place at the signs that pass over a note, so each becomes a blank syllable."""
    words = re.findall(r"(?:\\.|[^\s*_|-])+-?|[*_-]", line[0].partition("%")[0])
    return "".join("~ " if word in "*_-" else word if word.endswith("-") else f"{word} " for word in words)


def _converted(data: str | bytes, format: str) -> tuple[str, str]:
    from music21 import converter, exceptions21

    try:
        return _exported(converter.parseData(data, format=format))
    except exceptions21.Music21Exception as error:
        raise BadFile(f"its music cannot be read: {str(error)[:200]}") from error


def _exported(stream: Any) -> tuple[str, str]:
    from music21.musicxml.m21ToXml import GeneralObjectExporter

    root = _parsed(GeneralObjectExporter(stream).parse())
    etree.strip_attributes(root, "id")  # music21 draws them at random
    for number, pair in enumerate(zip(root.iter("score-part"), root.iter("part"), strict=False), 1):
        for element in pair:
            element.set("id", f"P{number}")
    return "musicxml", etree.tostring(root, encoding="unicode")

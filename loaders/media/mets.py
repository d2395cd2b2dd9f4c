"""Reading METS: its MODS record, its pages with their labels and milestones, and its tracks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO
from urllib.parse import unquote, urlsplit

from lxml import etree

from ...media.formats import BadFile
from ...media.layout import FileLayout
from ...music.text import tidy
from ...schema.files import Cue, Page
from ...schema.xml_limits import plain_cause
from ..map.marc.identifiers import web_address

MAX_BYTES = 100 * 2**20

_METS, _XLINK = "{http://www.loc.gov/METS/}", "{http://www.w3.org/1999/xlink}"
# Of the versions of a page, the best is taken. A group of another name comes between these two sets.
_FINE = ("MASTER", "ARCHIVE", "ORIGINAL", "MAX", "DEFAULT")
_COARSE = ("MIN", "THUMBS", "THUMBNAIL", "DOWNLOAD", "FULLTEXT")


@dataclass(frozen=True, slots=True)
class Mets:
    record: bytes | None  # MODS or MARCXML
    files: list[FileLayout]
    references: list[str]  # of those files that are not on the web


def looks_like(head: str) -> bool:
    first = re.search(r"<(?![?!])(?:[\w.-]+:)?([\w.-]+)", re.sub(r"<!--.*?(?:-->|\Z)", "", head, flags=re.DOTALL))
    return head.lstrip().startswith("<") and bool(first and first[1] == "mets")


def read(file: BinaryIO) -> Mets:
    if len(data := file.read(MAX_BYTES + 1)) > MAX_BYTES:
        raise BadFile(f"it is past the limit of {MAX_BYTES >> 20} MiB for METS")
    try:
        root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError as error:
        raise BadFile(f"it is damaged XML: {plain_cause(error.msg)}") from error
    return _Document(root).read()


def beside(folder: Path, reference: str) -> Path | None:
    """The file that a reference names, if it lies within the folder, also after links are followed."""
    try:
        address = urlsplit(reference.replace("\\", "/"))
        if address.scheme not in ("", "file") or address.netloc:
            return None
        path = (folder / unquote(address.path)).resolve()
        return path if path.is_relative_to(folder.resolve()) and path.is_file() else None
    except (ValueError, OSError, RuntimeError):  # no address, a name that no file can have, a loop of links
        return None


class _Document:
    def __init__(self, root: Any) -> None:
        self._root = root
        self._files = {one.get("ID"): one for one in root.iter(f"{_METS}file")}
        maps = root.findall(f"{_METS}structMap")
        self._logical = [one for one in maps if one.get("TYPE", "").upper() == "LOGICAL"]
        physical = [one for one in maps if one not in self._logical] or maps
        self._leaves = self._leaves_of(physical[0]) if physical else []
        self._layouts: dict[str, FileLayout] = {}
        self._references: list[str] = []

    def read(self) -> Mets:
        milestones = self._milestones()
        for place, leaf in enumerate(self._leaves):
            self._add(leaf, milestones.get(place))
        return Mets(self._record(), list(self._layouts.values()), self._references)

    def _record(self) -> bytes | None:
        """That of the outermost division that has one. The others describe its parts."""
        sections = {one.get("ID"): one for one in self._root.findall(f"{_METS}dmdSec")}
        divisions = [div for one in (*self._logical, self._root) for div in one.iter(f"{_METS}div")]
        for id in (*(id for div in divisions for id in div.get("DMDID", "").split()), *sections):
            for record in sections[id].iter("{*}mods", "{*}record") if id in sections else ():
                return etree.tostring(record, with_tail=False)
        return None

    def _leaves_of(self, structure: Any) -> list[Any]:
        leaves = [div for div in structure.iter(f"{_METS}div") if div.find(f"{_METS}div") is None]
        leaves = [div for div in leaves if div.find(f"{_METS}fptr") is not None or div.get("ORDERLABEL")]
        orders = [leaf.get("ORDER", "") for leaf in leaves]
        numbered = all(re.fullmatch("[0-9]{1,12}", order) for order in orders) and len(set(orders)) == len(orders)
        return sorted(leaves, key=lambda leaf: int(leaf.get("ORDER"))) if numbered else leaves

    def _milestones(self) -> dict[int, str]:
        """By the place of the first page of each division below the item itself."""
        places = {leaf.get("ID"): place for place, leaf in enumerate(self._leaves)}
        firsts: dict[str, int] = {}
        for link in self._root.iter(f"{_METS}smLink"):
            if (place := places.get(link.get(f"{_XLINK}to"))) is not None:
                firsts[link.get(f"{_XLINK}from")] = min(place, firsts.get(link.get(f"{_XLINK}from"), place))
        found: dict[int, list[str]] = {}
        for div in self._parts():
            if div.get("ID") in firsts and div.get("TYPE") not in ("work", "section of a work", "disc"):
                label = tidy(div.get("LABEL", "")) or div.get("TYPE", "").replace("_", " ").capitalize()
                found.setdefault(firsts[div.get("ID")], []).append(label)
        return {place: " / ".join(filter(None, dict.fromkeys(labels)))[:500] for place, labels in found.items()}

    def _parts(self) -> Iterator[Any]:
        for structure in self._logical:
            divisions = list(structure.iter(f"{_METS}div"))
            for item in [div for div in divisions if div.get("DMDID")][:1] or divisions[:1]:
                yield from item.iterdescendants(f"{_METS}div")

    def _add(self, leaf: Any, milestone: str | None) -> None:
        pointers = [one for one in leaf.iter(f"{_METS}fptr", f"{_METS}area") if one.get("FILEID") in self._files]
        pointer = min(pointers, key=lambda one: _coarseness(self._files[one.get("FILEID")]), default=None)
        layout = self._layout(leaf, None if pointer is None else self._files[pointer.get("FILEID")])
        if leaf.get("TYPE") == "track" or (layout.media_type or "").startswith(("audio/", "video/")):
            start, end = (None if pointer is None else _seconds(pointer.get(side)) for side in ("BEGIN", "END"))
            if leaf.get("TYPE") != "score":
                layout.cues.append(Cue(leaf.get("LABEL", ""), start or 0, end))
        elif leaf.get("TYPE") != "score":
            label = tidy(leaf.get("ORDERLABEL", ""))
            label = None if label in ("", "-") else label  # a dash stands for a page without a number
            number = re.fullmatch("page=([0-9]{1,4})", "" if pointer is None else pointer.get("BEGIN", ""))
            place = int(number[1]) if number else len(layout.pages) + 1
            layout.pages[place] = Page(label, milestone or tidy(leaf.get("LABEL", "")) or None)

    def _layout(self, leaf: Any, file: Any) -> FileLayout:
        id = f"leaf {len(self._layouts)}" if file is None else file.get("ID")
        if id not in self._layouts:
            disc = next((div for div in leaf.iterancestors(f"{_METS}div") if div.get("TYPE") == "disc"), None)
            layout = FileLayout() if file is None else self._located(file)
            self._layouts[id] = replace(layout, disc=None if disc is None else disc.get("LABEL"))
        return self._layouts[id]

    def _located(self, file: Any) -> FileLayout:
        reference = next((one.get(f"{_XLINK}href", "") for one in file.iter(f"{_METS}FLocat")), "")
        url = web_address(reference) if re.match("https?://", reference, re.I) else None
        if reference and not url:
            self._references.append(reference)
        path = PurePosixPath(unquote(re.split("[?#]", reference)[0].replace("\\", "/")))
        # In a IIIF address the image's name stands four steps before the end.
        name = path.parts[-5] if url and len(path.parts) > 6 and path.stem in ("default", "native") else path.name
        return FileLayout(name or None, url, file.get("MIMETYPE"))


def _coarseness(file: Any) -> int:
    use = (file.get("USE") or file.getparent().get("USE") or "").upper()
    return _FINE.index(use) if use in _FINE else len(_FINE) + (_COARSE.index(use) + 1 if use in _COARSE else 0)


def _seconds(text: str | None) -> float | None:
    match = re.fullmatch(r"(\d{1,3}):(\d\d):(\d\d(?:\.\d+)?)", text or "")
    return round(3600 * int(match[1]) + 60 * int(match[2]) + float(match[3]), 3) if match else None

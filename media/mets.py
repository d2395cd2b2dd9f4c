"""A container as METS 1.12: its description, its files with their technical metadata, and its structure."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from lxml import etree

from .. import __version__
from ..music.text import tidy
from ..schema.entities import Media
from ..schema.files import FileKind, StoredFile
from ..schema.values import Binding
from .addresses import file_path
from .outline import Contents, Division, DivisionKind, outline, title_of

NAMESPACE = "http://www.loc.gov/METS/"
SCHEMA = "http://www.loc.gov/standards/mets/mets.xsd"

_XLINK, _XSI = "http://www.w3.org/1999/xlink", "http://www.w3.org/2001/XMLSchema-instance"
_PREMIS = "http://www.loc.gov/premis/v3"
_TYPES = {DivisionKind.SECTION: "section of a work"}


def mets(contents: Contents, mods: Any, origin: str, uri: str) -> Any:
    """Ids start with those of the nodes, so that several containers can stand in one OAI-PMH response."""
    container = contents.container
    root = etree.Element(f"{{{NAMESPACE}}}mets", nsmap={"mets": NAMESPACE, "xlink": _XLINK, "xsi": _XSI})
    root.attrib.update(
        {f"{{{_XSI}}}schemaLocation": f"{NAMESPACE} {SCHEMA}", "OBJID": uri, "LABEL": _text(container.title)}
    )
    header = _add(root, "metsHdr", CREATEDATE=container.created, LASTMODDATE=container.changed)
    _add(_add(header, "agent", ROLE="CREATOR", TYPE="OTHER", OTHERTYPE="SOFTWARE"), "name", f"opusgraph {__version__}")
    _add(_add(_add(root, "dmdSec", ID=f"{container.id}.dmd"), "mdWrap", MDTYPE="MODS"), "xmlData").append(mods)
    shown = [media for media in contents.media if _is_shown(contents, media)]
    for media in shown:
        if media.file:
            _describe(_add(_add(root, "amdSec"), "techMD", ID=f"{media.id}.tech"), media, media.file)
    if located := [media for media in shown if media.file or media.external_url]:
        group = _add(_add(root, "fileSec"), "fileGrp", USE="ORIGINAL")
        for media in located:
            _locate(group, media, origin)
    leaves = _Leaves(contents, {media.id for media in located})
    leaves.lay_out(_add(_add(root, "structMap", TYPE="PHYSICAL"), "div", TYPE="physSequence"), shown)
    logical = _add(root, "structMap", TYPE="LOGICAL")
    item = _add(logical, "div", ID=container.id, TYPE="item", LABEL=container.title, DMDID=f"{container.id}.dmd")
    if links := leaves.divide(item, outline(contents)):
        holder = _add(root, "structLink")
        for division, leaf in links:
            _add(holder, "smLink").attrib.update({f"{{{_XLINK}}}from": division, f"{{{_XLINK}}}to": leaf})
    return root


class _Leaves:
    """The pages and tracks of the physical map, to which the logical one links."""

    def __init__(self, contents: Contents, located: set[str]) -> None:
        self._contents = contents
        self._located = located
        self._pages: dict[str, list[int]] = {}
        self._count = 0

    def lay_out(self, sequence: Any, files: Sequence[Media]) -> None:
        for disc, on_disc in groupby(files, key=lambda media: media.disc):
            parent = _add(sequence, "div", TYPE="disc", LABEL=disc) if disc else sequence
            for media in on_disc:
                self._lay_out_file(parent, media)

    def divide(self, parent: Any, divisions: Sequence[Division]) -> list[tuple[str, str]]:
        """Pages are reached by links, which it returns, and sound by areas."""
        links = []
        for place, division in enumerate(divisions, 1):
            id, kind = f"{parent.get('ID')}.{place}", _TYPES.get(division.kind, division.kind.value)
            div = _add(parent, "div", ID=id, TYPE=kind, LABEL=division.label)
            for span in division.spans:
                if span.media in self._pages:
                    numbers = (n for n in self._pages[span.media] if (span.start or 1) <= n <= (span.end or n))
                    links += [(id, f"{span.media}.{number}") for number in numbers]
                else:
                    self._point(div, span)
            links += self.divide(div, division.divisions)
        return links

    def _lay_out_file(self, parent: Any, media: Media) -> None:
        kind = media.file and media.file.kind
        for number, page, _ in self._contents.pages(media):
            self._pages.setdefault(media.id, []).append(number)
            div = self._leaf(parent, "page", ID=f"{media.id}.{number}", ORDERLABEL=page.label)
            if media.id in self._located and max(len(media.pages), len(media.file.pages if media.file else ())) > 1:
                _add(_add(div, "fptr"), "area", FILEID=f"{media.id}.file", BEGIN=f"page={number}")
            else:
                self._point(div, Binding(media.id))
        for cue in media.cues:
            self._point(self._leaf(parent, "track", LABEL=cue.title), Binding(media.id, start=cue.start, end=cue.end))
        if kind in (FileKind.SOUND, FileKind.NOTATION) and not media.cues:
            div = self._leaf(parent, "track" if kind is FileKind.SOUND else "score", LABEL=title_of(media))
            self._point(div, Binding(media.id))

    def _leaf(self, parent: Any, kind: str, **attributes: str | None) -> Any:
        self._count += 1
        return _add(parent, "div", TYPE=kind, ORDER=str(self._count), **attributes)

    def _point(self, div: Any, span: Binding) -> None:
        file = (
            next((one.file for one in self._contents.media if one.id == span.media), None)
            if span.start or span.end
            else None
        )
        if span.media not in self._located:
            return
        if (span.start or span.end) and not (file and file.kind is FileKind.NOTATION):
            times = {"BEGIN": _clock(span.start or 0), "END": _clock(span.end) if span.end else None}
            _add(_add(div, "fptr"), "area", FILEID=f"{span.media}.file", BETYPE="TIME", **times)
        else:
            _add(div, "fptr", FILEID=f"{span.media}.file")


def _is_shown(contents: Contents, media: Media) -> bool:
    return not media.pages or bool(contents.pages(media))


def _locate(group: Any, media: Media, origin: str) -> None:
    file = _add(group, "file", ID=f"{media.id}.file", MIMETYPE=media.media_type)
    if held := media.file:
        file.attrib.update({"SIZE": str(held.size), "CHECKSUM": held.checksum, "CHECKSUMTYPE": "SHA-256"})
        file.set("ADMID", f"{media.id}.tech")
    address = origin + file_path(media.id, media) if held else media.external_url
    _add(file, "FLocat", LOCTYPE="URL").set(f"{{{_XLINK}}}href", _text(address or ""))


def _describe(section: Any, media: Media, file: StoredFile) -> None:
    """As a PREMIS 3 object. What depends on the kind of file is given as significant properties."""
    data = _add(_add(section, "mdWrap", MDTYPE="PREMIS:OBJECT"), "xmlData")
    described = etree.SubElement(data, f"{{{_PREMIS}}}object", nsmap={"premis": _PREMIS})
    _add_all(_add(described, "objectIdentifier"), objectIdentifierType="local", objectIdentifierValue=media.id)
    facts = {
        "codec": file.codec,
        "duration in seconds": file.duration,
        "sample rate in hertz": file.sample_rate,
        "channels": file.channels,
        "bit depth": file.bit_depth,
        "pages": len(file.pages),
        "pixels": file.pages and f"{file.pages[0].width} x {file.pages[0].height}",
        "resolution in dots per inch": file.resolution,
        "measures": file.measures,
    }
    for name, fact in facts.items():
        if fact:
            properties = _add(described, "significantProperties")
            _add_all(properties, significantPropertiesType=name, significantPropertiesValue=str(fact))
    characteristics = _add(described, "objectCharacteristics")
    _add_all(_add(characteristics, "fixity"), messageDigestAlgorithm="SHA-256", messageDigest=file.checksum)
    _add(characteristics, "size", str(file.size))
    _add(_add(_add(characteristics, "format"), "formatDesignation"), "formatName", file.format)
    _add(described, "originalName", media.file_name)


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds * 1000), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest / 1000:06.3f}"


def _add(parent: Any, name: str, text: str | None = None, /, **attributes: str | None) -> Any:
    """In its parent's namespace."""
    given = {key: _text(value) for key, value in attributes.items() if value}
    child = etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{name}", given)
    child.text = text and _text(text)
    return child


def _add_all(parent: Any, **texts: str) -> None:
    for name, text in texts.items():
        _add(parent, name, text)


def _text(text: str) -> str:
    return tidy(text).translate({0xFFFE: None, 0xFFFF: None})

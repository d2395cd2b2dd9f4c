"""Reading scanned pages: their words with RapidOCR, and their notes with an optical music recogniser.

What is read of each page is kept among the file's derivatives, so a long book goes on from the page where it stopped.
"""

import re
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from ..media.formats import BadFile
from ..media.storage import MediaStorage
from ..schema.files import FileKind, StoredFile
from . import words
from .extractors import Extractor, PartlyRead
from .lines import Line
from .recognition import read_notes, recogniser

PRINTED = "printed-1"
RECOGNISED = "recognised-2"

_OCR_PIXELS = 2_000  # on the longer side
_OMR_PIXELS = 10_000  # of which the recogniser gets as many as the staves need


class Box(NamedTuple):
    left: float
    middle: float
    height: float
    text: str


def printed() -> Extractor:
    return Extractor(PRINTED, (FileKind.PAGES,), _printed_words)


def recognised(setting: str | None) -> Extractor | None:
    command = recogniser(setting)
    return Extractor(RECOGNISED, (FileKind.PAGES,), partial(_recognised_lines, command)) if command else None


def page_text(storage: MediaStorage, file: StoredFile, page: int) -> str:
    def read(target: Path) -> None:
        target.write_text(in_reading_order(_boxes(_image(storage, file, page, _OCR_PIXELS))), encoding="utf-8")

    return storage.derived(file.checksum, f"{PRINTED}-{page}.txt", read).read_text(encoding="utf-8")


def in_reading_order(boxes: Sequence[Box]) -> str:
    """Row by row, with the syllables that hyphens part under the notes joined again."""
    rows: list[list[Box]] = []
    for box in sorted(boxes, key=lambda box: box.middle):
        if not rows or box.middle - rows[-1][-1].middle > 0.4 * min(box.height, rows[-1][-1].height):
            rows.append([])
        rows[-1].append(box)
    text = "\n".join(" ".join(box.text for box in sorted(row)) for row in rows)
    return re.sub(r"(?<=[^\W\d])(?: *[-‐–—_=])+ *(?=[a-zß-ÿ])", "", text)


def _printed_words(storage: MediaStorage, file: StoredFile) -> bytes:
    pages = ((page, words.plain_words(page_text(storage, file, page))) for page in range(1, len(file.pages) + 1))
    return words.encoded([words.Text(some, page=page) for page, some in pages if some])


def _image(storage: MediaStorage, file: StoredFile, page: int, pixels: int) -> Any:
    from ..media.pages import page_image

    image = page_image(storage.present(file.checksum), file.format, page, file.pages[page - 1])
    image = image.thumbnail_image(pixels, height=pixels, size="down").colourspace("srgb")
    return (image.flatten(background=255) if image.hasalpha() else image).cast("uchar")


def _boxes(image: Any) -> list[Box]:
    if min(image.width, image.height) < 32:
        return []
    found = _ocr()(image.numpy()[:, :, 2::-1].copy())  # it expects blue first
    if not getattr(found, "txts", None):
        return []
    corners = zip(found.boxes[:, :, 0], found.boxes[:, :, 1], found.txts, strict=True)
    return [Box(x.min(), y.mean(), y.max() - y.min(), text) for x, y, text in corners if _is_wording(text)]


def _is_wording(text: str) -> bool:
    """The model also knows Chinese, and takes notes and clefs for single characters of it."""
    return bool(re.search(r"[^\W_\u2e80-\uffff]", text)) or sum(map(str.isalpha, text)) > 3


@cache
def _ocr() -> Any:
    from rapidocr import RapidOCR

    return RapidOCR(params={"Global.log_level": "critical", "Global.use_cls": False})


def _recognised_lines(command: list[str], storage: MediaStorage, file: StoredFile) -> bytes:
    """A page without staves, such as a title page, makes an engine fail. That is a fault only if all pages do."""
    lines: list[Line] = []
    causes: dict[int, str] = {}
    for page in range(1, len(file.pages) + 1):
        try:
            kept = storage.derived(
                file.checksum, f"{RECOGNISED}-{page}", partial(_recognise, command, storage, file, page)
            )
            lines += msgspec.msgpack.decode(kept.read_bytes(), type=list[Line])
        except BadFile as error:
            causes[page] = f"on page {page}, {error}"
    if len(causes) == len(file.pages):
        raise BadFile(f"no notes were recognised: {causes[1]}")
    features = msgspec.msgpack.encode(lines)
    if lost := [page for page in causes if _has_staves(storage, file, page)]:
        raise PartlyRead(features, f"{len(lost)} of its {len(file.pages)} pages gave no notes: {causes[lost[0]]}")
    return features


def _has_staves(storage: MediaStorage, file: StoredFile, page: int) -> bool:
    from ..media.staves import interline

    try:
        return interline(_image(storage, file, page, _OMR_PIXELS).colourspace("b-w").numpy()) is not None
    except BadFile:  # it may have, and the damage is worth telling
        return True


def _recognise(command: list[str], storage: MediaStorage, file: StoredFile, page: int, target: Path) -> None:
    target.write_bytes(msgspec.msgpack.encode(read_notes(command, _image(storage, file, page, _OMR_PIXELS), page)))

"""Cutting images from a page. Each page is tiled once, on first use, at every zoom."""

import math
import threading
from pathlib import Path
from typing import Any

import pyvips

from ...schema.files import StoredFile
from ..pages import page_image
from ..storage import MediaStorage
from .parameters import TILE, ImageRequest

_Image: Any = pyvips.Image
_tiling = threading.BoundedSemaphore(2)  # a page of a PDF is drawn in memory


def render(storage: MediaStorage, file: StoredFile, number: int, asked: ImageRequest) -> bytes:
    pyramid, page = str(_pyramid(storage, file, number)), file.pages[number - 1]
    shrink = min(asked.region.width / asked.size.width, asked.region.height / asked.size.height)
    level = min(int(math.log2(shrink) + 0.01), _Image.tiffload(pyramid).get("n-pages") - 1)
    image = _Image.tiffload(pyramid, page=level)
    left, width = _scaled(asked.left, asked.region.width, image.width, page.width)
    top, height = _scaled(asked.top, asked.region.height, image.height, page.height)
    image = image.crop(left, top, width, height)
    if (width, height) != (asked.size.width, asked.size.height):
        image = image.thumbnail_image(asked.size.width, height=asked.size.height, size="force")
    image = (image.fliphor() if asked.mirrored else image).rot(f"d{asked.degrees}")
    if asked.quality in ("gray", "bitonal"):
        image = image.colourspace("b-w")
    return (image >= 128 if asked.quality == "bitonal" else image).write_to_buffer(f".{asked.format}", Q=85, keep=0)


def _scaled(start: int, length: int, level_side: int, page_side: int) -> tuple[int, int]:
    first = min(start * level_side // page_side, level_side - 1)
    return first, max(1, min(math.ceil(length * level_side / page_side), level_side - first))


def _pyramid(storage: MediaStorage, file: StoredFile, number: int) -> Path:
    def tile(target: Path) -> None:
        with _tiling:
            image = _displayable(
                page_image(storage.present(file.checksum), file.format, number, file.pages[number - 1])
            )
            options = {"tile_width": TILE, "tile_height": TILE, "compression": "jpeg", "Q": 88}
            image.tiffsave(str(target), tile=True, pyramid=True, keep=0, **options)

    return storage.derived(file.checksum, f"page-{number}.tif", tile)


def _displayable(image: Any) -> Any:
    """Eight bits of grey or sRGB on white paper, whatever the scanner wrote."""
    if image.bands >= 3 and image.get_typeof("icc-profile-data"):
        image = image.icc_transform("srgb", embedded=True)
    image = image.colourspace("b-w" if image.bands < 3 else "srgb")
    return (image.flatten(background=255) if image.hasalpha() else image).cast("uchar")

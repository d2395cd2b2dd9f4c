"""Reading page images from TIFF, JPEG, PNG, PDF and DjVu, one page at a time."""

import re
import shutil
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium
import pyvips

from ..schema.child_processes import run
from ..schema.files import FileKind, Size, StoredFile
from .examined import Examined
from .formats import BadFile

MAX_PIXELS = 400_000_000  # an A1 sheet at 600 dpi has 280 million
MAX_SIDE = 65_000
MAX_PAGES = 5_000
PDF_DPI = 300  # for a page that is not a scan

_DJVU_SECONDS = 120
_LOADERS = {"TIFF": "tiffload", "JPEG": "jpegload", "PNG": "pngload"}
_Image: Any = pyvips.Image
_pdfium = threading.Lock()  # it is not safe for two threads, even on two files

pyvips.cache_set_max(0)  # its cache would keep the pages of a long score in memory


def examine(path: Path, format: str) -> Examined:
    """Every size is read from the headers and checked before any page is decoded."""
    with _decoding(format):
        sizes, resolution = _MEASURES.get(format, _image_sizes)(path, format)
        for number, size in enumerate(sizes, 1):
            _refuse_oversized(size, number)
        for number, size in enumerate(sizes, 1):
            page_image(path, format, number, size, quickly=True).avg()
    return Examined(StoredFile(kind=FileKind.PAGES, format=format, pages=tuple(sizes), resolution=resolution))


def page_image(path: Path, format: str, number: int, size: Size, quickly: bool = False) -> Any:
    """A pyvips image, upright, that can be read once from top to bottom. `quickly` is for finding damage."""
    if format == "PDF":
        return _pdf_page(path, number, Size(200, 200) if quickly else size)
    if format == "DjVu":
        scale = ["-subsample=12"] if quickly else []
        data = _djvu("ddjvu", "-format=ppm", f"-page={number}", *scale, str(path))
        header = re.match(rb"P6\s(\d+) (\d+)\s255\s", data)
        if header is None:
            raise BadFile(f"page {number} cannot be decoded")
        return _Image.new_from_memory(data[header.end() :], int(header[1]), int(header[2]), 3, "uchar")
    image = _load(path, format, number, "sequential")
    return image if quickly or _orientation(image) == 1 else _load(path, format, number, "random").autorot()


@contextmanager
def _decoding(format: str) -> Iterator[None]:
    try:
        yield
    except pyvips.Error as error:
        cause = (error.detail or error.message).strip().splitlines()[0].rpartition(": ")[2]
        raise BadFile(f"it is damaged {format}: {cause[:200]}") from error
    except pdfium.PdfiumError as error:
        raise BadFile("it is locked by a password" if "password" in str(error) else "it is damaged PDF") from error


def _refuse_oversized(size: Size, number: int) -> None:
    if size.width * size.height > MAX_PIXELS or max(size.width, size.height) > MAX_SIDE:
        limit = f"the limit is {MAX_PIXELS:,} pixels, and {MAX_SIDE:,} on a side"
        raise BadFile(f"page {number} has {size.width:,} × {size.height:,} pixels; {limit}")


def _numbers(count: int) -> range:
    if not 0 < count <= MAX_PAGES:
        raise BadFile(f"it has {count:,} pages; a file may have 1 to {MAX_PAGES:,}")
    return range(1, count + 1)


def _load(path: Path, format: str, number: int, access: str) -> Any:
    page = {"page": number - 1} if format == "TIFF" else {}
    return getattr(_Image, _LOADERS[format])(str(path), access=access, fail_on="error", **page)


def _orientation(image: Any) -> int:
    return image.get("orientation") if image.get_typeof("orientation") else 1


def _image_sizes(path: Path, format: str) -> tuple[list[Size], int | None]:
    first = _load(path, format, 1, "sequential")
    count = first.get("n-pages") if format == "TIFF" and first.get_typeof("n-pages") else 1
    sizes: list[Size] = []
    for number in _numbers(count):
        image = _load(path, format, number, "sequential")
        size = Size(image.height, image.width) if _orientation(image) > 4 else Size(image.width, image.height)
        if not (sizes and _is_half(size, sizes[-1])):
            sizes.append(size)
        else:
            break  # a pyramid: the rest are the same page, smaller
    dpi = round(first.xres * 25.4)
    return sizes, dpi if dpi > 96 else None  # less is a program's default, not a measurement


def _is_half(size: Size, last: Size) -> bool:
    return abs(2 * size.width - last.width) <= 1 and abs(2 * size.height - last.height) <= 1


@contextmanager
def _pdf(path: Path, number: int) -> Iterator[Any]:
    """The document is opened anew for each page, because it keeps all that it has read."""
    with _pdfium, closing(pdfium.PdfDocument(path)) as document:
        yield document[number - 1]


def _pdf_sizes(path: Path, format: str) -> tuple[list[Size], int | None]:
    with _pdfium, closing(pdfium.PdfDocument(path)) as document:
        count = len(document)
    sizes, resolution = [], None
    for number in _numbers(count):
        with _pdf(path, number) as page:
            (width, height), dpi = page.get_size(), _scan_resolution(page, number)
        sizes.append(Size(*(max(1, round(side * (dpi or PDF_DPI) / 72)) for side in (width, height))))
        resolution = resolution or (dpi and round(dpi))
    return sizes, int(resolution) if resolution else None


def _scan_resolution(page: Any, number: int) -> float | None:
    """That of the finest picture that covers most of the page."""
    width, height = page.get_size()
    found = []
    for picture in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
        _refuse_oversized(size := Size(*picture.get_px_size()), number)
        left, bottom, right, top = picture.get_bounds()
        if (area := (right - left) * (top - bottom)) > width * height / 2:
            found.append(72 * (size.width * size.height / area) ** 0.5)
    return max(found, default=None)


def _pdf_page(path: Path, number: int, size: Size) -> Any:
    with _pdf(path, number) as page:
        bitmap = pdfium.PdfBitmap.new_native(size.width, size.height, pdfium.raw.FPDFBitmap_BGR, rev_byteorder=True)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, size.width, size.height)
        flags = pdfium.raw.FPDF_ANNOT | pdfium.raw.FPDF_REVERSE_BYTE_ORDER
        pdfium.raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, size.width, size.height, 0, flags)
        pixels = bitmap.buffer
        bitmap.close()
    return _Image.new_from_memory(pixels, size.width, size.height, 3, "uchar").copy(interpretation="srgb")


def _djvu(*command: str) -> bytes:
    if not shutil.which(command[0]):
        raise BadFile("DjVu needs the djvulibre tools; install them (on Debian, djvulibre-bin)")
    with suppress(TimeoutError):
        status, output = run(command, _DJVU_SECONDS)
        if not status:
            return output
    raise BadFile("it is damaged DjVu")


def _djvu_sizes(path: Path, format: str) -> tuple[list[Size], int | None]:
    outline = _djvu("djvudump", str(path)).decode(errors="replace")
    if "(indirect" in outline:
        raise BadFile("its pages are in other files; save it as bundled DjVu")
    pages = re.findall(r"INFO \[\d+\]\s+DjVu (\d+)x(\d+), v\d+, (\d+) dpi", outline)
    _numbers(len(pages))
    return [Size(int(width), int(height)) for width, height, _ in pages], int(pages[0][2])


_MEASURES = {"PDF": _pdf_sizes, "DjVu": _djvu_sizes}

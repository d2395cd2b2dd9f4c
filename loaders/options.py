"""What the user says about a load."""

import re
from dataclasses import dataclass

from ..schema.errors import OpusgraphError
from .read.encodings.charsets import LIBRARY_SETS
from .read.encodings.decoding import text_codec


@dataclass(frozen=True, slots=True, kw_only=True)
class LoadOptions:
    source: str | None = None
    encoding: str | None = None
    columns: tuple[tuple[str, str], ...] = ()  # a spreadsheet's header, and the column of the template that it means
    author: str = "loader"
    dry_run: bool = False
    complete: bool = False  # the files are the whole of `source`
    force: bool = False  # withdraw what they lack, however much it is


def checked_encoding(encoding: str | None) -> str | None:
    if encoding is None:
        return None
    spelled = {name.replace("-", ""): name for name in LIBRARY_SETS}
    if name := spelled.get(re.sub(r"[ _-]", "", encoding.lower())) or text_codec(encoding):
        return name
    raise OpusgraphError(f"{encoding!r} is not an encoding. Try marc-8, iso-5426, utf-8, cp1252 or cp1251.")

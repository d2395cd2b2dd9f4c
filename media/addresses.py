"""The paths of files. A `key` is a lease or, for a public file, its id."""

from urllib.parse import quote

from ..schema.entities import Media


def file_path(key: str, media: Media) -> str:
    return f"/files/{key}/{quote(media.file_name or 'file', safe='')}"


def image_path(key: str, page: int) -> str:
    return f"/iiif/image/{key}~{page}"


def mets_path(container: str) -> str:
    return f"/mets/{container}.xml"


def manifest_path(container: str) -> str:
    return f"/iiif/{container}/manifest.json"

"""What the benchmarks of search by sound share: scores as opusgraph reads them, kept between runs."""

import argparse
import hashlib
import tempfile
from pathlib import Path

import msgspec

from opusgraph.media.formats import FORMATS, identify
from opusgraph.media.notation import library
from opusgraph.media.notation.score import Score
from opusgraph.schema.files import FileKind


def arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder with humming/, audio/ and scores/")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the parsed scores for the next run")
    return parser.parse_args()


def files_in(folder: Path, kind: FileKind) -> list[Path]:
    suffixes = {suffix for format in FORMATS if format.kind is kind for suffix in format.suffixes}
    return sorted(path for path in folder.rglob("*") if path.suffix in suffixes)


def scores_of(path: Path, cache: Path | None) -> list[Score]:
    with tempfile.TemporaryDirectory() as scratch:
        kept = (cache or Path(scratch)) / f"{hashlib.sha256(path.read_bytes()).hexdigest()}.json"
        if not kept.exists():
            (notes,) = library.examine(path, identify(path, path.name).name).derived.values()
            kept.parent.mkdir(parents=True, exist_ok=True)
            kept.write_bytes(notes)
        return msgspec.json.decode(kept.read_bytes(), type=library.Reading).scores


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"

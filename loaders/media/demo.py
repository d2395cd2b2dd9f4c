"""The demo's piece that can be played: its pages and its sound are made from one encoding."""

import io
import json
import wave
from pathlib import Path

import numpy as np
import pyvips

from ...graph.store import Store
from ...graph.write.unit import Unit
from ...media import attaching, layout
from ...media.intake import Received, receive
from ...media.notation import library
from ...media.notation.score import Score
from ...media.storage import MediaStorage
from ...schema.files import Access, Page
from ..options import LoadOptions
from ..pipeline import load_bytes

AUTHOR = "demo"

_RATE = 22_050
_RECORD = """=LDR  00000n{kind}m\\a2200000\\i\\4500
=001  {number}
=003  sample
=100  1\\$aMozart, Wolfgang Amadeus,$d1756-1791,$ecomposer.
=240  10$aVariationen über Ah, vous dirai-je, maman.$pThema
=245  10$aAh, vous dirai-je, maman :$b{subtitle}
=383  \\\\$cK. 265
=384  0\\$aC major

"""
_ITEMS = {"demo-score": ("c", "the theme, simplified, with the song's words"), "demo-sound": ("j", "synthesised")}


def add_playable_piece(store: Store) -> str:
    """Returns the id of the recording."""
    records = "".join(_RECORD.format(number=n, kind=kind, subtitle=text) for n, (kind, text) in _ITEMS.items())
    report = load_bytes(store, "demo.mrk", records.encode(), LoadOptions(author=AUTHOR))
    with store.read() as reader:
        printed, recorded = (reader.container_by_record(number, "sample") for number in _ITEMS)
    assert printed and recorded, report.refused
    if "access" not in recorded.edited:  # set last, in the change that attaches the files
        _attach(store, printed.id, recorded.id)
    return recorded.id


def _attach(store: Store, printed: str, recorded: str) -> None:
    storage = MediaStorage(store.settings.data)
    encoded = receive(storage, "theme.krn", io.BytesIO(Path(__file__).with_suffix(".krn").read_bytes()))
    (score,) = library.scores(storage, encoded.file)
    drawings = json.loads(library.engraved(storage, encoded.file, 1, "narrow").read_text(encoding="utf-8"))
    pages = [_page(storage, number, drawing) for number, drawing in enumerate(drawings, 1)]
    sound = receive(storage, "theme.wav", io.BytesIO(_played(score)))

    def write(unit: Unit) -> None:
        files = [one.media for one in attaching.attach(unit, printed, [encoded, *pages])]
        for number, media in enumerate((one for one in files if one.file and one.file.pages), 1):
            layout.set_pages(unit, media.id, {1: Page(str(number), "Theme" if number == 1 else None)})
        attaching.attach(unit, recorded, [sound])
        unit.flush()
        times = [(measure.number, measure.seconds, None) for measure in score.measures]
        layout.apply_layout(unit, recorded, [layout.FileLayout("theme.wav", measures=list(times))])
        for container in (printed, recorded):
            attaching.set_access(unit, container, Access.PUBLIC)

    store.write(AUTHOR, "Attach files", write)


def _page(storage: MediaStorage, number: int, drawing: str) -> Received:
    picture = pyvips.Image.thumbnail_buffer(drawing.encode(), 2000, height=4000)
    assert isinstance(picture, pyvips.Image)
    return receive(storage, f"page-{number}.png", io.BytesIO(picture.flatten(background=[255]).write_to_buffer(".png")))


def _played(score: Score) -> bytes:
    """Each note is a few partials that die away, like a struck string."""
    samples = np.zeros(int(_RATE * (max(note.end_seconds for note in score.notes) + 1)))
    for note in score.notes:
        held, hertz = note.end_seconds - note.seconds, 440 * 2 ** ((note.pitch - 69) / 12)
        time = np.arange(int(_RATE * (held + 0.3))) / _RATE
        tone = sum(np.sin(2 * np.pi * k * hertz * time) * np.exp(-time * (1.5 + k)) / k**1.5 for k in range(1, 7))
        envelope = np.minimum(time / 0.005, 1) * np.exp(-25 * np.maximum(time - held, 0))
        samples[int(note.seconds * _RATE) :][: len(time)] += tone * envelope
    with wave.open(output := io.BytesIO(), "wb") as file:
        file.setparams((1, 2, _RATE, 0, "NONE", ""))
        file.writeframes((samples / np.abs(samples).max() * 26_000).astype("<i2").tobytes())
    return output.getvalue()

"""Small sound files and page images, made here."""

import io

import av
import numpy as np
import pypdfium2
import pyvips

from opusgraph.loaders.media.delivery import Delivery
from opusgraph.media import attaching
from opusgraph.media.intake import receive
from opusgraph.media.storage import MediaStorage

_CODECS = {
    "wav": ("wav", "pcm_s16le"),
    "flac": ("flac", "flac"),
    "mp3": ("mp3", "libmp3lame"),
    "ogg": ("ogg", "libopus"),
    "m4a": ("ipod", "aac"),
}


def sound(suffix="wav", seconds=2, hertz=440, **tags):
    """A tone that grows from silence to full scale."""
    rate, output = 48_000, io.BytesIO()
    time = np.arange(int(rate * seconds)) / rate
    samples = (np.sin(2 * np.pi * hertz * time) * time / seconds).astype(np.float32)
    with av.open(output, "w", _CODECS[suffix][0]) as container:
        container.metadata.update(tags)
        stream = container.add_stream(_CODECS[suffix][1], rate, layout="mono")
        frame = av.AudioFrame.from_ndarray(samples[None], "flt", "mono")
        frame.rate = rate
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return output.getvalue()


def page(width=300, height=400):
    """White, with a black top left quarter."""
    x, y = pyvips.Image.xyz(width, height).bandsplit()
    return ((x >= width // 2) | (y >= height // 2)).copy(interpretation="b-w")


def image(suffix="png", width=300, height=400, pages=1):
    if suffix == "pdf":
        return _pdf(width, height, pages)
    strip = pyvips.Image.arrayjoin([page(width, height)] * pages, across=1)
    return strip.write_to_buffer(f".{suffix}", **({"page_height": height} if pages > 1 else {}))


def _pdf(width, height, pages):
    document = pypdfium2.PdfDocument.new()
    for _ in range(pages):
        sheet, picture = document.new_page(width / 2, height / 2), pypdfium2.PdfImage.new(document)
        picture.load_jpeg(io.BytesIO(image("jpg", width, height)), inline=True)
        picture.set_matrix(pypdfium2.PdfMatrix().scale(width / 2, height / 2))
        sheet.insert_obj(picture)
        sheet.gen_content()
    document.save(output := io.BytesIO())
    return output.getvalue()


def attach(catalogue, target, files):
    """`files` maps names to contents. Returns the ids of the media, by name."""
    storage = MediaStorage(catalogue.settings.data)
    received = [receive(storage, name, io.BytesIO(data)) for name, data in files.items()]
    attached = catalogue.store.write("Tester", "Attach files", lambda unit: attaching.attach(unit, target, received))
    return {one.media.file_name: one.media.id for one in attached}


def deliver(catalogue, target, files):
    """As `opusgraph attach` does, with structure files too. Returns the refusals."""
    delivery = Delivery(catalogue.store)
    for name, data in files.items():
        delivery.add(name, io.BytesIO(data.encode() if isinstance(data, str) else data))
    return [str(note) for note in delivery.finish("Tester", target).refused]

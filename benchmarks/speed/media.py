"""Peak memory of attaching and streaming a long file, against one a tenth as long.

python benchmarks/measure.py media
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import av
import numpy as np
import pyvips
from starlette.testclient import TestClient

from opusgraph.api.app import create_app
from opusgraph.graph.accounts.tokens import create_token
from opusgraph.graph.store import open_store
from opusgraph.loaders.media.delivery import Delivery
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.pipeline import load_bytes
from opusgraph.schema.access import Role
from opusgraph.schema.settings import Settings

TARGET = 1.5
RECORD = "=LDR  00000ncm\\a2200000\\i\\4500\n=001  {0}\n=245  00$aItem {0}\n"
A4_AT_600_DPI = (4960, 7016)


def write_sound(path: Path, minutes: int) -> None:
    rate, random = 44_100, np.random.default_rng(1)
    with av.open(path, "w", "flac") as output:
        stream = output.add_stream("flac", rate, layout="stereo")
        for _ in range(60 * minutes):
            tone = np.sin(np.arange(rate) * random.uniform(0.02, 0.2)) * 9_000 + random.normal(0, 30, rate)
            frame = av.AudioFrame.from_ndarray(np.repeat(tone, 2).astype(np.int16)[None], "s16", "stereo")
            frame.rate = rate
            output.mux(stream.encode(frame))
        output.mux(stream.encode(None))


def write_score(path: Path, pages: int) -> None:
    """One TIFF of black and white pages, ruled like staves."""
    width, height = A4_AT_600_DPI
    line = np.where(np.arange(height) % 50 < 4, 0, 255).astype(np.uint8)
    column = pyvips.Image.new_from_array(line[:, None])
    strip = column.zoom(width, 1).replicate(1, pages).copy(interpretation="b-w", xres=600 / 25.4, yres=600 / 25.4)
    strip.tiffsave(str(path), page_height=height, bitdepth=1, compression="ccittfax4")


def attach_and_stream(data: Path, path: Path) -> None:
    """As a listener or a reader would: all of it, a range or a page at a time. Prints the peak in MiB."""
    with open_store(settings := Settings(data=data)) as store:
        load_bytes(store, "item.mrk", RECORD.format(path.name).encode(), LoadOptions())
        with store.read() as reader:
            container = reader.container_by_record(path.name, None)
        delivery = Delivery(store)
        delivery.add_path(path)
        (attached,) = delivery.finish("benchmark", container.id).attached
        token = create_token(store, "benchmark", Role.READER)
        client = TestClient(create_app(store, settings), headers={"Authorization": f"Bearer {token}"})
        query = f'mutation {{ leaseMedia(media: "{attached.media.id}") {{ url token }} }}'

        def lease() -> dict[str, str]:
            return client.post("/graphql", json={"query": query}).json()["data"]["leaseMedia"]

        for page in range(1, len(attached.media.file.pages) + 1):
            client.get(f"/iiif/image/{lease()['token']}~{page}/full/1000,/0/default.jpg").raise_for_status()
        start, size = 0, 1
        while not attached.media.file.pages and start < size:
            part = client.get(
                lease()["url"], params={"quality": "high"}, headers={"Range": f"bytes={start}-{start + 2**20}"}
            )
            _, last, size = map(int, re.findall(r"\d+", part.headers["content-range"]))
            start = last + 1
    # Not getrusage, whose figure starts from the parent's.
    print(int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, open_store(Settings(data=(data := Path(scratch, "data")))):
        for write, suffix, unit, long in ((write_sound, "flac", "minutes", 60), (write_score, "tif", "pages", 200)):
            peaks = []
            for length in (long // 10, long):
                write(path := Path(scratch, f"{length}.{suffix}"), length)
                peaks.append(float(subprocess.check_output([sys.executable, "-P", __file__, data, path])))
            print(
                f"{long} {unit}: {peaks[1]:.0f} MiB; {long // 10} {unit}: {peaks[0]:.0f} MiB; "
                f"ratio {peaks[1] / peaks[0]:.2f} (target {TARGET})"
            )


if __name__ == "__main__":
    attach_and_stream(*map(Path, sys.argv[1:])) if sys.argv[1:] else main()

"""Which files are taken in, and what is learned of them."""

import hashlib
import io
import shutil
import struct
import subprocess
import zlib

import pytest
import pyvips
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.media import listening, pages
from opusgraph.media.formats import BadFile
from opusgraph.media.intake import receive
from opusgraph.media.storage import MediaStorage
from opusgraph.schema.files import Size, natural_key
from support.files import image, page, sound


@pytest.fixture
def storage(tmp_path):
    return MediaStorage(tmp_path)


def take(storage, name, data):
    return receive(storage, name, io.BytesIO(data))


def refusal(storage, name, data):
    with pytest.raises(BadFile) as caught:
        take(storage, name, data)
    assert [path for path in storage.folder.rglob("*") if path.is_file()] == []
    return str(caught.value)


@pytest.mark.parametrize("suffix", ["wav", "flac", "mp3", "ogg", "m4a"])
def test_sound_is_kept_untouched_and_refused_when_cut_short(storage, suffix):
    data = sound(suffix, 4, title="Mut", artist="A singer; A pianist", track="22/24", date="2006-05-01")
    assert any(word in refusal(storage, f"a.{suffix}", data[: len(data) // 2]) for word in ("damaged", "cut short"))
    received = take(storage, f"A.{suffix.upper()}", data)
    file, (tags,) = received.file, received.pieces
    assert file.checksum == hashlib.sha256(data).hexdigest() and storage.original(file.checksum).read_bytes() == data
    assert (file.duration, file.channels, file.sample_rate) == (pytest.approx(4, abs=0.05), 1, 48_000)
    assert (tags.title, tags.performers, tags.track, tags.year) == ("Mut", ("A singer", "A pianist"), 22, 2006)
    peaks = listening.waveform(storage, file).read_bytes()
    assert (len(peaks), peaks[20], peaks[60]) == pytest.approx((80, 66, 194), rel=0.08)
    high, low = (listening.encoded(storage, file, quality).stat().st_size for quality in listening.QUALITIES)
    assert (high, low) == pytest.approx((4 * 192_000 / 8, 4 * 48_000 / 8), rel=0.06)


@pytest.mark.parametrize(("suffix", "count"), [("png", 1), ("jpg", 1), ("tif", 3), ("pdf", 3)])
def test_pages_are_measured_and_refused_when_cut_short(storage, suffix, count):
    data = image(suffix, pages=count)
    assert "damaged" in refusal(storage, f"a.{suffix}", data[: len(data) * 2 // 3])
    file = take(storage, f"a.{suffix}", data).file
    assert file.pages == (Size(300, 400),) * count
    last = pages.page_image(storage.original(file.checksum), file.format, count, file.pages[-1]).copy_memory()
    assert last(50, 50)[0] < 10 and last(250, 50)[0] > 245


def test_a_photograph_is_turned_upright_and_a_pyramid_is_one_page(storage):
    sideways = page().rot270().copy()
    sideways.set_type(pyvips.GValue.gint_type, "orientation", 6)
    assert take(storage, "a.jpg", sideways.write_to_buffer(".jpg")).file.pages == (Size(300, 400),)
    pyramid = page(1000, 1200).write_to_buffer(".tif", pyramid=True, tile=True)
    assert take(storage, "a.tif", pyramid).file.pages == (Size(1000, 1200),)


def test_djvu_is_read_where_its_tools_are_installed(storage, tmp_path):
    if not shutil.which("c44"):
        assert "djvulibre" in refusal(storage, "a.djvu", b"AT&TFORM\0\0\0\4DJVU")
        return
    (tmp_path / "a.jpg").write_bytes(image("jpg"))
    subprocess.run(["c44", "-dpi", "400", tmp_path / "a.jpg", tmp_path / "a.djvu"], check=True)
    file = take(storage, "a.djvu", (tmp_path / "a.djvu").read_bytes()).file
    assert (file.pages, file.resolution) == ((Size(300, 400),), 400)
    assert pages.page_image(storage.original(file.checksum), "DjVu", 1, file.pages[0])(50, 50)[0] < 10


def test_a_mislabelled_or_unknown_file_is_refused(storage):
    assert refusal(storage, "a.mp3", sound("flac")) == "its name says MP3, but it is FLAC; rename it"
    assert refusal(storage, "a.png", b"<script>") == "its name says PNG, but its content is not"
    assert refusal(storage, "a.m3u", b"#EXTM3U\nother.mp3").startswith("it is none of WAV")
    assert refusal(storage, "a.wav", b"") == "the file is empty"
    assert take(storage, "no suffix", sound("flac")).media_type == "audio/flac"


def test_an_oversized_image_is_refused_from_its_header(storage):
    data = image("png")
    header = b"IHDR" + struct.pack(">II", 50_000, 50_000) + data[24:29]
    huge = data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]
    assert "50,000 × 50,000 pixels; the limit" in refusal(storage, "a.png", huge)


@given(st.lists(st.integers(0, 10**6)), st.text(st.characters(exclude_categories=["N"]), max_size=5))
def test_names_sort_by_their_numbers(numbers, prefix):
    names = [f"{prefix}{number}.tif" for number in numbers]
    assert sorted(names, key=natural_key) == [f"{prefix}{number}.tif" for number in sorted(numbers)]

"""Compressed files, archives and standard input."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from opusgraph.loaders.read import unpacking
from support import as_iso, as_xml, record
from support.reading import mapped, messages

ONE, TWO = as_iso(record("1", "245 00$aOne")), as_xml(record("2", "245 00$aTwo")).encode()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(data, bytes):
                member.size = len(data)
            else:
                member.type, member.linkname = tarfile.SYMTYPE, str(data)
            archive.addfile(member, io.BytesIO(data) if member.size else None)
    return buffer.getvalue()


def numbers(records):
    return [one.control_number for one in records]


BOTH = {"a/one.mrc": ONE, "b/two.xml": TWO}
PACKED = {
    "zip": zipped(BOTH),
    "tar": tarred(BOTH),
    "tar.gz": gzip.compress(tarred(BOTH)),
    "tar.bz2": bz2.compress(tarred(BOTH)),
    "tar.xz": lzma.compress(tarred(BOTH)),
    "gzip in zip in tar": tarred({"all.zip": zipped({"1.gz": gzip.compress(ONE), "2": TWO})}),
    "zip from a Mac": zipped({**BOTH, "__MACOSX/a/._one.mrc": b"\0\5\26", "a/.DS_Store": b"\0"}),
}


@pytest.mark.parametrize("data", PACKED.values(), ids=PACKED)
def test_every_packing_gives_the_same_records(data):
    records, report = mapped(data)
    assert (numbers(records), report.refused, report.warnings) == (["1", "2"], [], [])


def test_standard_input_may_be_packed_too(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(ONE + ONE[:40]))))
    records, report = mapped(Path("-"))
    assert (numbers(records), report.refused[0].file) == (["1"], "standard input")


def test_a_note_names_the_member():
    _, report = mapped(zipped({"README": b"Our records", "in/one.mrc": ONE + ONE[:40]}))
    assert [(note.file, note.position) for note in report.refused] == [("file/in/one.mrc", 2)]
    assert [(note.file, note.message[:11]) for note in report.warnings] == [("file/README", "passed over")]


def test_an_archive_reaches_nothing_outside_itself(tmp_path):
    (tmp_path / "private.xml").write_bytes(TWO)
    records, report = mapped(tarred({str(tmp_path / "escaped"): ONE, "link": tmp_path / "private.xml"}))
    assert numbers(records) == ["1"]
    assert messages(report.refused) == ["it is a link, and links in archives are not followed"]
    assert not (tmp_path / "escaped").exists()


def test_a_download_that_was_cut_short_keeps_its_whole_records():
    data = gzip.compress(as_iso("".join(record(str(n), f"245 00$a{f'{n} ' * 400}") for n in range(600))), 1)
    records, report = mapped(data[: len(data) * 3 // 4])
    assert numbers(records) == [str(n) for n in range(len(records))] != []
    assert f"reading stopped after record {len(records)}: its packing is damaged" in report.refused[0].message


@pytest.mark.parametrize(
    ("pack", "cause"),
    [
        (gzip.compress, "more than 250 times its size"),
        (lambda data: zipped({"big": data}), "more than 250 times its size"),
        (lambda data: zipped({str(n): zipped({"x": data[:900_000]}) for n in range(20)}), "more than 250 times"),
        (lambda data: gzip.compress(tarred({"big": data})), "more than 250 times its size"),
    ],
)
def test_a_bomb_is_refused(monkeypatch, pack, cause):
    monkeypatch.setattr(unpacking, "ALWAYS_ALLOWED_BYTES", 1_000_000)
    _, report = mapped(pack(ONE + b" " * 5_000_000))
    assert cause in report.refused[0].message


def test_nesting_and_the_number_of_members_are_limited(monkeypatch):
    data = ONE
    for _ in range(unpacking.MAX_NESTING):
        data = zipped({"in": data})
    assert numbers(mapped(data)[0]) == ["1"]
    assert "more than 5 levels deep" in mapped(gzip.compress(data))[1].refused[0].message
    monkeypatch.setattr(unpacking, "MAX_MEMBERS", 3)
    for pack in (zipped, tarred):
        assert "more than 3 files" in mapped(pack({str(n): ONE for n in range(4)}))[1].refused[0].message


@pytest.mark.parametrize("data", [PACKED["zip"][:-30], PACKED["tar"][:600], PACKED["tar.bz2"][:60]], ids=range(3))
def test_a_broken_archive_is_named(data):
    assert "its packing is damaged or cut short" in mapped(data)[1].refused[0].message

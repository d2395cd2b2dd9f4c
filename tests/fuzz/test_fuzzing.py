"""The fuzzing targets still run, and what they found stays mended."""

import encodings
import io
import pkgutil
import signal
import sys

import pytest

from opusgraph.content.hits import BadQuery
from opusgraph.content.notations.plaine_easie import read_plaine_easie
from opusgraph.loaders.batches import batches_of
from opusgraph.loaders.harvest.client import retry_after
from opusgraph.loaders.media import mets
from opusgraph.loaders.names.triples import read_triple
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.read import mrk
from opusgraph.loaders.read.files import find_inputs, inputs_in
from opusgraph.loaders.report import Report
from opusgraph.media.formats import BadFile, recognise
from opusgraph.media.notation import midi, sources
from support import ROOT, record

sys.path.append(str(ROOT / "benchmarks"))
from fuzzing import TARGETS
from fuzzing.fixtures import seeds, zipped


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_accepts_its_seeds(name):
    target = TARGETS[name]
    assert all(any(ROOT.glob(f"{pattern}.py")) for pattern in target.sources.split())
    refused = [seed for seed in target.seed_bytes() if not target.run(seed)]
    assert refused == []


def refusals(data):
    report, options = Report(), LoadOptions()
    data = data.encode() if isinstance(data, str) else data
    for batch in batches_of(inputs_in("input", data, options, report), options, 100):
        report.add(batch.report)
    return [note.message for note in report.refused]


@pytest.mark.parametrize("form", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_wide_encoding_that_is_named_needs_no_mark(form):
    text = record("1", "245 10$aKöln")
    (reading,) = mrk.read(io.BytesIO(text.encode(form)), form[:6])
    assert reading.record.first("245").first("a") == "Köln"


def test_a_record_that_is_cut_short_is_refused_in_every_declared_encoding():
    rest = b'<record><datafield tag="245">\x1b$B\x7f\x7f ~x +2AA- \\ud800 \\u1 \x81'
    for module in pkgutil.iter_modules(encodings.__path__):
        assert len(refusals(f'<?xml version="1.0" encoding="{module.name}"?>'.encode() + rest)) == 1, module.name


@pytest.mark.parametrize("reference", ["//[", "a" * 5_000, "a%00b", "loop"], ids=range(4))
def test_a_reference_that_no_file_can_have_is_not_beside_its_mets(tmp_path, reference):
    (tmp_path / "loop").symlink_to("loop")
    assert mets.beside(tmp_path, reference) is None


def test_only_ascii_digits_are_note_values():
    with pytest.raises(BadQuery, match="“٣” is no sign"):
        read_plaine_easie("٣CDE")


def test_a_delay_may_stand_between_spaces_that_int_does_not_know():
    assert retry_after("\x1c99\x1f") == 99


def test_a_tune_needs_no_field_between_its_number_and_its_key():
    assert recognise(b"X:1\nK:C\nCDE").name == "ABC"


def test_a_directory_cannot_multiply_one_field():
    directory, field = b"245999900000" * 1_100 + b"\x1e", b"10\x1fa" + b"x" * 9_994 + b"\x1e"
    (cause,) = refusals(b"99999ncm a22%05d   4500" % (24 + len(directory)) + directory + field + b"\x1d")
    assert cause.startswith("its directory makes it longer than 10,000,000 bytes")


@pytest.mark.parametrize("shift", [-1_000, 1_000])
def test_a_zip_with_wrong_offsets_is_damaged(tmp_path, shift):
    data = zipped({"META-INF/container.xml": "<c/>", "b": "x"})
    offset = int.from_bytes(data[-6:-2], "little") + shift
    (path := tmp_path / "a").write_bytes(data[:-6] + (offset % 2**32).to_bytes(4, "little") + data[-2:])
    with pytest.raises(BadFile, match="damaged zip"):
        sources.pieces(path, "MXL")
    path.write_bytes(path.read_bytes().replace(b"META", b"DATA"))
    find_inputs([path], None, report := Report())
    for cause in (report.refused[0].message, refusals(path.read_bytes())[0]):
        assert cause.startswith("its packing is damaged")


def test_a_member_without_a_name_is_read():
    assert refusals(zipped({"": record("1", "245 10$aSong")})) == []


def test_midi_without_tracks_is_refused(tmp_path):
    (path := tmp_path / "a").write_bytes(b"MThd\0\0\0\6\0\1\0\0\0\x60")
    with pytest.raises(BadFile, match="no tracks"):
        midi.read(path)


@pytest.mark.parametrize(
    "line", ["<a\udce9> <p> <b> .", "<a> <p> <b\udce9> .", "_:\udce9 <p> _:b .", "<a> <p> _:\udce9 ."], ids=range(4)
)
def test_a_byte_that_is_not_utf8_spoils_a_triple_wherever_it_stands(line):
    with pytest.raises(ValueError, match="not UTF-8"):
        read_triple(line, {"<p>": "p"})


@pytest.mark.parametrize("number", [b": 5,", b": 270000,"], ids=["place", "length"])
def test_a_number_that_the_store_cannot_hold_is_refused(number):
    (release,) = seeds("release.musicbrainz.json")
    assert "Expected `int` <=" in refusals(release.replace(number, b": %d," % 10**30))[0]


def test_an_empty_selection_gives_an_empty_object(engine):
    for query, data in (("{ }", {}), ("{ works { } }", {"works": {}}), ("{ ...F } fragment F on Query { }", {})):
        assert engine.run(query).response == {"data": data}


# Work that grows with the square of the length would take minutes on these. The timer below is no speed target.
LONG = {
    "blank lines": ("iso2709", b"x" + b"\n" * 130_000),
    "record terminators": ("iso2709", b"x" + b"\x1d" * 130_000),
    "blank lines after a MADS name": ("iso2709", b"http://www.loc.gov/mads/rdf/v1#" + b"\n" * 130_000),
    "blank lines in a cue sheet": ("structure", b"x" + b"\r" * 130_000),
    "open comments": ("marcxml", b"<!--" * 100_000),
    "tune numbers": ("iso2709", b"X:\n" * 43_000),
    "spaces in MABxml": ("marcxml", b'<datensatz><feld nr="331">' + b" " * 1_000_000 + b"x</feld></datensatz>"),
    "brackets after a composer": ("scores", b'\0[ \\composer<"' + b"r (1800-" * 100_000 + b'"> ]'),
    "cuts in an Aleph field": ("marc-lines", b"000000001 24510 L $$9^%s\n" % (b"$$a" * 10) * 20_000),
}


@pytest.fixture
def no_hang():
    def hang(*_):
        pytest.fail("it hangs")

    before = signal.signal(signal.SIGPROF, hang)
    signal.setitimer(signal.ITIMER_PROF, 15)
    yield
    signal.setitimer(signal.ITIMER_PROF, 0)
    signal.signal(signal.SIGPROF, before)


@pytest.mark.parametrize(("name", "data"), LONG.values(), ids=LONG)
def test_a_long_run_of_one_thing_is_read_to_its_end(no_hang, name, data):
    assert TARGETS[name].run(data) is (b"datensatz" in data or name == "scores")


LONG_FIELDS = {
    "commas in a title": "245 10$aAirs :$bfor" + "," * 200_000 + " flute",
    "titles that share a statement": "245 10$a" + "Air ; " * 600 + "Gigue /$cCallas 1 " + "(alto) " * 30_000,
    "work numbers": "245 10$aAir\n383 ##" + "$cWW" * 40_000,
    "commas in a medium": "245 10$aAir\n382 01$aband" + "," * 300_000 + "flute",
    "spaces in a medium": "245 10$aAir\n382 01$aband" + " " * 300_000 + "flute",
    "open brackets in a title": "245 10$aAir " + "[" * 200_000 + "flute",
    "addresses": "245 10$aAir\n856 40" + "$uhttp://example.org/" * 30_000,
    "uniform titles in UNIMARC": "200 1#$aAirs\n" + "500 10$aAir\n" * 2_000 + "999 ##$ax\n" * 45_000 + "700 #1$aLully",
}


@pytest.mark.parametrize("fields", LONG_FIELDS.values(), ids=LONG_FIELDS)
def test_a_record_with_very_much_of_one_thing_is_mapped(no_hang, fields):
    assert refusals(record("1", fields)) == []


@pytest.mark.parametrize("column", ["composer", "contents"])
def test_a_cell_that_is_mostly_spaces_is_read(no_hang, column):
    assert TARGETS["spreadsheets"].run(b"\0id,title,%s\n1,Songs,Franz%sSchubert\n" % (column.encode(), b" " * 130_000))

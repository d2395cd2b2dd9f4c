"""Encoded scores: one tune gives the same notes in every format."""

import io
import json
import sys
import time
import zipfile
from contextlib import closing

import mido
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.media.formats import BadFile
from opusgraph.media.intake import receive
from opusgraph.media.notation import guido, library, midi
from opusgraph.media.storage import MediaStorage
from opusgraph.schema.child_processes import PYTHON, Child
from support import shared

# In G major and 2/4: G, F sharp tied over the bar line, B flat.
TUNE = [(67, 0, 1), (66, 1, 2), (70, 3, 1)]
ABC = "X:1\nT:Caf\\'e\nC:A. Composer\nM:2/4\nL:1/4\nK:G\nG F- | F _B |]\nw: Mor-gen _ rot\n"
HUMDRUM = (
    "!!!COM: A. Composer\n!!!OTL: Caf&eacute;\n**kern\t**text\n*clefG2\t*\n*k[f#]\t*\n*M2/4\t*\n=1\t=1\n"
    "4g\tMor-\n[4f#\t-gen\n=2\t=2\n4f#]\t.\n4b-\trot\n==\t==\n*-\t*-\n"
)
GUIDO = (
    '% A tune\n[ \\title<"Café"> \\composer<"A. Composer (1800-1850)"> \\clef<"g"> \\key<"G"> \\meter<"2/4">\n'
    '\\lyrics<"Mor-gen__rot">( g1/4 \\tie( f# f# ) b& ) ]'
)


def _note(step, alter, more):
    pitch = f"<pitch><step>{step}</step><alter>{alter}</alter><octave>4</octave></pitch>"
    return f"<note>{pitch}<duration>1</duration><type>quarter</type>{more}</note>"


def _lyric(syllabic, text):
    return f"<lyric number='1'><syllabic>{syllabic}</syllabic><text>{text}</text></lyric>"


MUSICXML = f"""<?xml version="1.0" encoding="UTF-8"?><score-partwise version="4.0">
<movement-title>Café</movement-title><identification><creator type="composer">A. Composer</creator></identification>
<part-list><score-part id="P1"><part-name>Voice</part-name></score-part></part-list><part id="P1">
<measure number="1"><attributes><divisions>1</divisions><key><fifths>1</fifths></key>
<time><beats>2</beats><beat-type>4</beat-type></time><clef><sign>G</sign><line>2</line></clef></attributes>
{_note("G", 0, _lyric("begin", "Mor"))}
{_note("F", 1, "<notations><tied type='start'/></notations>" + _lyric("end", "gen"))}
</measure><measure number="2">
{_note("F", 1, "<notations><tied type='stop'/></notations>")}{_note("B", -1, _lyric("single", "rot"))}
</measure></part></score-partwise>"""
MEI = """<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0"><meiHead><fileDesc><titleStmt>
<title>Café</title><composer>A. Composer</composer></titleStmt><pubStmt/></fileDesc></meiHead>
<music><body><mdiv><score><scoreDef><staffGrp><staffDef n="1" lines="5" clef.shape="G" clef.line="2" keysig="1s"
meter.count="2" meter.unit="4"/></staffGrp></scoreDef><section><measure n="1"><staff n="1"><layer n="1">
<note pname="g" oct="4" dur="4"><verse n="1"><syl wordpos="i" con="d">Mor</syl></verse></note>
<note pname="f" accid.ges="s" oct="4" dur="4" tie="i"><verse n="1"><syl wordpos="t">gen</syl></verse></note>
</layer></staff><dir staff="1" tstamp="1"><fig><svg xmlns="http://www.w3.org/2000/svg"><script>1</script></svg></fig></dir>
</measure><measure n="2"><staff n="1"><layer n="1"><note pname="f" accid.ges="s" oct="4" dur="4" tie="t"/>
<note pname="b" accid="f" oct="4" dur="4"><verse n="1"><syl>rot</syl></verse></note>
</layer></staff></measure></section></score></mdiv></body></music></mei>"""


def zipped(score, name="score.xml"):
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("META-INF/container.xml", f'<container><rootfile full-path="{name}"/></container>')
        archive.writestr("score.xml", score)
    return output.getvalue()


FILES = {
    "a.abc": ABC.replace("\n", "\r\n").encode(),
    "a.krn": HUMDRUM.encode(),
    "a.gmn": GUIDO.encode("cp1252"),
    "a.xml": MUSICXML.replace("UTF-8", "UTF-16").encode("utf-16"),
    "a.mxl": zipped(MUSICXML),
    "a.mei": MEI.encode("utf-8-sig"),
}


@pytest.fixture
def storage(tmp_path):
    return MediaStorage(tmp_path)


def take(storage, name, data):
    received = receive(storage, name, io.BytesIO(data))
    return received, library.scores(storage, received.file)


def played(score):
    return [(note.pitch, note.start, note.length) for note in score.notes]


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_notes_words_and_header(storage, name):
    received, (score,) = take(storage, name, FILES[name])
    assert played(score) == TUNE and [measure.number for measure in score.measures] == [1, 2]
    words = [(one.text, one.continues) for note in score.notes for one in note.syllables]
    assert words == [("Mor", True), ("gen", False), ("rot", False)]
    assert (received.pieces[0].title, received.pieces[0].composers) == ("Café", ("A. Composer",))
    (page,) = json.loads(library.engraved(storage, received.file, 1).read_text(encoding="utf-8"))
    assert all(f'id="{one.id}"' in page for one in (*score.notes, *score.measures)) and "<script" not in page


def test_a_score_is_saved_as_midi_and_midi_is_read_and_engraved(storage):
    data = library.as_midi(storage, take(storage, "a.mxl", FILES["a.mxl"])[0].file, 1).read_bytes()
    assert mido.MidiFile(file=io.BytesIO(data)).length == pytest.approx(2, abs=0.1)
    received, (score,) = take(storage, "a.mid", data)
    assert [(pitch, start, round(length)) for pitch, start, length in played(score)] == TUNE
    assert library.engraved(storage, received.file, 1).read_text().count('class=\\"notehead') == 4
    with pytest.raises(BadFile, match="damaged MIDI"):
        take(storage, "cut.mid", data[:-9])


def test_a_file_of_many_tunes_keeps_each_in_its_place_and_repeats_are_played(storage):
    text = "L:1/4\n\nX:1\nT:One\nM:2/4\nK:C\n|: C D :| E2 |]\n\nA remark.\n\nX:2\nT:Empty\nK:C\n\n" + ABC
    received, (one, empty, last) = take(storage, "many.abc", text.encode())
    assert [tags.title for tags in received.pieces] == ["One", "Empty", "Café"] and "tune 2" in received.warnings[0]
    assert [(measure.number, measure.time) for measure in one.measures] == [(1, 1), (1, 2), (2, 1)]
    assert (played(one)[-1], played(empty), played(last)) == ((64, 4, 2), [], TUNE)
    line = library.excerpt(storage, received.file, 3, last.measures[1].id, last.measures[1].id)
    assert last.notes[2].id in line and last.notes[0].id not in line


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.xml", MUSICXML[:-40].encode(), "damaged XML: .*line"),
        ("a.krn", HUMDRUM[:-20].encode(), "cut short"),
        ("a.gmn", b"[ c d\n e ? ]", "line 2 is not GUIDO"),
        ("a.mxl", zipped(MUSICXML, "../../score.xml"), "names no score that is inside it"),
        ("a.mxl", zipped(b" " * (101 << 20)), "the limit is 100 MiB"),
        ("a.abc", b"X:1\nT:Nothing\nK:C\n", "no notes|cannot be read"),
    ],
    ids=["xml", "humdrum", "guido", "outside", "oversized", "empty"],
)
def test_a_damaged_score_is_refused_with_its_cause(storage, name, data, cause):
    with pytest.raises(BadFile, match=cause):
        take(storage, name, data)


@given(st.lists(st.sampled_from([*'[]{}(),|_cdh#&12./*% \n<>"', "\\tie", "\\lyrics", "\\meter", "/0", "(*"])))
def test_any_text_is_read_as_guido_or_refused(pieces):
    try:
        _, voices = guido.parse("".join(pieces))
    except BadFile as error:
        assert "line" in str(error) or "cut short" in str(error)
    else:
        assert len(voices) <= pieces.count("[")


@pytest.mark.real_data
def test_a_real_song_has_its_repeat_and_both_verses(storage):
    path = shared("data/scores/lieder/winterreise/22-muth.mxl")
    received, (score,) = take(storage, path.name, path.read_bytes())
    assert (received.file.measures, len(score.measures), received.pieces[0].number) == (46, 64, "22")
    assert [one.text for one in next(note for note in score.notes if note.syllables).syllables] == ["Fliegt", "Hö"]


@pytest.mark.parametrize(
    ("name", "title"), [("Grand Piano", None), ("Track 1", None), ("Air for piano", "Air for piano")]
)
def test_a_midi_track_that_is_named_after_its_instrument_gives_no_title(tmp_path, name, title):
    track = [mido.MetaMessage("track_name", name=name), mido.Message("note_on", note=60)]
    mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(tmp_path / "a.mid")
    assert midi.read(tmp_path / "a.mid")[1].title == title


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps the limit")
def test_the_child_caps_its_memory_before_it_takes_a_job():
    with closing(Child([*PYTHON, "-m", "opusgraph.media.notation.worker"])) as child:
        process, deadline = psutil.Process(child.pid), time.monotonic() + 60
        while process.rlimit(psutil.RLIMIT_DATA) != (library.MAX_BYTES, library.MAX_BYTES):
            assert time.monotonic() < deadline
            time.sleep(0.05)

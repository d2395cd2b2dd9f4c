"""Scores, and the files that say how media are laid out. Verovio and music21 are not ours, and are left out."""

import io

import mido
import msgspec
from lxml import etree

from opusgraph.content import lines
from opusgraph.loaders.media import cue, mets, sheet, tagged
from opusgraph.loaders.read.format_kinds import Head, Unusable
from opusgraph.loaders.read.marc_record import Damaged
from opusgraph.media.formats import BadFile, identify
from opusgraph.media.notation import mei, midi, sources
from opusgraph.schema.files import FileKind

from .fixtures import seeds, zipped
from .target import Target, as_file, mixed, refusing

_SHEETS = (
    "File,Page,Label,Milestone,Hidden\na.pdf,1,i,Title,\na.pdf,,ii,,yes\nTotal",
    "disc;title;start;end;artist\n1;One;0:01,5;0:01:23;Band",
    "measure\tstart\n1\t0.5\n2\t2.5\n2.999\t4",
)
_TIMEMAP = [
    {"qstamp": 0, "tstamp": 0, "measureOn": "m", "on": ["a", "b"]},
    {"qstamp": 1, "tstamp": 500, "off": ["a", "b"], "on": ["c", "d-rend2"]},
]


@refusing(BadFile, Damaged, Unusable)
def _structure(data: bytes) -> object:
    head, file = Head(data), io.BytesIO(data)
    if mets.looks_like(head.text):
        document, folder = mets.read(file), as_file(b"").parent
        for reference in document.references:
            mets.beside(folder, reference)
        layouts = document.files
    else:
        layouts = cue.read(file) if cue.looks_like(head.text) else sheet.read(file, False)
    return layouts and msgspec.msgpack.encode(layouts)


@refusing(BadFile, Damaged)
def _score_file(data: bytes) -> bool:
    """Its format, its pieces, and the record that their headers make."""
    path = as_file(data)
    format = identify(path, "input")
    if format.kind is not FileKind.NOTATION:
        return False
    if format.name == "MIDI":
        score, *tags = midi.read(path)
        lines.score_lines(score)
    else:
        tags = [piece.tags for piece in sources.pieces(path, format.name)]
    pieces = tuple(tagged.Piece("0", "03 Schubert - Song.mid", None, one) for one in tags[:3])
    return bool(pieces and tagged.map_file(tagged.Kept("0", False, pieces).original(), None, []))


def _midi_seed() -> bytes:
    track = [
        mido.MetaMessage("track_name", name="Song"),
        mido.MetaMessage("set_tempo", tempo=400_000),
        mido.MetaMessage("time_signature", numerator=3, denominator=4),
        mido.MetaMessage("key_signature", key="G"),
        mido.MetaMessage("smpte_offset"),
    ]
    for pitch, syllable in ((67, "Mor-"), (66, "gen"), (70, "rot")):
        track += [mido.MetaMessage("lyrics", text=syllable), mido.Message("note_on", note=pitch)]
        track += [mido.Message("note_off", note=pitch, time=960)]
    mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(file=(output := io.BytesIO()))
    return output.getvalue()


def _score_seeds() -> list[bytes]:
    (musicxml,) = seeds("tune.musicxml")
    packed = zipped({"META-INF/container.xml": '<c><rootfile full-path="a"/></c>', "a": "<score-partwise/>"})
    timewise = b'<score-timewise><measure number="1"><part id="P1"><note/></part></measure></score-timewise>'
    return [*seeds("tune.*"), musicxml.decode().encode("utf-16"), packed, timewise, _midi_seed()]


@refusing(etree.XMLSyntaxError)
def _mei(data: bytes) -> object:
    """Verovio writes what this reads, so it is always XML."""
    return lines.score_lines(mei.read_score(etree.tostring(etree.fromstring(data), encoding="unicode"), _TIMEMAP))


def _mei_seeds() -> list[bytes]:
    text = seeds("tune.mei")[0].replace(b"<measure ", b'<measure xml:id="m" ', 1)
    for id in (b"a", b"b", b"c", b"d"):
        text = text.replace(b"<note pname", b'<note xml:id="%s" pname' % id, 1)
    return [text]


TARGETS = (
    Target("structure", _structure, lambda: [*seeds("*.cue", "*.mets.xml"), *_SHEETS], "loaders/media/*"),
    mixed(
        "scores", "media/formats media/notation/* loaders/media/tagged", (_score_file, _score_seeds), (_mei, _mei_seeds)
    ),
)

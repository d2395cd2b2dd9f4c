"""From Verovio's MEI and timemap to plain notes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lxml import etree

from .score import STEPS, Measure, Note, Score, Syllable

_ID = "{http://www.w3.org/XML/1998/namespace}id"
_ALTERATIONS = {"s": 1, "f": -1, "ss": 2, "x": 2, "ff": -2, "ns": 1, "nf": -1, "ts": 3, "xs": 3, "tf": -3}
_REPEATED = re.compile(r"-rend\d+$")  # what Verovio adds to an id when it writes a repeat out


@dataclass(slots=True)
class _Written:
    """What the MEI says, before it is laid out in time."""

    notes: dict[str, Note] = field(default_factory=dict)
    graces: set[str] = field(default_factory=set)
    continuations: set[str] = field(default_factory=set)  # the later notes of ties
    numbers: dict[str, int] = field(default_factory=dict)
    clefs: dict[int, str] = field(default_factory=dict)
    shifts: dict[int, int] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)


def read_score(mei: str, timemap: Sequence[dict[str, Any]]) -> Score:
    written = _read(etree.fromstring(mei.encode(), etree.XMLParser(resolve_entities=False, huge_tree=True)))
    ends = {id: (moment["qstamp"], moment["tstamp"] / 1000) for moment in timemap for id in moment.get("off", ())}
    measures: list[Measure] = []
    notes: list[Note] = []
    times: Counter[str] = Counter()
    latest: dict[int, list[int]] = {}  # the places in `notes` of each pitch
    for moment in timemap:
        start, seconds = moment["qstamp"], moment["tstamp"] / 1000
        if id := _REPEATED.sub("", moment.get("measureOn", "")):
            times[id] += 1
            measures.append(Measure(id, written.numbers.get(id, 0), start, seconds, times[id]))
        for played in moment.get("on", ()):
            if not (note := written.notes.get(_REPEATED.sub("", played))):
                continue
            end, end_seconds = ends.get(played, (start, seconds))
            earlier = latest.setdefault(note.pitch, [])
            if note.id in written.continuations and (place := _ending_at(notes, earlier, start)) is not None:
                first = notes[place]  # a later verse may have a syllable where the first has a tie
                sung = first.syllables + note.syllables
                notes[place] = replace(first, length=end - first.start, end_seconds=end_seconds, syllables=sung)
                continue
            earlier.append(len(notes))
            length, measure = 0 if note.id in written.graces else end - start, max(0, len(measures) - 1)
            notes.append(
                replace(note, start=start, length=length, seconds=seconds, end_seconds=end_seconds, measure=measure)
            )
    return Score(tuple(notes), tuple(measures), tuple(sorted(written.labels.items())))


def _ending_at(notes: Sequence[Note], places: Sequence[int], time: float) -> int | None:
    return next((at for at in places[:-5:-1] if abs(notes[at].start + notes[at].length - time) < 0.01), None)


def _read(root: Any) -> _Written:
    written, staff, layer, last_number = _Written(), 1, 1, None
    music = next(root.iter("{*}body"), root)
    for element in music.iter("{*}measure", "{*}staffDef", "{*}staff", "{*}layer", "{*}clef", "{*}note", "{*}tie"):
        match etree.QName(element).localname:
            case "measure":
                last_number = written.numbers[element.get(_ID)] = _measure_number(element, last_number)
            case "staffDef":
                _define_staff(written, staff := _integer(element.get("n"), 1), element)
            case "staff":
                staff = _integer(element.get("n"), 1)
            case "layer":
                layer = _integer(element.get("n"), 1)
            case "clef" if element.get("shape"):
                written.clefs[staff] = element.get("shape") + element.get("line", "")
            case "tie":
                written.continuations.add(element.get("endid", "").lstrip("#"))
            case "note" if element.get("pname") in STEPS:
                _add_note(written, element, staff, layer)
    return written


def _measure_number(measure: Any, last: int | None) -> int:
    """Where the file gives none, as ABC never does, measures count from 1 and an upbeat before a numbered 1 is 0."""
    if re.match(r"\d", measure.get("n", "")):
        return _integer(measure.get("n"), 0)
    following = next(measure.itersiblings("{*}measure"), None)
    if following is not None and re.match(r"\d", following.get("n", "")):
        return _integer(following.get("n"), 1) - 1
    return 1 if last is None else last + 1


def _define_staff(written: _Written, staff: int, definition: Any) -> None:
    if definition.get("clef.shape"):
        written.clefs[staff] = definition.get("clef.shape") + definition.get("clef.line", "")
    if definition.get("trans.semi"):
        written.shifts[staff] = _integer(definition.get("trans.semi"), 0)
    for owner in (definition, definition.getparent()):
        label = owner.find("{*}label")
        if text := owner.get("label") or ("" if label is None else " ".join(" ".join(label.itertext()).split())):
            written.labels.setdefault(staff, text)


def _add_note(written: _Written, note: Any, staff: int, layer: int) -> None:
    id, step, octave = note.get(_ID), note.get("pname"), _integer(note.get("oct"), 4)
    chord = next(note.iterancestors("{*}chord"), note)
    alteration = _alteration(note)
    sounding = 12 * (_integer(note.get("oct.ges"), octave) + 1) + STEPS.get(note.get("pname.ges"), STEPS[step])
    name = f"{step.upper()}{'#' * alteration}{'b' * -alteration}{octave}"
    syllables = tuple(_syllables(note)) or tuple(_syllables(chord) if chord is not note else ())
    pitch = sounding + alteration + written.shifts.get(staff, 0)
    written.notes[id] = Note(id, pitch, 0, 0, 0, 0, 0, staff, layer, written.clefs.get(staff, ""), name, syllables)
    if note.get("grace") or chord.get("grace") or next(note.iterancestors("{*}graceGrp"), None) is not None:
        written.graces.add(id)
    if set(note.get("tie", "") + chord.get("tie", "")) & set("mt"):
        written.continuations.add(id)


def _alteration(note: Any) -> int:
    signs = [one.get(name) for name in ("accid.ges", "accid") for one in (note, *note.iterfind("{*}accid"))]
    return _ALTERATIONS.get(next(filter(None, signs), ""), 0)


def _syllables(owner: Any) -> Iterator[Syllable]:
    """Two syllables on one note, as in an elision, are joined by a space."""
    for verse in owner.findall("{*}verse") or [owner]:
        pieces = verse.findall("{*}syl")
        if text := " ".join(" ".join("".join(piece.itertext()) for piece in pieces).split()):
            continues = pieces[-1].get("wordpos") in ("i", "m") or pieces[-1].get("con") == "d"
            yield Syllable(1 if verse is owner else _integer(verse.get("n"), 1), text, continues)


def _integer(text: str | None, default: int) -> int:
    match = re.match(r"-?\d{1,6}", text or "")
    return int(match[0]) if match else default

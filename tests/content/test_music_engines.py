"""The engines for melodies, lyrics and patterns, and the notations that they read. No graph is needed."""

import random
from contextlib import suppress

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.content import english, scans, words
from opusgraph.content.hits import BadQuery
from opusgraph.content.lines import WHOLE_STAFF, Line, score_lines
from opusgraph.content.lyrics import Lyrics, checked
from opusgraph.content.melody import Melodies
from opusgraph.content.notations.plaine_easie import read_incipit
from opusgraph.content.notations.reading import Notation, read_melody
from opusgraph.content.notations.tones import Aspect, Melody, Tone
from opusgraph.content.patterns import matching
from opusgraph.content.patterns.language import parse
from opusgraph.content.patterns.tables import Notes, Words
from opusgraph.media.notation import library
from opusgraph.media.notation.score import Measure, Note, Score
from opusgraph.schema.details import Incipit
from support.music import DUET, JOY, TUNES, scores

NAMES, PAE, ABC = Notation.NAMES, Notation.PLAINE_EASIE, Notation.ABC


@pytest.fixture(scope="module")
def pieces():
    return {"duet": scores(DUET, "Humdrum"), "tunes": scores(TUNES, "ABC")}


@pytest.fixture(scope="module")
def lines(pieces):
    found = {
        key: [line for at, one in enumerate(some, 1) for line in score_lines(one, at)] for key, some in pieces.items()
    }
    return {key: msgspec.msgpack.encode(some) for key, some in found.items()}


@pytest.fixture(scope="module")
def texts(pieces):
    page = words.Text(words.plain_words("Sing of the bright morning, and of the sing ing lark in her flight"), page=3)
    return {"duet": words.encoded(words.score_texts(pieces["duet"][0])), "scan": words.encoded([page])}


@pytest.fixture(scope="module")
def concord(lines, texts):
    tables = {True: Words(texts), False: Notes(lines)}

    def find(text):
        pattern = parse(text)
        chosen = [tables[matching.is_of_words(pattern, one)] for one in (pattern.main, pattern.parallel) if one]
        return list(matching.find(pattern, chosen))

    return find


def spelt(text, notation):
    return " ".join(f"{one.name}:{one.length:.3g}" for one in read_melody(text, notation, Aspect.PITCH)[0].tones)


def line_of(pitches):
    places = list(range(len(pitches)))
    return Line(1, 1, 1, "", pitches, [float(at) for at in places], [1.0] * len(places), places, places)


def untimed(pitches):
    return Melody([Tone(pitch, at, 1, 1, "") for at, pitch in enumerate(pitches)], False)


@pytest.mark.parametrize(
    ("notation", "text", "notes"),
    [
        (NAMES, "E4, d♯4 | Bb3 B-3", "E4:1 D#4:1 Bb3:1 Bb3:1"),
        (NAMES, "g:4. a:8 b c r:4 bb", "G4:1.5 A4:0.5 B4:0.5 C5:0.5 Bb4:1"),
        (PAE, "$bB '4.B8xF/FnB/B", "Bb4:1.5 F#4:0.5 F4:0.5 B4:0.5 Bb4:0.5"),
        (PAE, "%G-2 @3/4 '8.6ABAB", "A4:0.75 B4:0.25 A4:0.75 B4:0.25"),
        (PAE, "’4xF+/8FgA,B qqCDr''C^'E^C", "F#4:1.5 B3:0.5 C5:0.5"),
        (PAE, "'(8ABC)4(6DEFGA;5)2(C)", "A4:0.333 B4:0.333 C4:0.333 D4:0.2 E4:0.2 F4:0.2 G4:0.2 A4:0.2 C4:2"),
        (PAE, "'8!AB!f/i/=2/C", "A4:0.5 B4:0.5 " * 4 + "C4:0.5"),
        (ABC, "X:1\nT:Air\nL:1/4\nK:Gm\nB^f/f/ | f2-f z B,", "Bb4:1 F#5:0.5 F#5:0.5 F5:3 Bb3:1"),
        (ABC, '[K:D] "D"A>F (3{g}cde [DFA]2 :|', "A4:0.75 F#4:0.25 C#5:0.333 D5:0.333 E5:0.333 A4:1"),
    ],
)
def test_each_notation_is_read(notation, text, notes):
    assert spelt(text, notation) == notes


def test_slips_in_a_catalogue_s_incipit_are_passed_over():
    tones = read_incipit(Incipit(clef="G2", key_signature="x FC", time_signature="c; 3/4", notation="’2F?8{EC"))
    assert [tone.name for tone in tones] == ["F#4", "E4", "C#4"]


def test_plaine_and_easie_is_read_as_verovio_reads_it():
    code = "'4A8{B''C}4.D8xC/(8{nCDE})4F+8F-gA4G/,2B'4-E^G/"
    engraved = score_lines(library.incipit("G-2", "bBE", "4/4", code)[1])[0]
    ours = read_incipit(Incipit(key_signature="bBE", time_signature="4/4", notation=code))
    assert [tone.pitch for tone in ours] == engraved.pitches


@pytest.mark.parametrize(
    ("notation", "text", "position"),
    [(NAMES, "C4 D4 H4", 7), (NAMES, "C4 D4:5 E4", 7), (PAE, "'4ABZC", 5), (ABC, "AB?c", 3), (ABC, "AB [K:X]c", 4),
     (Notation.PARSONS, "*UDX", 4), (Notation.VALUES, "4 4 5", 5), (NAMES, "C4 D4", None), (NAMES, "C " * 101, None)],
)  # fmt: skip
def test_a_mistake_in_a_melody_has_its_position(notation, text, position):
    with pytest.raises(BadQuery) as raised:
        read_melody(text, notation, Aspect.PITCH)
    assert raised.value.position == position


@given(st.sampled_from(Notation), st.text("ABCcgzxbn^_=',.0123489/:|[](){}<>!fi+-;$@qrKL \n", max_size=30))
@settings(max_examples=400)
def test_any_text_is_a_melody_or_a_clear_mistake(notation, text):
    with suppress(BadQuery):
        assert all(tone.length > 0 for tone in read_melody(text, notation, Aspect.PITCH)[0].tones)


def test_lines_follow_each_layer_and_the_top_of_the_staff():
    played = [(60, 0, 1, 1), (64, 0, 1, 1), (67, 1, 1, 2), (70, 2, 0, 1), (65, 2, 1, 1)]
    notes = tuple(Note("n", pitch, start, length, start, 0, 0, 1, layer) for pitch, start, length, layer in played)
    found = {line.layer: line.pitches for line in score_lines(Score(notes, (Measure("m", 1, 0, 0),)))}
    assert found == {WHOLE_STAFF: [64, 67, 65], 1: [64, 65], 2: [67]}


@pytest.mark.parametrize(
    ("text", "notation", "aspect", "place"),
    [
        (JOY, NAMES, Aspect.PITCH, ("duet", 1, 1)),
        ("D5 C5 B4 A4 G4 G4 A4 B4", NAMES, Aspect.PITCH, ("duet", 1, 2)),
        ("D3 E3 F#3 A3 B3 G3 A3", NAMES, Aspect.PITCH, ("duet", 1, 1)),
        ("'2FF''CC/DD1C", PAE, Aspect.PITCH, ("tunes", 1, 1)),
        ("[K:D] AFD E2G|F2A def", ABC, Aspect.PITCH, ("tunes", 2, 2)),
        ("*RUURDDDDRUU", Notation.PARSONS, Aspect.PITCH, ("duet", 1, 1)),
        ("C4 C4 C5 C6 C6 B5 A5 C5 C4 C4", NAMES, Aspect.CONTOUR, ("duet", 1, 1)),
        ("2 2 2 2. 4 1", Notation.VALUES, Aspect.PITCH, ("duet", 1, 3)),
    ],
)
def test_a_melody_is_found_in_any_voice_key_and_tempo(lines, text, notation, aspect, place):
    hit = next(Melodies.load(lines).find(*read_melody(text, notation, aspect)))
    assert ((hit.key, hit.piece, hit.measure), hit.score) == (place, 1)


@pytest.fixture(scope="module")
def many():
    chance = random.Random(1)
    tunes = {str(number): [chance.randrange(55, 80) for _ in range(40)] for number in range(500)}
    return tunes, Melodies([(key, line_of(pitches)) for key, pitches in tunes.items()])


@given(st.integers(0, 499), st.integers(0, 30), st.integers(0, 9), st.sampled_from(["wrong", "missing", "extra"]))
def test_one_mistake_anywhere_is_forgiven(many, number, start, at, mistake):
    tunes, melodies = many
    query = [pitch + 3 for pitch in tunes[str(number)][start : start + 10]]
    query[at : at + 1] = {"wrong": [query[at] + 2], "missing": [], "extra": [query[at], query[at] - 1]}[mistake]
    hit = next(melodies.find(untimed(query), Aspect.PITCH))
    assert hit.key == str(number) and hit.score > 0.88
    assert abs(hit.notes[0] - start) <= 1 and abs(hit.notes[-1] - start - 9) <= 1


def test_a_match_never_runs_from_one_line_into_the_next():
    melodies = Melodies([("a", line_of([60, 67, 62, 71, 64])), ("b", line_of([73, 61, 70, 65, 59]))])
    assert list(melodies.find(untimed([60, 67, 62, 71, 64, 73, 61, 70, 65, 59]), Aspect.PITCH)) == []


def test_a_filter_reaches_what_the_shortlist_would_leave_out():
    scale = [60, 62, 64, 65, 67, 69]
    melodies = Melodies([(str(number), line_of(scale)) for number in range(9_000)])
    for key in ("4001", "4002", "4003"):
        assert [hit.key for hit in melodies.find(untimed(scale), Aspect.PITCH, {key})] == [key]


def test_empty_indexes_find_nothing():
    assert list(Melodies.load({}).find(untimed([60, 62, 64]), Aspect.PITCH)) == []
    assert list(Lyrics.load({}).find("anything")) == []
    assert list(matching.find(parse("a+pitch:C & dir:up"), [Words({}), Notes({})])) == []


@pytest.mark.parametrize(
    ("phrase", "match", "measure", "page"),
    [
        ("nightingale ate the", "nightingale ate the", 1, None),
        ("the bittre bred", "the bitter bread", 2, None),
        ("Brot an der Tuer", "Brod an der Thür", 3, None),
        ("bell is near", "bell is near", 2, None),
        ("light of the mo", "light of the moon.", 3, None),
        ("the singing 1ark", "the sing ing lark", None, 3),
    ],
)
def test_a_phrase_is_found_despite_its_spelling(texts, phrase, match, measure, page):
    hit = next(Lyrics.load(texts).find(phrase))
    assert (hit.passages[0].match, hit.measure, hit.page) == (match, measure, page)


def test_other_words_are_not_found(texts):
    assert [list(Lyrics.load(texts).find(phrase)) for phrase in ("the rolling sea", "ear", "ль")] == [[], [], []]
    with pytest.raises(BadQuery, match="Give some words"):
        checked(" ?! ")


def test_boxes_are_read_in_rows_and_syllables_rejoined():
    boxes = [(90, 52, "nen vor"), (0, 10, "Mäßig"), (0, 50, "Am Brun -"), (200, 49, "dem Tho - - re")]
    text = scans.in_reading_order([scans.Box(left, middle, 20, text) for left, middle, text in boxes])
    assert text == "Mäßig\nAm Brunnen vor dem Thore"


@pytest.mark.parametrize(
    ("pattern", "matches"),
    [
        ("the _ bread", ["the bitter bread"]),
        ("night* ate|drank", ["nightingale ate"]),
        ("lemma:eat ... category:food", ["ate the bitter bread"]),
        ("ate pos:determiner pos:adjective? pos:NN", ["ate the bitter bread"]),
        ("the !bitter+!pos:adjective of", ["the light of"]),
        ("rhyme:night", ["bright", "flight", "light"]),
        ("syllables:3", ["Nachtigall", "nightingale"]),
        ("bright syllables:2", ["bright morning,"]),
        ("_{2} @verse:2 @measures:4", ["im Monde."]),
        ("the _ @voice:bass", ["the bell"]),
        ("the _ @clef:bass", ["the bell"]),
        ("the+pitch:F4 _", ["the bitter"]),
        ("nightingale+pitch:G+dur:1/4", ["nightingale"]),
        ("nightingale+pitch:G+dir:up", []),
        ("dur:3/8+dir:down dur:1/8+dir:same pitch:D @clef:treble @voice:1", ["E4 D4 D4"]),
        ("pitch:C+dir:up dir:up{3} @clef:F4", ["C3 D3 E3 G3"]),
        ("moon hark", []),
        ("bitter & bell", ["bell", "bitter"]),
        ("bread & bell", []),
        ("pitch:C4 & pitch:A3", ["A3", "A3", "C4", "C4"]),
        ("bell & pitch:E4", ["E4", "bell"]),
        ("bread = brod", ["Brod", "bread"]),
        ("moon = nachtigall", []),
    ],
)
def test_patterns_match(concord, pattern, matches):
    glosses = ("lemma", "part of speech", "pitch", "direction", "duration")
    found = [one.match for hit in concord(pattern) for one in hit.passages if one.label not in glosses]
    assert sorted(" ".join(match.split()) for match in found) == matches


def test_english_verse_is_tagged_with_its_elisions_and_german_is_not():
    tagged = english.tagged(["The", "hands", "I", "lov’d", "were", "torn", "o'er", "the", "sea"])
    assert [lemma for lemma, _ in tagged[1:7]] == ["hand", "i", "love", "be", "tear", "over"]
    assert english.tagged(["Was", "will", "die", "Nacht,", "so", "still", "in", "mir"]) == []


def test_a_concordance_has_its_indices_in_line_under_the_words(concord):
    (hit,) = concord("the pos:adjective bread")
    assert [(one.label, one.match, one.under) for one in hit.passages] == [
        ("m. 2, Soprano, verse 1", "the bitter bread", False),
        ("part of speech", "AT0 AJ0    NN1  ", True),
    ]


@pytest.mark.parametrize(
    ("pattern", "position"),
    [("", 1), ("...", 4), ("a colour:red", 3), ("a pos:thing", 7), ("a pos:", 7), ("a{2,}", 2), ("a{3,1}", 2),
     ("a (b)", 3), ("a|", 3), ("a @staff:1", 3), ("a & b = c", 7), ("a &", 4), ("pitch:H", 7), ("dur:half", 5),
     ("rhyme:zzyzxq", 7), ("a @measures:x", 13), ("a _{1,999}", 3), ("a " + "... " * 9, 31), ("a|" * 40 + "b", 81)],
)  # fmt: skip
def test_a_mistake_in_a_pattern_has_its_position(concord, pattern, position):
    with pytest.raises(BadQuery) as raised:
        concord(pattern)
    assert raised.value.position == position


@given(st.lists(st.sampled_from([*'_*?|+!&= {}"[@:', "the", "...", "{1,9}", "dir:up", "@verse:1", " "]), max_size=9))
@settings(max_examples=300)
def test_any_text_is_a_pattern_or_a_clear_mistake(concord, parts):
    with suppress(BadQuery):
        assert all(hit.passages[0].match for hit in concord("".join(parts)))


def test_a_pattern_that_runs_late_is_stopped(concord, monkeypatch):
    monkeypatch.setattr(matching, "MAX_SECONDS", -1)
    with pytest.raises(BadQuery, match="takes over"):
        concord("the ... bread")

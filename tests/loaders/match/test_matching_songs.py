"""The takes of a song, and the composer of a standard."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.loaders.match import songs
from opusgraph.loaders.match.candidates import Candidate
from opusgraph.loaders.match.grouping import Rulings
from opusgraph.loaders.write.claiming import claims_of
from opusgraph.music.frozen import replace
from opusgraph.music.songs import read_song_title
from opusgraph.music.works.weights import VETO
from opusgraph.names.known_people import KnownPeople
from opusgraph.schema.claims import Programme, Rank, WorkClaim
from support import ROOT, record, says

JAZZ = "650 #0$aJazz."
STANDARDS = "Stella by starlight -- Autumn leaves -- Night and day"


def album(number, titles, more=JAZZ, performer="Hale, Ida"):
    return record(number, f"100 1#$a{performer}$4prf\n245 10$aAlbum {number}\n505 0#$a{titles}.\n{more}", "j")


def first_song(titles, more=JAZZ, performer="Hale, Ida", known=None):
    """Its id, its creators' names and the fields that name it."""
    claims = claims_of(says(album("1", titles, more, performer)), titles, known=known)
    made = {one.node: one.claim for one in claims.assertions}
    work = claims.held[0]
    return work, [made[one.contributor].name for one in made[work].creators], list(claims.fields[work])


@pytest.mark.parametrize(
    ("titles", "more", "creators"),
    [
        ("Body and soul -- Low tide", JAZZ, ["Green, Johnny"]),
        ("Take five -- Autumn leaves", JAZZ, ["Desmond, Paul"]),
        (f"Laura -- {STANDARDS}", JAZZ, ["Raksin, David"]),
        (f"Body and soul -- {STANDARDS}", "", ["Green, Johnny"]),
        ("E.S.P. -- Low tide -- Lanterns", JAZZ, []),
        ("Laura -- Low tide -- Lanterns", JAZZ, []),
        ("Body and soul -- Low tide", "650 #0$aRock music.", []),
        ("Body and soul -- Low tide", "650 #0$aSongs with piano.", []),
        ("Body and soul -- Low tide", f"260 ##$c1921\n{JAZZ}", []),
        (f"Blues -- {STANDARDS}", JAZZ, []),
        (f"Ko-ko -- {STANDARDS}", JAZZ, []),
        (f"Body and soul / Tom Reed -- {STANDARDS}", JAZZ, ["Reed, Tom"]),
        (f"Body and soul -- {STANDARDS}", f"500 ##$aAll compositions by Ida Hale.\n{JAZZ}", ["Hale, Ida"]),
        ("Body and soul / Edward Heyman -- Low tide", JAZZ, ["Green, Johnny", "Heyman, Edward"]),
    ],
)
def test_a_standard_has_its_composer_where_the_context_agrees(titles, more, creators):
    assert first_song(titles, more)[1] == creators


def test_the_performer_chooses_between_two_standards_of_one_title():
    assert first_song("Ko-ko -- Low tide", performer="Ellington, Duke,$d1899-1974")[1] == ["Ellington, Duke"]


def test_the_evidence_names_the_reference_and_nothing_is_given_without_one():
    assert first_song("Body and soul -- Low tide")[2] == ["505", "505: its composer is from the built-in repertoire"]
    assert first_song("Body and soul -- Low tide", known=KnownPeople())[1:] == ([], ["505"])


@pytest.mark.parametrize(
    "titles",
    [
        ["Body and soul", "Body & soul (take 2)", "Medley: Body and Soul"],
        ["St. Louis blues", "The Saint Louis Blues"],
        ["Groovin' high", "Grooving high [alternate take]"],
        ["'Round midnight", "Round about midnight"],
    ],
)
def test_the_takes_of_a_standard_have_one_heading(titles):
    assert len({first_song(f"{title} -- {STANDARDS}")[0] for title in titles}) == 1


@pytest.mark.parametrize("title", ["Blues", "Slow blues in F", "Untitled no. 2", "Minuet", "Band introduction"])
def test_some_titles_could_be_any_piece(title):
    assert not read_song_title(title).is_distinctive


@given(st.text())
def test_any_text_can_be_read_as_a_song_title(text):
    title = read_song_title(text)
    assert " " not in title.key and (title.key or not title.is_distinctive)


ROCK = "650 #0$aRock music."
# Each has a title of its own. The groups are those of the albums' first pieces.
TAKES = [
    ([("Walk to the ferry", JAZZ, "Hale"), ("Walk to the ferry (take 2)", JAZZ, "Reed")], "aa"),
    ([("Down by the weir", JAZZ, "Hale"), ("Down by the weir", ROCK, "Reed")], "ab"),
    ([("Lanterns", JAZZ, "Hale"), ("Lanterns", JAZZ, "Reed"), ("Lanterns [live]", JAZZ, "Hale")], "aba"),
    ([(f"Low tide -- {STANDARDS}", JAZZ, "Hale"), (f"Low tide -- {STANDARDS}", JAZZ, "Reed")], "aa"),
    ([("Rain on the roofs / Ann Lee", JAZZ, "Hale"), ("Rain on the roofs", JAZZ, "Reed")], "aa"),
    (
        [
            ("Last bus home / Ann Lee", JAZZ, "Hale"),
            ("Last bus home / Ida Reed", JAZZ, "Hale"),
            ("Last bus home", JAZZ, "Quill"),
            ("Last bus home", JAZZ, "Reed"),
        ],
        "abcb",
    ),
    ([("Body and soul", JAZZ, "Hale"), ("Body and soul", f"260 ##$c1921\n{JAZZ}", "Reed")], "ab"),
    *(([(title, JAZZ, "Hale")] * 2, "ab") for title in ("Blues", "Untitled", "Minuet")),
]


@pytest.fixture(scope="module")
def loaded(engine):
    engine.empty()
    engine.load(
        *(
            album(f"{case}.{at}", f"{title} -- Blues in F", more, f"{surname}, Ida")
            for case, (takes, _) in enumerate(TAKES)
            for at, (title, more, surname) in enumerate(takes)
        )
    )
    assert engine.faults() == []
    return engine


@pytest.mark.parametrize(("case", "groups"), [(case, groups) for case, (_, groups) in enumerate(TAKES)])
def test_takes_are_gathered_where_the_context_agrees(loaded, case, groups):
    works = [loaded.holdings(f"{case}.{at}")[0]["work"]["id"] for at in range(len(groups))]
    assert [works.index(work) for work in works] == [groups.index(group) for group in groups], TAKES[case]


def test_the_takes_of_one_song_are_gathered_with_a_few_comparisons_each(monkeypatch):
    compared, compare = [], songs._compare
    monkeypatch.setattr(songs, "_compare", lambda *pair, **more: compared.append(1) or compare(*pair, **more))
    claim = WorkClaim(rank=Rank.TRANSCRIBED, title="Walk to the ferry", unshared="ferry")
    programmes = (Programme(("jazz",), (f"performer {at % 50}",), 1900 + at % 99) for at in range(700))
    takes = [Candidate(str(at), claims=[replace(claim, programme=one)]) for at, one in enumerate(programmes)]
    assert len(songs.match_anonymous(takes, Rulings()).groups) == 1 and len(compared) < 10 * len(takes)


def test_the_manual_gives_every_weight():
    page = (ROOT / "docs/matching.md").read_text(encoding="utf-8").partition("\n## Songs")[2].partition("\n## ")[0]
    for name, weight in songs.SONG_WEIGHTS.items():
        assert f"| {name} | {'veto' if weight == VETO else format(weight, '+g')} |" in page


def test_a_standard_is_still_known_by_the_heading_that_its_record_wrote():
    """An export finds a field's work by it, and a reload the work that the field named before."""
    item = says(album("1", "Body and soul -- Low tide"))
    written = [{one.written for one in claims_of(item, "1", known=known).assertions} for known in (None, KnownPeople())]
    assert written[0] > written[1]

"""Reading titles and grouping them, with no engine."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.loaders.map.transcribed import facts_in
from opusgraph.loaders.match.candidates import Candidate
from opusgraph.loaders.match.grouping import Rulings
from opusgraph.loaders.match.incipits import outline
from opusgraph.loaders.match.people import NAME_SCALES
from opusgraph.loaders.match.references import known_works
from opusgraph.loaders.match.weights import VETO, WORK_SCALES
from opusgraph.loaders.match.works import match_works
from opusgraph.music.works.comparison import Comparison
from opusgraph.schema.claims import Rank, WorkClaim
from support import ROOT


@pytest.mark.parametrize(
    ("title", "numbers", "key", "forces"),
    [
        ("Nocturn op. 15 no. 2 Fis-Dur", ["op. 15, no. 2"], "F-sharp major", ()),
        ("Sonate en si bémol mineur op. 35/2", ["op. 35, no. 2"], "B-flat minor", ()),
        ("Klavierkonzert Nr. 1 b-Moll", ["no. 1"], "B-flat minor", ("piano",)),
        ("Concerto [for two organs in D minor, HWV 303]", ["HWV 303"], "D minor", ("organ",)),
        ("Mass KV317", ["K. 317"], None, ()),
        ("Sonata Hob. XVI:52", ["Hob. XVI:52"], None, ()),
        ("Sonata III, Op. IV", ["op. 4", "no. 3"], None, ()),
        ("2nd symphony", ["no. 2"], None, ()),
        ("Sonata in D 1780", [], None, ()),
        ("Six sonatas", [], None, ()),
        ("Trio, 3 violins", [], None, ("violin",)),
        ("No, no, Nanette", [], None, ()),
        ("Sound the trumpet", [], None, ()),
        ("In a summer garden", [], None, ()),
    ],
)
def test_a_printed_title_gives_its_numbers_key_and_forces(title, numbers, key, forces):
    facts = facts_in(title)
    assert (list(map(str, facts.numbers)), facts.key, facts.instrumentation) == (numbers, key, forces)


PIECES = "Sonata|Nocturnes|op. 1|op.|no. 2|No|K. 3|in D|D major|for piano|Ave Maria|Dawn|(|)|[|]|,|.|II|Act|3|²|٣| "
TITLES = st.lists(st.sampled_from(PIECES.split("|")), min_size=1, max_size=5).map(" ".join)


@given(st.one_of(st.text(), TITLES))
def test_any_text_can_be_read_as_a_title_or_an_incipit(text):
    assert all(number.value for number in facts_in(text).numbers)
    assert outline(text) is None or len(outline(text)) == 8


def test_an_outline_ignores_key_rhythm_ornaments_and_repeated_notes():
    assert outline("'4CEG''C/'BGAF/EDC") == outline("'8DDFA''Dg'B''C'ABG/2F^DED") == (2, 2, 3, -1, -2, 1, -2, -1)
    assert outline("'CDEFGAB''CDE") is None


def candidates(titled):
    return [
        Candidate(title, claims=[WorkClaim(rank=rank, title=title, heading=title)], nodes={title: 1})
        for title, rank in titled
    ]


def groups(titled):
    grouping = match_works(candidates(titled), known_works("Nobody, Ann", None), Rulings())
    return {frozenset(member.candidate.heading for member in group.members) for group in grouping.groups}


@given(st.dictionaries(TITLES, st.sampled_from([Rank.HEADING, Rank.TRANSCRIBED]), max_size=8), st.randoms())
def test_groups_ignore_order_and_never_hold_two_keys_or_opus_numbers(titled, chance):
    found = groups(titled.items())
    assert found == groups(chance.sample(sorted(titled.items()), len(titled)))
    for group in found:
        facts = [facts_in(title) for title in group]
        opus = {tuple(one.value.partition(",")[0] for one in each.numbers if one.scheme == "op.") for each in facts}
        assert len({one.key for one in facts} - {None}) <= 1
        assert len({frozenset(numbers) for numbers in opus if numbers}) <= 1


def test_a_title_with_no_key_does_not_bridge_two_that_conflict():
    titles = ["Evening bells in G major", "Evening bells in D major", "Evening bells"]
    assert len(groups((title, Rank.TRANSCRIBED) for title in titles)) == 3


def test_comparisons_grow_no_faster_than_the_works(monkeypatch):
    compared, compare = [], Comparison.__call__
    monkeypatch.setattr(Comparison, "__call__", lambda *pair: compared.append(1) or compare(*pair))
    for size in (200, 800):
        compared.clear()
        forms = [("Sonatas, piano, op. {}, C major", Rank.HEADING), ("Klaviersonate C-Dur op. {}", Rank.TRANSCRIBED)]
        assert len(groups((form.format(opus), rank) for opus in range(1, size + 1) for form, rank in forms)) == size
        assert len(compared) == size


def test_the_manual_gives_every_weight():
    works, names = (ROOT / "docs/matching.md").read_text(encoding="utf-8").split("\n## Contributors")
    for page, scales in ((works, WORK_SCALES), (names, NAME_SCALES)):
        for name, weight in scales.weights.items():
            assert f"| {name} | {'veto' if weight == VETO else format(weight, '+g')} |" in page

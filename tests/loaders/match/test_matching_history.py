"""Matches follow the records that are there now, and give way to people."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.graph.queues.suggestions import suggestions_about
from opusgraph.loaders import pipeline
from opusgraph.loaders.match import stage
from opusgraph.loaders.write import claiming, identities
from opusgraph.schema.claims import WorkClaim
from support import record

CROFT = "100 1#$aCroft, William,$d1678-1727.\n"
HEADING = CROFT + "240 10$aSing unto the Lord and praise his name\n245 10$aAnthem"
RIVAL = CROFT + "240 10$aSing unto the Lord all the whole earth\n245 10$aAnthem"
TITLE = CROFT + "245 10$aSing unto ye Lord"


def ids(catalogue, numbers):
    return [catalogue.work_on(number)["id"] for number in numbers]


def open_pairs(catalogue, id):
    with catalogue.store.read() as reader:
        found = suggestions_about(reader, [id])
    return {frozenset((one.subject, one.target)): one.id for one in found if one.decision == "open"}


def mutate(catalogue, call):
    assert catalogue.ask(f"mutation {{ {call} {{ problem {{ message }} }} }}")["problem"] is None


def test_a_title_loaded_before_its_heading_keeps_its_instantiation_and_its_address(catalogue):
    catalogue.load(record("t", TITLE))
    (before,) = catalogue.holdings("t")
    report = catalogue.load(record("h", HEADING))
    (after,) = catalogue.holdings("t")
    assert after["id"] == before["id"]
    assert after["work"]["id"] == catalogue.work_on("h")["id"] == catalogue.work(before["work"]["id"])["id"]
    assert after["work"]["title"] == "Sing unto the Lord and praise his name"
    assert [one.nodes for one in report.matches] == [(after["work"]["id"],)]
    assert any("shortened title +0.6" in one["description"] for one in after["work"]["evidence"])


def test_a_rival_takes_a_match_back_and_its_withdrawal_restores_it(catalogue):
    catalogue.load(record("h", HEADING), record("t", TITLE))
    catalogue.load(record("r", RIVAL))
    heading, title, rival = ids(catalogue, "htr")
    assert len({heading, title, rival}) == 3
    assert set(open_pairs(catalogue, title)) == {frozenset((title, heading)), frozenset((title, rival))}
    catalogue.load(record("r", RIVAL, status="d"))
    (joined,) = set(ids(catalogue, "ht"))
    assert open_pairs(catalogue, joined) == {}


def test_a_new_version_keeps_ids_unless_it_changes_the_evidence(catalogue):
    catalogue.load(record("h", HEADING), record("t", TITLE))
    before = ids(catalogue, "ht")
    catalogue.load(record("h", f"005 2\n{HEADING}"), record("t", f"005 2\n{TITLE}"))
    assert ids(catalogue, "ht") == before
    catalogue.load(record("h", CROFT + "240 10$aGod is gone up\n245 10$aAnthem"))
    assert [catalogue.work_on(number)["title"] for number in "ht"] == ["God is gone up", "Sing unto ye Lord"]


def test_joined_names_bring_wholes_parts_and_arrangements_together_until_a_namesake_comes(catalogue):
    def piece(number, dates):
        heading = "240 10$aAmphion.$pPrelude;$oarr.\n245 10$aScore\n700 1#$aBest, W. T.,$d1826-1897,$earranger."
        return record(number, f"100 1#$aBlow, John{dates}\n{heading}")

    catalogue.load(piece("1", ",$d1649-1708."), piece("2", ",$d-1708."))
    assert (catalogue.count("works"), catalogue.count("contributors")) == (3, 2)
    catalogue.load(piece("3", ",$d1680-1708."))
    assert (len(set(ids(catalogue, "123"))), catalogue.count("works")) == (3, 9)


def test_a_rejected_pair_is_never_joined(catalogue):
    catalogue.load(record("h", HEADING), record("r", RIVAL), record("t", TITLE))
    heading, title = ids(catalogue, "ht")
    mutate(catalogue, f'rejectSuggestion(id: "{open_pairs(catalogue, title)[frozenset((title, heading))]}")')
    catalogue.load(record("r", RIVAL, status="d"), record("t", f"005 2\n{TITLE}"))
    assert ids(catalogue, "ht") == [heading, title]
    assert open_pairs(catalogue, title) == {}


def test_an_editors_merge_outlasts_a_rival_and_a_split_outlasts_the_evidence(catalogue):
    catalogue.load(record("h", HEADING), record("r", RIVAL), record("t", TITLE))
    heading, title = ids(catalogue, "ht")
    mutate(catalogue, f'mergeWorks(keep: "{heading}", remove: "{title}")')
    catalogue.load(record("t", f"005 2\n{TITLE}"), record("u", TITLE))
    assert ids(catalogue, "htu") == [heading] * 3
    mutate(catalogue, f'splitWork(id: "{heading}", instantiations: ["{catalogue.holdings("t")[0]["id"]}"])')
    (apart,) = ids(catalogue, "t")
    catalogue.load(record("r", RIVAL, status="d"), record("t", f"005 3\n{TITLE}"))
    assert ids(catalogue, "htu") == [heading, apart, heading]


@pytest.mark.parametrize(("change", "joins"), [('title: "An anthem"', True), ("status: DRAFT", False)])
def test_an_edited_work_stays_and_a_draft_takes_in_no_record(catalogue, change, joins):
    catalogue.load(record("t", TITLE))
    before = catalogue.work_on("t")
    version = catalogue.ask(f'{{ work(id: "{before["id"]}") {{ version }} }}')["version"]
    mutate(catalogue, f'updateWork(id: "{before["id"]}", version: {version}, input: {{ {change} }})')
    edited = catalogue.work_on("t")["title"]
    catalogue.load(record("h", HEADING), record("i", HEADING))
    assert (catalogue.work_on("t")["id"], catalogue.work_on("t")["title"]) == (before["id"], edited)
    assert (ids(catalogue, "h") == [before["id"]]) is joins


def test_the_next_load_finishes_matching_that_was_cut_short(catalogue, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(stage, "_MOST_ROUNDS", 0)
        patch.setattr(pipeline, "_has_authorities", lambda batch: True)  # which are matched after they are written
        catalogue.load(record("h", HEADING), record("t", TITLE))
    assert len(set(ids(catalogue, "ht"))) == 2
    catalogue.load(record("h", HEADING))
    assert len(set(ids(catalogue, "ht"))) == 1


NAMES = st.sampled_from(["Blow, John,$d1649-1708.", "Blow, John,$d-1708.", "Blow, John.", "Blow, John,$d1680-1708."])
TITLES = st.sampled_from(
    [
        "240 10$aSing unto the Lord and praise his name\n245 10$aScore",
        "240 10$aAnthems,$nop. 1.$pSing unto the Lord all the earth\n245 10$aScore",
        "240 10$aAnthems,$nop. 1.$nNo. 2;$oarr.\n245 10$aScore\n382 01$aorgan",
        "245 10$aScore\n700 12$aBlow, John,$d1649-1708.$tAnthems,$nop. 1.$nNo. 2",
        "245 10$aAnthem op. 1 no. 2",
        "245 10$aSing unto ye Lord",
        "245 10$aSing unto ye Lord :$bG major",
        "245 10$aSing unto ye Lord :$bD minor",
    ]
)
VERSION = st.tuples(st.sampled_from("12345"), NAMES, TITLES, st.sampled_from("nnnnd"))
EVERYTHING = """{ works(first: 100) { nodes { uniformTitle creators { contributor { name dates } }
  instantiations { nodes { container { controlNumber } } } } } }"""


def picture(catalogue):
    def described(work):
        held = sorted(one["container"]["controlNumber"] for one in work["instantiations"]["nodes"])
        return work["uniformTitle"], sorted(map(repr, work["creators"])), held

    return sorted(map(described, catalogue.ask(EVERYTHING)["nodes"]))


@settings(max_examples=20)
@given(loads=st.lists(st.lists(VERSION, min_size=2, max_size=4), min_size=2, max_size=4))
def test_any_history_gives_the_grouping_of_one_load(catalogue, loads):
    catalogue.empty()
    latest = {}
    for turn, versions in enumerate(loads):
        records = [
            (number, record(number, f"005 {turn}{at}\n100 1#$a{name}\n{fields}", status=status))
            for at, (number, name, fields, status) in enumerate(versions)
        ]
        catalogue.load(*(text for _, text in records))
        latest |= records
    assert catalogue.faults() == []
    grown = picture(catalogue)
    catalogue.empty()
    catalogue.load(*(latest[number] for number in sorted(latest, reverse=True)))
    assert grown == picture(catalogue)


def test_a_work_of_format_1_keeps_its_id_when_its_subtitle_comes_to_count(catalogue, monkeypatch):
    fields = CROFT + "245 10$aEvening bells :$bG major"
    with monkeypatch.context() as patch:  # as format 1 was written: no marks in an identity, no heading in a claim
        patch.setattr(identities, "marks_beyond", lambda *_: [])
        patch.setattr(claiming, "WorkClaim", lambda **values: WorkClaim(**values | {"heading": None}))
        catalogue.load(record("1", fields))
    before = ids(catalogue, "1")
    catalogue.load(record("1", f"005 2\n{fields}"), record("2", fields))
    assert ids(catalogue, "12") == before * 2


def test_headings_that_cross_make_no_loop(catalogue):
    crossing = ("Ruins of Athens.$pTurkish parade", "Turkish parade.$pRuins of Athens")
    report = catalogue.load(*(record(one[0], f"{CROFT}240 10$a{one}\n245 10$aScore") for one in crossing))
    assert report.warnings == []


def test_the_blocks_of_a_works_poets_leave_its_matches_alone(catalogue, monkeypatch):
    monkeypatch.setattr(stage, "_BLOCKS_AT_ONCE", 1)
    poets = [f"{name}, Ann,$d1650-1700,$elyricist." for name in ("Tate", "Brady", "Watts", "Ken", "Rowe", "Behn")]
    credited = "".join(f"\n700 1#$a{poet}" for poet in poets)
    poems = (record(poet[:3], f"100 1#$a{poet}\n240 10$aPoem of {poet[:3]}\n245 10$aScore") for poet in poets)
    catalogue.load(record("h", HEADING + credited), record("t", TITLE + credited), *poems)
    assert len(set(ids(catalogue, "ht"))) == 1

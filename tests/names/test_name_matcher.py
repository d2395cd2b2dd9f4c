"""The authority index, the matcher and its learning. None of them needs the graph."""

import csv
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.names.authority.findings import Question
from opusgraph.names.authority.index import open_index
from opusgraph.names.authority.learning import Example, answered, learn
from opusgraph.names.authority.matcher import candidates_for, match_name, ranked
from opusgraph.names.authority.pseudonyms import all_names
from opusgraph.names.authority.records import AuthorityRecord, kind_of_heading
from opusgraph.names.authority.weights import DEFAULT_WEIGHTS
from opusgraph.schema.errors import OpusgraphError
from support import shared

WINNER = "Winner, Septimus, 1827-1902"
HAWTHORNE = "Hawthorne, Alice, 1827-1902"
HEADINGS = """
    Harris, Charles K., 1864-1930; Strauss, Johann, 1804-1849; Strauss, Johann, 1825-1899; Grobe, Charles, 1817-1879;
    Tchaikovsky, Peter Ilich, 1840-1893; Vaughan Williams, Ralph, 1872-1958; Beethoven, Ludwig van, 1770-1827;
    Wood, John, 1820-1870; Adams, J. S. (John Stowell), -1893; Christy's Minstrels; Queen (Musical group);
    Albert, Charles d', 1809-1886; Anonymous; Traditional
"""


def named(heading, **more):
    return AuthorityRecord(
        key=more.pop("key", f"urn://{heading}"), heading=heading, kind=kind_of_heading(heading), **more
    )


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    with open_index(tmp_path_factory.mktemp("index"), create=True) as index:
        index.put([named(heading.strip()) for heading in HEADINGS.split(";")])
        index.put([named(WINNER, variants=(HAWTHORNE, "Street, Apsley"))])
        yield index


@pytest.fixture
def index(tmp_path):
    with open_index(tmp_path, create=True) as index:
        yield index


def best(index, name, year=None, weights=DEFAULT_WEIGHTS):
    matches = match_name(index, Question(name, year), weights)
    return matches[0].record.heading if matches and matches[0].confidence >= 0.5 else None


def confidence(index, name, year=None, weights=DEFAULT_WEIGHTS):
    return max([0, *(match.confidence for match in match_name(index, Question(name, year), weights))])


@pytest.mark.parametrize(
    ("name", "year", "heading"),
    [
        ("Sep. Winner", 1865, WINNER),
        ("Alice Hawthorne", 1865, WINNER),
        ("Winer, Septimus", None, WINNER),
        ("Chas. K. Harris", 1892, "Harris, Charles K., 1864-1930"),
        ("Johann Strauss", 1830, "Strauss, Johann, 1804-1849"),
        ("Strauss, Johann, b. 1825", None, "Strauss, Johann, 1825-1899"),
        ("P. Tschaikowsky", 1890, "Tchaikovsky, Peter Ilich, 1840-1893"),
        ("Ralph Vaughan Williams", None, "Vaughan Williams, Ralph, 1872-1958"),
        ("L. v. Beethoven", None, "Beethoven, Ludwig van, 1770-1827"),
        ("Ludwig van Beethovan", None, "Beethoven, Ludwig van, 1770-1827"),
        ("John Stowell Adams", None, "Adams, J. S. (John Stowell), -1893"),
        ("Chas. D'Albert", None, "Albert, Charles d', 1809-1886"),
        ("The Christy's Minstrels", None, "Christy's Minstrels"),
        ("Queen", None, "Queen (Musical group)"),
        ("Winner, Septimus, 1827-1902", 1800, WINNER),
        ("Winner, Margaret, 1827-", None, None),
        ("Adams, S. J.", None, None),
        ("Joseph E. Winner", 1869, None),
        ("Septimus Winner", 1790, None),
        ("Winner, Septimus, 1890-1950", None, None),
        ("Mrs. John Wood", 1860, None),
        ("James Adams", None, None),
        ("Anonymous", None, None),
        ("Traditional", None, None),
    ],
)
def test_the_best_match(known, name, year, heading):
    assert best(known, name, year) == heading


def test_namesakes_share_the_probability(known):
    assert [round(match.confidence, 1) for match in match_name(known, Question("Johann Strauss"))] == [0.5, 0.5]


def test_the_reasons_are_shown(known):
    (match,) = match_name(known, Question("A. Hawthorne", 1865))
    details = " ".join(reason.detail for reason in match.reasons)
    assert HAWTHORNE in details and "1865, in this person's lifetime" in details and "initials" in details


@given(
    st.text(max_size=40) | st.sampled_from(["Strauss", "J. Strauss, 1825", "Wood,"]), st.none() | st.integers(-9, 9999)
)
def test_confidences_are_probabilities_in_order(known, name, year):
    confidences = [match.confidence for match in match_name(known, Question(name, year))]
    assert confidences == sorted(confidences, reverse=True) and sum(confidences) <= 1 + 1e-9


def test_a_common_name_is_less_sure_and_musical_notes_decide(index):
    index.put([named("Marsh, Edward")])
    alone = confidence(index, "E. Marsh")
    index.put([named(f"Marsh, Robert, {1700 + number}-") for number in range(200)])
    assert confidence(index, "E. Marsh") < 0.5 < alone
    index.put([named(f"Marsh, Henry, {1700 + number}-", musical_terms=()) for number in range(30)])
    index.put([named("Marsh, Henry, 1801-", musical_terms=("composer",))])
    assert match_name(index, Question("Henry Marsh"))[0].record.heading == "Marsh, Henry, 1801-"
    assert best(index, "Marsh, Robert, 1877-") == "Marsh, Robert, 1877-"


@pytest.mark.parametrize(
    ("real", "pseudonym"),
    [
        ({"other_identities": (HAWTHORNE,), "is_real_identity": True}, {}),
        ({}, {"other_identities": (WINNER,), "real_identity": WINNER}),
        ({"other_identities": (HAWTHORNE, "Street, Apsley")}, {"other_identities": (WINNER,)}),
        ({"see_also": (f"urn://{HAWTHORNE}", "urn://other")}, {"see_also": (f"urn://{WINNER}",)}),
    ],
)
def test_a_pseudonym_with_its_own_record_leads_to_the_person(index, real, pseudonym):
    index.put([named(WINNER, **real), named(HAWTHORNE, **pseudonym)])
    assert best(index, "Alice Hawthorne") == best(index, "Sep. Winner") == WINNER
    assert confidence(index, "Alice Hawthorne") > 0.95
    assert not real or HAWTHORNE in all_names(index, index.find(f"urn://{WINNER}"))


def test_a_shared_pseudonym_or_a_relative_joins_nobody(index):
    partners, shared_name = ("Kenbrovin, Ann", "Vincent, Nat"), "Kellette, Jaan"
    index.put([named(one, other_identities=(shared_name,)) for one in partners])
    index.put([named(shared_name, other_identities=partners), named(WINNER, see_also=("urn://Winner, Joseph",))])
    index.put([named("Winner, Joseph", see_also=(f"urn://{WINNER}",))])
    for heading in (*partners, shared_name, WINNER, "Winner, Joseph"):
        assert best(index, heading) == heading


def test_a_new_version_replaces_the_old_and_an_older_one_does_not(index):
    first = named("Winner, S.", key="urn://1", variants=("Street, Apsley",), revised="2001")
    assert index.put([first, named(WINNER, key="urn://1", revised="2002")]).updated == 1
    assert index.put([first]).unchanged == 1
    assert (best(index, "Apsley Street"), best(index, "S. Winner"), index.totals()[0]) == (None, WINNER, 1)
    assert index.withdraw(["urn://1"]) == 1 and index.is_empty() and best(index, "S. Winner") is None


def test_an_outline_erases_nothing(index):
    index.put([named(WINNER, variants=(HAWTHORNE,), musical_terms=("songs",))])
    assert index.put([named(WINNER)], outline=True).unchanged == 1


def test_colliding_control_numbers_are_both_kept(index):
    records = [named(WINNER, key="1", source="A"), named("Grobe, Charles", key="1", source="A")]
    assert (index.put(records).created, index.put(records).unchanged) == (2, 2)


def test_writers_may_start_together(tmp_path):
    def write(number):
        with open_index(tmp_path, create=True) as index:
            index.put([named(f"Marsh, Henry, {1700 + number}-")])

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(write, range(12)))
    with open_index(tmp_path) as index:
        assert index.totals()[0] == 12


def test_a_damaged_or_newer_index_is_named(tmp_path, index):
    index.database.execute("PRAGMA user_version = 99")
    with pytest.raises(OpusgraphError, match="newer"), open_index(tmp_path):
        pass
    (tmp_path / "other" / "authorities").mkdir(parents=True)
    (tmp_path / "other" / "authorities" / "names.sqlite").write_text("not a database, " * 100)
    with pytest.raises(OpusgraphError, match=r"names\.sqlite cannot be used") as raised, open_index(tmp_path / "other"):
        pass
    assert isinstance(raised.value.__cause__, sqlite3.DatabaseError)


SURNAMES = [start + end for start in ("Ald", "Brim", "Cox", "Dun", "Elm", "Fox") for end in ("worth", "ingham", "ley")]


def test_known_answers_move_the_weights_either_way(index):
    index.put([named(f"{surname}, Henry") for surname in SURNAMES])
    taught = [(candidates_for(index, Question(surname)), f"urn://{surname}, Henry") for surname in SURNAMES[1:]]
    accepted = learn([answered(found, key) for found, key in taught]).weights
    rejected = learn([Example(found, wrong=frozenset({key})) for found, key in taught]).weights
    untrained = confidence(index, SURNAMES[0])
    assert confidence(index, SURNAMES[0], weights=rejected) < 0.3 < untrained
    assert confidence(index, SURNAMES[0], weights=accepted) > untrained + 0.1


def test_self_training_learns_that_a_collection_is_of_reprints(index):
    index.put([named(f"{surname}, {rest}") for surname in SURNAMES for rest in ("Henry, 1700-1770", "Otto, 1900-1990")])
    index.put([named("Gill, Henry, 1700-1770"), named("Gill, Hugh, 1900-1990")])
    learned = learn([], [candidates_for(index, Question(f"Henry {surname}", 1950)) for surname in SURNAMES])
    assert learned.confident == len(SURNAMES) and learned.rounds < 5
    assert best(index, "H. Gill", 1950) == "Gill, Hugh, 1900-1990"
    assert best(index, "H. Gill", 1950, learned.weights) == "Gill, Henry, 1700-1770"


def test_self_training_is_warier_where_few_names_have_a_record(index):
    index.put([named(f"{surname}, Henry") for surname in SURNAMES])
    names = [candidates_for(index, Question(f"Henry {surname}")) for surname in SURNAMES] + [[]] * 500
    untrained = confidence(index, "H. Foxley")
    assert confidence(index, "H. Foxley", weights=learn([], names, records=10_000).weights) < 0.95 < untrained
    assert confidence(index, "H. Foxley", weights=learn([], names, records=len(SURNAMES)).weights) == untrained


@pytest.mark.real_data
def test_accuracy_on_the_tennessee_names(index):
    def rows(name):
        with shared(f"data/names/benchmark-{name}.tsv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

    index.put([named(row["heading"], key=row["uri"]) for row in rows("authorities")])
    right, absent, sure = [], [], []
    for row in rows("questions"):
        matches = ranked(candidates_for(index, Question(row["raw"], int(row["year"] or 0) or None)), DEFAULT_WEIGHTS)
        top = matches[0].confidence if matches else 0
        right.append((matches[0].record.key if top >= 0.5 else "") == row["uri"])
        absent += right[-1:] * (not row["uri"])
        sure += right[-1:] * (top >= 0.9)
    for marks, target in ((right, 0.93), (absent, 0.85), (sure, 0.98)):
        assert sum(marks) / len(marks) >= target

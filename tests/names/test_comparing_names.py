"""How two personal names agree."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.names.comparing import compare_dates, compare_names
from opusgraph.names.personal import Life, read_life, read_personal


@pytest.mark.parametrize(
    ("one", "other", "surnames", "forenames"),
    [
        ("Ludwig van Beethoven", "Beethoven, Ludwig van, 1770-1827", "same", "same"),
        ("Tilzer, Harry von", "Von Tilzer, Harry", "same", "same"),
        ("Dekoven, Reginald", "De Koven, Reginald", "same", "same"),
        ("Sep. Winner", "Winner, Septimus, 1827-1902", "same", "shortened"),
        ("Harris, Chas. K.", "Harris, Charles Kassell", "same", "shortened"),
        ("Wm. Byrd", "Byrd, William", "same", "shortened"),
        ("Rootham, Cyril", "Rootham, Cyril Bradley", "same", "fuller"),
        ("J.S. Bach", "Bach, Johann Sebastian", "same", "initials"),
        ("Bach, J.", "Bach, Johann Sebastian", "same", "some initials"),
        ("Adams, John Stowell", "Adams, J. S. (John Stowell), -1893", "same", "same"),
        ("Adams, James", "Adams, J. S. (John Stowell), -1893", "same", "different"),
        ("Czerny, Charles", "Czerny, Carl", "same", "variant"),
        ("Amadeus Mozart", "Mozart, Wolfgang Amadeus", "same", "reordered"),
        ("Bach, Johann Christian", "Bach, Johann Sebastian", "same", "clashing"),
        ("Strauss, Johann, Jr.", "Strauss, Johann, Sr.", "same", "different"),
        ("Strauss, Johann, I", "Strauss, Johann, II", "same", "different"),
        ("Jones, Eric", "Jones, Paul", "same", "different"),
        ("Sir Arthur Sullivan", "Sullivan", "same", "missing"),
        ("Mueller, Wilhelm", "Müller, Wilhelm", "spelling", "same"),
        ("Crobe, Charles", "Grobe, Charles", "spelling", "same"),
        ("Ralph Vaughan Williams", "Vaughan Williams, Ralph", "part", "same"),
        ("Abt, Franz", "Apt, Franz", "different", "same"),
    ],
)
def test_agreement(one, other, surnames, forenames):
    agreement = compare_names(read_personal(one), read_personal(other))
    assert (agreement.surnames, agreement.forenames) == (surnames, forenames)


@pytest.mark.parametrize(
    ("one", "other", "outcome"),
    [
        ("1525?-1594", "ca. 1525-1594", "same"),
        ("d. 1708", "1649-1708", "one year"),
        ("1925-", "1925-2007", "one year"),
        ("1562-1626", "1563-1626", "near"),
        ("fl. 1600", "1563-1626", "compatible"),
        ("active 17th century", "1563-1626", "compatible"),
        ("fl. 1700", "1563-1626", "conflict"),
        ("1804-1849", "1825-1899", "conflict"),
        ("1925-", "-1893", "conflict"),
        ("", "1825-1899", "unknown"),
    ],
)
def test_dates(one, other, outcome):
    assert compare_dates(read_life(one), read_life(other)) == outcome


def test_a_heading_is_taken_apart():
    name = read_personal("Wood, J. T. (John Turtle), Mrs., approximately 1821-1890")
    assert (name.forenames, name.fuller_form, name.is_wife) == (("j", "t"), ("john", "turtle"), True)
    assert name.life == Life(1821, 1890)


PIECES = "Bach Smith , J. John Johann Wm. William van ( ) Jr. I Mrs. 1685-1750 - fl. 1700 . é"
NAMES = st.one_of(st.text(max_size=30), st.lists(st.sampled_from(PIECES.split())).map(" ".join)).map(read_personal)


@settings(max_examples=400)
@given(NAMES, NAMES)
def test_order_makes_no_difference(one, other):
    ours, theirs = compare_names(one, other), compare_names(other, one)
    assert (ours.surnames, ours.forenames, ours.dates) == (theirs.surnames, theirs.forenames, theirs.dates)

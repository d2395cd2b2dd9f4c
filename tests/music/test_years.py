import pytest
from hypothesis import given
from hypothesis import strategies as st

from opusgraph.music.years import LAST_YEAR, Years, edtf, read_lifetime, read_years


def pair(years):
    return years and (years.earliest, years.latest)


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("1824", (1824, 1824)),
        ("(1824).", (1824, 1824)),
        ("1823–1824", (1823, 1824)),
        ("1823-24", (1823, 1824)),
        ("1899-1900", (1899, 1900)),
        ("1898-00", (1898, 1900)),
        ("1525 or 6", (1525, 1526)),
        ("1529 or 30", (1529, 1530)),
        ("ca. 1720", (1715, 1725)),
        ("um 1720", (1715, 1725)),
        ("1720?", (1719, 1721)),
        ("between 1700 and 1710", (1700, 1710)),
        ("before 1600", (None, 1600)),
        ("not before 1600", (1600, None)),
        ("after 1600, before 1610", (1600, 1610)),
        ("[182-]", (1820, 1829)),
        ("[18--]", (1800, 1899)),
        ("1820s", (1820, 1829)),
        ("18th cent.", (1700, 1800)),
        ("2nd half of the 18th century", (1700, 1800)),
        ("XVIe siècle", (1500, 1600)),
        ("15./16. stol.", (1400, 1600)),
        ("7 May 1824", (1824, 1824)),
        ("18240507", (1824, 1824)),
        ("1824-05-07", (1824, 1824)),
        ("1824-05", (1824, 1824)),
        ("1822-10-30/1824-02", (1822, 1824)),
        ("1720~", (1715, 1725)),
        ("17XX", (1700, 1799)),
        ("../1600", (None, 1600)),
        ("1600/..", (1600, None)),
        ("[1667,1670..1672]", (1667, 1672)),
        ("-0127", (-128, -128)),
        ("", None),
        ("s.d.", None),
        ("op. 27", None),
        ("9999", None),
        ("1830-1820", None),
    ],
)
def test_a_date_of_composition(text, years):
    assert pair(read_years(text)) == years


@pytest.mark.parametrize(
    ("dates", "born", "died"),
    [
        ("1797-1828", (1797, 1797), (1828, 1828)),
        ("1797/1828", (1797, 1797), (1828, 1828)),
        ("b. 1797, d. 1828", (1797, 1797), (1828, 1828)),
        ("ca. 1500-1562?", (1495, 1505), (1561, 1563)),
        ("approximately 1525-1594", (1520, 1530), (1594, 1594)),
        ("1542 or 3-1623", (1542, 1543), (1623, 1623)),
        ("1542/1543-1623", (1542, 1543), (1623, 1623)),
        ("1813 May 22-1883 Feb. 13", (1813, 1813), (1883, 1883)),
        ("22.05.1813-13.02.1883", (1813, 1813), (1883, 1883)),
        ("1940-", (1940, 1940), None),
        ("1940-....", (1940, 1940), None),
        ("b. 1940", (1940, 1940), None),
        ("1940*", (1940, 1940), None),
        ("d. 1521", None, (1521, 1521)),
        ("-1521", None, (1521, 1521)),
        ("†1521", None, (1521, 1521)),
        ("17..-18..", (1700, 1799), (1800, 1899)),
        ("1700c-1760p", (1695, 1705), (1760, None)),
        ("1560-after 1618", (1560, 1560), (1618, None)),
        ("fl. 1600", (None, 1600), (1600, None)),
        ("active 1600-1620", (None, 1600), (1620, None)),
        ("1600", (None, 1600), (1600, None)),
        ("16th cent.", (None, 1600), (1500, None)),
        ("active 16th century-17th century", (None, 1700), (1500, None)),
        ("18.sc", (None, 1800), (1700, None)),
        ("384-322 B.C.", (-384, -384), (-322, -322)),
        ("43 B.C.-17 or 18 A.D.", (-43, -43), (17, 18)),
        ("1828-1797", None, None),
        ("Composer", None, None),
    ],
)
def test_the_years_of_a_life(dates, born, died):
    assert tuple(map(pair, read_lifetime(dates))) == (born, died)


def test_only_dates_that_cannot_meet_precede():
    died = read_lifetime("1862-1918").died
    assert died.precedes(Years(1998, 1998))
    assert not died.precedes(read_years("ca. 1920"))
    assert not read_lifetime("fl. 1900").died.precedes(Years(1998, 1998))


YEAR = st.integers(-999, LAST_YEAR).filter(bool)
RANGES = st.one_of(
    st.lists(YEAR, min_size=2, max_size=2).map(lambda ends: Years(*sorted(ends))),
    YEAR.map(lambda year: Years(year, year)),
    YEAR.map(lambda year: Years(year, None)),
    YEAR.map(lambda year: Years(None, year)),
)


@given(RANGES)
def test_what_is_written_reads_back(years):
    assert read_years(str(years)) == read_years(edtf(years)) == years


@given(st.text() | st.lists(st.sampled_from([*"0123456789-/.?~x@&# ", "18", "ca", "cent", "b.c."])).map("".join))
def test_any_text_gives_ordered_years_or_none(text):
    for years in filter(None, (read_years(text), *read_lifetime(text))):
        known = [year for year in pair(years) if year is not None]
        assert known and known == sorted(known)

"""The repertoire's format, and the rules that its facts must keep among themselves."""

import re
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opusgraph.music import repertoire
from opusgraph.music.repertoire import Composer, Part, Piece, RepertoireError, Source, Writer

SAMPLE = """\
# A comment
@ Weiß, Anna | 1801-1870 | Weiss, Anna; Вайс, Анна
Die Mühle | op. 4; WV 12 | | opera | c. 1830 | The mill; "Millers"
  + librettist | Roth, Karl; Roth, Ida
  Act 1
    Am Bach | no. 2 | | aria
  Act 2

Variations | op. 9, no. 2 | E-flat major | variations: violin, piano | 1840-1841
  < variations | Roth, Karl
"""


def pieces(composer: Composer) -> list[Piece]:
    return [piece for work in composer.works for piece in (work, *work.descendants())]


def years(text: str) -> list[int]:
    return [int(year) for year in re.findall(r"\d{3,4}", text)]


def test_cells_are_read_as_written() -> None:
    (composer,) = repertoire.parse(SAMPLE)
    opera, variations = composer.works
    assert (composer.heading, composer.years) == ("Weiß, Anna", "1801-1870")
    assert composer.other_names == ("Weiss, Anna", "Вайс, Анна")
    assert (opera.numbers, opera.form, opera.year) == (("op. 4", "WV 12"), "opera", "c. 1830")
    assert (opera.other_titles, opera.nicknames) == (("The mill",), ("Millers",))
    assert opera.writers == (Writer("librettist", "Roth, Karl"), Writer("librettist", "Roth, Ida"))
    assert [part.title for part in opera.descendants()] == ["Act 1", "Am Bach", "Act 2"]
    assert opera.parts[0].parts == (Part("Am Bach", ("no. 2",), form="aria"),)
    assert (variations.key, variations.forces) == ("E-flat major", ("violin", "piano"))
    assert variations.sources == (Source("variations", "Roth, Karl"),)


def test_a_file_saved_on_windows_reads_the_same(tmp_path: Path) -> None:
    path = tmp_path / "weiss.txt"
    path.write_bytes(SAMPLE.replace("ü", "u\u0308").replace("\n", " \r\n").encode("utf-8-sig"))
    assert repertoire.read(path) == repertoire.parse(SAMPLE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"Sonata", "line 1: a composer's line, `@ heading`, must come first"),
        (b"@ | 1800-1850", "line 1: the heading is missing"),
        (b"@ A\n  @ B", "line 2: a composer's line is not indented"),
        (b"@ A\n| op. 1", "line 2: the title is missing"),
        (b"@ A\nSonata | | | | | | x", "line 2: 7 cells"),
        (b"@ A\nSonata | | | | Moonlight", "line 2: 'Moonlight' is not a year"),
        (b"@ A\n  Allegro", "line 2: indented, but no work"),
        (b"@ A\nSonata\n    Allegro", "line 3: indented, but no work"),
        (b"@ A\nSonata\n  + lyricist | B\n    Allegro", "line 4: indented, but no work"),
        (b"@ A\nSonata\n\tAllegro", "line 3: indent by 2 spaces"),
        (b"@ A\nSonata\n< suite | B", "line 3: a source or a writer is indented"),
        (b"@ A\nSonata\n  < suite", "line 3: the composer is missing"),
        (b"@ A\n" + b"".join(b"  " * n + b"x\n" for n in range(9)), "line 10: nested more"),
        (b"@ A\nM\xfchle", "line 2: the text is not UTF-8"),
    ],
)
def test_an_error_names_file_line_and_cause(tmp_path: Path, text: bytes, message: str) -> None:
    path = tmp_path / "bad.txt"
    path.write_bytes(text)
    with pytest.raises(RepertoireError, match=re.escape(f"bad.txt, {message}")):
        repertoire.read(path)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.text('@<+#|;:" \t\n\ra1', max_size=40))
def test_any_text_is_read_or_refused_with_its_line(text: str) -> None:
    try:
        composers = repertoire.parse(f"@ A\nB\n{text}")
    except RepertoireError as error:
        assert re.match(r"text, line \d+: ", str(error))
    else:
        assert all(piece.title for composer in composers for piece in pieces(composer))


@pytest.mark.parametrize("path", sorted(repertoire.FOLDER.glob("*.txt")), ids=lambda p: p.name)
def test_every_file_reads(path: Path) -> None:
    assert any(composer.works for composer in repertoire.read(path))


def test_no_composer_is_there_twice() -> None:
    counts = Counter((c.heading, c.years) for c in repertoire.composers())
    assert [name for name, count in counts.items() if count > 1] == []


def test_no_catalogue_number_is_on_two_works() -> None:
    """An opus number may be: publishers gave one to unrelated works."""
    counts = Counter(
        (composer.heading, number.lower())
        for composer in repertoire.composers()
        for work in composer.works
        for number in work.numbers
        if not number.startswith(("no. ", "op. "))
    )
    assert [number for number, count in counts.items() if count > 1] == []


def test_no_work_is_there_twice() -> None:
    counts = Counter(
        (composer.heading, work.title, work.numbers, work.key, work.form, work.forces, work.year)
        for composer in repertoire.composers()
        for work in composer.works
    )
    assert [work for work, count in counts.items() if count > 1] == []


def test_keys_are_in_the_key_cell_and_spelled_one_way() -> None:
    keys = {piece.key for composer in repertoire.composers() for piece in pieces(composer)}
    assert {k for k in keys if not re.fullmatch(r"([A-G](-flat|-sharp)?( m..or)?)?", k)} == set()


def test_works_are_written_within_their_composers_lives() -> None:
    """A song is dated by its publication, which may follow its writer's death."""
    outside = [
        (composer.heading, work.title, work.year)
        for composer in repertoire.composers()
        if len(life := years(composer.years)) == 2
        for work in composer.works
        for year in years(work.year)
        if year < life[0] + 4 or (year > life[1] and work.form != "song")
    ]
    assert outside == []

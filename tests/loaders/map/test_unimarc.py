"""UNIMARC's works, their composers and their coded data."""

import re

import pytest

from opusgraph.loaders.map.crosswalks.unimarc.bibliographic import TAGS_READ
from opusgraph.loaders.map.description import Unread
from support import ROOT, record
from support.reading import mapped, outline, said

CODED = "100 ##$a19990101d1995    m  y0frey0103    ba\n"
RAVEL, DEBUSSY = "700 #1$aRavel$bMaurice$f1875-1937$4230", "701 #1$aDebussy$bClaude$f1862-1918$4230"


def works(*fields):
    (item,) = said(record("u", CODED + "\n".join(fields), kind="j"))
    return item.contents


def outlines(*fields):
    return [outline(work) for work in works(*fields)]


def facts(work):
    heading = work.heading.levels[-1].facts
    return (work.facts.key or heading.key, work.facts.instrumentation or heading.instrumentation)


def test_as_many_titles_as_composers_stand_in_the_same_order():
    found = outlines("200 1#$aRécital", "500 10$aBoléro", "500 10$aLa |mer", RAVEL, DEBUSSY)
    assert found == [("Ravel, Maurice", "Boléro"), ("Debussy, Claude", "La mer")]


def test_the_title_page_says_whose_each_uniform_title_is():
    title = "200 1#$aBoléro$aLa valse$fMaurice Ravel$cLa mer$fClaude Debussy"
    found = outlines(title, "500 10$aLa |mer", "500 10$aBoléro", "500 10$aLa |valse", RAVEL, DEBUSSY)
    assert sorted(found) == [
        ("Debussy, Claude", "La mer"),
        ("Ravel, Maurice", "Boléro"),
        ("Ravel, Maurice", "La valse"),
    ]


def test_a_title_that_could_be_anyones_is_given_to_no_one():
    found = outlines("200 1#$aRécital", "500 10$aBoléro", "500 10$aLa |valse", "500 10$aLa |mer", RAVEL, DEBUSSY)
    assert [creator for creator, _ in found] == [None] * 3


@pytest.mark.parametrize(
    "fields",
    [
        ["200 1#$aBoléro$fMaurice Ravel$cLa mer$etrois esquisses$fClaude Debussy"],
        ["200 1#$aBoléro$fMaurice Ravel", "423 #1$tLa mer$aDebussy, Claude (1862-1918)"],
        ["200 1#$aBoléro$fMaurice Ravel", "423 #1$12001#$aLa mer$1700#1$aDebussy$bClaude"],
        ["200 1#$aBoléro$fMaurice Ravel$cLa mer$fClaude Debussy", "423 #1$tLa mer"],
        [
            "200 1#$aRécital",
            "576 #1$aRavel, Maurice, 1875-1937$tBoléro",
            "576 #1$1700#1$aDebussy$bClaude$1506##$aLa mer",
        ],
    ],
    ids=["200 $c", "423", "423 embedded", "both", "576"],
)
def test_a_second_composers_work_is_theirs(fields):
    assert outlines(*fields, RAVEL, DEBUSSY) == [("Ravel, Maurice", "Boléro"), ("Debussy, Claude", "La mer")]


@pytest.mark.parametrize(
    "piece",
    [
        "$tMiroirs$hNo 4$iAlborada del gracioso",
        "$tMiroirs$hNo 4$iAlborada del gracioso$aRavel, Maurice, 1875-1937",
        "$12001#$aMiroirs$hNo 4$iAlborada del gracioso$fMaurice Ravel",
        "$12001#$aAlborada del gracioso$150010$aMiroirs$hNo 4$iAlborada del gracioso$1700#1$aRavel$bMaurice",
    ],
)
def test_a_piece_may_be_part_of_a_whole(piece):
    found = outlines("200 1#$aRécital", f"464 #1{piece}", "464 #1$tSyrinx$fClaude Debussy", RAVEL)
    assert found == [("Ravel, Maurice", "Miroirs", "No 4, Alborada del gracioso"), ("Debussy, Claude", "Syrinx")]


@pytest.mark.parametrize("forces", ["145 0#$b01svl   $b02kpf   ", "146 0#$ab$c01svl    $c02kpf    $i003a"])
def test_coded_form_key_and_forces(forces):
    (work,) = works("128 ##$asn $dcxm", forces, "200 1#$aPièce", "500 10$aPièce", RAVEL)
    assert (*facts(work), work.facts.genres) == ("C-sharp minor", ("violin", "piano (2)"), ("Sonata",))


def test_coded_forces_of_an_arrangement_are_not_the_originals():
    (work,) = works("146 1#$ab$c01kpf    ", "200 1#$aBoléro", "500 10$aBoléro", RAVEL)
    assert (facts(work), work.arrangement.forces) == ((None, ()), ("piano",))


@pytest.mark.parametrize(
    "heading",
    [
        "241 ##$aRavel, Maurice (1875-1937)$tMiroirs$iNoctuelles\n441 ##$aRavel, Maurice (1875-1937)$tNight moths",
        "241 ##$1200#1$aRavel$bMaurice$1231##$aMiroirs$iNoctuelles\n441 ##$1200#1$aRavel$bMaurice$1231##$aNight moths",
        "231 ##$aMiroirs$iNoctuelles\n431 ##$aNight moths\n501 #1$aRavel$bMaurice",
    ],
)
def test_an_authority_record_for_a_work(heading):
    (one,) = said(record("a", heading, kind="x"))
    assert outline(one.work) == ("Ravel, Maurice", "Miroirs", "Noctuelles")
    assert [variant.levels[0].title for variant in one.variant_headings] == ["Night moths"]


def test_the_report_counts_the_fields_that_are_not_read():
    (one,), _ = mapped(record("u", f"{CODED}200 1#$aPièce\n620 ##$dParis"))
    assert one.unread == (Unread("field", "UNIMARC 620"),)


def test_the_docs_list_every_field_that_is_read():
    section = (ROOT / "docs/formats.md").read_text(encoding="utf-8").split("## UNIMARC")[1].split("\n## ")[0]
    rows = [line.split("|")[1:3] for line in section.splitlines() if re.match(r"\| \d", line)]
    read, unread = set(), set()
    for tags, gives in rows:
        (unread if gives.startswith(" not read") else read).update(re.findall(r"\d{3}", tags))
    assert read == TAGS_READ and unread and unread.isdisjoint(read)

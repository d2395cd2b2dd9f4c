"""Facets, type-ahead and the stepwise search, in a real browser."""

import pytest
from playwright.sync_api import expect

from opusgraph.web.app import create_app
from support import record
from support.browser import NARROW, chromium, served, violations, watched  # noqa: F401

# ruff: noqa: F811 - fixtures are imported

SONGS = 32  # more than a page of the stepwise search


@pytest.fixture
def page(chromium, catalogue):
    flute = "100 1#$aMozart, Wolfgang Amadeus,$d1756-1791\n240 10$aZauberflöte\n245 10$aOper"
    song = "100 1#$aMozer, Anna\n240 10$aAbendlied {0},$nop. {0}\n245 10$aLied\n700 1#$aPoet{1}, Ida,$elyricist"
    catalogue.load(
        record("flute", flute),
        *(record(str(n), song.format(n, "aeiouy"[n // 6] + "bdklmr"[n % 6] * 2)) for n in range(1, SONGS + 1)),
    )
    with (
        served(create_app(catalogue.store, catalogue.settings)) as address,
        watched(chromium, address, viewport=NARROW) as opened,
    ):
        yield opened


def test_every_value_of_a_facet_is_reached_and_stays_chosen(page):
    page.goto("/search")
    page.get_by_role("link", name="More values of Creator").click()
    assert violations(page) == []
    page.get_by_role("link", name="Poetukk").click()
    page.get_by_label("Words to search for").fill("abendlied")
    page.get_by_role("button", name="Search", exact=True).click()
    page.wait_for_url("**q=abendlied**")
    expect(page.locator(".found")).to_have_text("1 work")
    expect(page.get_by_role("link", name="Remove Poetukk")).to_be_visible()

    page.goto("/search?q=magic+flutte")
    expect(page.locator(".corrected")).to_contain_text("These match magic flute")
    expect(page.locator(".hit")).to_contain_text("Also known as The magic flute")

    page.goto("/search/people?q=x")
    page.get_by_role("combobox").fill("moza")
    expect(page.get_by_role("option")).to_have_text(["Mozart, Wolfgang Amadeus 1756-1791"])


def test_ticks_outlast_paging(page):
    page.goto("/find?creator=mozer")
    page.get_by_role("checkbox").first.check()
    page.get_by_role("button", name="Next page").click()
    expect(page.get_by_text("1 ticked on other pages")).to_be_visible()
    page.get_by_role("checkbox").last.check()
    page.get_by_role("button", name="Back to the first page").click()
    expect(page.get_by_role("checkbox")).to_have_count(30)
    expect(page.get_by_role("checkbox").first).to_be_checked()
    page.get_by_role("button", name="Go on with those ticked").click()
    expect(page.locator(".holdings > li")).to_have_count(2)


def test_namesakes_are_told_apart(page, catalogue):
    fields = "100 1#$aMozer, Berta\n240 10$aSonatas\n245 10$aSonata\n852 ##$aGB-Cu$hMS {}"
    catalogue.load(record("a", fields.format(1)), record("b", fields.format(2)))
    page.goto("/search?q=berta+mozer")
    assert sorted(row.rpartition("GB-Cu ")[2] for row in page.locator(".hit .about").all_inner_texts()) == [
        "MS 1",
        "MS 2",
    ]

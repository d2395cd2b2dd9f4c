"""A disc of two songs, and a real browser to play it in."""

import pytest

from opusgraph.graph.accounts import users
from opusgraph.schema.access import Role
from support import record
from support.browser import watched
from support.files import deliver, sound

SONGS = "245 00$aSongs\n700 12$aFoster, Stephen.$tOh! Susanna\n700 12$aFoster, Stephen.$tCamptown races"
TRACKS = "title,start\nOh! Susanna,0\nCamptown races,12.5\n"


@pytest.fixture
def page(chromium, address, catalogue):
    with watched(chromium, address) as opened:
        yield opened


@pytest.fixture
def songs(catalogue):
    catalogue.load(record("1", SONGS, kind="j"))
    return catalogue.container("1")["id"]


@pytest.fixture
def medley(catalogue, songs):
    assert deliver(catalogue, songs, {"medley.flac": sound("flac", 30), "tracks.csv": TRACKS}) == []
    return songs


def sign_in(page, catalogue, role=Role.READER, name="Student", groups=()):
    users.create_account(catalogue.store, name, role, None, groups)
    page.goto(users.sign_in_path(catalogue.store, name))


def position(page):
    return page.evaluate("document.querySelector('audio').currentTime")


def until(page, condition):
    """Polled from here, because the policy forbids the page to evaluate text."""
    for _ in range(400):
        if page.evaluate(f"(audio => {condition})(document.querySelector('audio'))"):
            return
        page.wait_for_timeout(50)
    pytest.fail(f"never: {condition}")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def drag(page, first, last):
    """Over the waveform, between two shares of its width."""
    page.locator("#timeline").scroll_into_view_if_needed()
    box = page.locator("#timeline").bounding_box()
    page.mouse.move(box["x"] + first * box["width"], box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + last * box["width"], box["y"] + 20, steps=3)
    page.mouse.up()

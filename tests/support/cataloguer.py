"""A cataloguer who is signed in to a real browser."""

import pytest
from playwright.sync_api import expect

from opusgraph.graph.accounts import users
from opusgraph.schema.access import Role
from opusgraph.web.app import create_app
from support.browser import served, violations, watched


@pytest.fixture(scope="module")
def address(engine):
    with served(create_app(engine.store, engine.settings)) as started:
        yield started


@pytest.fixture
def page(chromium, address, catalogue):
    users.create_account(catalogue.store, "Cataloguer", Role.ADMIN, None)
    with watched(chromium, address) as opened:
        opened.request.get(users.sign_in_path(catalogue.store, "Cataloguer"), max_redirects=0)
        yield opened


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).last.click()


def pick(page, label, words, title):
    page.get_by_label(label).last.fill(words)
    page.get_by_role("listbox").get_by_role("option").filter(has=page.get_by_text(title, exact=True)).click()


def link(page, relation, words, title):
    page.get_by_label("This work").select_option(label=relation)
    pick(page, "Other work", words, title)
    press(page, "Link")


def refused(page, status, audit=True):
    """Chromium reports a page's own status as an error."""
    expect(page.get_by_role("alert")).to_be_visible()
    assert str(status) in page.faults.pop()
    assert not audit or violations(page) == []
    return page.get_by_role("alert")

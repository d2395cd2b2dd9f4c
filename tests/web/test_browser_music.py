"""Searching by the music, in a real browser."""

import io
import re
import wave

import numpy as np
import pytest
from playwright.sync_api import expect

from opusgraph.web.app import create_app
from support.browser import AXE, NARROW, launched, require, served, violations, watched
from support.music import stock

JOY = [64, 64, 65, 67, 67, 65, 64, 62, 60, 60, 62, 64]


def hummed(pitches, seconds=0.35):
    time = np.arange(int(16_000 * seconds)) / 16_000
    phases = (2 * np.pi * 440 * 2 ** ((pitch - 74) / 12) * time for pitch in pitches)
    samples = np.concatenate([(np.sin(one) + np.sin(2 * one) / 3) * np.hanning(len(time)) ** 0.2 for one in phases])
    with wave.open(output := io.BytesIO(), "wb") as file:
        file.setparams((1, 2, 16_000, 0, "NONE", ""))
        file.writeframes((samples * 15_000).astype("<i2").tobytes())
    return output.getvalue()


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    """Its microphone hums the tune."""
    require(AXE.exists(), "the browser libraries: run `npm ci && npm run build`")
    (path := tmp_path_factory.mktemp("microphone") / "hum.wav").write_bytes(hummed(JOY))
    with launched("use-fake-device-for-media-stream", f"use-file-for-fake-audio-capture={path}%noloop") as started:
        yield started


@pytest.fixture(scope="module")
def address(engine):
    engine.empty()
    stock(engine)
    with served(create_app(engine.store, engine.settings)) as started:
        yield started


@pytest.fixture
def page(chromium, address):
    with watched(chromium, address) as opened:
        yield opened


def best(page):
    return page.locator(".hits > li").first


def expect_engraved(within):
    image = within.locator(".engraved img").first
    image.scroll_into_view_if_needed()
    assert image.evaluate("async (image) => (await image.decode(), image.clientWidth > 150 && image.clientHeight > 40)")


def forgive_a_refusal(page):
    (fault,) = page.faults
    assert "status of 400" in fault
    page.faults.clear()


def test_a_tune_played_on_the_keyboard_is_engraved_and_opens_at_its_measure(page):
    page.goto("/")
    page.get_by_role("link", name="By the music").click()
    for name in ("A4", "G4", "F sharp 4", "E4", "D4", "D4", "E4", "C6"):
        page.get_by_role("button", name=name, exact=True).click()
    page.get_by_role("button", name="Take back a note").click()
    expect(page.get_by_label("Notes")).to_have_value("A4 G4 F#4 E4 D4 D4 E4")
    page.get_by_label("Notes").press("Enter")
    expect(best(page).get_by_role("heading")).to_have_text("Nightingale")
    expect_engraved(best(page))
    assert violations(page) == []
    best(page).get_by_role("link", name="Open at measure 2").click()
    expect(page.locator(".measure.current")).to_have_attribute("data-n", "2")


def test_words_and_patterns_are_shown_in_context_on_a_phone(chromium, address):
    with watched(chromium, address, viewport=NARROW, java_script_enabled=False) as page:
        page.goto("/music/lyrics?q=biter+bread")
        expect(best(page).locator("mark")).to_have_text("bitter bread")
        page.goto("/music/patterns?q=lemma:eat+...+category:food")
        expect(best(page).locator("mark")).to_have_text(["ate the bitter bread", "eat the bitter bread"])
        assert page.locator("html").bounding_box()["width"] == NARROW["width"]
        page.goto("/music?q=C4+C4+G4+G4+A4+A4+G4")
        expect(best(page)).to_contain_text("Sign in to see it")
        expect(best(page).locator("img")).to_have_count(0)


def test_a_mistake_is_marked_where_it_is(page):
    page.goto("/music/patterns")
    page.get_by_role("searchbox", name="Pattern").fill("<b>my pos:thing")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("At character 11: The values of pos are noun")
    expect(page.locator("#found pre")).to_have_text("<b>my pos:thing")
    expect(page.locator("#found mark")).to_have_text("t")
    forgive_a_refusal(page)


def test_an_incipit_leads_to_those_like_it(engine, page):
    page.goto(f"/works/{engine.work_on('nameless')['id']}")
    expect_engraved(page)
    page.get_by_role("link", name="Similar incipits").click()
    expect(page.locator(".hits h3")).to_have_text(["Laudate"])


def test_an_uploaded_clip_finds_its_tune_and_another_file_is_refused(page):
    page.goto("/music/humming")
    chooser = page.get_by_label("Or choose a sound file")
    chooser.set_input_files({"name": "hum.wav", "mimeType": "audio/wav", "buffer": hummed(JOY)})
    expect(best(page).get_by_role("heading")).to_have_text("Nightingale", timeout=90_000)
    assert violations(page) == []
    chooser.set_input_files({"name": "hum.wav", "mimeType": "audio/wav", "buffer": b"Not a sound."})
    expect(page.get_by_role("alert")).to_contain_text(re.compile("sound|audio"))
    forgive_a_refusal(page)


def test_humming_into_the_microphone_finds_the_tune(chromium, address):
    with watched(chromium, address, permissions=["microphone"]) as page:
        page.goto("/music/humming")
        page.get_by_role("button", name="Record").click()
        expect(page.get_by_role("status")).to_have_text(re.compile(r"Recording: [5-9] s"))
        page.get_by_role("button", name="Stop and search").click()
        expect(best(page).get_by_role("heading")).to_have_text("Nightingale", timeout=90_000)

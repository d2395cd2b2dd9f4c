"""Real Chromium, on a real server. A test fails on any console error, and on any request to another host."""

import os
import shutil
import socket
import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from opusgraph.web.app import create_app
from support import ROOT

AXE = ROOT / "node_modules/axe-core/axe.min.js"
WIDE, NARROW = {"width": 1366, "height": 850}, {"width": 360, "height": 740}
_FLAGS = "disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"

expect.set_options(timeout=20_000)


def require(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


@contextmanager
def launched(*flags):
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        path = path or shutil.which(playwright.chromium.executable_path)
        require(path, "Chromium on the PATH, or `playwright install chromium`")
        chromium = playwright.chromium.launch(
            executable_path=path, args=[f"--{flag}" for flag in (*_FLAGS.split(), *flags)]
        )
        yield chromium
        chromium.close()


@contextmanager
def served(app):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        server = uvicorn.Server(uvicorn.Config(app, log_level="warning", lifespan="off", timeout_graceful_shutdown=2))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def watched(chromium, address, **options):
    """A page. A test that expects a fault removes it from `page.faults`."""
    context = chromium.new_context(base_url=address, **{"viewport": WIDE} | options)
    context.set_default_timeout(30_000)
    page = context.new_page()
    page.faults = faults = []

    def note(request):
        if urlsplit(request.url.removeprefix("blob:")).netloc != urlsplit(address).netloc:
            faults.append(f"a request to {request.url}")

    context.on("request", note)
    page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    try:
        yield page
    finally:
        context.close()
    assert faults == [], faults


@pytest.fixture(scope="module")
def chromium():
    require(AXE.exists(), "the browser libraries: run `npm ci && npm run build`")
    with launched() as started:
        yield started


@pytest.fixture(scope="module")
def address(sample):
    with served(create_app(sample.store, sample.settings)) as started:
        yield started


@pytest.fixture
def page(chromium, address):
    with watched(chromium, address) as opened:
        yield opened


def violations(page):
    """What axe-core finds serious or critical."""
    page.evaluate(AXE.read_text(encoding="utf-8") + ";0")
    found = page.evaluate("axe.run({resultTypes: ['violations'], preload: false})")["violations"]
    grave = (one for one in found if one["impact"] in ("serious", "critical"))
    return [(one["id"], [node["html"][:160] for node in one["nodes"][:3]]) for one in grave]


def drawn(page):
    """The graph's boxes, by id, once it is at rest: what each says, and where it and its text lie."""
    expect(page.locator("#graph")).to_have_attribute("aria-busy", "false")
    return page.evaluate("""() => {
      const { cy } = document.getElementById("canvas")._cyreg;
      return Object.fromEntries(cy.nodes(".box").map((box) => {
        const texts = cy.nodes(".text").filter((text) => text.data("box") === box.id());
        const [title, caption] = texts.map((text) => text.data("label").replaceAll("\\n", " "));
        const { x, y } = box.position();
        const [w, h] = [box.width() / 2, box.height() / 2];
        const place = { left: x - w, right: x + w, top: y - h, bottom: y + h };
        const text = texts.boundingBox({ includeNodes: false });
        return [box.id(), { title, caption: caption ?? "", ...place, text }];
      }));
    }""")


def check_the_graph_browser(address):
    """For an installed copy that serves the sample."""
    with launched() as chromium, watched(chromium, address) as page:
        page.goto("/")
        page.get_by_role("link", name="See the family of Winterreise").click()
        assert "Lindenbaum" in [box["title"] for box in drawn(page).values()]
        page.goto("/graphql")
        expect(page.get_by_role("button", name="Execute query")).to_be_visible()

"""The drivers' page in Chromium: `make test-page`. Nothing here is skipped without it."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.days import DESK, PHONE

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
]


@pytest.fixture(scope="session")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert program, "these tests need Chromium or Chrome on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE, chromium_sandbox=os.geteuid() != 0)


@pytest.fixture
def show(browser, tmp_path):
    """Opens the page of a plan, which may load nothing and complain of nothing."""
    troubles, pages = [], []

    def opened(plan, screen=DESK, scripts=True, link=""):
        plan.write(tmp_path / "plan.html")
        page = browser.new_page(viewport=screen, offline=True, java_script_enabled=scripts, has_touch=screen is PHONE)
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or troubles.append(request.url))
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", troubles.append)
        page.goto((tmp_path / "plan.html").as_uri() + link)
        pages.append(page)
        return page

    yield opened
    for page in pages:
        page.close()
    assert troubles == []

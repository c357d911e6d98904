"""The drivers' page in Chromium: `make test-page`. Nothing here is skipped without it."""

import os
import shutil
from itertools import combinations
from math import dist

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from twovrp_cli import check, read
from twovrp_cli.reports.plans.files import write_result

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
]
PHONE, DESK = {"width": 360, "height": 740}, {"width": 1280, "height": 900}
MARKUP = "</script><img src=x onerror=\"document.title='run'\">{{ 1 }}"


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert program, "these tests need Chromium or Chrome on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE, chromium_sandbox=os.geteuid() != 0)


@pytest.fixture
def show(browser, tmp_path):
    """Opens the page of so many stops, dealt out by their direction from the depot."""
    troubles = []

    def opened(stops, vans, screen=DESK, text="Back door", scripts=True):
        points = np.random.default_rng(stops).normal((51.45, -2.59), 0.02, (stops, 2))
        points = sorted(points.tolist(), key=lambda point: np.arctan2(point[0] - 51.45, point[1] + 2.59))
        names = [f"{text} {k}" for k in range(stops)]
        extras = {"Phone": "0117 496 0000", text: text}
        places = [{"id": name, "lat": lat, "lon": lon} for name, (lat, lon) in zip(names, points, strict=True)]
        instance = read(
            {
                "name": text,
                "locations": [{"id": text, "lat": 51.45, "lon": -2.59}, *places],
                "vehicles": [{"id": text, "count": vans, "shift": ["6:00", None], "speed": "25 km/h"}],
                "customers": [{"id": name, "service": 5, "demand": 1, "extras": extras} for name in names],
            }
        )
        routes = [{"vehicle": text, "stops": own.tolist()} for own in np.array_split(names, vans)]
        write_result(tmp_path / "plan.html", instance, check(instance, {"routes": routes}))
        page = browser.new_page(viewport=screen, offline=True, java_script_enabled=scripts)
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or troubles.append(request.url))
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", troubles.append)
        page.goto((tmp_path / "plan.html").as_uri())
        return page

    yield opened
    assert troubles == []


@pytest.mark.parametrize(("stops", "vans"), [(8, 2), (45, 3), (120, 14)])
@pytest.mark.parametrize("screen", [PHONE, DESK], ids=["phone", "desk"])
def test_every_stop_can_be_read(show, stops, vans, screen):
    page = show(stops, vans, screen)
    assert page.evaluate("document.documentElement.scrollWidth") <= screen["width"]
    boxes = page.locator(".overview .mark circle").evaluate_all("all => all.map(one => one.getBoundingClientRect())")
    assert len(boxes) == page.locator(".timeline .track .stop").count() == page.locator("tr.at-stop").count() == stops
    assert min(dist((a["x"], a["y"]), (b["x"], b["y"])) for a, b in combinations(boxes, 2)) > 0.9 * boxes[0]["width"]
    assert page.locator(".driver .mark circle").first.bounding_box()["width"] > 14


def test_a_route_is_picked_out_and_let_go(show):
    page = show(45, 3)
    page.get_by_role("button", name="Back door-2").click()
    assert page.locator(".overview .mark:visible").count() == 15
    assert page.locator(".driver:visible h2").all_inner_texts() == ["Back door-2"]
    page.get_by_role("button", name="All routes").click()
    page.locator(".overview .mark").last.click()
    assert page.locator(".driver:visible h2").all_inner_texts() == ["Back door-3"]


def test_a_stop_opens_in_a_navigation_app(show):
    page = show(8, 2, PHONE)
    links = page.locator("tr.at-start").first.get_by_role("link").get_attribute("href")
    assert links.endswith("destination=51.450000%2C-2.590000")
    assert page.locator("tr.at-stop a[href='tel:01174960000']:visible").count() == 8


def test_each_driver_gets_a_sheet_of_paper(show):
    page = show(45, 3)
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1 + 3
    page.get_by_role("button", name="Back door-1").click()
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1


def test_without_scripts_all_routes_show(show):
    page = show(8, 2, scripts=False)
    assert (page.locator(".driver:visible").count(), page.locator("button:visible").count()) == (2, 0)


def test_users_text_stays_text(show):
    page = show(8, 2, PHONE, text=MARKUP)
    assert (page.title(), page.locator("img").count(), page.locator("script").count()) == (MARKUP, 0, 1)
    assert page.locator("tr.at-stop td.name").first.inner_text() == f"{MARKUP} 0"

"""The maps of the page."""

from itertools import combinations
from math import dist

import pytest
from playwright.sync_api import expect

from tests.browser.days import DESK, PHONE, boxes, day
from tests.straight_roads import use_straight_roads
from tests.town import STEP, town
from twovrp_cli import check, read


def view(page):
    """Where the overview has the ground's origin, in pixels of the screen, and its scale."""
    page.evaluate("new Promise(requestAnimationFrame)")
    return page.locator(".overview .ground").evaluate("one => (m => [m.e, m.f, m.a])(one.getScreenCTM())")


def middle(page):
    page.locator(".overview .map").scroll_into_view_if_needed()
    (box,) = boxes(page, ".overview .map")
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize(("stops", "vans", "screen"), [(8, 2, PHONE), (45, 3, PHONE), (120, 14, DESK)])
def test_every_stop_can_be_read(show, stops, vans, screen):
    page = show(day(stops, vans), screen)
    assert page.evaluate("document.documentElement.scrollWidth") <= screen["width"]
    marks = boxes(page, ".overview .mark circle")
    assert len(marks) == page.locator(".timeline .track .stop").count() == page.locator("tr.at-stop").count() == stops
    assert min(dist((a["x"], a["y"]), (b["x"], b["y"])) for a, b in combinations(marks, 2)) > 18
    assert min(box["width"] for box in boxes(page, ".mark circle")) > 19


def test_too_many_stops_are_dots_until_there_is_room(show):
    plan = day(230, 2)
    for page in (show(plan, scripts=False), show(plan)):
        assert page.locator("figcaption").inner_text().startswith("There is no room to number the stops")
        assert not boxes(page, ".overview .mark text")
    for _ in range(3):
        page.locator(".overview .map").press("+")
    expect(page.get_by_text("Stops are numbered")).to_be_visible()
    assert boxes(page, ".overview .mark text")


def test_the_mouse_and_the_keys_move_the_map(show):
    page = show(day(45, 3))
    (x, y), whole = middle(page), view(page)
    page.mouse.move(x + 100, y)
    page.mouse.wheel(0, -120)
    expect(page.locator(".overview .zoomed")).to_be_visible()
    left, top, scale = view(page)
    assert (x + 100 - left) / scale == pytest.approx((x + 100 - whole[0]) / whole[2], rel=0.02)
    assert boxes(page, ".overview .mark circle")[0]["width"] == pytest.approx(20.5, abs=0.6)
    page.locator(".overview .mark circle").nth(20).hover(force=True)
    start = boxes(page, ".overview .mark circle")[20]
    page.mouse.down()
    page.mouse.move(start["x"] + start["width"] / 2 + 30, start["y"] + start["height"] / 2 + 20, steps=3)
    page.mouse.up()
    assert view(page) == pytest.approx([left + 30, top + 20, scale], abs=1.5) and "#" not in page.url
    page.keyboard.press("ArrowRight")
    assert view(page)[0] < left
    page.keyboard.press("+")
    assert view(page)[2] > 1.5 * scale
    page.keyboard.press("0")
    assert view(page) == pytest.approx(whole)


def test_fingers_move_the_map_or_the_page(show):
    page = show(day(45, 3), PHONE)
    touch, (x, y), whole = page.context.new_cdp_session(page), middle(page), view(page)

    def stroke(fingers):
        for step in range(6):
            points = [{"x": x + across, "y": y + down} for across, down in fingers(step)]
            touch.send(
                "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": points}
            )
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    stroke(lambda step: [(0, 30 + 12 * step), (0, -30 - 12 * step)])
    left, top, scale = view(page)
    assert scale == pytest.approx(3 * whole[2], rel=0.02)
    stroke(lambda step: [(0, -12 * step)])
    assert view(page) == pytest.approx([left, top - 60, scale], abs=1) and page.evaluate("scrollY") == 0
    page.get_by_role("button", name="Show the whole map").first.click()
    expect(page.locator(".zoomed")).to_have_count(0)
    stroke(lambda step: [(0, -20 * step)])
    page.wait_for_function("() => scrollY > 0")


def test_streets_and_their_names(show, here, monkeypatch, tmp_path):
    use_straight_roads(monkeypatch, tmp_path)
    places = [{"id": k, "lon": 10 + STEP * k, "lat": STEP * k} for k in range(4)]
    instance = read({"locations": places, "vehicles": [{"id": "Van"}]}, roads=here("town.osm", town()))
    plan = check(instance, {"routes": [{"vehicle": "Van", "stops": [1, 2, 3]}]})
    for page in (show(plan, PHONE, scripts=False), show(plan, PHONE, link="#list-van")):
        assert len(boxes(page, ".driver use")) == page.locator(".street").count() > 0
        assert boxes(page, ".driver .names text")
        expect(page.locator(".driver").get_by_text("© OpenStreetMap contributors")).to_be_visible()
    page.locator("#stop-2").get_by_title("Show on the map").click()
    expect(page.locator(".driver .scale")).to_have_text("100 m")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator(".driver .scale")).to_have_text("500 m")

"""The lists of the page, the links into them, and print."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from tests.browser.days import DESK, PHONE, boxes, day
from twovrp_cli import check, read
from twovrp_cli.model.result import Message, Move, Revision

MARKUP = "</script><img src=x onerror=\"document.title='run'\">{{ 1 }}"
PRINTABLE = {"width": 710, "height": 1030}  # A4 within the page's margins, in pixels


def drivers(page):
    return page.locator(".driver:visible h2").all_inner_texts()


def test_a_route_is_picked_out_and_survives_a_reload(show):
    page = show(day(45, 3))
    page.get_by_role("button", name="Back door-2").click()
    page.reload()
    assert page.locator(".overview .mark:visible").count() == 15
    assert drivers(page) == ["Back door-2"] and page.url.endswith("#list-back-door-2")
    page.get_by_role("button", name="All routes").click()
    assert len(drivers(page)) == 3
    page.go_back()
    expect(page.locator(".driver:visible h2")).to_have_text(["Back door-2"])


@pytest.mark.parametrize(("scripts", "shown"), [(True, 1), (False, 3)])
def test_a_link_leads_to_one_drivers_list(show, scripts, shown):
    page = show(day(45, 3), PHONE, scripts, link="#list-back-door-3")
    expect(page.get_by_role("heading", name="Back door-3")).to_be_in_viewport()
    assert len(drivers(page)) == shown


@pytest.mark.parametrize("link", ["#list-gone", "#%E4"])
def test_a_link_to_nothing_shows_all(show, link):
    assert len(drivers(show(day(8, 2), link=link))) == 2


def test_a_week_has_a_list_for_each_driver(show):
    vehicles = [{"id": f"{van} {name}", "day": name} for name in ("Tue", "Mon") for van in ("Käfer", "Bulli")]
    places = [{"id": k, "x": k, "y": k % 2} for k in range(5)]
    routes = [{"vehicle": vehicle["id"], "stops": [k]} for k, vehicle in enumerate(vehicles, 1)]
    page = show(check(read({"locations": places, "vehicles": vehicles}), {"routes": routes}), link="#list-käfer")
    assert page.locator("h3:visible small").all_inner_texts() == ["Käfer Mon", "Käfer Tue"]
    page.get_by_role("button", name="Tue").click()
    assert page.locator("h3:visible small").all_inner_texts() == ["Käfer Tue", "Bulli Tue"]


@pytest.mark.parametrize(("screen", "scripts"), [(DESK, True), (PHONE, True), (DESK, False)])
def test_a_stop_and_its_row_lead_to_each_other(show, screen, scripts):
    page = show(day(45, 3), screen, scripts)
    page.locator(".overview .mark circle").last.click(force=True)
    row = page.locator("tbody", has_text="Back door 44")
    expect(row).to_be_in_viewport()
    row.get_by_title("Show on the map").click()
    mark = page.locator(".driver .mark.here" if scripts else ".mark:target")
    expect(mark).to_be_in_viewport()
    expect(mark.locator("title")).to_have_text("Back door 44")


def test_search(show):
    page = show(day(200, 2, "Café Øst", left_out=1), link="#list-café-øst-1")
    for words, names in (
        ("cafe ost 157", [157]),
        ("4960123", [123]),
        ("0117 496 0000", [0]),
        ("0157 ØST", [157]),
        ("zebra", []),
    ):
        page.get_by_role("searchbox").fill(words)
        assert page.locator("#results b").all_inner_texts() == [f"Café Øst {k}" for k in names]
    assert page.get_by_role("status").inner_text() == "No stops found."
    page.get_by_role("searchbox").fill("496 0199")
    assert page.locator(".overview .found").count() == 1
    assert re.match(
        r"Café Øst-2, stop 99 at \d+:\d\d · Phone 0117 496 0199", page.locator("#results span").inner_text()
    )
    page.keyboard.press("Enter")
    expect(page.locator("tbody.here", has_text="Café Øst 199")).to_be_in_viewport()


def test_a_phone_has_room_for_a_thumb_and_for_whole_names(show):
    page = show(day(8, 2, "Sprinter with the long wheelbase and a tail lift"), PHONE)
    page.get_by_role("searchbox").fill("0117")
    targets = boxes(page, "button, input, .driver a:not(.mark), .totals a, #results a")
    assert len(targets) > 50 and min(min(box["width"], box["height"]) for box in targets) > 43.9
    assert page.locator(".lane > span").evaluate_all("all => all.every(one => one.scrollWidth <= one.clientWidth)")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    link = page.locator("tr.at-start").first.get_by_role("link").get_attribute("href")
    assert link.endswith("destination=51.450000%2C-2.590000")
    assert page.locator("a[href='tel:01174960007']:visible").count() == 1


def test_times_after_midnight_and_without_a_clock(show):
    text = show(day(30, 2, shift=("23:00", "29:00"))).locator("body").inner_text()
    assert "Leave by 23:00." in text and re.search(r"0:\d\d next day", text) and not re.search(r"\b2[5-9]:\d\d", text)
    text = show(day(8, 2, shift=None)).locator("body").inner_text()
    assert "Leave by" not in text and "Times count from setting out." in text


def test_stops_that_are_left_out_stand_out(show):
    page = show(day(230, 2, left_out=2))
    expect(page.get_by_text("2 stops are left out")).to_be_in_viewport()
    assert min(box["width"] for box in boxes(page, ".missed circle")) > 2 * boxes(page, ".stops circle")[0]["width"]
    assert boxes(page, "#left-out .note")[0]["width"] > DESK["width"] / 2
    page.locator(".missed .mark").first.click()
    expect(page.locator("#left-out .here .name")).to_have_text("Back door 0")


def test_after_planning_again(show):
    plan = day(9, 3, "Van")
    first, *others = plan.routes
    done, begun, _ = first.stops
    kept = [replace(stop, kept=True, end=stop.start + 5) for stop in (done, begun)]
    moves = Move("Van 2", None, "Van-1"), Move("Van 3", "Van-3", "Van-2")
    ring = Message("vehicle", "Van-2", "also serve Van 3"), Message("customer", "Van 3", "Van-2 comes instead")
    routes = replace(first, stops=(*kept, first.stops[2])), *others
    page = show(replace(plan, routes=routes, revision=Revision(moves, ring, now=begun.start, without=("Van-3",))))
    assert page.locator(".at-stop .status").all_inner_texts() == ["done", "under way", "new", "moved from Van-3"]
    assert [page.locator(f".overview .mark.{kind}").count() for kind in ("done", "under-way", "new", "moved")] == [
        1
    ] * 4
    assert boxes(page, ".track .now")[0]["x"] == pytest.approx(boxes(page, ".track .under-way")[0]["x"], abs=1)
    assert page.locator(".lane", has_text="off the road").inner_text().startswith("Van-3")
    assert (
        page.locator("#calls li", has_text="comes instead").get_by_role("link").get_attribute("href")
        == "tel:01174960003"
    )
    assert "also serve Van 3" in page.locator("#list-van-2 .news").inner_text()


def test_each_driver_gets_a_sheet_of_paper(show):
    page = show(day(24, 3))
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1 + 3
    page.get_by_role("button", name="Back door-1").click()
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1


def test_ten_columns_fit_on_paper_under_the_vans_name(show):
    extras = {f"Column {k}": f"cell-{k}-" + "W" * 12 * k for k in range(10)}
    page = show(day(30, 1, extras=extras), PRINTABLE, link="#list-back-door")
    page.emulate_media(media="print")
    # A browser shrinks a page that is wider than the paper, and then cuts it off.
    cells = page.locator(".list :is(th, td, span):visible")
    assert cells.evaluate_all("all => Math.min(...all.map(one => parseFloat(getComputedStyle(one).fontSize)))") > 10.6
    assert page.evaluate("document.documentElement.scrollWidth") <= PRINTABLE["width"]
    assert all(cell in page.locator("#stop-back-door-29").inner_text() for cell in extras.values())
    # It repeats the head of a table on each page.
    expect(page.locator(".list thead .running:visible")).to_have_text(drivers(page))


def test_many_kinds_of_load_fit_on_paper(show):
    places = [{"id": f"Wholesale Market Hall {k}", "x": k, "y": 0} for k in range(3)]
    loads = {"demand": [12345.5] * 6, "pickup": [12345.5] * 6, "window": ["23:00", "28:00"]}
    customers = [{"id": place["id"], **loads} for place in places[1:]]
    instance = read({"locations": places, "vehicles": [{"id": "Van"}], "customers": customers})
    routes = [{"vehicle": "Van", "stops": [customer["id"] for customer in customers]}]
    page = show(check(instance, {"routes": routes}), PRINTABLE)
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= PRINTABLE["width"]
    assert page.locator("tbody[id]").first.inner_text().count("12345.5") == 12


def test_without_scripts_all_routes_show(show):
    page = show(day(8, 2), scripts=False)
    assert (len(drivers(page)), page.locator("button:visible, input:visible").count()) == (2, 0)
    assert page.locator(".mark:visible").count() == 2 * 8


def test_users_text_stays_text(show):
    page = show(day(8, 2, MARKUP), PHONE)
    page.get_by_role("searchbox").fill("onerror")
    assert (page.title(), page.locator("img").count(), page.locator("script").count()) == (MARKUP, 0, 1)
    page.locator("#results a").nth(1).click()
    assert page.locator(".here .name").inner_text() == f"{MARKUP} 0" and page.locator("img").count() == 0

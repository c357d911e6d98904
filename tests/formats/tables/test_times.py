import re
from math import inf

import pytest

from tests.samples import saved
from twovrp_cli import InputError, read, solve

GLOBE, PLANE = "lat,lon", "x,y"


def day(folder, headings, depot, *stops, axes=GLOBE, **flags):
    rows = [f"s{k},{50 + k / 100},{k / 100},{cells}" for k, cells in enumerate([depot, *stops])]
    return read(saved(folder, "\n".join([f"id,{axes},{headings}", *rows])), **flags)


@pytest.mark.parametrize(
    "cell",
    [
        *("14:30", "14:30:00", "1430", "14.30", "14.5", "2:30 pm", "2.30PM", "230pm", "14h30", "14.30 Uhr"),
        *("2026-03-02 14:30", "2026-03-02T14:30:00Z", "02.03.2026 14:30", "3/2/26 2:30 PM", "02-Mar-26 14:30"),
    ],
)
def test_half_past_two(tmp_path, cell):
    assert day(tmp_path, "earliest,latest", "7:00,18:00", f"{cell},").customers[0].window == (870, inf)


@pytest.mark.parametrize(
    ("cell", "window"),
    [
        *((cell, (540, 1020)) for cell in ("9:00-17:00", "9-17", "0900 \u2013 1700", "9am to 5pm", "9-5 pm", "9h-17h")),
        ("1:30-3 pm", (810, 900)),
        ("01:30-3 pm", (90, 900)),
        ("before 10:00", (0, 600)),
        ("after 2 pm", (840, inf)),
        ("morning", (0, 720)),
        ("anytime", (0, inf)),
        ("18:00-0:00", (1080, 1440)),
    ],
)
def test_a_window_in_one_cell(tmp_path, cell, window):
    assert day(tmp_path, "window", "0:00-24:00", cell).customers[0].window == window


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("service", cell) for cell in ("90", "90 min", "1:30", "1h30", "1 h 30 min", "1.5 hours", "1½ hr", "PT90M")),
        ("service (h)", "1.5"),
        ("service_seconds", "5400"),
        ("service (mm:ss)", "90 min"),
    ],
)
def test_an_hour_and_a_half(tmp_path, heading, cell):
    assert day(tmp_path, f"window,{heading}", "7:00-18:00,", f",{cell}").customers[0].service == 90


@pytest.mark.parametrize(
    ("unit", "window", "service"),
    [("minutes", (9, 10.3), 3), ("hours", (540, 618), 180), ("hhmm", (540, 630), 3), ("seconds", (0.15, 0.1717), 0.05)],
)
def test_the_flag_says_what_bare_numbers_mean(tmp_path, unit, window, service):
    stop = day(tmp_path, "earliest,latest,service", ",,", "9,10.30,3", time_unit=unit).customers[0]
    assert (*stop.window, stop.service) == pytest.approx((*window, service), abs=0.01)


def test_a_unit_in_a_heading_goes_before_the_flag(tmp_path):
    stop = day(tmp_path, "earliest,service (min)", ",", "9,10", time_unit="hours").customers[0]
    assert (stop.window[0], stop.service) == (540, 10)


def test_the_flag_needs_a_column_of_times(tmp_path):
    with pytest.raises(InputError, match="--time-unit needs a column of times"):
        day(tmp_path, "demand", "", "1", time_unit="hours")


def test_abstract_windows_stay_as_written(tmp_path):
    instance = day(tmp_path, "earliest,latest", "0,1236", "912,967", "15,67", axes=PLANE)
    assert [c.window for c in instance.customers] == [(912, 967), (15, 67)]
    assert not any("--time-unit" in note for note in instance.notes)


def test_hours_on_a_plane_are_pointed_out_and_taken_where_minutes_have_no_plan(tmp_path):
    possible = day(tmp_path, "earliest,latest,service", "8,17,", "9,12,1", axes=PLANE)
    assert possible.customers[0].window == (9, 12) and any("--time-unit hours" in note for note in possible.notes)
    impossible = day(tmp_path, "earliest,latest,service", "8,17,", "9,12,15", axes=PLANE)
    assert (impossible.customers[0].window, impossible.customers[0].service) == ((540, 720), 15)


def test_a_day_is_not_called_infeasible_over_a_unit(tmp_path):
    result = solve(day(tmp_path, "earliest,latest,service", "8,17,", "9,10,3", "9,10,3", axes=PLANE, vehicles=1))
    assert result.status == "unknown" and "--time-unit hours" in result.reason


def test_services_too_long_for_the_day_are_seconds(tmp_path):
    instance = day(tmp_path, "window,service", "8:00-17:00,", ",600", ",300")
    assert [c.service for c in instance.customers] == [10, 5]
    assert any("read as seconds" in note for note in instance.notes)


def test_dates_count_from_the_first_day_and_zones_are_made_one(tmp_path):
    instance = day(tmp_path, "earliest", "2026-03-31T22:00+02:00", "2026-04-01T01:00+02:00", "2026-03-31T21:00Z")
    assert [c.window[0] for c in instance.customers] == [25 * 60, 23 * 60]


@pytest.mark.parametrize(
    ("cell", "window"),
    [("0:00-5:00", (1440, 1740)), ("before 5:00", (0, 1740)), ("after 0:00", (1440, inf)), ("0:00-24:00", (0, inf))],
)
def test_midnight_in_a_night_shift(tmp_path, cell, window):
    assert day(tmp_path, "window", "22:00-6:00", cell).customers[0].window == window


def test_a_night_shift_in_yaml():
    document = {
        "matrix": [[0, 1], [1, 0]],
        "vehicles": [{"shift": ["22:00", "6:00"]}],
        "customers": [{"id": 2, "window": ["2:00", "4:00"]}],
    }
    instance = read(document)
    assert (instance.vehicles[0].shift, instance.customers[0].window) == ((1320, 1800), (1560, 1680))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("9:00,5:00", "write 17:00 for the afternoon"),
        ("soon,9:00", "needs a time such as 8:30, not 'soon'"),
        ("2026-13-13 9:00,", "fit no one form"),
    ],
)
def test_a_time_that_cannot_be_read(tmp_path, cells, message):
    with pytest.raises(InputError, match=re.escape(message)):
        day(tmp_path, "earliest,latest", "7:00,18:00", cells)

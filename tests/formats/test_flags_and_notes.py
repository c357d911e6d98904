"""Flags that meet, and notes that must neither be lost nor contradict each other."""

import pytest

from twovrp_cli import check, read

STOPS = "name,lat,lon,depot\nMill,51.46,-2.6,\nFarm,51.44,-2.55,\nYew Lane,51.45,-2.58,{}\n"


@pytest.mark.parametrize("tick", ["x", "1", "✓", "ja"])
def test_a_tick_marks_the_depot(here, tick):
    instance = read(here("stops.csv", STOPS.format(tick)))
    assert instance.locations[instance.vehicles[0].start] == "Yew Lane"


def test_a_speed_sees_the_metric_that_a_flag_has_chosen():
    points = {"locations": [{"id": 1, "x": 0, "y": 0}, {"id": 2, "x": 0.1, "y": 0.1}]}
    assert not any("taken to be kilometres" in note for note in read(points, speed=25, metric="haversine").notes)
    assert read(points | {"matrix": [[0, 1], [1, 0]]}, speed=25, metric="manhattan").distance_unit == "km"


def test_driving_times_in_seconds_are_not_also_said_to_be_minutes(here):
    times = here("times.csv", "from,to,duration\nYew Lane,Mill,600\nYew Lane,Farm,300\nMill,Farm,450\n")
    notes = " ".join(read(here("stops.csv", STOPS.format("x")), durations=times, time_unit="seconds").notes)
    assert "read as seconds" in notes and "read as minutes" not in notes


def test_driving_times_that_carry_their_unit_need_none_in_their_heading(here):
    stops, rows = here("stops.csv", STOPS.format("x")), "from,to,duration\nYew Lane,Mill,{0}\nMill,Farm,{0}\n"
    assert "names no unit" in " ".join(read(stops, durations=here("bare.csv", rows.format(12))).notes)
    assert "names no unit" not in " ".join(read(stops, durations=here("own.csv", rows.format("12 min"))).notes)


@pytest.mark.parametrize(
    "plan",
    [
        "vehicle,customer\n1,Müller\n",
        '{"routes": [{"vehicle": 1, "stops": ["Müller"]}]}',
        "Tour für Montag\nRoute #1: 1\n",
    ],
)
def test_a_guess_at_a_plans_encoding_is_noted(plan, tmp_path):
    instance = read({"locations": [{"id": "depot", "x": 0, "y": 0}, {"id": "Müller", "x": 3, "y": 4}]})
    (tmp_path / "plan.txt").write_bytes(plan.encode("cp1252"))
    assert sum("1252" in note for note in check(instance, tmp_path / "plan.txt").notes) == 1


def test_lateness_of_under_a_minute_shows_its_seconds():
    instance = read({"matrix": [[0, 540.25], [1, 0]], "customers": [{"id": 2, "window": ["8:00", "9:00"]}]})
    (violation,) = check(instance, {"routes": [{"vehicle": 1, "stops": [2]}]}).violations
    assert "at 9:00:15, after its window closes at 9:00" in violation

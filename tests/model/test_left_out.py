"""The reason for a stop that is left out names what stands in its way, and nothing else."""

import pytest

from twovrp_cli import read
from twovrp_cli.model.left_out import explain_left_out
from twovrp_cli.model.plan import OnDuty, Visit


def reason_for_the_far_stop(route, **rules):
    """The day takes 20 without that stop, and 100 with it, besides a break of 15."""
    instance = read(
        {
            "locations": [{"id": name, "x": x, "y": 0} for name, x in (("depot", 0), ("near", 10), ("far", 50))],
            "vehicles": [{"id": "van", "start": "depot", "breaks": [{"window": [40, 60], "duration": 15}], **rules}],
            "customers": [{"id": name, "location": name} for name in ("near", "far")],
        }
    )
    ((customer, reason),) = explain_left_out(instance, (route,))
    assert customer == "far"
    return reason


@pytest.mark.parametrize("route", [(Visit(0),), (OnDuty(0), Visit(0))])
def test_a_break_that_becomes_due_is_taken(route):
    assert "give it more time" in reason_for_the_far_stop(route)
    reason = reason_for_the_far_stop(route, max_stops=1)
    assert "1 rule (max_stops" in reason


def test_the_time_of_that_break_counts():
    assert "finishes at 115, after its shift ends at 110" in reason_for_the_far_stop((Visit(0),), shift=[0, 110])


@pytest.mark.parametrize("begins", [60, 70])
def test_a_driver_who_comes_on_duty_after_its_window_owes_no_break(begins):
    assert "give it more time" in reason_for_the_far_stop((Visit(0),), shift=[begins, begins + 100])

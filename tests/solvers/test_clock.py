import threading

import pytest

from twovrp_cli.kernels.native import loading
from twovrp_cli.kernels.two_period import fill_rows
from twovrp_cli.solvers import clock


@pytest.fixture
def now(monkeypatch):
    """A time that passes only when the test says so."""
    now = [0.0]
    monkeypatch.setattr(clock, "perf_counter", lambda: now[0])
    return now


@pytest.fixture
def load_slowly(now, monkeypatch):
    def link(variant, code):
        now[0] += 10

    loading.load([fill_rows.variant()])
    monkeypatch.setattr(loading.Variant, "link", link)
    return lambda: loading.load([loading.Variant(fill_rows.function, {})])


def test_it_stands_still_while_its_own_search_waits_for_a_kernel(now, load_slowly):
    ours, other = clock.Clock(), clock.Clock()
    with ours.timing_this_thread():
        now[0] += 1
        load_slowly()
        now[0] += 2
    assert (ours.seconds(), other.seconds()) == (3, 13)


def test_it_runs_while_any_other_thread_does(load_slowly):
    ours = clock.Clock()
    with ours.timing_this_thread():
        other = threading.Thread(target=load_slowly)
        other.start()
        other.join()
    assert ours.seconds() == 10

import gc
import threading

import pytest
from numba.core.compiler_lock import global_compiler_lock

from twovrp_cli.solvers import clock


@pytest.fixture
def now(monkeypatch):
    """A time that passes only when the test says so."""
    now = [0.0]
    monkeypatch.setattr(clock, "perf_counter", lambda: now[0])
    return now


def test_it_stands_still_while_its_own_search_compiles(now):
    ours, other = clock.Clock(), clock.Clock()
    with ours.timing_this_thread():
        now[0] += 1
        with global_compiler_lock, global_compiler_lock:
            now[0] += 10
            assert ours.seconds() == 1
            assert gc.isenabled()
        now[0] += 2
    assert (ours.seconds(), other.seconds()) == (3, 13)


def test_it_runs_while_any_other_thread_compiles(now):
    def compile_something():
        with global_compiler_lock:
            now[0] += 10

    ours = clock.Clock()
    with ours.timing_this_thread():
        user = threading.Thread(target=compile_something)
        user.start()
        user.join()
    assert ours.seconds() == 10

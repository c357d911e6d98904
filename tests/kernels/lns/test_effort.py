"""The mechanisms that only save time, by the effort that the search counts."""

import pytest

from tests.families import FAMILIES
from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.solvers.search.beginning import begin
from twovrp_cli.solvers.search.setup import prepare


def effort(document, **parameters):
    setup = prepare(build_problem(read(document)))
    setup = setup._replace(parameters=setup.parameters._replace(**parameters))
    begin(setup, search := setup.new_search(), 0, 0, None)
    search.start.length = 3000
    advance(search, 3000, 10**9)
    return search.schedule.state.effort


@pytest.mark.parametrize(
    ("document", "off"),
    [
        (FAMILIES["tight day"](0), {"gives_up": False}),
        (FAMILIES["one tour"](0) | {"objective": "latency"}, {"long_route": 999}),
    ],
    ids=["giving up hopeless steps", "trying a long route only near the stop"],
)
def test_it_saves_a_good_part_of_the_effort(document, off):
    assert effort(document) < 0.75 * effort(document, **off)

"""The recursions as printed, against the fast one and against exhaustive search."""

import numpy as np
import pytest

from tests import naive
from twovrp_cli import read
from twovrp_cli.generators import GENERATORS
from twovrp_cli.solvers.paper.kalmanson import ordered_tours
from twovrp_cli.solvers.paper.recursions import optimum_by_appendix_a, optimum_by_v

PRINTED = pytest.mark.parametrize("printed", [optimum_by_v, optimum_by_appendix_a])


@PRINTED
@pytest.mark.parametrize("n", [2, 3, 4, 5, 8, 13, 30])
def test_they_agree_with_the_fast_recursion_on_any_symmetric_matrix(printed, n):
    rng = np.random.default_rng(n)
    for share in np.linspace(0, 1, 12):
        half, fixed = np.triu(rng.random((n, n)), 1), np.append(True, rng.random(n - 1) < share)
        in_both = set(1 + np.flatnonzero(fixed))
        assert printed((half + half.T).tolist(), in_both) == pytest.approx(ordered_tours(half + half.T, fixed)[0])


@PRINTED
@pytest.mark.parametrize("fixed", range(1, 6))
def test_they_give_the_optimum_on_a_kalmanson_matrix(printed, fixed):
    document = GENERATORS["kalmanson"](6, fixed, seed=fixed, permute=False)
    in_both = {1, *(customer["id"] for customer in document["customers"] if "visits" in customer)}
    assert printed(document["matrix"], in_both) == pytest.approx(naive.exhaustive(read(document)))

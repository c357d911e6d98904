import numpy as np
import pytest

from tests import naive
from twovrp_cli.solvers.paper.kalmanson import kalmanson_defect, ordered_tours
from twovrp_cli.solvers.paper.knn import knn

# The worked example of Deineko and Klinz, before and after it is permuted.
EXAMPLE = np.array([[0, 5, 3, 5, 2], [5, 0, 0, 4, 4], [3, 0, 0, 0, 1], [5, 4, 0, 0, 2], [2, 4, 1, 2, 0]], float)
LABELS = np.array([3, 2, 4, 1, 5])
PERMUTED = EXAMPLE[np.ix_(LABELS - 1, LABELS - 1)]
DIAMOND = np.array([[0, 22, 40, 22], [22, 0, 22, 20], [40, 22, 0, 22], [22, 20, 22, 0]], float)


def symmetric(rng, size, top=50):
    upper = np.triu(rng.integers(0, top, (size, size)), 1).astype(float)
    return upper + upper.T


def test_the_worked_example_is_kalmanson_until_it_is_permuted():
    assert kalmanson_defect(EXAMPLE) == 0
    assert kalmanson_defect(PERMUTED) > 0


def test_knn_undoes_the_permutation_of_the_worked_example():
    assert LABELS[knn(PERMUTED, 1)].tolist() == [3, 2, 1, 5, 4]


@pytest.mark.parametrize("start", [1, 2, 3])
def test_knn_goes_round_the_diamond(start):
    assert knn(DIAMOND, start).tolist() in ([0, 1, 2, 3], [0, 3, 2, 1])


def test_the_kalmanson_test_agrees_with_the_definition():
    rng = np.random.default_rng(0)
    matrices = [symmetric(rng, size, 2) for size in (2, 3, 4, 5, 6) for _ in range(300)]
    verdicts = [naive.is_kalmanson(matrix) for matrix in matrices]
    assert [kalmanson_defect(matrix) == 0 for matrix in matrices] == verdicts
    assert 0 < sum(verdicts[900:]) < 600


@pytest.mark.parametrize("seed", range(120))
def test_the_recursion_finds_the_best_ordered_tours(seed):
    """Odd and even sizes, with the first and the last customer fixed or free."""
    rng = np.random.default_rng(seed)
    size, balance = int(rng.integers(1, 12)), int(rng.choice([1, 1, 2, 20]))
    matrix, fixed = symmetric(rng, size), rng.random(size) < rng.choice([0, 0.3, 0.7])
    length, first, second = ordered_tours(matrix, fixed, balance)
    assert length == naive.sorted_two_tours(matrix, fixed, balance)
    assert length == naive.tour_length(matrix, [0, *first]) + naive.tour_length(matrix, [0, *second])
    assert abs(len(first) - len(second)) <= balance
    assert np.bincount([*first, *second], minlength=size)[1:].tolist() == (1 + fixed[1:]).tolist()

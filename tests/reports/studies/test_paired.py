"""The p-values and Holm's correction, against calculations that share nothing with the report's."""

import random
from itertools import combinations, product

import pytest
from scipy.stats import rankdata, wilcoxon

from tests.studies import store_runs
from twovrp_cli.experiments.records import Setup, Subject
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.paired import Contest, holm, p_text, paired_table, signed_rank_test


def p_by_trying_every_sign(differences):
    unequal = [difference for difference in differences if difference]
    ranks = rankdata([abs(difference) for difference in unequal]).tolist()
    seen = abs(sum(rank if difference > 0 else -rank for rank, difference in zip(ranks, unequal, strict=True)))
    sums = [abs(sum(signed)) for signed in product(*((rank, -rank) for rank in ranks))]
    return sum(total >= seen for total in sums) / len(sums)


def holm_by_closed_testing(p_values):
    """A finding stands only if Bonferroni's test rejects every set of hypotheses that holds it."""
    places = range(len(p_values))
    sets = [chosen for size in places for chosen in combinations(places, size + 1)]
    return [min(1, max(len(s) * min(p_values[i] for i in s) for s in sets if place in s)) for place in places]


def test_p_is_exact_with_zeros_and_equal_differences():
    draw = random.Random(0)
    for size in [*range(13)] * 4:
        differences = [draw.randint(-3, 5) for _ in range(size)]
        assert signed_rank_test(differences)[1] == pytest.approx(p_by_trying_every_sign(differences)), differences


@pytest.mark.parametrize(("size", "decimals", "method"), [(30, 9, "exact"), (100, 9, "exact"), (400, 1, "approx")])
def test_p_of_many_pairs_is_scipys(size, decimals, method):
    draw = random.Random(size)
    differences = [round(draw.gauss(-0.2, 1), decimals) for _ in range(size)]
    assert signed_rank_test(differences) == (True, pytest.approx(wilcoxon(differences, method=method).pvalue))


def test_holm():
    draw = random.Random(0)
    for size in [*range(8)] * 5:
        p_values = [round(draw.random() ** 3, 2) for _ in range(size)]
        assert holm(p_values) == pytest.approx(holm_by_closed_testing(p_values))


def test_a_p_value_is_shown_on_its_own_side_of_the_level():
    assert [p_text(p) for p in (0.0009, 0.0499, 0.05, 1)] == ["<0.001", "0.049", "0.050", "1.000"]


@pytest.mark.parametrize("seeds", [1, 3])
def test_the_table_has_every_pair_and_tests_the_means_of_the_instances(tmp_path, seeds):
    draw, references = random.Random(seeds), [100, 200, 400] * 3
    costs = {(i, s, k): references[i] + draw.randint(0, 3 + 6 * s) for i, s, k in product(*map(range, (9, 4, seeds)))}
    instances = [Subject(name=f"i{i}", group="g", reference=cost) for i, cost in enumerate(references)]
    findings = Findings.stored(store_runs(tmp_path, instances, [Setup(method=name) for name in "abcd"], costs))
    (block,) = paired_table(findings, [Contest(findings, findings.groups[0])]).blocks

    expected = []
    for a, b in combinations(range(4), 2):
        totals = [sum(costs[i, a, k] - costs[i, b, k] for k in range(seeds)) for i in range(9)]
        gaps = [100 * total / references[i] / seeds for i, total in enumerate(totals)]
        counts = sum(gap < 0 for gap in gaps), gaps.count(0), sum(gap > 0 for gap in gaps)
        expected.append([9, *counts, sum(gaps) / 9, p_by_trying_every_sign(gaps)])
    corrected = holm_by_closed_testing([row[-1] for row in expected])
    assert [row[0].text + row[1].text for row in block.rows] == ["ab", "ac", "ad", "bc", "bd", "cd"]
    for row, figures, p in zip(block.rows, expected, corrected, strict=True):
        assert [cell.value for cell in row[2:]] == pytest.approx([*figures, p])

"""Wilcoxon's signed-rank test between two settings on the same instances."""

from itertools import combinations
from statistics import fmean

from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.groups import TOLERANCE, Group
from twovrp_cli.reports.studies.table import Block, Cell, Table, label, percent_cell, plain

# With fewer pairs than this, no outcome can reach p < 0.05.
LEAST_INSTANCES = 6
COLUMNS = [
    *map(label, ("First", "Second")),
    *map(plain, ("Pairs", "First wins", "Ties", "Second wins", "Difference %", "p", "p (Holm)")),
]


def paired_table(findings: Findings) -> Table:
    """Every two settings where there are several seeds; otherwise those that share a time limit."""
    blocks = [_block(findings, group) for group in findings.groups]
    return Table("paired", "Paired tests", [block for block in blocks if block.rows])


def signed_rank_p(differences: list[float]) -> float:
    """Two-sided, with ties between the two settings left out."""
    from scipy.stats import wilcoxon  # slow to import, and many studies have no test

    unequal = [difference for difference in differences if difference]
    return float(wilcoxon(unequal).pvalue) if len(unequal) > 1 else 1.0


def holm(p_values: list[float]) -> list[float]:
    """Adjusted so that the chance of any false finding among them stays below the level."""
    adjusted, floor = [1.0] * len(p_values), 0.0
    for rank, place in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[place] = floor = min(1.0, max(floor, (len(p_values) - rank) * p_values[place]))
    return adjusted


def _block(findings: Findings, group: Group) -> Block:
    yardstick, by_seed = findings.yardstick(group), len(group.instances) < LEAST_INSTANCES and group.seeded
    pairs = list(combinations(group.outcomes, 2)) if group.seeded else [(b, a) for a, b in group.matches.items()]
    units = ["instance", "seed"] if by_seed else ["instance"]
    gaps = group.with_gaps(yardstick).groupby([*units, "setup"]).gap.mean().unstack()
    rows, p_values = [], []
    for first, second in pairs:
        differences = (gaps[first] - gaps[second]).dropna().tolist()
        differences = [round(d, 9) if abs(d) > 100 * TOLERANCE else 0.0 for d in differences]
        if len(differences) > 1:
            counts = [sum(d < 0 for d in differences), differences.count(0), sum(d > 0 for d in differences)]
            names = [Cell(findings.setups[setup].label) for setup in (first, second)]
            tally = [Cell(str(count), count) for count in (len(differences), *counts)]
            rows.append([*names, *tally, percent_cell(fmean(differences), signed=True)])
            p_values.append(signed_rank_p(differences))
    for row, both in zip(rows, zip(p_values, holm(p_values), strict=True), strict=True):
        row += [Cell(f"{p:.3f}" if p >= 0.001 else "<0.001", p) for p in both]
    pair = (
        "Runs are paired by instance and seed, so the result holds only for these instances"
        if by_seed
        else "Runs are paired by instance" + ", using the mean over its seeds" * group.seeded
    )
    caption = (
        "Each row compares two settings by a two-sided Wilcoxon signed-rank test on their gaps, which are the "
        f"percentages by which their costs exceed {yardstick.meaning}. {pair}. A negative difference means that the "
        "first setting has the lower mean gap. The last column corrects the p-value for the number of tests in this "
        "table, by Holm's method."
    )
    return Block(group.name, caption, COLUMNS, rows)

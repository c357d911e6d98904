"""Wilcoxon's signed-rank test between two settings on the same instances."""

from collections import defaultdict
from itertools import combinations
from statistics import fmean

from twovrp_cli.reports.studies.findings import TOLERANCE, Findings, Group, Yardstick, gap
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
    gaps = {setup: _gaps(group, setup, yardstick, by_seed) for setup in group.outcomes}
    rows, p_values = [], []
    for first, second in pairs:
        differences = [gaps[first][unit] - gaps[second][unit] for unit in gaps[first] if unit in gaps[second]]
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
        "A pair is one instance and seed, so the result speaks of these instances only"
        if by_seed
        else "A pair is one instance" + ", with its mean over seeds" * group.seeded
    )
    caption = (
        f"Two-sided Wilcoxon signed-rank test on the gaps to {yardstick.meaning}. {pair}. The difference is the "
        "first's mean gap less the second's. Holm's p allows for the number of tests in this block."
    )
    return Block(group.name, caption, COLUMNS, rows)


def _gaps(group: Group, setup: int, yardstick: Yardstick, by_seed: bool) -> dict[tuple[int, int], float]:
    found = defaultdict(list)
    for slot, cost, _, _ in group.outcomes[setup]:
        if (above := gap(cost, yardstick.costs.get(slot.instance))) is not None:
            found[slot.instance, slot.seed if by_seed else 0].append(above)
    return {unit: fmean(gaps) for unit, gaps in found.items()}

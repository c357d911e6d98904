"""A group's runs, and their figures by setting and by instance."""

from dataclasses import dataclass
from functools import cached_property
from math import isclose
from typing import Any, NamedTuple

import pandas as pd

from twovrp_cli.experiments.records import Run, Slot

# Costs this close are the same cost, summed in another order.
TOLERANCE = 1e-9


class Outcome(NamedTuple):
    slot: Slot
    cost: float | None
    seconds: float | None
    run: Run | None = None  # None if it is still to be made, or was published

    @property
    def is_refused(self) -> bool:
        return bool(self.run and self.run.refused)

    @property
    def counts(self) -> bool:
        """A failed run does, but not one that was refused or is still to be made."""
        return self.cost is not None or (self.run is not None and not self.is_refused)


class Yardstick(NamedTuple):
    """Costs to compare with, by instance."""

    name: str
    meaning: str
    costs: dict[int, float]


def gap(cost: float | None, reference: float | None) -> float | None:
    """In percent. There is none from a reference of zero."""
    if cost is None or reference is None:
        return None
    if isclose(cost, reference, rel_tol=TOLERANCE):
        return 0.0
    return 100 * (cost - reference) / abs(reference) if reference else None


@dataclass
class Group:
    name: str
    instances: list[int]
    outcomes: dict[int, list[Outcome]]  # by setup, in the order of the columns

    @property
    def seeded(self) -> bool:
        """Whether some setup has several seeds."""
        return any(len(own) > len({o.slot.instance for o in own}) for own in self.outcomes.values())

    @property
    def matches(self) -> dict[int, int]:
        """For each setup at matched time, the one that sets its limit."""
        return {s: runs[0].slot.matched for s, runs in self.outcomes.items() if runs[0].slot.matched is not None}

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each run. Without a plan its cost is NaN."""
        outcomes = (outcome for own in self.outcomes.values() for outcome in own)
        rows = [(*o.slot[:3], o.cost, o.seconds, o.run and o.run.status, o.counts) for o in outcomes]
        frame = pd.DataFrame(rows, columns=["instance", "setup", "seed", "cost", "seconds", "status", "counts"])
        return frame.astype({"cost": float, "seconds": float})

    def with_gaps(self, yardstick: Yardstick) -> pd.DataFrame:
        """The runs, each with its `gap` and that of its `bound`, and whether it `is_compared` at all."""
        outcomes = [outcome for own in self.outcomes.values() for outcome in own]
        gaps = [gap(o.cost, yardstick.costs.get(o.slot.instance)) for o in outcomes]
        bounds = [gap(o.run.bound if o.run else None, yardstick.costs.get(o.slot.instance)) for o in outcomes]
        is_compared = self.runs.counts & self.runs.instance.isin(yardstick.costs)
        return self.runs.assign(
            gap=pd.Series(gaps, dtype=float), bound=pd.Series(bounds, dtype=float), is_compared=is_compared
        )

    def by_setup(self, yardstick: Yardstick) -> pd.DataFrame:
        """In the order of the columns. Of the `compared` runs, the `matched` ones cost no more than the yardstick.

        A setup `is_whole` if its gaps leave out none of its runs, and no instance that another setup ran on.
        """
        runs = self.with_gaps(yardstick)
        figures = (
            runs.assign(
                is_matched=runs.gap <= 0,
                is_proven=runs.status == "optimal",
                tried=runs.instance.where(runs.is_compared),
            )
            .groupby("setup", sort=False)
            .agg(
                mean_gap=("gap", "mean"),
                best_gap=("gap", "min"),
                worst_gap=("gap", "max"),
                gaps=("gap", "count"),
                matched=("is_matched", "sum"),
                compared=("is_compared", "sum"),
                instances=("tried", "nunique"),
                plans=("cost", "count"),
                runs=("counts", "sum"),
                proven=("is_proven", "sum"),
                bound=("bound", "mean"),
                seconds=("seconds", "mean"),
                median_seconds=("seconds", "median"),
                most_seconds=("seconds", "max"),
            )
        )
        instances = runs.instance[runs.is_compared].nunique()
        return figures.assign(is_whole=(figures.gaps == figures.compared) & (figures.instances == instances))

    @cached_property
    def by_instance(self) -> pd.DataFrame:
        """For each setup and instance, over the seeds."""
        return self.runs.groupby(["setup", "instance"], sort=False).agg(
            cost=("cost", "mean"),
            deviation=("cost", "std"),
            lowest=("cost", "min"),
            highest=("cost", "max"),
            plans=("cost", "count"),
            runs=("counts", "sum"),
            status=("status", "first"),
            seconds=("seconds", "mean"),
        )

    def between_seeds(self) -> pd.DataFrame:
        """By setup, in percent: the mean standard `deviation` of an instance's costs, and their widest `spread`."""
        own = self.by_instance
        spreads = [gap(row.highest, row.lowest) if row.plans > 1 else None for row in records(own)]
        shares = own.assign(
            deviation=100 * own.deviation / own.cost.abs().replace(0, 1), spread=pd.Series(spreads, own.index, float)
        )
        return shares.groupby("setup", sort=False).agg({"deviation": "mean", "spread": "max"})


def records(frame: pd.DataFrame) -> list[Any]:
    """Its rows as named tuples of plain numbers, with None for NaN."""
    return list(frame.astype(object).where(frame.notna(), None).itertuples())

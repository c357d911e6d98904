"""The earliest times that keep the ties.

Every rule on the clock says that one time is no sooner than some rising function of another. So a broken tie is mended
by holding up one of its stops, and if that never ends, or breaks a deadline, then no times keep them all.
"""

from collections.abc import Mapping

from twovrp_cli.model.linked.ties import Tie, Ties
from twovrp_cli.model.timetable import Holds, Timetable, improving_timetables


class Earliest:
    """From these times of coming on duty, by the number of the run, and these holds."""

    def __init__(self, ties: Ties, duties: Mapping[int, float], holds: Holds) -> None:
        self.ties, self._holds = ties, holds
        self.tables = {number: self._timetable(number, duties.get(number, 0.0), holds) for number in ties.tied_runs}
        self.is_unsettled = False  # stops kept holding each other up
        self.is_feasible = self._keep(ties.all) and not any(table.faults for table in self.tables.values())
        if any(ties.delay_for(tie, self.tables) for tie in ties.all):
            # So that only those are reported which cannot be kept beside the others.
            kept: list[Tie] = []
            for tie in ties.all:
                kept += [tie] * self._keep([*kept, tie])

    def _keep(self, wanted: list[Tie]) -> bool:
        """Changes nothing if that would break another rule."""
        holds, tables = dict(self._holds), dict(self.tables)
        for _ in range(self._most_rounds(wanted)):
            delays = [delay for tie in wanted if (delay := self.ties.delay_for(tie, tables))]
            if not delays:
                self._holds, self.tables = holds, tables
                return True
            holds |= sorted(delays)
            for number in {self.ties.at[customer][0] for customer, _ in delays}:
                tables[number] = self._timetable(number, tables[number].duty, holds)
                if len(tables[number].faults) > len(self.tables[number].faults):
                    return False
        self.is_unsettled = True
        return False

    def _most_rounds(self, wanted: list[Tie]) -> int:
        """A delay passes each tie once, unless it runs in a circle. It begins anew where a window or a break jumps."""
        runs = [self.ties.runs[number] for number in self.ties.tied_runs]
        windows = sum(len(call.customer.periods) - 1 for run in runs for call in run.calls if call.customer)
        return (1 + windows + sum(len(run.vehicle.breaks) for run in runs)) * (2 * len(wanted) + 2)

    def _timetable(self, number: int, duty: float, holds: Holds) -> Timetable:
        """The first from this time on that keeps the route's own rules, or else the one that breaks them least."""
        instance, (vehicle, calls, stated, _) = self.ties.instance, self.ties.runs[number]
        if stated is not None:
            return Timetable(instance, vehicle, calls, stated, holds)
        for table in improving_timetables(instance, vehicle, calls, max(duty, vehicle.shift[0]), holds):
            if not table.faults:
                break
        return table

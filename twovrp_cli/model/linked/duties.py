"""The best times for tied vehicles to come on duty.

One that comes later is paid for less waiting, but may hold up the others. So all their times make one programme.
"""

from math import inf

from twovrp_cli.model.calls import Call, trips
from twovrp_cli.model.instance import Customer
from twovrp_cli.model.linked.programme import Programme, Sum
from twovrp_cli.model.linked.ties import Run, Ties
from twovrp_cli.model.plan import Visit

# Windows and speeds can make for very many alternatives, so each aim gets only so many solves times variables.
EFFORT, FEWEST_SOLVES = 15_000, 40


def best_times(ties: Ties, is_exhaustive: bool, is_tidy: bool) -> tuple[dict[int, float], dict[int, float]] | None:
    """When each run comes on duty, and when each tied customer is served. None if no such times were found."""
    programme, objective = Programme(), ties.instance.objective
    routes = {number: _Times(programme, ties.runs[number], objective == "latency") for number in ties.tied_runs}
    starts = {customer: routes[ties.at[customer][0]].starts[customer] for customer in sorted(ties.customers)}
    for first, then, least, most, is_ride in ties.all:
        gap = starts[then] - (routes[ties.at[first][0]].leaves[first] if is_ride else starts[first])
        programme.require(gap >= least, gap <= most)
    costs = [route.cost for route in routes.values()]
    aims = [programme.at_least(*costs)] * (objective == "longest") + [sum(costs, Sum())]
    if is_tidy:
        aims.append(sum((route.end - route.duty for route in routes.values()), Sum()))
        aims.append(sum((*starts.values(), *(route.duty for route in routes.values())), Sum()))
    values, most_solves = None, inf if is_exhaustive else max(EFFORT / programme.variables, FEWEST_SOLVES)
    for aim in (aim for aim in aims if aim.terms):
        if (better := programme.minimise(aim, most_solves)) is None:
            break
        values = better
    if values is None:
        return None
    duties = {number: float(f"{route.duty.at(values):.13g}") for number, route in routes.items()}
    return duties, {customer: start.at(values) for customer, start in starts.items()}


class _Times:
    """The variables and conditions of one route. Each time is only bounded from below, as if it might wait anywhere."""

    def __init__(self, programme: Programme, run: Run, is_latency: bool) -> None:
        self._programme, self._vehicle, self._is_latency = programme, run.vehicle, is_latency
        self.starts: dict[int, Sum] = {}  # by customer
        self.leaves: dict[int, Sum] = {}
        self.cost, earliest = Sum(run.untimed_cost), run.vehicle.shift[0] if run.duty is None else run.duty
        self.duty = programme.at_least(earliest)
        programme.require(self.duty <= (inf if run.vehicle.flexible_start and run.duty is None else earliest))
        self.end = self._follow(run)
        self._end_day({number for call in run.calls for number in call.breaks})

    def _follow(self, run: Run) -> Sum:
        releases = (max((c.customer.release for c in trip if c.customer), default=0.0) for trip in trips(run.calls))
        time = self._programme.at_least(self.duty, next(releases))
        for call in run.calls:
            time = self._after_leg(time, call)
            if call.customer and isinstance(call.entry, Visit):
                time = self._after_service(time, call, call.entry, call.customer)
            elif call.entry:
                self._programme.require(time >= next(releases))
                time += run.vehicle.reload.service if run.vehicle.reload else 0.0
        return time

    def _after_leg(self, time: Sum, call: Call) -> Sum:
        programme, reach, rests = self._programme, self._odometer(time) + call.duration, 0.0
        soonest = time + call.duration / max(speed for _, speed in self._vehicle.speed)
        for number in call.breaks:
            (earliest, latest), duration = self._vehicle.breaks[number]
            begins = programme.at_least(time, earliest)
            programme.require(begins <= latest)
            if len(self._vehicle.speed) > 1:  # where it might pay to put the break off, which is not allowed
                programme.require_one([begins <= time], [begins <= earliest])
            time, rests = begins + duration, rests + duration
            reach += self._odometer(time) - self._odometer(begins)
        arrives = programme.at_least(time, soonest + rests)
        programme.require(self._odometer(arrives) >= reach)
        return arrives

    def _after_service(self, start: Sum, call: Call, visit: Visit, customer: Customer) -> Sum:
        programme, (opens, closes) = self._programme, customer.hours
        programme.require(start >= opens, start <= closes)
        for (_, shuts), (reopens, _) in zip(customer.periods, customer.periods[1:], strict=False):
            programme.require_one([start <= shuts], [start >= reopens])
        if visit.start is not None:
            programme.require(start >= visit.start, start <= visit.start)
        if customer.late_penalty:
            self.cost += programme.at_least(start - customer.periods[-1][1]) * customer.late_penalty
        self.cost += start if self._is_latency else 0.0
        through = programme.at_least(start) if call.inside else start
        if call.inside:
            driven = self._odometer(through) - self._odometer(start)
            programme.require(driven >= call.inside, driven <= call.inside)
        self.starts[visit.customer], self.leaves[visit.customer] = start, through + call.service
        return through + call.service

    def _end_day(self, taken: set[int]) -> None:
        programme, vehicle, on_duty = self._programme, self._vehicle, self.end - self.duty
        programme.require(self.end <= vehicle.shift[1], on_duty <= vehicle.max_duration)
        for number, ((_, latest), _) in enumerate(vehicle.breaks):
            if number not in taken and latest < inf:
                programme.require_one([self.end <= latest], [self.duty >= latest])
        if not self._is_latency:
            after, rate = vehicle.overtime or (0.0, 0.0)
            self.cost += on_duty * vehicle.cost_per_time + programme.at_least(on_duty - after) * rate

    def _odometer(self, time: Sum) -> Sum:
        """How far a vehicle would have come that had driven ever since time 0."""
        speeds = self._vehicle.speed
        if len(speeds) == 1:
            return time * speeds[0][1]
        reading, periods, before = self._programme.at_least(), [], 0.0
        for (begins, speed), (ends, _) in zip(speeds, [*speeds[1:], (inf, 0.0)], strict=True):
            line = (time - begins) * speed + before
            periods.append([time >= begins, time <= ends, reading >= line, reading <= line])
            before += (ends - begins) * speed
        self._programme.require_one(*periods)
        return reading

"""The second stage of the default search: regions of the starts' plans are annealed again, each by itself.

A start ends well in some places and badly in others. Here a region mostly begins with the routes that another plan has
there, which is a crossover, and keeps its new routes only if they are cheaper. So a plan gathers the luck of all the
starts and of many short searches. The threads search several regions at once.
"""

import threading
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from functools import partial
from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.solvers.search.beginning import Learnt, Region, begin_region, best_region, learnt_by
from twovrp_cli.solvers.search.population import Population
from twovrp_cli.solvers.search.regions import Plan, Value, best_value
from twovrp_cli.solvers.search.setup import Setup
from twovrp_cli.solvers.search.slices import FIRST_SLICE, advance_a_slice
from twovrp_cli.solvers.tracker import Tracker

REGION_VISITS, REGION_SHARE = 70, 0.6  # in one, or this share of all if that is fewer
SWEEPS = 3.0  # the times that regions should cover each plan
LEAST_EFFORT, MOST_EFFORT = 10.0, 300.0  # their steps for each visit, which follow from that
GRAFT_EFFORT = 0.3  # the share of those steps that a graft gets
LEARNING = 0.2  # the weight of each region's scale and prices in those that the next begins with
MOST_AT_ONCE = 16  # regions, in a run that must not depend on the threads
# Pricing the whole of a large plan takes longer than searching a region, so it is not offered after every one.
STEPS_BETWEEN_OFFERS = 2  # for each visit


class Task(NamedTuple):
    number: int
    plan: Plan
    region: Region
    visits: Ints
    graft: Region | None  # from another plan, to begin with
    learnt: Learnt
    steps: int


class Outcome(NamedTuple):
    changed: Region  # the new routes, if they are cheaper
    gain: Value
    learnt: Learnt
    steps: int


class Refinement:
    """With a number of `steps`, outcomes are merged in a fixed order, so that the threads do not change the plan.

    Without one it goes on until the time is up. Its regions are numbered from `first` on.
    """

    def __init__(
        self, tracker: Tracker, setup: Setup, population: Population, learnt: Learnt, steps: int | None, first: int
    ) -> None:
        self.tracker, self.setup, self.learnt, self.steps_left, self.number = tracker, setup, learnt, steps, first
        self.population, self.whole = population, self._left()
        self.rng = np.random.default_rng([tracker.settings.seed, first])
        self.effort = self._steps_for_each_visit()
        self.pending: dict[Future[Outcome], Task] = {}
        self.next_offer, self.offered = 0, population.best.value
        self.own = threading.local()

    def run(self) -> None:
        threads, is_timed = self.tracker.settings.workers, self.steps_left is None
        side_by_side = len(self.setup.problem.visits) // (2 * REGION_VISITS)
        at_once = threads if is_timed else min(1 + side_by_side + self.population.first_size, MOST_AT_ONCE)
        with ThreadPoolExecutor(threads) as pool:
            while True:
                while len(self.pending) < at_once and self.steps_left != 0 and not self.tracker.stopped():
                    task = self._draw_task()
                    self.pending[pool.submit(self._anneal, task)] = task
                if not self.pending:
                    break
                done = next(as_completed(self.pending) if is_timed else iter(self.pending))
                self._merge(self.pending.pop(done), done.result())
        self._offer()

    def _left(self) -> float:
        """Of the stage, in steps or else in seconds."""
        return self.tracker.seconds_left() if self.steps_left is None else self.steps_left

    def _steps_for_each_visit(self) -> float:
        tracker, steps = self.tracker, self.steps_left
        affordable = tracker.seconds_left() * tracker.iterations / tracker.clock.seconds() if steps is None else steps
        effort = affordable / (SWEEPS * len(self.setup.problem.visits) * self.population.first_size)
        return min(max(effort, LEAST_EFFORT), MOST_EFFORT)

    def _draw_task(self) -> Task:
        visits = len(self.setup.problem.visits)
        self.population.dwindle(1 - self._left() / max(self.whole, 1e-9))
        plan, lender = self.population.next_pair(self.rng)
        usual = min(REGION_VISITS, REGION_SHARE * visits)
        graft: Region | None = None
        if lender and (crossed := plan.cross(lender, usual, self.rng)):
            (region, graft), effort = crossed, self.effort * GRAFT_EFFORT
        else:
            taken = [vehicle for task in self.pending.values() if task.plan is plan for vehicle in task.region]
            region, effort = plan.draw(usual, taken, self.rng), self.effort
        seen = plan.visits_for(region, graft, self.rng)
        steps = int(effort * len(seen))
        if self.steps_left is not None:
            steps = min(steps, self.steps_left)
            self.steps_left -= steps
        self.number += 1
        return Task(self.number - 1, plan, region, seen, graft, self.learnt, steps)

    def _anneal(self, task: Task) -> Outcome:
        if not hasattr(self.own, "state"):
            self.own.state = self.setup.new_search()
        state, start = self.own.state, self.own.state.start
        begin = partial(
            begin_region,
            self.setup,
            state,
            self.tracker.settings.seed,
            task.number,
            task.region,
            task.visits,
            task.learnt,
        )
        begin()
        start.length = task.steps  # with a length of 0, pricing the routes would begin the closing phase
        with self.tracker.clock.timing_this_thread():
            advance(state, 0, 1)  # which only prices the routes
        given = best_value(state)
        if task.graft:
            begin(task.graft)
            start.length = task.steps
        insertions = FIRST_SLICE
        while start.steps < task.steps and not self.tracker.stopped():
            insertions = advance_a_slice(state, task.steps, insertions)
        best = best_value(state)
        is_cheaper = start.best_excess == 0 and best < given and not best.ties(given)
        found = {vehicle: list[int]() for vehicle in task.region} | best_region(state) if is_cheaper else {}
        changed = {vehicle: stops for vehicle, stops in found.items() if stops != task.region[vehicle]}
        return Outcome(changed, given.less(best), learnt_by(state), int(start.steps))

    def _merge(self, task: Task, outcome: Outcome) -> None:
        tracker, before = self.tracker, self.tracker.iterations
        tracker.count(outcome.steps)
        self.learnt = self.learnt.towards(outcome.learnt, LEARNING)
        reached = [point for point in tracker.settings.checkpoints if before < point <= tracker.iterations]
        # A checkpoint within this region's steps must not show what only its later ones have found.
        self._note([point for point in reached if point < tracker.iterations])
        if outcome.changed:
            self.population.improve(task.plan, task.region, outcome.changed, outcome.gain)
        self._note([point for point in reached if point == tracker.iterations])
        if tracker.iterations >= self.next_offer:
            self._offer()

    def _note(self, checkpoints: list[int]) -> None:
        for point in checkpoints:
            self._offer()
            assert self.tracker.best is not None
            self.tracker.note_iteration(point, self.tracker.best.cost)

    def _offer(self) -> None:
        if (best := self.population.best).value < self.offered:
            self.tracker.offer(list(best.routes), self.number)
            pause = STEPS_BETWEEN_OFFERS * len(self.setup.problem.visits)
            self.next_offer, self.offered = self.tracker.iterations + pause, best.value

"""`--prove`, brief search included, on one core. Prints Markdown, and stops at any proof that a known cost belies.

python -m benchmarks.prove [FILE ...] [--generate NAME,A,B ...] [--best-known CSV] [--limit SECONDS] [--stock]

Without files or generators it takes instances/period and instances/fleet. CP-SAT is in the group `peers`.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import version
from math import isclose
from pathlib import Path
from statistics import fmean, median
from time import perf_counter
from typing import NamedTuple

from twovrp_cli import Instance, read, solve
from twovrp_cli.experiments.best_known import BestKnown, read_known
from twovrp_cli.experiments.work import machine
from twovrp_cli.generators import GENERATORS
from twovrp_cli.peers.encoding import encode

INSTANCES = Path(__file__).parents[1] / "instances"


class Problem(NamedTuple):
    family: str
    instance: Instance
    known: float | None  # the cost of the best known plan


class Outcome(NamedTuple):
    is_proven: bool
    seconds: float
    gap: float  # of the bound, in percent below the best known plan or else our own


def table_row(cells: list[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def table_head(names: list[object]) -> str:
    return f"{table_row(names)}\n{'|---' * len(names)}|"


def stock_model(instance: Instance, limit: float) -> tuple[float | None, float]:
    """The optimum, if proven, and the seconds: a circuit with optional nodes for each vehicle. Whole costs only."""
    from ortools.sat.python import cp_model

    encoding, customers = encode(instance), instance.customers
    demands = {client.customer: client.demand for client in encoding.clients}
    model, objective, served = cp_model.CpModel(), [], []
    for number, van in enumerate(encoding.vans):
        costs, used = encoding.costs[van.roads].tolist(), model.new_bool_var("")
        served.append([model.new_bool_var("") if c.allows(number) else model.new_constant(0) for c in customers])
        arcs = [(node, node, ~there) for node, there in enumerate([used, *served[-1]])]
        for tail, origin in enumerate([van.start, *(c.left for c in customers)]):
            for head, destination in enumerate([van.end, *(c.left for c in customers)]):
                if tail != head:
                    arcs.append((tail, head, model.new_bool_var("")))
                    objective.append(costs[origin][destination] * arcs[-1][2])
        model.add_circuit(arcs)
        objective.append(van.fixed * used)
        for there in served[-1]:
            model.add_implication(there, used)
        for dimension, capacity in enumerate(van.capacity):
            model.add(sum(demands[c][dimension] * there for c, there in enumerate(served[-1])) <= capacity)
    for customer, servers in zip(customers, zip(*served, strict=True), strict=True):
        model.add(sum(servers) == customer.visits)
    model.minimize(sum(objective))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_time_in_seconds = limit
    began = perf_counter()
    is_proven = solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value if is_proven else None, perf_counter() - began


def measure(problem: Problem, limit: float, against_stock: bool) -> Outcome:
    """Prints a row."""
    instance, known = problem.instance, problem.known
    ours = solve(instance, prove=True, threads=1, time_limit=limit)
    optimum, stock_seconds = stock_model(instance, limit) if against_stock else (None, None)
    for cost in (known, optimum):
        if cost is not None and (ours.status == "infeasible" or (ours.bound or 0) > cost * (1 + 1e-9)):
            raise SystemExit(f"{instance.name}: we claim {ours.status} and {ours.bound}, but a plan costs {cost}")
    if optimum is not None and ours.status == "optimal" and not isclose(ours.cost, optimum, rel_tol=1e-9):
        raise SystemExit(f"{instance.name}: our optimum is {ours.cost}, but CP-SAT's is {optimum}")
    best = known or ours.cost
    gap = 100 * (1 - (ours.bound or 0) / best) if best else 100.0
    stock = "-" if stock_seconds is None else f"{'over ' * (optimum is None)}{stock_seconds:.2f}"
    print(table_row([instance.name, ours.cost, ours.status, f"{gap:.2f}%", f"{ours.seconds:.2f}", stock]), flush=True)
    return Outcome(ours.status == "optimal", ours.seconds, gap)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("files", nargs="*", type=Path)
    add("--generate", nargs="+", default=[], metavar="NAME,A,B", help="such as euclidean,48,8 or fleet,80,1")
    add("--first", type=int, default=9000, help="the seed of the first instance of each generator")
    add("--count", type=int, default=10, help="instances of each generator")
    add("--best-known", type=Path, metavar="CSV", help="file,best[,metric,vehicles]")
    add("--limit", type=float, default=60, help="seconds for each proof (default: 60)")
    add("--stock", action="store_true", help="run a stock CP-SAT model too")
    add("--jobs", type=int, default=1, help="proofs at a time")
    return parser.parse_args()


def find_problems(options: argparse.Namespace) -> list[Problem]:
    shipped = [] if options.generate else [*sorted(INSTANCES.glob("period/*")), *sorted(INSTANCES.glob("fleet/*"))]
    known = BestKnown(options.best_known) if options.best_known else None
    files = {path: read_known(path, known, {}) for path in options.files or shipped}
    problems = [Problem(path.parent.name, own, own.reference and own.reference.cost) for path, own in files.items()]
    for family in options.generate:
        name, *shape = family.split(",")
        seeds = range(options.first, options.first + options.count)
        problems += [Problem(family, read(GENERATORS[name](*map(int, shape), seed)), None) for seed in seeds]
    return problems


def main() -> None:
    options = parse()
    problems = find_problems(options)
    print(f"{machine()}, HiGHS {version('highspy')}" + (f", OR-Tools {version('ortools')}" if options.stock else ""))
    print("\n" + table_head(["instance", "cost", "status", "gap of the bound", "seconds", "stock CP-SAT"]), flush=True)
    with ProcessPoolExecutor(options.jobs) as pool:
        outcomes = list(pool.map(partial(measure, limit=options.limit, against_stock=options.stock), problems))
    print("\n" + table_head(["family", "proven", "median seconds", "most seconds", "mean gap of the bound"]))
    for family in dict.fromkeys(problem.family for problem in problems):
        own = [outcome for problem, outcome in zip(problems, outcomes, strict=True) if problem.family == family]
        proven, seconds, gaps = zip(*own, strict=True)
        figures = f"{median(seconds):.2f}", f"{max(seconds):.2f}", f"{fmean(gaps):.2f}%"
        print(table_row([family, f"{sum(proven)} of {len(own)}", *figures]))


if __name__ == "__main__":
    main()

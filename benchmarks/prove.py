"""`--prove`, brief search included, against a stock CP-SAT model, one core each. Prints Markdown.

python -m benchmarks.prove [FILE ...] [--limit SECONDS] [--no-stock] [--large NODES,FIXED ...]

Without files: instances/period, instances/fleet, and generated cases of 100 nodes. CP-SAT is in the extra `peers`.
"""

import argparse
from importlib.metadata import version
from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks.peers.encoding import encode
from benchmarks.peers.report import DASH, table_head, table_row
from twovrp_cli import Instance, read, solve
from twovrp_cli.experiments.work import machine
from twovrp_cli.generators import GENERATORS

INSTANCES = Path(__file__).parents[1] / "instances"
LARGE = ["100,15", "100,30", "100,50"]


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


def measure(instance: Instance, limit: float, against_stock: bool) -> tuple[float, float] | None:
    """Print a row. Returns both times, if both were measured."""
    ours = solve(instance, prove=True, threads=1, time_limit=limit)
    outcome = "optimal" if ours.status == "optimal" else f"gap {ours.gap_percent:.2f}%" if ours.bound else ours.status
    cells = [instance.name, f"{ours.cost:.10g}" if ours.cost else DASH, outcome, f"{ours.seconds:.2f}"]
    if not against_stock:
        print(table_row([*cells, DASH, DASH]), flush=True)
        return None
    optimum, seconds = stock_model(instance, limit)
    if optimum is not None and ours.status == "optimal" and optimum != ours.cost:
        raise SystemExit(f"{instance.name}: we prove {ours.cost}, and CP-SAT {optimum}")
    over = "over " * (optimum is None)
    print(table_row([*cells, f"{over}{seconds:.2f}", f"{over}{seconds / ours.seconds:.1f}"]), flush=True)
    return ours.seconds, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--limit", type=float, default=300, help="seconds for each proof (default: 300)")
    parser.add_argument("--no-stock", action="store_true")
    parser.add_argument("--large", nargs="*", metavar="NODES,FIXED", help="generated cases, for --prove alone")
    options = parser.parse_args()
    everything = not options.files and options.large is None
    files = [*sorted(INSTANCES.glob("period/*")), *sorted(INSTANCES.glob("fleet/*"))] if everything else options.files
    stock = "" if options.no_stock or not files else f", OR-Tools {version('ortools')}"
    print(f"{machine()}, HiGHS {version('highspy')}{stock}\n")
    print(table_head(["instance", "cost", "outcome", "`--prove` (s)", "stock CP-SAT (s)", "ratio"]))
    families: dict[str, list[tuple[float, float]]] = {}
    for path in files:
        if times := measure(read(path), options.limit, not options.no_stock):
            families.setdefault(path.parent.name, []).append(times)
    for size in LARGE if everything else options.large or ():
        nodes, fixed = map(int, size.split(","))
        measure(read(GENERATORS["euclidean"](nodes, fixed, 1)), options.limit, False)
    for name, pairs in families.items():
        ratios = [theirs / ours for ours, theirs in pairs]
        ours, theirs = map(sum, zip(*pairs, strict=True))
        spread = f"median {median(ratios):.1f}, least {min(ratios):.1f}"
        print(f"\n{name}: {ours:.1f} s against {theirs:.1f} s in all, {theirs / ours:.1f} times faster ({spread}).")


if __name__ == "__main__":
    main()

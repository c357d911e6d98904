"""Reads Cordeau's solutions: a line with the cost, and then a line for each route."""

import re

from twovrp_cli.formats.benchmarks.lines import Line, by_line, node_number, split_lines
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft
from twovrp_cli.model.instance import Instance

SIGN = re.compile(r"\A\s*[0-9.]+[ \t]*\n\s*[0-9]+[ \t]+[0-9]+(?:[ \t]+[0-9.]+){2}[ \t]+[0-9]+[ \t(]")

_HEAD = {"day or depot": values.whole(1), "vehicle": values.whole(1), "duration": values.amount, "load": values.amount}
# In the files with windows each node is followed by its time, in brackets.
_TIME = re.compile(r"\([^()]*\)")


def read_res(text: str, source: str, instance: Instance) -> Draft:
    cost, *lines = split_lines(_TIME.sub(" ", text), source)
    groups = list(dict.fromkeys(vehicle.group for vehicle in instance.vehicles if vehicle.group is not None))

    def route(line: Line) -> dict[str, object]:
        group, member, *_ = map(int, line.fields(_HEAD, more=True))
        if group > len(groups):
            raise line.error(f"the instance has no day or depot {group}; this format goes with Cordeau's instances")
        nodes = [line.value(word, node_number, "customer") for word in line.text.split()[len(_HEAD) :]]
        if len(nodes) < 2 or nodes[0] != nodes[-1]:
            raise line.error("a route needs to begin and end at its depot; is the file cut short?")
        return {"vehicle": f"{groups[group - 1]}-{member}", "stops": nodes[1:-1]}

    return Draft({"routes": list(map(route, lines))}, source, locate=by_line({"routes": lines}), stated_cost=cost.text)

"""Known families of benchmark files whose published costs do not use the distances that the files declare."""

import re

from twovrp_cli.model.instance import Instance

# A pattern for the name, the family, and the metric of its published costs.
_FAMILIES = (
    (r"CMT[-_]?\d+|vrpnc\d+", "the instances of Christofides, Mingozzi and Toth", "euclidean"),
    (r"Golden[-_]?\d+", "Golden's instances", "euclidean"),
    (r"Li[-_]?\d+", "Li's instances", "euclidean"),
    (r"tai\d+[a-d]?", "Taillard's instances", "euclidean"),
    (r"X\d+-(?:FSM[FD]+|HD|HVRP)", "the X instances with mixed fleets", "euclidean"),
    (r"(?:C|R|RC)[12]\d\d(?:\.\d+)*", "Solomon's instances", "trunc_1"),
    (r"(?:C|R|RC)2\d\dR0\.\d+", "Yang's instances with reloads", "trunc_1"),
    (r"PR\d\d[AB]?", "the instances of Cordeau, Laporte and Vidal", "euclidean"),
    (r"(?:C|R|RC)[12]_\d+_\d+", "Gehring and Homberger's instances", "trunc_1"),
)


def metric_note(instance: Instance, file_stem: str) -> str | None:
    if instance.matrix is not None:
        return None
    for pattern, family, metric in _FAMILIES:
        if any(re.fullmatch(pattern, name, re.I) for name in (instance.name, file_stem)) and metric != instance.metric:
            costs = "most published optima" if metric == "trunc_1" else "the published costs"
            return f"{costs} of {family} need --metric {metric}; these distances are {instance.metric}"
    return None

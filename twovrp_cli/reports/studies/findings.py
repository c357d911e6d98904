"""A study's runs by group and setup, and the costs that their gaps are measured from."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from math import inf

from twovrp_cli.experiments.records import Manifest, Publication, Setup, Slot, Subject
from twovrp_cli.experiments.store import Store
from twovrp_cli.reports.studies.groups import Group, Outcome, Yardstick, gap

OPTIMUM, KNOWN, BEST_FOUND = "optimum", "known cost", "best found"
MEANINGS = {
    OPTIMUM: "the proven optimum",
    KNOWN: "the instance's known cost (not proven optimal)",
    BEST_FOUND: "the best cost found in this study (not proven optimal)",
}


class Findings:
    def __init__(self, manifest: Manifest, outcomes: list[Outcome]) -> None:
        self.manifest, self.outcomes = manifest, outcomes
        self.instances: list[Subject] = manifest.instances
        self.setups: list[Setup] = manifest.setups
        self.runs = [outcome.run for outcome in outcomes if outcome.run]
        self.groups = self._groups()
        self.best: dict[int, Outcome] = {}
        for _, outcome in sorted(((o.cost, o) for o in outcomes if o.cost is not None), key=lambda pair: pair[0]):
            self.best.setdefault(outcome.slot.instance, outcome)
        # A proof of the fewest vehicles says nothing about the lowest cost.
        self._by_cost = [
            (o.slot.instance, o.run) for o in outcomes if o.run and not o.run.settings.get("fewest_vehicles")
        ]
        self.proven = {instance: run.cost for instance, run in self._by_cost if run.status == "optimal"}

    @classmethod
    def stored(cls, store: Store) -> "Findings":
        manifest = store.manifest()
        runs = [(slot, store.latest(slot.key)) for slot in manifest.runs]
        planned = [
            (slot, (run.status == "partial", run.left_out)) for slot, run in runs if run and run.cost is not None
        ]
        least: dict[int, tuple[bool, tuple[int, int]]] = {}
        for slot, missed in planned:
            least[slot.instance] = min(missed, least.get(slot.instance, missed))
        # Leaving customers out is cheap, so it is no plan where another run leaves out less.
        counted = {slot for slot, missed in planned if missed == least[slot.instance]}
        outcomes = [
            Outcome(slot, run.cost if slot in counted else None, run.seconds, run) if run else Outcome(slot, None, None)
            for slot, run in runs
        ]
        return cls(manifest, outcomes)

    @classmethod
    def published(cls, publication: Publication) -> "Findings":
        outcomes = [Outcome(Slot(c.instance, c.setup, 0, ""), c.cost, c.seconds) for c in publication.costs]
        return cls(Manifest(name="", instances=publication.instances, setups=publication.setups, runs=[]), outcomes)

    def reference(self, instance: int) -> tuple[float | None, str]:
        """The cost that the instance's gaps are measured from, and what kind of cost that is."""
        subject, proven = self.instances[instance], self.proven.get(instance)
        if subject.reference is not None:
            best = self.best[instance].cost if instance in self.best else None
            cost = best if best and abs(best - subject.reference) < subject.rounding else subject.reference
            return cost, OPTIMUM if subject.optimal or gap(proven, cost) == 0 else KNOWN
        if proven is not None:
            return proven, OPTIMUM
        return self.best[instance].cost if instance in self.best else None, BEST_FOUND

    def yardstick(self, group: Group) -> Yardstick:
        references = {instance: self.reference(instance) for instance in group.instances}
        present = {kind for cost, kind in references.values() if cost is not None} or {BEST_FOUND}
        kinds = [kind for kind in MEANINGS if kind in present]
        costs = {instance: cost for instance, (cost, _) in references.items() if cost is not None}
        return Yardstick(" or ".join(kinds), " or, failing that, ".join(MEANINGS[kind] for kind in kinds), costs)

    def baselines(self, group: Group) -> list[Yardstick]:
        columns: dict[str, dict[int, float]] = defaultdict(dict)
        for instance in group.instances:
            for name, cost in self.instances[instance].baselines.items():
                columns[name][instance] = cost
        source = f" ({self.manifest.baseline_source})" if self.manifest.baseline_source else ""
        return [Yardstick(name, f"the published {name} cost{source}", costs) for name, costs in columns.items()]

    @cached_property
    def unranked(self) -> dict[str, set[int]]:
        """The instances on which costs cannot tell the better setting, by cause."""
        served: dict[int, set[frozenset[str]]] = defaultdict(set)
        for slot, cost, _, run in self.outcomes:
            # Earlier releases did not store the priority that a plan leaves out.
            if run and run.status == "partial" and cost is not None and not any(run.left_out):
                stops = (stop for route in run.routes for stop in route["stops"] if "customer" in stop)
                served[slot.instance].add(frozenset(stop["customer"] for stop in stops))
        infeasible = {o.slot.instance for o in self.outcomes if o.run and o.run.status == "infeasible"}
        return {
            "proven to have no plan": infeasible - self.best.keys(),
            "whose plans leave out different customers": {i for i, choices in served.items() if len(choices) > 1},
        }

    def ranked(self, group: Group) -> dict[int, list[Outcome]]:
        """The runs by which each setup is judged, if it has any."""
        left_out = set[int]().union(*self.unranked.values())
        runs = {
            s: [o for o in own if o.counts and o.slot.instance not in left_out] for s, own in group.outcomes.items()
        }
        return {setup: own for setup, own in runs.items() if own}

    @cached_property
    def scopes(self) -> list[Group]:
        """The groups, after all of them as one if two setups are in each. There, a repeated instance counts once."""
        if len(self.groups) < 2 or sum(all(s in g.outcomes for g in self.groups) for s in range(len(self.setups))) < 2:
            return self.groups
        firsts: dict[str | int, int] = {}
        runs: dict[int, dict[tuple[int, int], Outcome]] = {setup: {} for setup in self.column_order()}
        for outcome in self.outcomes:
            slot = outcome.slot
            first = firsts.setdefault((outcome.run and outcome.run.instance_hash) or slot.instance, slot.instance)
            runs[slot.setup].setdefault((first, slot.seed), outcome._replace(slot=slot._replace(instance=first)))
        whole = Group("All groups", sorted({*firsts.values()}), {s: [*own.values()] for s, own in runs.items() if own})
        return [whole, *self.groups]

    def captioned(self, kind: str, subject: str, caption: str) -> tuple[str, str]:
        """A table's or figure's caption with the config's remark on it, and what it mirrors in the publication."""
        if (publication := self.manifest.published) is None:
            return caption, ""
        mirrors = publication.mirrored(kind, subject)
        alone = "The publication has no counterpart to this." * bool(publication.mirrors and not mirrors)
        return " ".join(filter(None, [caption, publication.remark(subject), alone])), mirrors

    def warnings(self) -> list[str]:
        """What a reader must know before trusting the tables."""
        failed = sum(run.error is not None for run in self.runs)
        missing, total = len(self.outcomes) - len(self.runs), len(self.outcomes)
        found = [f"{failed} of {total} runs failed."] * bool(failed)
        if refused := sum(outcome.is_refused for outcome in self.outcomes):
            found[0] += (
                f" In {refused} of them the method cannot model the instance or is not installed, which does not "
                "count against it."
            )
        found += [f"{missing} of {total} runs are still to be made."] * bool(missing)
        if partial := sum(run.status == "partial" for run in self.runs):
            found.append(
                f"{partial} of {total} runs leave customers out, so a lower cost need not be a better plan. A run "
                "counts as having no plan if another leaves out less, by priority and then by stops."
            )
        if len({setup.fewest_vehicles for setup in self.setups}) > 1:
            found.append("Some settings seek the fewest vehicles first, but the tables rank all plans by their cost.")
        for instance, outcome in self.best.items():
            cost, kind = self.reference(instance)
            apart = gap(outcome.cost, cost) or 0
            if kind == OPTIMUM and (apart < 0 or (apart > 0 and instance in self.proven)):
                name = self.instances[instance].name
                found.append(f"{name}: its optimum is given as {cost}, but the runs show {outcome.cost}.")
        found += dict.fromkeys(self._false_bounds())
        return found + [warning for group in self.groups for warning in self._unfair_matches(group)]

    def _false_bounds(self) -> Iterator[str]:
        for instance, run in self._by_cost:
            subject, best = self.instances[instance], self.best.get(instance)
            bound = inf if run.status == "infeasible" else run.bound
            for cost in (best and best.cost, subject.reference and subject.reference + subject.rounding):
                if (gap(bound, cost) or 0) > 0:
                    yield f"{subject.name}: a run claims that no plan costs under {bound}, but one costs {cost}."

    def _unfair_matches(self, group: Group) -> Iterator[str]:
        """A matched time says nothing about two methods if one did not search, or the other could not."""
        for setup, source in group.matches.items():
            runs, sources = ([o.run for o in group.outcomes[s] if o.run and not o.run.error] for s in (setup, source))
            label, other = self.setups[setup].label, self.setups[source].label
            causes = []
            if proven := sum(run.status == "optimal" and run.iterations == 1 for run in sources):
                causes.append(f"{other} ended at once with a proof in {proven} of {len(sources)} runs")
            if cut := sum(run.iterations == 0 and run.status in ("feasible", "unknown") for run in runs):
                causes.append(f"{cut} of {len(runs)} runs of {label} were cut off in their first iteration")
            if runs and causes:
                limit = f"the time limit of {1000 * runs[0].settings['time_limit']:.0f} ms"
                yield f"{group.name}: {limit}, taken from {other}, is no fair test of {label}: {', and '.join(causes)}."

    def _groups(self) -> list[Group]:
        groups: dict[str, Group] = {}
        for instance, subject in enumerate(self.instances):
            groups.setdefault(subject.group, Group(subject.group, [], {})).instances.append(instance)
        place = {setup: place for place, setup in enumerate(self.column_order())}
        for outcome in sorted(self.outcomes, key=lambda outcome: place[outcome.slot.setup]):
            group = groups[self.instances[outcome.slot.instance].group]
            group.outcomes.setdefault(outcome.slot.setup, []).append(outcome)
        return list(groups.values())

    def column_order(self) -> list[int]:
        """As in the config, but with the setups of one window side by side."""
        windows = [setup.window for setup in self.setups]
        return sorted(range(len(windows)), key=lambda s: windows.index(windows[s]) if windows[s] else s)

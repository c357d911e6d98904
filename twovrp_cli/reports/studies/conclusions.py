"""The sentences that a report begins with: which setting is best, by how much, and whether that is more than noise."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from twovrp_cli.model.wording import counted, printable
from twovrp_cli.reports.studies.findings import BEST_FOUND, KNOWN, Findings
from twovrp_cli.reports.studies.groups import Group
from twovrp_cli.reports.studies.paired import LEVEL, Contest, Duel, p_text
from twovrp_cli.reports.studies.table import percent_cell, seconds_cell

TERMS = {
    "setting": "A setting is a method with its parameters and limits.",
    "gap": "A gap is the percentage by which a plan's cost exceeds the cost that it is compared with.",
    KNOWN: "The known cost is given with the instance, and is not proven optimal.",
    BEST_FOUND: "The best found is the cheapest plan of this study for the instance.",
    "noise": (
        "Noise is a difference that luck could explain. Every two settings are tested, and each instance counts once, "
        "however many seeds (streams of random numbers) it was run with."
    ),
    "(p ": (
        "p is the chance that two equally good settings differ as much, corrected for the number of tests. Below "
        f"{LEVEL}, the difference is more than noise."
    ),
}
METHODS = {
    "auto": "auto is twovrp's default method.",
    "lns": "lns is twovrp's large neighbourhood search.",
    "exact": "exact is twovrp's dynamic programming, which proves its plan optimal.",
    "ks": "KS is the heuristic of Deineko and Klinz that is built on their recursion for Kalmanson matrices.",
    "ksh": "KSH improves the plans of KS, a heuristic of Deineko and Klinz, by their local search H(s,l).",
    "rndh": "RndH improves random plans by the local search H(s,l) of Deineko and Klinz.",
}
MOST_NAMES = 4
# A mean time is past its limit if it exceeds it by this share, and by these seconds.
LATE_SHARE, LATE_SECONDS = 0.1, 0.05


class Conclusion(NamedTuple):
    group: str
    paragraphs: list[str]
    terms: str  # explains those that no earlier conclusion has used


def conclusions(findings: Findings, contests: list[Contest]) -> list[Conclusion]:
    found, unexplained = list[Conclusion](), dict(TERMS)
    for contest in contests:
        paragraphs = [printable(" ".join(sentences)) for sentences in _Writer(findings, contest).paragraphs()]
        terms: list[str] = []
        for term in reversed(TERMS):  # an explanation may use an earlier term
            if term in unexplained and term in " ".join([*paragraphs, *terms]):
                terms.insert(0, unexplained.pop(term))
        if not found:
            terms += [words for method, words in METHODS.items() if any(s.method == method for s in findings.setups)]
        found.append(Conclusion(printable(contest.group.name), [*filter(None, paragraphs)], " ".join(terms)))
    return found


class _Writer:
    def __init__(self, findings: Findings, contest: Contest) -> None:
        self.findings, self.contest = findings, contest
        self.names = {setup: findings.setups[setup].label for setup in contest.group.outcomes}

    def paragraphs(self) -> Iterator[Iterable[str]]:
        scores = self.contest.scores
        widest = max(map(frozenset, scores.values()), key=len, default=frozenset[int]())
        # Settings that ran on fewer instances get a verdict of their own, so that they do not narrow the others'.
        fields: dict[frozenset[int], list[int]] = {}
        for setup in sorted(scores, key=lambda setup: -len(widest & scores[setup].keys())):
            fields.setdefault(widest.intersection(scores[setup]), []).append(setup)
        for instances, own in fields.items():
            if instances == widest:
                some = f"Of the {len(own)} settings that ran on all" if 1 < len(own) < len(scores) else "On"
                yield self._verdict(widest, own, f"{some} {counted(len(widest), 'instance')}")
            elif instances:
                fewer = f"{self._ran(own)} on only {len(instances)} of these {len(widest)} instances."
                yield [fewer, *self._verdict(instances, own, "There")]
            else:
                yield [f"{self._listed(own)} ran only on other instances, and cannot be compared."]
        yield self._cautions()

    def _verdict(self, instances: frozenset[int], own: list[int], where: str) -> Iterator[str]:
        """On instances that the `own` settings ran on, and others perhaps on more."""
        scores = self.contest.scores
        standings = self.contest.standings([s for s in scores if instances <= scores[s].keys()], instances)
        best, *others = standings
        others = [setup for setup in others if best in own or setup in own]
        level = [setup for setup in others if standings[setup] == standings[best]]
        behind = others[len(level) :]
        if all(scores[best][instance].cost is None for instance in instances):
            yield f"{where}, no run has a plan."
            return
        gaps = [found for instance in instances if (found := scores[best][instance].gap) is not None]
        yardstick = self.findings.yardstick(Group("", sorted(instances), {}))
        figure = f", with a mean gap of {percent_cell(fmean(gaps)).text}% to the {yardstick.name}" if gaps else ""
        if level:
            yield f"{where}, {self._listed([best, *level])} tie{' for best' * bool(behind)}{figure}."
            if not any(duel.wins or duel.losses for duel in (self.contest.duel(best, setup) for setup in level)):
                yield "They are equal on every instance."
        elif behind:
            yield f"{where}, {self.names[best]} is best{figure}."
        else:
            yield f"{where}, {self.names[best]} is the only setting that ran{' on all' * (len(scores) > 1)}{figure}."
        if behind:
            # Only settings that are new to this paragraph are named, and others may lie between.
            between = any(standings[best] < standing < standings[behind[0]] for standing in standings.values())
            place = "Further behind" if between else "Next"
            yield from self._margin(best, behind[0], place, standings[behind[0]][0] > standings[best][0])
            yield from self._noise(best, behind, len(instances))
        if others:
            yield from self._times(best, (behind or level)[0], others)

    def _margin(self, best: int, second: int, place: str, fails_more: bool) -> Iterator[str]:
        duel, name = self.contest.duel(best, second), self.names[second]
        points = percent_cell(abs(duel.difference or 0))
        size = f"{points.text} percentage points {'higher' if (duel.difference or 0) < 0 else 'lower'}"
        margin = f"mean gap is {size if points.value else 'the same'}"
        if fails_more:
            yield f"{place} is {name}, which more often has no plan."
            yield from [f"Where both have one, its {margin}."] * (duel.difference is not None)
        else:
            yield f"{place} is {name}{f', whose {margin}' * bool(points.value)}."
        tally = f"{counted(duel.wins, 'instance')}, loses on {duel.losses} and ties on {duel.ties}"
        yield f"Against it, {self.names[best]} wins on {tally}."

    def _noise(self, best: int, behind: list[int], instances: int) -> Iterator[str]:
        duels = {setup: self.contest.duel(best, setup) for setup in behind}
        (second, *rest), least, tests = behind, self.contest.least_instances, len(self.contest.duels)
        duel, need = duels[second], f"with {tests} tests, " * (tests > 1) + f"that takes at least {least}"
        p = f"(p = {p_text(duel.corrected)})".replace("= <", "< ")
        if instances < least and all(duel.corrected >= LEVEL for duel in duels.values()):
            yield f"There are too few instances to tell any difference from noise: {need}."
            return
        if _is_clear(duel):
            yield f"That is more than noise {p}."
        elif _is_clear(duel.turned()):
            yield f"So instance by instance, {self.names[second]} is the better one, by more than noise {p}."
        elif duel.wins + duel.losses < least:
            yield f"They differ on too few instances to tell it from noise: {need}."
        else:
            yield f"That may be noise {p}."
        if upsets := [setup for setup in rest if _is_clear(duels[setup].turned())]:
            yield f"Instance by instance, {self.names[best]} loses to {self._listed(upsets)} by more than noise."
        if unclear := [setup for setup in rest if duels[setup].corrected >= LEVEL]:
            yield f"The lead of {self.names[best]} over {self._leads(best, unclear)} may be noise."
        if clear := [setup for setup in rest if _is_clear(duels[setup])]:
            whom = f"each of the other {len(clear)} settings" if len(clear) > 2 else self._leads(best, clear)
            yield f"The lead of {self.names[best]} over {whom} is more than noise."

    def _leads(self, best: int, setups: list[int]) -> str:
        leads = {setup: -(self.contest.duel(best, setup).difference or 0) for setup in setups}
        return _joined([self.names[s] + f" ({percent_cell(d).text} points)" * (d > 0) for s, d in leads.items()])

    def _times(self, best: int, second: int, others: list[int]) -> Iterator[str]:
        def has_equal_time(setup: int) -> bool:
            return self._allowance(setup) == self._allowance(best) != (None, None)

        if not has_equal_time(second):
            yield f"They did not have the same time limit: {self._time(best)}, and {self._time(second)}."
        elif unequal := [setup for setup in others if not has_equal_time(setup)]:
            yield f"{self._listed(unequal)} did not have the same time limit as {self.names[best]}."
        if other := [s for s in others if self.findings.setups[s].threads != self.findings.setups[best].threads]:
            yield f"{self._listed(other)} did not have the same number of threads as {self.names[best]}."

    def _allowance(self, setup: int) -> tuple[int | None, float | None]:
        """The setup whose time it has, as a match or as that setup, or else its time limit."""
        matches = {o.slot.matched for o in self.contest.runs[setup]} - {None}
        is_matched = any(own[0].slot.matched == setup for own in self.contest.runs.values())
        if matches or (is_matched and not self.findings.setups[setup].time_limit):
            return matches.pop() if matches else setup, None
        return None, self.findings.setups[setup].time_limit

    def _seconds(self, setup: int) -> float:
        return fmean([o.seconds for o in self.contest.runs[setup] if o.seconds is not None] or [0])

    def _time(self, setup: int) -> str:
        limits = self.findings.setups[setup].limits
        limit = f"a limit of {limits['time_limit']}" if limits["time_limit"] else "no time limit"
        took = f"took {seconds_cell(self._seconds(setup)).text} s a run"
        return f"{self.names[setup]} {took} with {'the ' + limits['match'] if limits['match'] else limit}"

    def _cautions(self) -> Iterator[str]:
        if not self.contest.runs:
            yield "There are no runs to compare."
        elif absent := [setup for setup in self.names if setup not in self.contest.runs]:
            yield f"{self._ran(absent)} on none of these instances."
        planless = []
        for setup, runs in self.contest.runs.items():
            limit = self.findings.setups[setup].time_limit
            if limit and self._seconds(setup) > limit + max(LATE_SHARE * limit, LATE_SECONDS):
                yield f"{self._time(setup)}, and so had more time than it was given."
            if count := sum(outcome.cost is None for outcome in runs):
                planless.append(f"{count} of {len(runs)} for {self.names[setup]}")
        if planless:
            yield f"Runs that failed or have no plan count as worse than any plan: {_joined(planless)}."
        if zeros := sum(cost == 0 for cost in self.contest.yardstick.costs.values()):
            where = f"On {counted(zeros, 'instance')} the cost to compare with is zero"
            yield f"{where}, so a higher cost has no gap, and counts as worse than any gap."
        for cause, left_out in self.findings.unranked.items():
            if count := len(left_out.intersection(self.contest.group.instances)):
                yield f"This leaves out {counted(count, 'instance')} {cause}."

    def _ran(self, setups: list[int]) -> str:
        were_refused = all(any(o.is_refused for o in self.contest.group.outcomes[setup]) for setup in setups)
        return f"{self._listed(setups)} {'could run' if were_refused else 'ran'}"

    def _listed(self, setups: Sequence[int]) -> str:
        return _joined([self.names[setup] for setup in setups])


def _is_clear(duel: Duel) -> bool:
    return duel.is_ahead and duel.corrected < LEVEL


def _joined(words: list[str]) -> str:
    if len(words) > MOST_NAMES + 1:
        words = [*words[:MOST_NAMES], f"{len(words) - MOST_NAMES} more"]
    separator = "; " if any(", " in word for word in words) else ", "
    return " and ".join(filter(None, [separator.join(words[:-1]), words[-1]]))

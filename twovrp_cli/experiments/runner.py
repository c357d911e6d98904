"""Makes the runs of a study that its store lacks."""

from collections.abc import Iterator
from statistics import fmean

from twovrp_cli.experiments.records import Run, Slot
from twovrp_cli.experiments.store import Store
from twovrp_cli.experiments.study import Study
from twovrp_cli.experiments.work import Job, Workers
from twovrp_cli.model.instance import Instance

# A time limit must be above zero, while a method that proves infeasibility at a glance takes no time.
LEAST_LIMIT = 1e-6


class Runner:
    def __init__(self, study: Study, store: Store) -> None:
        self.study, self.store = study, store
        self.seconds: dict[str, float] = {}  # of the finished runs, by key
        self._look_up(study.manifest.runs)

    def missing(self) -> list[Slot]:
        """The runs to make. Slots that differ only in their instance's name or group share one."""
        return list({slot.key: slot for slot in self.study.manifest.runs if slot.key not in self.seconds}.values())

    def run(self, workers: Workers) -> Iterator[Run]:
        """Yield each run once it is stored. Runs at matched time wait for the runs that they match."""
        yield from self._make(workers, [self.study.job(slot) for slot in self.missing() if slot.matched is None])

        # A limit that leaves out failed runs is another limit, under other keys.
        sources = self.study.match_times(lambda key: key in self.seconds)
        self.store.save_manifest(self.study.manifest)
        self._look_up([slot for slot in self.study.manifest.runs if slot.key not in self.seconds])
        limits = {pair: max(fmean(self.seconds[key] for key in keys), LEAST_LIMIT) for pair, keys in sources.items()}
        jobs = []
        for slot in self.missing():
            if slot.matched is not None:
                limit = limits.get((self.study.cases[slot.instance].group, slot.matched))
                job, instance = self.study.job(slot, limit)
                if limit is None:
                    label = self.study.manifest.setups[slot.matched].label
                    yield self._keep(
                        job, job.record(error=f"no time to match: every run of {label} in the group failed")
                    )
                else:
                    jobs.append((job, instance))
        yield from self._make(workers, jobs)

    def _look_up(self, slots: list[Slot]) -> None:
        for slot in slots:
            if run := self.store.finished(slot.key):
                self.seconds[slot.key] = run.seconds or 0.0

    def compile(self, workers: Workers) -> None:
        """On one worker at a time, so that the others find the kernels in the cache. A failure shows in the run."""
        firsts = {(self.study.cases[slot.instance].group, slot.setup): slot for slot in reversed(self.missing())}
        for _ in workers.run([self.study.job(slot, rehearsal=True) for slot in firsts.values()], at_once=1):
            pass

    def _make(self, workers: Workers, jobs: list[tuple[Job, Instance]]) -> Iterator[Run]:
        for job, run in workers.run(jobs):
            yield self._keep(job, run)

    def _keep(self, job: Job, run: Run) -> Run:
        self.store.save(job.key, run)
        if run.error is None:
            self.seconds[job.key] = run.seconds or 0.0
        return run

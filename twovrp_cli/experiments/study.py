"""A config, checked from end to end and laid out as a list of runs."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path

from twovrp_cli.experiments.cases import Case, load_cases
from twovrp_cli.experiments.config import MOST_RUNS, Config, load_config
from twovrp_cli.experiments.keys import code_hash, hash_of
from twovrp_cli.experiments.published import read_baselines, read_publication
from twovrp_cli.experiments.records import Manifest, Slot, Subject
from twovrp_cli.experiments.setups import Coverage, lay_out, matched_setup, settings_for
from twovrp_cli.experiments.work import Job
from twovrp_cli.formats.document.export import instance_document
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.wording import counted


class Study:
    def __init__(self, path: Path, data: Path | None = None, only: Sequence[str] = ()) -> None:
        """`data` and `only` are the flags --data and --group."""
        config = load_config(path)
        name = _name(config, path)
        baselines = read_baselines(config.baselines, path) if config.baselines else {}
        published = read_publication(config.published, baselines, path) if config.published else None
        self.cases = load_cases(config, path, data, only)
        groups = list(dict.fromkeys(case.group for case in self.cases))
        coverage, self.others = lay_out(config, groups, path, is_whole=not only)
        self.manifest = Manifest(
            name=name,
            comment=config.comment,
            checkpoints=sorted(set(config.checkpoints)),
            instances=[_subject(case, baselines) for case in self.cases],
            setups=list(coverage),
            runs=[],
            baseline_source=(config.baselines.source or Path(config.baselines.file).name) if config.baselines else None,
            published=published,
        )
        self.notes = [f"{case.name}: {note}" for case in self.cases for note in case.instance.warnings]
        if config.baselines and not any(subject.baselines for subject in self.manifest.instances):
            self.notes.insert(0, f"{config.baselines.file} has no cost under the name of any of these instance files")
        self._settings = [setup.keyed for setup in coverage]
        self.manifest.runs = self._slots(coverage, path)
        self.match_times(lambda _: True)

    def misfits(self, slots: list[Slot]) -> list[str]:
        """A line for each group and cause, on those of the runs that their method would refuse."""
        tried = {}
        for slot in slots:
            setup = self.manifest.setups[slot.setup]
            tried[slot.instance, setup.method, setup.fewest_vehicles] = slot
        names: dict[tuple[str, str], list[str]] = defaultdict(list)
        for job, instance in map(self.job, tried.values()):
            if cause := job.refusal(instance):
                names[job.group, f"{job.outside[1].method}: {cause}" if job.outside else cause].append(job.name)
        return [
            f"in the group {group!r}, runs on {counted(len(found), 'instance')} such as {found[0]} will fail: {cause}"
            for (group, cause), found in names.items()
        ]

    def job(self, slot: Slot, matched_limit: float | None = None, rehearsal: bool = False) -> tuple[Job, Instance]:
        case, setup = self.cases[slot.instance], self.manifest.setups[slot.setup]
        limit, reference = matched_limit or setup.time_limit, self.manifest.instances[slot.instance].reference
        settings = settings_for(setup, slot.seed, limit, tuple(self.manifest.checkpoints), reference)
        outside = (self.others[setup.method], setup) if setup.source else None
        job = Job(slot.key, case.name, case.group, case.digest, code_hash(), settings, rehearsal, outside, case.file)
        return job, case.instance

    def match_times(self, counts: Callable[[str], bool]) -> dict[tuple[str, int], list[str]]:
        """Key each run at matched time on the runs that set its limit, and return those by group and setup.

        The measured time is not in the key: it differs whenever one of those runs is made again.
        """
        runs = self.manifest.runs
        sources: dict[tuple[str, int], list[str]] = defaultdict(list)
        for slot in runs:
            if slot.matched is None and counts(slot.key):
                sources[self.cases[slot.instance].group, slot.setup].append(slot.key)
        hashes = {pair: hash_of(sorted(keys)) for pair, keys in sources.items()}
        for place, slot in enumerate(runs):
            if slot.matched is not None:
                source = hashes.get((self.cases[slot.instance].group, slot.matched))
                runs[place] = slot._replace(key=self._key(slot.instance, slot.setup, slot.seed, source))
        return dict(sources)

    def _key(self, instance: int, setup: int, seed: int, source: str | None = None) -> str:
        digest, checkpoints = self.cases[instance].digest, self.manifest.checkpoints
        ours: list[object] = [checkpoints, source, code_hash()]
        if self.manifest.setups[setup].target == "reference":
            ours.append(self.manifest.instances[instance].reference)
        # Another's method has no checkpoints, and a change to our search leaves its runs as they are.
        return hash_of(
            [digest, self._settings[setup], seed, *([source] if "source" in self._settings[setup] else ours)]
        )

    def _slots(self, coverage: Coverage, path: Path) -> list[Slot]:
        """Instance by instance, so that a worker is sent each once and all methods meet the same load."""
        setups, sizes = list(coverage), Counter(case.group for case in self.cases)
        total = sum(sizes[group] * len(seeds) for groups in coverage.values() for group, seeds in groups.items())
        if total > MOST_RUNS:
            raise InputError(f"{path}: this makes {total:,} runs, and the limit is {MOST_RUNS:,}; split the study")
        for group in sizes:
            if not any(group in groups for groups in coverage.values()):
                raise InputError(f"{path}: methods: the `groups` of every entry leave out {group!r}")
        for case, setup in product(self.cases, (setup for setup in setups if setup.target == "reference")):
            if case.group in coverage[setup] and case.instance.reference is None:
                raise InputError(f"{path}: methods: target: {case.name} has no reference")
        matched = {
            (setup, group): setups.index(matched_setup(setup, group, coverage, path))
            for setup in setups
            for group in coverage[setup]
            if setup.match
        }
        return [
            Slot(i, s, seed, self._key(i, s, seed), matched.get((setup, case.group)))
            for i, case in enumerate(self.cases)
            for s, setup in enumerate(setups)
            for seed in coverage[setup].get(case.group, [])
        ]


def _name(config: Config, path: Path) -> str:
    name = path.stem if config.name is None else config.name
    if not name.strip(". ") or not name.isprintable() or set(name) & set("/\\"):
        raise InputError(f"{path}: name: {name!r} cannot name a folder of results; to choose a path, use --out")
    return name


def _subject(case: Case, baselines: dict[str, dict[str, float]]) -> Subject:
    reference = case.instance.reference
    return Subject(
        name=case.name,
        group=case.group,
        reference=reference.cost if reference else None,
        rounding=case.rounding,
        optimal=reference is not None and reference.optimal,
        baselines=baselines.get(case.name.casefold(), {}) if case.file else {},
        document=instance_document(case.instance) if case.draw else None,
    )

"""The folder `runs/`: a file a run, and the manifest that says which of them the study calls for."""

import json
import re
from pathlib import Path
from typing import TypeVar

from twovrp_cli.experiments.records import FORMAT, Manifest, Run
from twovrp_cli.formats.files import make_folder, write_atomically
from twovrp_cli.model.errors import InputError

Record = TypeVar("Record", Manifest, Run)
# Earlier releases did not store `refused`, and had these errors for it.
OLD_REFUSAL = re.compile(
    r"^(method \w+ does not cover |cannot model |the solver is not installed;)|; use the format json$"
)


class Store:
    """Only finished runs end in `.json`; failures and the manifest are JSON under other endings."""

    def __init__(self, results: Path) -> None:
        self.results = results
        self.folder = results / "runs"
        self.manifest_path = self.folder / "study.manifest"

    def save_manifest(self, manifest: Manifest) -> None:
        make_folder(self.folder)
        write_atomically(self.manifest_path, manifest.model_dump_json())

    def manifest(self) -> Manifest:
        if not self.results.is_dir():
            raise InputError(f"{self.results}: no such folder; name the one that `twovrp bench` wrote")
        manifest = _load(Manifest, self.manifest_path)
        if manifest is None:
            what = (
                f"runs/{self.manifest_path.name} is missing or damaged" if self.folder.is_dir() else "it has no runs/"
            )
            raise InputError(
                f"{self.results}: {what}, so its tables are left as they are. Run `twovrp bench` on its config first"
            )
        return manifest

    def save(self, key: str, run: Run) -> None:
        finished, failed = self._paths(key)
        write_atomically(finished if run.error is None else failed, run.model_dump_json())
        if run.error is None:
            failed.unlink(missing_ok=True)

    def finished(self, key: str) -> Run | None:
        return _load(Run, self._paths(key)[0])

    def latest(self, key: str) -> Run | None:
        """The finished run, or else its last failure."""
        run = self.finished(key) or _load(Run, self._paths(key)[1])
        if run and run.error and "refused" not in run.model_fields_set:
            return run.model_copy(update={"refused": bool(OLD_REFUSAL.search(run.error))})
        return run

    def _paths(self, key: str) -> tuple[Path, Path]:
        return self.folder / f"{key}.json", self.folder / f"{key}.failed"


def _load(kind: type[Record], path: Path) -> Record | None:
    """None for a file that is missing or damaged, so that its run is made again."""
    try:
        fields = json.loads(path.read_bytes())
        if fields["format"] <= FORMAT:
            return kind.model_validate(fields)
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    raise InputError(f"{path}: written by a later release of twovrp (format {fields['format']}); upgrade to read it")

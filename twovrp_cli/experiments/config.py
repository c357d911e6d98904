"""The keys of an experiment's YAML file."""

from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, JsonValue, Strict, Tag

from twovrp_cli.experiments.records import FIGURES, TABLES
from twovrp_cli.formats.document import values
from twovrp_cli.formats.keyed.yaml_text import load_yaml_file
from twovrp_cli.formats.validation import validate
from twovrp_cli.generators import GENERATORS
from twovrp_cli.model.instance import OBJECTIVES
from twovrp_cli.model.metrics import METRICS
from twovrp_cli.peers import PEERS
from twovrp_cli.solvers.settings import METHODS

MOST_RUNS = 1_000_000
PARTS = (*TABLES, *FIGURES)
ORIGINAL = "original"  # the format in which a function or a command gets the instance's own file
GIVEN = ("instance", "plan", "seed", "time_limit")  # to a function or a command, beside its options


def _one_of(choices: Sequence[str]) -> BeforeValidator:
    return BeforeValidator(values.one_of(choices), json_schema_input_type=Literal[*choices])


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _as_windows(value: Any) -> Any:
    return value if isinstance(value, list) and value and isinstance(value[0], list) else [value]


def _one_or_more(kind: Any, as_list: Any = _as_list) -> tuple[Any, Any]:
    return Field(min_length=1), BeforeValidator(as_list, json_schema_input_type=kind | list[kind])


Text = Annotated[str, BeforeValidator(values.text, json_schema_input_type=str | float)]
Whole = Annotated[int, Strict(), Field(ge=0)]
Count = Annotated[int, Strict(), Field(ge=1)]
Number = Annotated[float, Strict()]
Seconds = Annotated[Number, Field(gt=0)]
Flag = Annotated[bool, Strict()]
Method = Annotated[str, _one_of([*METHODS, *PEERS])]
Window = Annotated[list[Count], Field(min_length=2, max_length=2)]

Texts = Annotated[list[Text], *_one_or_more(Text)]
Wholes = Annotated[list[Whole], *_one_or_more(Whole)]
Counts = Annotated[list[Count], *_one_or_more(Count)]
Methods = Annotated[list[Method], *_one_or_more(Method)]
Values = Annotated[list[JsonValue], *_one_or_more(JsonValue)]
Windows = Annotated[list[Window], *_one_or_more(Window, _as_windows)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Source(Section):
    group: Text | None = Field(default=None, description="The block of the tables that these instances belong to.")
    draw: Flag = Field(default=False, description="Draw the best plan of each instance in the report.")
    vehicles: Count | None = Field(default=None, description="Make the fleet this many identical vehicles.")
    metric: Annotated[str, _one_of(list(METRICS))] | None = None
    objective: Annotated[str, _one_of(OBJECTIVES)] | None = None
    open: Flag = Field(default=False, description="Routes end at their last stop.")
    depot: Text | list[Number] | None = Field(default=None, description="The depot of a table, as --depot names it.")

    @property
    def changes(self) -> dict[str, Any]:
        """The keywords for `read` that turn an instance into a variant."""
        keys = ("vehicles", "metric", "objective", "open", "depot")
        return {key: value for key in keys if (value := getattr(self, key))}


class Files(Source):
    files: Texts = Field(description="Paths or patterns, relative to the config. {data} stands for --data.")
    best_known: Text | None = Field(default=None, description="A table of file, best, and maybe metric and vehicles.")
    optional: Flag = Field(default=False, description="It is no error if nothing matches.")


class Generated(Source):
    generate: Annotated[str, _one_of(list(GENERATORS))]
    count: Count = Field(default=1, le=MOST_RUNS, description="How many instances, from consecutive seeds.")
    seed: Whole = Field(default=0, description="The seed of the first instance.")
    n: Counts | None = None
    fixed: Counts | None = None
    slack: Wholes | None = None
    variant: Texts | None = None
    permute: Flag | None = None

    @property
    def grid(self) -> dict[str, list[Any]]:
        """The generator's arguments, each with the values that it takes."""
        given = {key: getattr(self, key) for key in ("variant", "n", "fixed", "slack", "permute")}
        return {key: _as_list(value) for key, value in given.items() if value is not None}


def _kind_of_source(value: Any) -> str:
    if not isinstance(value, dict):
        return "Path"
    # Also when the key is misspelt, so that the message suggests it.
    return "Generated" if get_close_matches("generate", [str(key).lower() for key in value]) else "Files"


Instances = Annotated[
    Annotated[Text, Tag("Path")] | Annotated[Files, Tag("Files")] | Annotated[Generated, Tag("Generated")],
    Discriminator(_kind_of_source),
]


class Match(Section):
    match: Text = Field(description="Use this method's mean time in the group, at the same window.")


TimeLimit = Annotated[
    Annotated[Seconds, Tag("Seconds")] | Annotated[Match, Tag("Match")],
    Discriminator(lambda value: "Match" if isinstance(value, dict) else "Seconds"),
]
Target = Annotated[
    Annotated[Number, Tag("Number")] | Annotated[str, _one_of(["reference"]), Tag("Word")],
    Discriminator(lambda value: "Word" if isinstance(value, str) else "Number"),
]
TimeLimits = Annotated[list[TimeLimit], *_one_or_more(TimeLimit)]


class Grid(Section):
    time_limit: TimeLimits | None = None
    groups: Texts | None = Field(default=None, description="Run only on these groups; * and ? are wildcards.")
    seeds: Wholes | None = Field(default=None, description="Instead of the config's seeds.")


class MethodGrid(Grid):
    method: Methods
    window: Windows | None = Field(default=None, description="S and L of H(S,L), for ksh and rndh.")
    iterations: Counts | None = None
    target: Target | None = Field(default=None, description="A cost, or `reference` for that of each instance.")
    prove: Flag = False
    fewest_vehicles: Flag = False
    threads: Counts | None = Field(default=None, description="For each run. The default is 1.")


class OwnGrid(Grid):
    label: Text | None = Field(default=None, description="Its name in the tables. The default is that of its file.")
    options: dict[Text, Values] = Field(default={}, description="Its own settings. A list of values is a grid.")
    sources: Texts | None = Field(default=None, description="Further files whose change makes its runs again.")


class PythonGrid(OwnGrid):
    python: Text = Field(description="FILE:FUNCTION, which is called with the instance, seed, time_limit and options.")
    format: Annotated[str, _one_of(["json", ORIGINAL])] = Field(default="json", description="Of the instance.")


class CommandGrid(OwnGrid):
    command: Text = Field(description="A program and its arguments, with {instance}, {plan}, {seed} and {time_limit}.")
    format: Annotated[str, _one_of(["json", "vrp", ORIGINAL])] = Field(default="json", description="Of {instance}.")


def _kind_of_grid(value: Any) -> str:
    keys = [str(key).lower() for key in value] if isinstance(value, dict) else []
    kind = next((kind for kind in ("python", "command") if get_close_matches(kind, keys, cutoff=0.7)), "method")
    return f"{kind.title()}Grid"


AnyGrid = Annotated[
    Annotated[MethodGrid, Tag("MethodGrid")]
    | Annotated[PythonGrid, Tag("PythonGrid")]
    | Annotated[CommandGrid, Tag("CommandGrid")],
    Discriminator(_kind_of_grid),
]


class Baselines(Section):
    file: Text = Field(description="A table with a column `instance` and columns of costs.")
    columns: dict[Text, Text] | None = Field(default=None, description="The columns to use, each with its heading.")
    source: Text | None = Field(default=None, description="Whom the costs are credited to.")


class Solved(Section):
    """How many instances a published setting had solved after so many iterations."""

    method: Method
    window: Window | None = None
    instances: Count
    after: list[Count]
    solved: list[Whole]


class Published(Section):
    """Figures from elsewhere, which the report shows beside those of the runs."""

    source: Text
    note: Text | None = Field(default=None, description="Why they may differ from the runs.")
    results: Text | None = Field(
        default=None, description="A table with columns such as `ks`, `ksh_h31` and `seconds_h31`."
    )
    group: Text = Field(
        default="published", description="The group of a row of `results`; {column} stands for its cell."
    )
    solved: list[Solved] = []
    mirrors: dict[Annotated[str, _one_of(PARTS)], dict[Text, Text]] = Field(
        default={}, description="For each kind of table or figure: a pattern for its subject, and its number there."
    )
    remarks: dict[Text, Text] = Field(
        default={}, description="A pattern for a subject, and a sentence for the captions of its tables and figures."
    )


class Config(Section):
    model_config = ConfigDict(title="twovrp experiment")

    name: Text | None = Field(default=None, description="Results go to results/NAME. The default is the file's stem.")
    comment: Text | None = Field(default=None, description="Shown at the top of the report.")
    instances: Annotated[list[Instances], *_one_or_more(Instances)]
    methods: Annotated[list[AnyGrid], *_one_or_more(AnyGrid)]
    seeds: Wholes = [0]
    checkpoints: Annotated[list[Count], BeforeValidator(_as_list, json_schema_input_type=Count | list[Count])] = []
    baselines: Baselines | None = None
    published: Published | None = None


def load_config(path: Path) -> Config:
    return validate(Config, load_yaml_file(path), str(path))


def config_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Config.model_json_schema()}

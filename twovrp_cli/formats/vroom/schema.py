"""VROOM's keys, each checked by itself. Times are seconds and distances metres."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, model_validator

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import kinds, values
from twovrp_cli.formats.document.kinds import Amount, Period, Real, Text, Whole
from twovrp_cli.formats.validation import misspelling, show


def _first_two(value: Any) -> Any:
    return value[:2] if values.is_list(value) else value


# Longitude and latitude. VROOM passes over what follows, such as an elevation.
Position = Annotated[tuple[Real, Real], BeforeValidator(_first_two)]
Priority = Annotated[int, PlainValidator(lambda value: values.whole(0, 100)(value))]


def _without_point(value: Any) -> Any:
    """VROOM's ids are whole numbers, so 7.0 can only be a 7 that has passed through a table."""
    return int(value) if isinstance(value, float) and value.is_integer() and value < 2**53 else value


Id = Annotated[kinds.Id, BeforeValidator(_without_point)]


def _speed_factor(value: Any) -> float:
    if (factor := values.positive(value)) > 5:
        raise ValueError(f"{show(value)} is more than VROOM's limit of 5")
    return factor


def _letters(key: Any) -> int:
    return sum(map(str.isalnum, str(key)))


class Part(BaseModel):
    """VROOM passes over the keys that it does not know, and so other programs keep their own in its files."""

    model_config = ConfigDict(extra="allow")

    @model_validator(mode="before")
    @classmethod
    def _without_slips_or_nulls(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        for key in data.keys() - cls.model_fields.keys():
            # A further word, as in `endDescription` or `location_id`, makes another key and no slip.
            near = [name for name in cls.model_fields.keys() - data.keys() if abs(_letters(name) - _letters(key)) < 2]
            if hint := misspelling(key, near, cutoff=0.85):
                raise ValueError(f"unknown key {show(key)}{hint}")
        return {key: value for key, value in data.items() if value is not None}

    def foreign_keys(self) -> Iterator[str]:
        yield from self.model_extra or ()
        for name in type(self).model_fields:
            value = getattr(self, name)
            inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
            yield from (key for part in inner if isinstance(part, Part) for key in part.foreign_keys())


class Task(Part):
    id: Id
    description: Text = ""
    location: Position | None = None
    location_index: Whole | None = None
    setup: Amount = 0
    service: Amount = 0
    setup_per_type: dict[str, Amount] = {}
    service_per_type: dict[str, Amount] = {}
    time_windows: list[Period] | None = Field(None, min_length=1)


class Job(Task):
    amount: list[Amount] | None = None  # VROOM's deprecated name for `delivery`
    delivery: list[Amount] | None = None
    pickup: list[Amount] | None = None
    skills: list[Id] = []
    priority: Priority = 0


class Shipment(Part):
    pickup: Task
    delivery: Task
    amount: list[Amount] | None = None
    skills: list[Id] = []
    priority: Priority = 0


class Costs(Part):
    fixed: Amount = 0
    per_hour: Amount = 3600
    per_task_hour: Amount = 0
    per_km: Amount = 0


class Break(Part):
    id: Id
    time_windows: list[Period] = []
    service: Amount = 0
    description: Text = ""
    max_load: list[Amount] | None = None

    @property
    def window(self) -> tuple[float, float]:
        return min(self.time_windows, default=(0.0, inf))


class Vehicle(Part):
    id: Id
    profile: Annotated[Text, AfterValidator(lambda name: name or "car")] = "car"
    description: Text = ""
    start: Position | None = None
    start_index: Whole | None = None
    end: Position | None = None
    end_index: Whole | None = None
    capacity: list[Amount] | None = None
    costs: Costs = Costs()
    skills: list[Id] = []
    type: Text = ""
    time_window: Period | None = None
    breaks: list[Break] = []
    speed_factor: Annotated[float, PlainValidator(_speed_factor)] = 1.0
    max_tasks: Whole | None = None
    max_travel_time: Amount | None = None
    max_distance: Amount | None = None
    steps: Any = None

    @property
    def ordered_breaks(self) -> list[tuple[int, Break]]:
        """In the order in which they are taken, each with its position in the file."""
        return sorted(enumerate(self.breaks), key=lambda pair: pair[1].window)


class Profile(Part):
    durations: Any = None
    distances: Any = None
    costs: Any = None


class Options(Part):
    """Those that VROOM's server takes from the file."""

    g: bool = False


class Input(Part):
    vehicles: list[Vehicle] = Field(min_length=1, max_length=limits.VEHICLES, fail_fast=True)
    jobs: list[Job] = Field([], max_length=limits.CUSTOMERS, fail_fast=True)
    shipments: list[Shipment] = Field([], max_length=limits.CUSTOMERS, fail_fast=True)
    matrices: dict[str, Profile] = {}
    matrix: Any = None  # VROOM's deprecated name for the durations of the profile `car`
    options: Options = Options()

    @property
    def has_windows(self) -> bool:
        tasks = [*self.jobs, *(end for shipment in self.shipments for end in (shipment.pickup, shipment.delivery))]
        return any(task.time_windows for task in tasks) or any(v.time_window or v.breaks for v in self.vehicles)

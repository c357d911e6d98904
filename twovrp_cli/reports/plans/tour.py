"""A route with all that drawing it needs."""

from typing import Any, NamedTuple

from twovrp_cli.formats.plans.itinerary import Sheet
from twovrp_cli.model.wording import shortened, vehicle_name
from twovrp_cli.reports.plans import palette


class Tour(NamedTuple):
    sheet: Sheet
    number: int  # among the plan's routes

    @property
    def name(self) -> str:
        return vehicle_name(shortened(self.sheet.vehicle.id))

    @property
    def colour(self) -> str:
        return palette.colour(self.number)

    @property
    def linestyle(self) -> Any:
        return (0, dashes) if (dashes := palette.dashes(self.number)) else "-"

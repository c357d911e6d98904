"""The names by which a link leads into the page. They come from ids, so that a link outlasts a new plan."""

from collections import Counter

from twovrp_cli.formats.plans.itinerary import Itinerary, Line
from twovrp_cli.model.wording import slug


class Anchors:
    def __init__(self, itinerary: Itinerary) -> None:
        self._uses = Counter[str]()
        # The drivers without work have theirs too, so that two names that look alike never change places.
        crew = [(driver, self._new("list", driver.name)) for driver in itinerary.whole_crew]
        self.drivers = [anchor for driver, anchor in crew if driver.sheets]
        self.days = {day: self._new("day", day) for day in itinerary.instance.days}
        self.sheets = [self._new("route", sheet.vehicle.id) for sheet in itinerary.sheets]
        self._stops = {id(line): self._new("stop", line.name) for line in itinerary.lines if line.customer}

    def of(self, line: Line) -> str:
        """Of its row, if it is a customer's."""
        return self._stops.get(id(line), "")

    def _new(self, kind: str, name: object) -> str:
        anchor = f"{kind}-{slug(str(name))}"
        self._uses[anchor] += 1
        return anchor if self._uses[anchor] == 1 else f"{anchor}.{self._uses[anchor]}"

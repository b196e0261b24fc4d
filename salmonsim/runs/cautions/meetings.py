"""Which fish can meet which fisheries, worked out from the timetable alone."""

from collections import defaultdict
from collections.abc import Iterator

from salmonsim.entities.stocks import StockComponent
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.itinerary import Itinerary, itineraries
from salmonsim.simulation.legs import Leg


class Meetings:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        #: The places in which each fishery is open while fish that it can catch are there.
        self.places: dict[str, set[str]] = defaultdict(set)
        #: The fisheries that lie on each way home.
        self.routes: set[frozenset[str]] = set()
        #: The times at which each fishery's spells in the river end.
        self.times: dict[str, set[float]] = defaultdict(set)
        for itinerary in itineraries(scenario):
            for component in scenario.components:
                self._follow(itinerary, component)

    def _follow(self, itinerary: Itinerary, component: StockComponent) -> None:
        last = itinerary.departures(component.life_history)[-1]
        at_sea = [leg for step in itinerary.at_sea[component] for leg in step.legs]
        ways = [journey.legs for _, journey in itinerary.journeys(component)] or [()]
        in_river = {(leg.place, *leg.accrued): leg for legs in ways for leg in legs}.values()
        for age, some_mature, all_mature in _ages(component):
            legs = [g for g in at_sea if g.place in component.areas(age)]
            legs = [leg for leg in legs if not all_mature or leg.day <= last]
            self._note([*legs, *(in_river if some_mature else ())], component.stock, age)
        for way in ways:
            for name, day in ((name, leg.day) for leg in way for name in leg.accrued):
                self.times[name].add(day)
            for area in component.ocean_areas:
                legs = [*way, *(leg for leg in at_sea if leg.place == area)]
                self.routes.add(frozenset(name for leg in legs for name in leg.accrued))

    def _note(self, legs: list[Leg], stock: str, age: int) -> None:
        for name, place in ((name, leg.place) for leg in legs for name in leg.accrued):
            fishery = self.scenario.fisheries[name]
            rates = (fishery.rate, fishery.gear.selectivity)
            if place not in self.places[name] and all(
                rate.reaches(range(age, age + 1), stock) for rate in rates
            ):
                self.places[name].add(place)


def _ages(component: StockComponent) -> Iterator[tuple[int, bool, bool]]:
    """Yield each age that fish reach, whether some then mature, and whether all do."""
    for age in component.ages:
        rates = component.life_history.maturation.at_age(age, component.stock)
        shares = [1.0] if age == component.ages[-1] else [own.mean() if own else 0 for own in rates]
        yield age, max(shares) > 0, min(shares) == 1
        if min(shares) == 1:
            return

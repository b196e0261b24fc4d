"""Which fish can meet which fisheries, worked out from the timetable alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from salmonsim.entities.stocks import StockComponent
from salmonsim.river_network.periods import FishingPeriod
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.timetable import Timetable, fishing_periods, timetables


class Meetings:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        #: The places in which each fishery is open while fish that it can catch are there.
        self.places: dict[str, set[str]] = defaultdict(set)
        #: The fisheries that lie on each way home.
        self.routes: set[frozenset[str]] = set()
        #: The times at which each fishery's periods in the river end.
        self.times: dict[str, set[float]] = defaultdict(set)
        for timetable in timetables(scenario):
            for component in scenario.components:
                self._follow(timetable, component)

    def _follow(self, timetable: Timetable, component: StockComponent) -> None:
        last = timetable.departures(component.life_history)[-1]
        at_sea = [period for step in timetable.year_at_sea(component) for period in step.periods]
        ways = [list(fishing_periods(passages)) for passages in timetable.migrations(component)]
        in_river = {(period.place, *period.exposure): period for way in ways for period in way}
        for age, some_mature, all_mature in _ages(component):
            met = [period for period in at_sea if period.place in component.areas(age)]
            if all_mature:
                met = [period for period in met if period.end <= last]
            if some_mature:
                met += in_river.values()
            self._note(met, component.stock, age)
        for way in ways or [[]]:
            for period in way:
                for name in period.exposure:
                    self.times[name].add(period.end)
            for area in component.ocean_areas:
                met = [*way, *(period for period in at_sea if period.place == area)]
                self.routes.add(frozenset(name for period in met for name in period.exposure))

    def _note(self, periods: Iterable[FishingPeriod], stock: str, age: int) -> None:
        for period in periods:
            for name in period.exposure:
                fishery = self.scenario.fisheries[name]
                rates = (fishery.rate, fishery.gear.selectivity)
                if period.place not in self.places[name] and all(
                    rate.reaches(range(age, age + 1), stock) for rate in rates
                ):
                    self.places[name].add(period.place)


def _ages(component: StockComponent) -> Iterator[tuple[int, bool, bool]]:
    """Yield each age that fish reach, whether some then mature, and whether all do."""
    for age in component.ages:
        rates = component.life_history.maturation.at_age(age, component.stock)
        shares = [1.0] if age == component.ages[-1] else [r.mean() if r else 0 for r in rates]
        yield age, max(shares) > 0, min(shares) == 1
        if min(shares) == 1:
            return

"""The engine: broods go to sea, managers plan, and each year is lived by a block of replicates."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from salmonsim.core import limits
from salmonsim.core.dates import DAYS_A_YEAR, Periods
from salmonsim.core.draws import EXPECTED, Streams
from salmonsim.core.fish import Fate
from salmonsim.entities.cohort import Shoal
from salmonsim.fisheries.control import FixedRate
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.conditions import Climate, Conditions
from salmonsim.simulation.equivalents import AdultEquivalents
from salmonsim.simulation.fishing import Controls
from salmonsim.simulation.itinerary import Itinerary, seasons_in
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.management import Managers
from salmonsim.simulation.outmigration import swim_down
from salmonsim.simulation.releases import Nursery
from salmonsim.simulation.run_year import Book, Observer, RunYear, Setting
from salmonsim.simulation.spawning import play


def simulate(
    scenario: Scenario, streams: Streams, observer: Observer | None = None
) -> Iterator[Ledger]:
    """Run one block of replicates, yielding each year's ledger as the year closes."""
    return World(scenario, streams, observer).run()


class World:
    """The sea and the river for one block of replicates."""

    def __init__(self, scenario: Scenario, streams: Streams, observer: Observer | None) -> None:
        self.scenario, self.streams, self.observer = scenario, streams, observer
        self.climate, self.equivalents = Climate(scenario, streams), AdultEquivalents(scenario)
        self.nursery, self.managers = Nursery(scenario, streams), Managers(scenario, streams)
        if scenario.steered:
            from salmonsim.simulation.steering import InformedManagers

            self.managers = InformedManagers(scenario, streams, partial(_usual_sea, scenario))
        self.itineraries: dict[tuple[Periods, ...], Itinerary] = {}
        self.at_sea: list[Shoal] = []

    def run(self) -> Iterator[Ledger]:
        scenario = self.scenario
        for number in range(self.first_full_year - len(scenario.ages) + 1, scenario.run_years.stop):
            ledger = Ledger(number, self.streams.size, recorded=number in scenario.run_years)
            setting = self.begin(ledger)
            controls = self.managers.decide(ledger, setting, self.at_sea)
            year = RunYear(ledger, setting, controls)
            self.at_sea = play(year, self.at_sea)
            if ledger.recorded:
                _count_days_open(year, controls)
                self.nursery.keep(ledger)
                self.managers.review(ledger)
            for shoal in self.at_sea if number == scenario.run_years[-1] else ():
                shoal.lose(Fate.AT_SEA, shoal.count, 1.0)
            yield ledger

    @cached_property
    def first_full_year(self) -> int:
        """A limit falls on whoever is at sea, so all ages must be there before it shapes a brood."""
        scenario, ages = self.scenario, len(self.scenario.ages)
        ocean = {
            n: f for n, f in scenario.fisheries.items() if scenario.kind_of(f.at[0]) is Kind.OCEAN
        }
        if any(not isinstance(fishery.control, FixedRate) for fishery in ocean.values()):
            return scenario.first_year - 2 * ages
        planned = any(
            ocean.keys() & set(plan.fisheries) for plan in scenario.harvest_plans.values()
        )
        return scenario.first_year - (ages - 1) * planned

    def begin(self, ledger: Ledger) -> Setting:
        """Set the scene for a year, and send to sea the broods that reach their youngest age in it."""
        scenario, number = self.scenario, ledger.year
        if (seasons := seasons_in(scenario, number)) not in self.itineraries:
            self.itineraries[seasons] = Itinerary(scenario, number, self.observer is not None)
        conditions = Conditions(number, self.climate)
        setting = Setting(
            self.itineraries[seasons], conditions, self.equivalents, self.streams, self.observer
        )
        ledger.year_type = self.climate.type_shares(number)
        books: dict[int, Book] = {}
        for lineage in scenario.lineages:
            if number + len(lineage.ages) > self.first_full_year:
                if (spring := number - lineage.ages[0] + 1) not in books:
                    earlier = replace(setting, conditions=Conditions(spring, self.climate))
                    books[spring] = Book(ledger, earlier, -limits.AGE * DAYS_A_YEAR)
                if shoal := self.nursery.release(lineage, books[spring]):
                    books[spring].calendar.env.process(swim_down(scenario, shoal, books[spring]))
                    self.at_sea.append(shoal)
        for book in books.values():
            book.calendar.env.run()
        return setting


def _usual_sea(scenario: Scenario) -> list[Shoal]:
    """Give the fish that mean rates put at sea as the first recorded year begins."""
    world, first = World(scenario, EXPECTED, None), scenario.first_year
    years = world.run()
    for _ in range(world.first_full_year - len(scenario.ages) + 1, first):
        next(years)
    world.begin(Ledger(first, 1, recorded=True))
    return world.at_sea


def _count_days_open(year: RunYear, controls: Controls) -> None:
    early = any(lineage.life_history.birthday for lineage in year.scenario.lineages)
    for name, season in year.itinerary.seasons.items():
        # A season over New Year opens in the year before for a run that does.
        start = season.parts[-1].start - DAYS_A_YEAR if early and season.end > DAYS_A_YEAR else 0
        closed = year.quotas.closed.get(name, np.full(year.ledger.size, np.inf))
        days = season.open_days(start, closed.clip(start, start + DAYS_A_YEAR))
        rate = year.scenario.fisheries[name].rate
        fishes = any(
            (own := rate.lookup(age, year.number, lineage.stock)) and own.highest()
            for lineage in year.scenario.lineages
            for age in lineage.ages
        )
        allowed = (controls.effort.get(name, 1) > 0) & (controls.allowed.get(name, 1) > 0)
        year.ledger.days_open[name] = days * allowed * fishes

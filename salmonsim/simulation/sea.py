"""The fish at sea from one year to the next, and the broods that join them."""

from dataclasses import replace
from functools import cached_property

from salmonsim.core import limits
from salmonsim.core.dates import DAYS_A_YEAR, Periods
from salmonsim.core.draws import Streams
from salmonsim.entities.cohort import Shoal
from salmonsim.fisheries.control import FixedRate
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.conditions import Climate, Conditions
from salmonsim.simulation.equivalents import AdultEquivalents
from salmonsim.simulation.itinerary import Itinerary, seasons_in
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.outmigration import swim_down
from salmonsim.simulation.releases import Nursery
from salmonsim.simulation.run_year import Book, Observer, Setting


class Sea:
    """The ocean of one block of replicates."""

    def __init__(self, scenario: Scenario, streams: Streams, observer: Observer | None) -> None:
        self.scenario, self.streams, self.observer = scenario, streams, observer
        self.climate, self.equivalents = Climate(scenario, streams), AdultEquivalents(scenario)
        self.nursery = Nursery(scenario, streams)
        self.itineraries: dict[tuple[Periods, ...], Itinerary] = {}
        self.fish: list[Shoal] = []

    @property
    def years(self) -> range:
        """The recorded years, and before them those that it takes to fill the sea."""
        return range(
            self.first_full_year - len(self.scenario.ages) + 1, self.scenario.run_years.stop
        )

    @cached_property
    def first_full_year(self) -> int:
        """A limit falls on whoever is at sea, so all ages must be there before it shapes one."""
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
        """Set the scene for a year, and send to sea the broods that reach their youngest age."""
        scenario, number = self.scenario, ledger.year
        if (seasons := seasons_in(scenario, number)) not in self.itineraries:
            self.itineraries[seasons] = Itinerary(scenario, number, self.observer is not None)
        conditions = Conditions(number, self.climate)
        setting = Setting(
            self.itineraries[seasons], conditions, self.equivalents, self.streams, self.observer
        )
        ledger.year_type = self.climate.type_shares(number)
        books: dict[int, Book] = {}
        for component in scenario.components:
            if number + len(component.ages) > self.first_full_year:
                if (spring := number - component.ages[0] + 1) not in books:
                    earlier = replace(setting, conditions=Conditions(spring, self.climate))
                    books[spring] = Book(ledger, earlier, -limits.AGE * DAYS_A_YEAR)
                if shoal := self.nursery.release(component, books[spring]):
                    books[spring].calendar.env.process(swim_down(scenario, shoal, books[spring]))
                    self.fish.append(shoal)
        for book in books.values():
            book.calendar.env.run()
        return setting

"""The loop over run years, for one block of replicates."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from salmonsim.core.clock import Clock, Phase
from salmonsim.core.dates import DAYS_A_YEAR
from salmonsim.core.draws import Streams
from salmonsim.core.errors import InputError
from salmonsim.core.fish import Fate
from salmonsim.core.rates import RateContext
from salmonsim.entities.broods import PendingBroods
from salmonsim.fisheries.fishing import Regulations
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.basin import Basin
from salmonsim.simulation.conditions import Climate, Conditions
from salmonsim.simulation.equivalents import AdultEquivalents
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.recorder import Observer, Recorder
from salmonsim.simulation.timetable import Timetable

#: Where fishing or survival depends on the fish at sea, the sea is full for so many lifetimes
#: before recording: one for every cohort to have lived in a full sea, and one more to settle.
_LIFETIMES_TO_SETTLE = 2


class Simulation:
    """Releases each year's broods and runs the clock. Cohorts and managers do the rest."""

    #: The present year's.
    ledger: Ledger

    def __init__(
        self, scenario: Scenario, streams: Streams, observer: Observer | None = None
    ) -> None:
        self.scenario, self.streams, self.observer = scenario, streams, observer
        self.clock = Clock(self.years[0], Phase.OUTMIGRATION)
        self.basin = Basin(scenario, streams, self.clock)
        self.climate = Climate(scenario, streams)
        self.timetable = Timetable(scenario, scenario.first_year, traced=observer is not None)
        self.equivalents = AdultEquivalents(scenario, streams.size)
        self.broods = PendingBroods(
            basin=self.basin,
            hatcheries=scenario.hatcheries,
            natural_stocks=scenario.natural_stocks,
            other_stocks=scenario.other_stocks,
            marking=scenario.marking,
            selective=scenario.selective,
            fitness=scenario.fitness,
            years_kept=max(component.ages[0] for component in scenario.components),
        )
        #: Managers set these before each season.
        self.regulations = Regulations()

    def run(self) -> Iterator[Ledger]:
        """Yield each year's ledger as the year closes."""
        for year in self.years:
            self.begin_year(year, recorded=year in self.scenario.run_years)
            self.finish_year()
            yield self.ledger

    def begin_year(self, year: int, recorded: bool) -> None:
        """Start the lives of the broods that reach their youngest age, and let them swim to sea."""
        self.ledger = Ledger(year, self.streams.size, recorded, self.climate.type_shares(year))
        self.timetable = self.timetable.in_year(year)
        recorder = Recorder(self.ledger, self.clock, self.equivalents.of, self.observer)
        self.basin.begin_year(recorder, Conditions(year, self.climate))
        for component in self.scenario.components:
            # Broods that are gone before the first full year need not be simulated.
            if year + len(component.ages) <= self.first_full_year:
                continue
            if cohort := self.broods.start_life(component):
                self.basin.cohorts.append(cohort)
        self._run_to(year, Phase.PRESEASON)

    def finish_year(self) -> None:
        """Let managers plan, fish live their year, and managers review it."""
        year = self.ledger.year
        self._run_to(year, Phase.SEASON)
        self.basin.open_season(self.timetable, self.regulations)
        self._run_to(year, Phase.POSTSEASON)
        self.basin.close_season()
        self.equivalents.take_abundances(self.basin.abundances)
        if self.ledger.recorded:
            self._count_days_open()
            self.broods.keep(self.ledger.reproduction)
        self._run_to(year + 1, Phase.OUTMIGRATION)
        if year == self.years[-1]:
            self._count_survivors()

    @property
    def years(self) -> range:
        """The recorded years, and before them the spin-up years that fill the sea."""
        first = self.first_full_year - len(self.scenario.ages) + 1
        return range(first, self.scenario.run_years.stop)

    @cached_property
    def first_full_year(self) -> int:
        """The first year in which every age is at sea.

        That must be before recording, where a quota, a plan or a stage depends on total abundance.
        """
        scenario, lifetime = self.scenario, len(self.scenario.ages)
        controls = [scenario.fisheries[name].control for name in scenario.ocean_fisheries]
        controlled = any(control.limits_fishing for control in controls)
        if controlled or any(stage.reads_abundance for stage in scenario.life_cycle):
            return scenario.first_year - _LIFETIMES_TO_SETTLE * lifetime
        planned = {name for plan in scenario.harvest_plans.values() for name in plan.fisheries}
        if planned & scenario.ocean_fisheries:
            return scenario.first_year - (lifetime - 1)
        return scenario.first_year

    def _run_to(self, year: int, phase: Phase) -> None:
        try:
            self.clock.run_to(year, phase)
        except InputError as error:
            if not any(problem.path for problem in error.problems):
                raise
            raise InputError(self.scenario.source.locate(error.problems)) from error

    def _count_days_open(self) -> None:
        effort, highest_rate = self.regulations.effort, self.regulations.highest_rate
        never_closed = np.full(self.streams.size, np.inf)
        for name, season in self.timetable.seasons.items():
            start = self.timetable.openings.get(name, 0)
            closed = self.basin.fisheries.quotas.closed.get(name, never_closed)
            days = season.open_days(start, closed.clip(start, start + DAYS_A_YEAR))
            allowed = (effort.get(name, 1) > 0) & (highest_rate.get(name, 1) > 0)
            self.ledger.days_open[name] = days * allowed * self._has_a_rate(name)

    def _has_a_rate(self, fishery: str) -> bool:
        rate = self.scenario.fisheries[fishery].rate
        for component in self.scenario.components:
            for age in component.ages:
                distribution = rate.lookup(RateContext(age, self.ledger.year, component.stock))
                if distribution and distribution.highest():
                    return True
        return False

    def _count_survivors(self) -> None:
        """Give the fish that outlive the last year a fate too, so that the ledger balances."""
        for cohort in self.basin.cohorts:
            for fish in cohort.areas.values():
                fish.remove(Fate.AT_SEA, fish.count, 1.0)

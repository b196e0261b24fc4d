"""A projection is the engine itself, run with expected values on a copy of the fish at sea."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, add_up
from salmonsim.core.clock import Clock, Phase
from salmonsim.core.draws import Expectations
from salmonsim.core.errors import unknown
from salmonsim.core.fish import ESCAPEMENT
from salmonsim.entities.cohort import Cohort
from salmonsim.entities.fish import Brood, Fish
from salmonsim.fisheries.fishing import Regulations
from salmonsim.river_network.places import OCEAN
from salmonsim.simulation.basin import Basin
from salmonsim.simulation.conditions import Conditions
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.quantities import Tally
from salmonsim.simulation.recorder import Recorder
from salmonsim.simulation.simulation import Simulation


class CohortState(NamedTuple):
    """All that there is to a cohort between two seasons."""

    brood: Brood
    fish: Counts

    @classmethod
    def of(cls, cohort: Cohort) -> "CohortState":
        return cls(cohort.brood, cohort.areas[OCEAN].count)

    def by_clip(self) -> "CohortState":
        """Join the mark groups that no fishery can tell apart."""
        brood = self.brood
        if len(brood.groups) == 1:
            return self
        clips, firsts = np.unique(brood.clipped, return_index=True)
        joined = replace(brood, groups=tuple(brood.groups[first] for first in firsts))
        return CohortState(joined, (brood.clipped == clips[:, None]) @ self.fish)


@dataclass(frozen=True)
class Projection:
    """The fish that managers believe to be at sea, and the year that they expect."""

    simulation: Simulation
    conditions: Conditions
    cohorts: Sequence[CohortState]

    @classmethod
    def of(
        cls,
        simulation: Simulation,
        year: int,
        cohorts: Sequence[CohortState],
        foreseen: Collection[str] = (),
    ) -> "Projection":
        """Expect mean rates, except for the kinds of rate that are `foreseen`."""
        copies = [CohortState(brood, count.astype(float)) for brood, count in cohorts]
        if not any(stage.acts_by_mark_group for stage in simulation.scenario.life_cycle):
            copies = [cohort.by_clip() for cohort in copies]
        return cls(simulation, Conditions(year, simulation.climate, foreseen), copies)

    @property
    def year(self) -> int:
        return self.conditions.year

    def scaled(self, factors: Mapping[str, Share], from_age: int = 0) -> "Projection":
        """Give the projection with more or fewer fish of some stocks."""
        cohorts = []
        for brood, count in self.cohorts:
            if self.year - brood.year >= from_age:
                count = count * factors.get(brood.component.stock, 1.0)
            cohorts.append(CohortState(brood, count))
        return replace(self, cohorts=cohorts)

    def this_year(self, regulations: Regulations) -> Tally:
        ledger, _ = self._simulate_year(regulations)
        return Tally(self.simulation.scenario, ledger)

    def next_year(self, regulations: Regulations) -> Tally:
        """Project this year and the next under the same rules, with as many young fish again."""
        _, survivors = self._simulate_year(regulations)
        young = [
            CohortState(replace(brood, year=brood.year + 1), count)
            for brood, count in self.cohorts
            if self.year - brood.year == brood.component.ages[0]
        ]
        projection = Projection.of(self.simulation, self.year + 1, [*survivors, *young])
        return projection.this_year(regulations)

    @cached_property
    def unfished(self) -> Tally:
        return self.this_year(Regulations(dict.fromkeys(self.simulation.scenario.fisheries, 0.0)))

    def unfished_escapement(self, stocks: Collection[str], youngest_age: int = 0) -> Array:
        """Give the escapement of some stocks, by default this basin's, if nobody were to fish."""
        runs = (
            fish.sum(axis=0)
            for (brood, what, _, _), fish in self.unfished.ledger.entries.items()
            if what in ESCAPEMENT
            and self.year - brood.year >= youngest_age
            and (not stocks or brood.component.stock in stocks)
        )
        return add_up(runs, self.simulation.streams.size).astype(float)

    def _simulate_year(self, regulations: Regulations) -> tuple[Ledger, list[CohortState]]:
        """Let the copies live one year in a basin of their own. Give its ledger and survivors."""
        simulation, clock = self.simulation, Clock(self.year, Phase.SEASON)
        streams = replace(simulation.streams, kind=Expectations)
        ledger = Ledger(self.year, streams.size, recorded=True)
        recorder = Recorder(ledger, clock, simulation.equivalents.of, by_month=False)
        basin, draws = Basin(simulation.scenario, streams, clock), streams.named()
        basin.begin_year(recorder, self.conditions)
        for brood, count in self.cohorts:
            cohort = Cohort(Fish(brood, basin, OCEAN, count, draws))
            basin.cohorts.append(cohort)
            clock.start(cohort.live_year())
        timetable = simulation.timetable.for_projection(regulations)
        basin.open_season(timetable, regulations, reproduces=False)
        clock.env.run()
        basin.close_season()
        survivors = [CohortState.of(cohort) for cohort in basin.cohorts]
        # Cohorts and their basin refer to each other, which would keep both in memory for long.
        basin.cohorts.clear()
        return ledger, survivors


@dataclass(frozen=True)
class PreseasonView:
    """What a harvest control may ask of a projection."""

    projection: Projection
    #: The stocks that are forecast if the control names none; by default, all of this basin.
    stocks: Collection[str] = ()

    @property
    def year(self) -> int:
        return self.projection.year

    def escapement(
        self, stocks: Collection[str] = (), youngest_age: int = 0, cv: float = 0.0
    ) -> Array:
        simulation = self.projection.simulation
        known = {component.stock for component in simulation.scenario.components}
        for stock in stocks:
            if stock not in known:
                raise ValueError(unknown("stock", stock, known))
        fish = self.projection.unfished_escapement(stocks or self.stocks, youngest_age)
        return fish * forecast_error(simulation, cv)


def forecast_error(simulation: Simulation, cv: float) -> Share:
    """Draw this year's lognormal error. All forecasts err together, each by its own `cv`."""
    return simulation.streams.named("forecast", simulation.ledger.year).lognormal(cv)

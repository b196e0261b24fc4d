"""Closed-loop management: harvest plans that are steered by the programme's own estimates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from salmonsim.core.arrays import Array, Share, add_to, divide
from salmonsim.core.draws import EXPECTED
from salmonsim.core.fish import ESCAPEMENT, Fate
from salmonsim.estimators.estimates import Estimates
from salmonsim.fisheries.fishing import Regulations
from salmonsim.fisheries.plans import HarvestPlan
from salmonsim.management.manager import Manager
from salmonsim.management.projection import CohortState, Projection
from salmonsim.sampling.observations import Stratum
from salmonsim.simulation.fieldwork import Fieldwork, blank_observations, surveys
from salmonsim.simulation.simulation import Simulation

#: The manager's model gives only the mix of ages, for which any middling effort will do.
_EFFORT_IN_MODEL = 0.5


class ClosedLoopManager(Manager):
    """A manager who reads each year's estimates, and plans the next by them.

    They know the scenario's mean rates, and the mix of ages and clips that those give. How many
    fish each stock has, they learn only from the forecast.
    """

    def __init__(self, simulation: Simulation) -> None:
        super().__init__(simulation)
        scenario, plans = self.scenario, self.scenario.harvest_plans.values()
        #: The sea that planned releases, initial recruits and mean rates would give.
        self.model = Simulation(scenario, EXPECTED)
        # A stock that starts with no fish must still have a mix of ages.
        self.model.broods.fewest_recruits = 1
        effort = {name: _EFFORT_IN_MODEL for plan in plans for name in plan.fisheries}
        self.model.regulations = Regulations(effort)
        forecasts = [forecast for plan in plans if (forecast := plan.forecast.closed_loop_forecast)]
        self.years_kept = max(forecast.memory() for forecast in forecasts)
        #: By estimator and year.
        self.estimates: dict[str, dict[int, Estimates]] = {f.estimator: {} for f in forecasts}
        self.programme = list(surveys(scenario))
        self.observations = blank_observations(scenario, simulation.streams.size)
        self.samples: dict[int, Sequence[Stratum]] = {}

    def regulate(self) -> Regulations:
        self.model.begin_year(self.simulation.ledger.year, recorded=False)
        regulations = super().regulate()
        self.model.finish_year()
        return regulations

    def review(self) -> None:
        """Sample and estimate the year that has just ended."""
        ledger, year = self.simulation.ledger, self.simulation.ledger.year
        fieldwork = Fieldwork.of(self.scenario, ledger, self.simulation.streams)
        self.samples[year] = fieldwork.observe(self.programme)
        self.observations = fieldwork.with_releases(self.observations)
        this_year = replace(self.observations, years={year: self.samples[year]})
        for name, by_year in self.estimates.items():
            by_year[year] = self.scenario.estimator(name).apply(this_year, year)
            fieldwork.estimates[name] = by_year[year]
            by_year.pop(year - self.years_kept, None)
        self.samples.pop(year - self.years_kept, None)

    def forecast(
        self, plan: HarvestPlan, truth: Projection, highest_rate: Mapping[str, Share]
    ) -> Projection:
        """Scale each stock of the manager's model to the production that is forecast for it."""
        method, year = plan.forecast.closed_loop_forecast, truth.year
        if method is None or year < self.scenario.first_year + method.years:
            return super().forecast(plan, truth, highest_rate)
        size = self.simulation.streams.size
        modelled = map(CohortState.of, self.model.basin.cohorts)
        cohorts = [CohortState(brood, count.repeat(size, axis=1)) for brood, count in modelled]
        usual = Projection.of(self.simulation, year, cohorts)
        from_age = self.scenario.ages[0] + (0 if method.counts_youngest else 1)
        usual_production = _production(usual, Regulations(self.planned, highest_rate), from_age)
        by_year = self.estimates[method.estimator]
        recent = {past: by_year[past] for past in by_year if past >= year - method.memory()}
        observations = replace(self.observations, years=dict(self.samples))
        # A stock with no forecast is taken to be of its usual size.
        factors: dict[str, Share] = {
            stock: np.where(np.isnan(fish), 1.0, divide(fish, usual_production.get(stock, 0.0)))
            for stock, fish in method.checked(recent, observations, year).items()
        }
        return usual.scaled(factors, from_age)


def _production(
    projection: Projection, regulations: Regulations, from_age: int
) -> dict[str, Array]:
    """Give each stock's catch and escapement."""
    production: dict[str, Array] = {}
    for (brood, what, _, _), fish in projection.this_year(regulations).ledger.entries.items():
        if projection.year - brood.year >= from_age and what in (Fate.LANDED, *ESCAPEMENT):
            add_to(production, brood.component.stock, fish.sum(axis=0))
    return production

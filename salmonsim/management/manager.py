"""The manager, who projects each year before its season and sets what the fisheries may take."""

from collections.abc import Collection, Mapping

import numpy as np

from salmonsim.core.arrays import Array, Share
from salmonsim.core.clock import Phase, Process
from salmonsim.fisheries.control import HarvestControl
from salmonsim.fisheries.fishing import Regulations
from salmonsim.fisheries.plans import HarvestPlan
from salmonsim.management.planning import solve_plan
from salmonsim.management.projection import (
    CohortState,
    PreseasonView,
    Projection,
    forecast_error,
)
from salmonsim.simulation.ledger import PreseasonForecast
from salmonsim.simulation.simulation import Simulation

#: The kinds of rate that make the size of a run, which a perfect forecast therefore knows.
_FORESEEN_RATES = ("survival", "maturation", "mortality")
#: Several plans take turns, each allowing for the others, until no effort moves by more than this
#: share, which is about what one search achieves. Plans that never settle stop after so many turns.
_SETTLED_WITHIN, _MOST_TURNS = 2e-3, 12


class Manager:
    """Applies the harvest controls and plans, for one block of replicates."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation, self.scenario = simulation, simulation.scenario
        #: The effort last planned for each fishery, from which the next search starts.
        self.planned: dict[str, Array] = {}

    def manage(self) -> Process:
        """Wake before each season to set its regulations, and after it to learn from it."""
        simulation = self.simulation
        for year in simulation.years:
            yield simulation.clock.until_phase(year, Phase.PRESEASON)
            simulation.regulations = self.regulate()
            yield simulation.clock.until_phase(year, Phase.POSTSEASON)
            if simulation.ledger.recorded:
                self.review()

    def regulate(self) -> Regulations:
        """Cap each fishery's rate by its control, and then cut its effort by its plan."""
        simulation, scenario = self.simulation, self.scenario
        controls = {
            name: fishery.control
            for name, fishery in scenario.fisheries.items()
            if fishery.control.caps_exploitation and self._meets_fish([name])
        }
        plans = {
            name: plan
            for name, plan in scenario.harvest_plans.items()
            if self._meets_fish(plan.fisheries)
        }
        if not (controls or plans):
            return Regulations()
        at_sea = [CohortState.of(cohort) for cohort in simulation.basin.cohorts]
        truth = Projection.of(simulation, simulation.ledger.year, at_sea, _FORESEEN_RATES)
        highest_rate = {name: self._cap(name, control, truth) for name, control in controls.items()}
        self._plan_effort(plans, truth, highest_rate)
        return Regulations(self._implement(plans), highest_rate)

    def forecast(
        self, plan: HarvestPlan, truth: Projection, highest_rate: Mapping[str, Share]
    ) -> Projection:
        """Give the plain forecast: the true fish, all wrong by one factor."""
        error = forecast_error(self.simulation, plan.forecast.cv) * (1 + plan.forecast.bias)
        stocks = (component.stock for component in self.scenario.components)
        return truth.scaled(dict.fromkeys(stocks, error)) if np.any(error != 1) else truth

    def review(self) -> None:
        """Learn from a year that has ended. The plain forecast has nothing to learn."""

    def _meets_fish(self, fisheries: Collection[str]) -> bool:
        """Before recording begins, fish are not followed into the river."""
        at_sea = not self.scenario.ocean_fisheries.isdisjoint(fisheries)
        return at_sea or self.simulation.ledger.recorded

    def _cap(self, fishery: str, control: HarvestControl, truth: Projection) -> Share:
        """Give the highest rate that a fishery's control allows it."""
        fish = control.checked_forecast(PreseasonView(truth))
        allowed = control.checked_share("allowed", fish)
        self.simulation.ledger.forecasts[fishery] = PreseasonForecast(fish, allowed)
        return control.checked_share("allowed_here", fish)

    def _plan_effort(
        self, plans: Mapping[str, HarvestPlan], truth: Projection, highest_rate: Mapping[str, Share]
    ) -> None:
        forecasts = {name: self.forecast(plan, truth, highest_rate) for name, plan in plans.items()}
        turns = _MOST_TURNS if len(plans) > 1 else 1
        for _ in range(turns):
            before = dict(self.planned)
            for name, plan in plans.items():
                so_far = Regulations(self.planned, highest_rate)
                effort, forecast = solve_plan(plan, forecasts[name], so_far)
                self.planned |= effort
                self.simulation.ledger.forecasts[name] = forecast
            if before.keys() == self.planned.keys() and all(
                np.allclose(self.planned[name], before[name], _SETTLED_WITHIN) for name in before
            ):
                return

    def _implement(self, plans: Mapping[str, HarvestPlan]) -> dict[str, Array]:
        """Give the effort that is really fished, which strays from what was planned."""
        ledger = self.simulation.ledger
        for number, plan in enumerate(plans.values()):
            draws = self.simulation.streams.named("implementation", number, ledger.year)
            error = draws.lognormal(plan.implementation_cv)
            for name in plan.fisheries:
                ledger.effort[name] = np.minimum(self.planned[name] * error, 1)
        return ledger.effort

"""Harvest plans that are steered by the programme's own estimates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from salmonsim.core.arrays import Array, Share, add_to, divide
from salmonsim.core.draws import EXPECTED, Streams
from salmonsim.core.fish import ESCAPED, Fate
from salmonsim.entities.cohort import Shoal
from salmonsim.estimators.estimates import Estimates
from salmonsim.estimators.forecasts import Forecast
from salmonsim.fisheries.plans import HarvestPlan
from salmonsim.sampling.observations import Stratum
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import Fieldwork, blank_observations, surveys
from salmonsim.simulation.fishing import Controls
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.management import Managers
from salmonsim.simulation.projection import Picture
from salmonsim.simulation.run_year import RunYear, Setting
from salmonsim.simulation.sea import Sea
from salmonsim.simulation.spawning import play


class InformedManagers(Managers):
    """Managers who read each year's estimates, and plan the next by them.

    They know the scenario's mean rates, and the mix of ages and clips that those give. How many
    fish each stock has, they learn only from the forecast.
    """

    def __init__(self, scenario: Scenario, streams: Streams) -> None:
        super().__init__(scenario, streams)
        #: The sea that planned releases, initial recruits and mean rates would give.
        self.usual = Sea(scenario, EXPECTED, None)
        self.usual.nursery.least = 1
        outlooks = (plan.forecast for plan in scenario.harvest_plans.values())
        forecasts = [own for own in outlooks if isinstance(own, Forecast)]
        self.memory = max(forecast.memory() for forecast in forecasts)
        self.estimates: dict[str, dict[int, Estimates]] = {own.estimator: {} for own in forecasts}
        self.programme = list(surveys(scenario))
        self.known = blank_observations(scenario, streams.size)
        self.samples: dict[int, Sequence[Stratum]] = {}

    def decide(self, ledger: Ledger, setting: Setting, at_sea: Sequence[Shoal]) -> Controls:
        mean = Ledger(ledger.year, 1, recorded=False)
        usual = self.usual.begin(mean)
        controls = super().decide(ledger, setting, at_sea)
        # Only the mix of ages matters here, for which any middling effort will do.
        halved = Controls(
            {name: 0.5 for plan in self.scenario.harvest_plans.values() for name in plan.fisheries}
        )
        self.usual.fish = play(RunYear(mean, usual, halved), self.usual.fish)
        return controls

    def review(self, ledger: Ledger) -> None:
        """Sample and estimate the year that has just ended."""
        fieldwork, year = Fieldwork.of(self.scenario, ledger, self.streams), ledger.year
        self.samples[year] = fieldwork.observe(self.programme)
        self.known = fieldwork.with_releases(self.known)
        latest = replace(self.known, years={year: self.samples[year]})
        for name, kept in self.estimates.items():
            kept[year] = fieldwork.estimates[name] = self.scenario.estimator(name).apply(
                latest, year
            )
            kept.pop(year - self.memory, None)
        self.samples.pop(year - self.memory, None)

    def believed(
        self, plan: HarvestPlan, ledger: Ledger, truth: Picture, allowed: Mapping[str, Array]
    ) -> Picture:
        forecast, year = plan.forecast, ledger.year
        if not isinstance(forecast, Forecast) or year < self.scenario.first_year + forecast.years:
            return super().believed(plan, ledger, truth, allowed)
        usual = Picture.of(
            year,
            truth.setting,
            [replace(s, count=s.count.repeat(ledger.size, axis=1)) for s in self.usual.fish],
            (),
        )
        from_age = self.scenario.ages[0] + (not forecast.counts_youngest)
        usually = _production(usual, Controls(self.planned, allowed), from_age)
        past = {
            y: e
            for y, e in self.estimates[forecast.estimator].items()
            if y >= year - forecast.memory()
        }
        foreseen = forecast.checked(past, replace(self.known, years=dict(self.samples)), year)
        # A stock with no forecast is taken to be of its usual size.
        factors: dict[str, Share] = {
            stock: np.where(np.isnan(fish), 1.0, divide(fish, usually.get(stock, 0.0)))
            for stock, fish in foreseen.items()
        }
        return usual.scaled(factors, from_age)


def _production(picture: Picture, controls: Controls, from_age: int) -> dict[str, Array]:
    """Give each stock's catch and escapement."""
    production: dict[str, Array] = {}
    for (brood, fate, _, _), fish in picture.project(controls).ledger.lots.items():
        if picture.year - brood.year >= from_age and (fate is Fate.LANDED or fate in ESCAPED):
            add_to(production, brood.component.stock, fish.sum(axis=0))
    return production

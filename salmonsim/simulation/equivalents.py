"""Adult equivalents: the chance that a fish at sea would have matured, with no more fishing."""

import numpy as np

from salmonsim.core.arrays import Counts, Share, add_up
from salmonsim.core.draws import EXPECTED
from salmonsim.core.fish import Fate
from salmonsim.core.rates import RateTable
from salmonsim.entities.cohort import Brood, Cohort, Shoal
from salmonsim.entities.life_cycle import stage_actions
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.conditions import Climate, Conditions


class _MeanYear:
    """A year of mean rates, which notes only the fish that mature."""

    def __init__(self, number: int, climate: Climate) -> None:
        self.number, self.matured = number, 0.0
        self.conditions = Conditions(number, climate)

    def rate(self, rate: RateTable, kind: str, brood: Brood) -> Share:
        stock, age = brood.component.stock, self.number - brood.year
        return self.conditions.rate(rate.lookup(age, self.number, stock), kind, stock)

    def record(self, shoal: Shoal, fate: Fate, fish: Counts, rate: Share, by: str = "") -> None:
        pass

    def start_run(self, cohort: Cohort, leaving: dict[str, Counts], share: Share) -> None:
        self.matured = float(add_up(leaving.values(), 1).sum())


class AdultEquivalents:
    """Puts one fish through each of the scenario's own stages, and works back from the last."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.climate = scenario, Climate(scenario, EXPECTED)
        self._worth: dict[tuple[object, ...], dict[int, list[tuple[int, float]]]] = {}

    def of(self, brood: Brood, age: int, day: float) -> float:
        """Give the worth of a fish that is killed in the spell that ends on `day`."""
        component = brood.component
        key = (self.scenario.kin[component], id(component.initial_survival), brood.year)
        if key not in self._worth:
            self._worth[key] = self._work_back(Brood(component, brood.year, brood.groups[:1]))
        return next(worth for until, worth in self._worth[key][age] if day <= until)

    def _work_back(self, brood: Brood) -> dict[int, list[tuple[int, float]]]:
        """Give, for each age, the day of each stage and a fish's worth just before it."""
        history, draws = brood.component.life_history, EXPECTED.named()
        stages = stage_actions(self.scenario.life_cycle, history)
        worth, table = 0.0, {}
        for age in reversed(brood.component.ages):
            year, table[age] = _MeanYear(brood.year + age, self.climate), [(1000, worth)]
            for day, action in reversed(stages):
                one = Shoal(brood, year, "", np.ones((1, 1)), draws)
                year.matured, cohort = 0.0, Cohort.spread(one, year, draws)
                action(cohort)
                worth = year.matured + worth * cohort.count.item()
                table[age].insert(0, (day, worth))
        return table

"""Adult equivalents: the chance that a fish at sea would have matured, with no more fishing."""

import math
from dataclasses import replace

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.clock import Clock, Phase
from salmonsim.core.draws import EXPECTED
from salmonsim.core.rates import rates_in
from salmonsim.entities.cohort import Cohort
from salmonsim.entities.fish import Brood, Fish
from salmonsim.entities.life_cycle import dated_steps
from salmonsim.river_network.places import OCEAN
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.basin import Abundances, Basin
from salmonsim.simulation.conditions import Climate, Conditions
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.pooling import rate_classes
from salmonsim.simulation.recorder import Recorder

#: For each age, the day of each stage and the equivalent of a fish just before it.
_Table = dict[int, list[tuple[float, Array]]]


class AdultEquivalents:
    """Puts one fish through each of the scenario's stages at mean rates, from the last backwards.

    A stage that depends on density meets the fish that it met in the year before.
    """

    def __init__(self, scenario: Scenario, replicates: int) -> None:
        self.scenario, self.rate_classes = scenario, rate_classes(scenario)
        self.by_density = any(stage.reads_abundance for stage in scenario.life_cycle)
        self.streams = replace(EXPECTED, size=replicates if self.by_density else 1)
        self.climate = Climate(scenario, self.streams)
        self.by_mark_group = any(stage.acts_by_mark_group for stage in scenario.life_cycle)
        self.by_brood_year = self.by_mark_group or _rates_change_with_the_year(scenario)
        self._abundances: Abundances = {}
        self._tables: dict[tuple[object, ...], _Table] = {}

    def of(self, brood: Brood, age: int, day: float) -> Array:
        """Give the equivalent of a fish that is killed in the period that ends on `day`.

        It has one row, or one for each mark group where a stage can tell them apart.
        """
        component = brood.component
        year = brood.year if self.by_brood_year else None
        groups = brood.groups if self.by_mark_group else None
        key = (self.rate_classes[component], id(component.initial_survival), year, groups)
        if key not in self._tables:
            one_fish_each = Brood(component, brood.year, groups or brood.groups[:1])
            self._tables[key] = self._work_back(one_fish_each)
        return next(adults for until, adults in self._tables[key][age] if day <= until)

    def take_abundances(self, abundances: Abundances) -> None:
        """Note the fish at sea in the year that has just ended."""
        if self.by_density:
            self._abundances = abundances
            self._tables.clear()

    def _work_back(self, brood: Brood) -> _Table:
        steps = dated_steps(self.scenario.life_cycle, brood.component.life_history)
        shape = len(brood.groups), self.streams.size
        adults, table = np.zeros(shape), {}
        for age in reversed(brood.component.ages):
            basin = self._mean_year(brood.year + age)
            table[age] = [(math.inf, adults)]
            for step in reversed(steps):
                cohort = Cohort(Fish(brood, basin, OCEAN, np.ones(shape), self.streams.named()))
                cohort.spread_over_ocean()
                cohort.step = step
                step.stage.act_on_all_groups(cohort)
                cohort.gather()
                matured = cohort.matured.count if cohort.matured else 0.0
                adults = matured + adults * cohort.areas[OCEAN].count
                table[age].insert(0, (step.day, adults))
        return table

    def _mean_year(self, year: int) -> Basin:
        basin = Basin(self.scenario, self.streams, Clock(year, Phase.SEASON))
        unread = Ledger(year, self.streams.size, recorded=False)
        basin.begin_year(Recorder(unread, basin.clock, self.of), Conditions(year, self.climate))
        basin.abundances |= self._abundances
        return basin


def _rates_change_with_the_year(scenario: Scenario) -> bool:
    initial_survival = tuple(component.initial_survival for component in scenario.components)
    rates = rates_in((scenario.life_histories, scenario.life_cycle, initial_survival))
    return any(rate.listed("year") or rate.listed("year_type") for rate in rates)

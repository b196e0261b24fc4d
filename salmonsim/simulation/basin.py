"""The river and its ocean, as fish meet them in earnest or in a manager's projection."""

import simpy

from salmonsim.core.arrays import Counts, Share, add_to, add_up
from salmonsim.core.clock import Clock
from salmonsim.core.draws import Streams
from salmonsim.core.rates import RateContext, RateTable
from salmonsim.entities.cohort import Abundance, Cohort
from salmonsim.entities.fish import Brood
from salmonsim.entities.life_cycle import Step
from salmonsim.entities.spawning import SpawningGround
from salmonsim.fisheries.fishing import Fisheries, Regulations
from salmonsim.fisheries.quotas import Quotas
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.conditions import Conditions
from salmonsim.simulation.recorder import Recorder
from salmonsim.simulation.timetable import Timetable

#: The fish at sea at each step of a year that asked, by the step's day and priority.
Abundances = dict[tuple[float, int], Abundance]


class Basin:
    """One block of replicates. What fish ask of it is described in entities/basin.py."""

    year: int
    recorder: Recorder
    timetable: Timetable
    fisheries: Fisheries

    def __init__(self, scenario: Scenario, streams: Streams, clock: Clock) -> None:
        self.scenario, self.streams, self.clock = scenario, streams, clock
        self.river = scenario.network
        self.cohorts: list[Cohort] = []
        self.spawning_grounds: dict[tuple[str, str], SpawningGround] = {}
        self._waiting_for_season: dict[Cohort, simpy.Event] = {}

    def begin_year(self, recorder: Recorder, conditions: Conditions) -> None:
        self.year, self.recorder, self.conditions = conditions.year, recorder, conditions
        self.abundances: Abundances = {}
        self._conditions_by_year = {self.year: conditions}

    def open_season(
        self, timetable: Timetable, regulations: Regulations, reproduces: bool = True
    ) -> None:
        """Open the fisheries and the spawning grounds, and let each cohort start its year."""
        self.timetable = timetable
        self.fisheries = self._fisheries(regulations)
        for cohort in self.cohorts:
            if event := self._waiting_for_season.pop(cohort, None):
                event.succeed()
        if self.recorder.ledger.recorded:
            self._open_spawning_grounds(reproduces)

    def close_season(self) -> None:
        """Let go of the spawners, and of the cohorts that have passed their last age."""
        self.spawning_grounds = {}
        living = (cohort for cohort in self.cohorts if cohort.age < cohort.brood.component.ages[-1])
        self.cohorts = sorted(living, key=lambda cohort: cohort.brood.key)

    def rate(self, table: RateTable, kind: str, context: RateContext) -> Share:
        # Juveniles swam down in an earlier year.
        if context.year not in self._conditions_by_year:
            climate = self.conditions.climate
            self._conditions_by_year[context.year] = Conditions(context.year, climate)
        return self._conditions_by_year[context.year].rate(table, kind, context)

    def next_season(self, cohort: Cohort) -> simpy.Event:
        self._waiting_for_season[cohort] = self.clock.env.event()
        return self._waiting_for_season[cohort]

    def follows_upriver(self, brood: Brood) -> bool:
        return bool(brood.component.home) and self.recorder.ledger.recorded

    def abundance(self, step: Step) -> Abundance:
        moment = step.day, step.priority
        if moment not in self.abundances:
            by_stock_and_age: dict[tuple[str, int], Counts] = {}
            for cohort in self.cohorts:
                add_to(by_stock_and_age, (cohort.brood.component.stock, cohort.age), cohort.count)
            total = add_up(by_stock_and_age.values(), self.streams.size)
            self.abundances[moment] = Abundance(by_stock_and_age, total)
        return self.abundances[moment]

    def _fisheries(self, regulations: Regulations) -> Fisheries:
        scenario, timetable = self.scenario, self.timetable
        fish = scenario.quotas(self.year)
        in_force = {name: fish[name] for name in fish if name in timetable.quota_fisheries}
        quotas = Quotas(in_force, self.clock, self.streams.named("quota", self.year))
        quotas.lift(regulations.quota_lifted)
        alternative, cache = scenario.marking.alternative, timetable.mortality_cache()
        return Fisheries(scenario.fisheries, regulations, quotas, alternative, self.clock, cache)

    def _open_spawning_grounds(self, reproduces: bool) -> None:
        scenario = self.scenario
        for run_type, day in self.timetable.spawning_days.items():
            for (watershed, ground_type), name in scenario.spawning_grounds.items():
                if ground_type != run_type:
                    continue
                ground = self.spawning_grounds[watershed, run_type] = SpawningGround(
                    name=name,
                    basin=self,
                    reproduction=self.recorder.ledger.reproduction,
                    stock=scenario.natural_stocks.get(name) if reproduces else None,
                    hatcheries=scenario.hatcheries_at.get((watershed, run_type), {}),
                    weir=scenario.river[watershed].weir,
                    spawner_weights=scenario.spawner_weights,
                    fitness=scenario.fitness,
                )
                self.clock.start(ground.process(day))

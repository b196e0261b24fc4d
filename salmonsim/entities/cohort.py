"""A cohort's life: down to sea, through its years there, and back as adults of each age."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from salmonsim.core.arrays import Counts, Share, add_up
from salmonsim.core.clock import Process
from salmonsim.core.fish import Event, Fate
from salmonsim.core.rates import RateContext, RateTable
from salmonsim.entities.adults import Adults
from salmonsim.entities.fish import Fish
from salmonsim.entities.juveniles import Juveniles
from salmonsim.river_network.places import OCEAN

if TYPE_CHECKING:
    from salmonsim.entities.life_cycle import Step


class Abundance(NamedTuple):
    """The fish at sea in each replicate."""

    by_stock_and_age: Mapping[tuple[str, int], Counts]
    total: Counts


class Cohort:
    """The fish of one brood that have not yet left the sea.

    All its state is in its attributes and none in its process, so that managers can project a copy.
    """

    #: The step of the year that it is taking.
    step: "Step"

    def __init__(self, fish: Fish) -> None:
        self.brood, self.basin, self.draws = fish.brood, fish.basin, fish.draws
        #: By ocean area. Between years, all are together.
        self.areas = {OCEAN: fish}
        #: The fish that have matured in the present step.
        self.matured: Adults | None = None
        #: Earlier weeks of this year's run, which the timetable will send upriver with later ones.
        self.waiting: dict[float, Adults] = {}

    # The life cycle

    def live(self, juveniles: Juveniles) -> Process:
        """Swim to sea, and live there until the last age, at which all that are left mature."""
        yield from juveniles.migrate_to_sea()
        for _age in self.brood.component.ages:
            yield self.basin.next_season(self)
            yield from self.live_year()

    def live_year(self) -> Process:
        """Meet each stage on its date: by default survival, ocean fishing and then maturation."""
        self.spread_over_ocean()
        for step in self.basin.timetable.year_at_sea(self.brood.component):
            self.step = step
            yield from step.stage.as_process(self)
            if adults := self.matured:
                self.matured = None
                self.send_upriver(adults)
        self.gather()

    def spread_over_ocean(self) -> None:
        """Divide the fish afresh among the ocean areas, each of which has its own fisheries."""
        component, shares = self.brood.component, self.brood.component.areas(self.age)
        maturing = self._maturation_on(component.life_history.birthday)
        parts = self.areas[OCEAN].split(list(shares.values()))
        self.areas = {
            area: Fish(self.brood, self.basin, area, count, self.draws, unfished, maturing)
            for area, (count, unfished) in zip(shares, parts, strict=True)
        }

    def send_upriver(self, adults: Adults) -> None:
        """Let adults go their own way, while the rest of the cohort stays at sea."""
        if not self.basin.follows_upriver(self.brood):
            adults.remove(Fate.LEFT, adults.count, 1.0)
        elif run := self.basin.timetable.pool(adults, self.step, self.waiting):
            run.return_to_spawn(self.step.day)

    def gather(self) -> None:
        """End the year with the fish of all areas together."""
        fish, *others = self.areas.values()
        for other in others:
            fish.join(other)
        fish.place = OCEAN
        self.areas = {OCEAN: fish}

    # What a stage can do

    def die(self, share: Share, cause: str = "") -> None:
        """Kill a share of the fish by natural causes."""
        for fish in self.areas.values():
            fish.remove_share(Fate.DIED_AT_SEA, share, cause)

    def mature(self, share: Share) -> None:
        """Take a share of the fish out of every ocean area. They set off when the stage is over."""
        counts, unfished = [], []
        for fish in self.areas.values():
            counts.append(self.draws.binomial(fish.count, share))
            self.basin.recorder.emit(fish, Event.MATURED, counts[-1], share)
            fish.count = fish.count - counts[-1]
            if fish.unfished is not None:
                unfished.append(fish.unfished)
                fish.unfished = fish.unfished * (1 - share)
        draws = self.basin.streams.named("run", *self.brood.key, self.basin.year, *self.step.key)
        adults = Adults(self.brood, self.basin, OCEAN, add_up(counts, draws.size), draws)
        if unfished:
            adults.unfished = add_up(unfished, draws.size) * share
        if self.matured:
            adults.join(self.matured)
        self.matured = adults

    # What a stage can read

    @property
    def age(self) -> int:
        return self.basin.year - self.brood.year

    @property
    def count(self) -> Counts:
        """The fish in each replicate."""
        by_mark_group = add_up((fish.count for fish in self.areas.values()), self.draws.size)
        return np.asarray(by_mark_group.sum(axis=0))

    @property
    def brood_count(self) -> Counts:
        """The fish of this stock and brood year, of every release and mark, as the stage began."""
        by_stock_and_age = self._abundance().by_stock_and_age
        return by_stock_and_age.get((self.brood.component.stock, self.age), self.count).copy()

    @property
    def ocean_count(self) -> Counts:
        """The fish at sea, of every stock and age, as the stage began."""
        return self._abundance().total.copy()

    def rate(self, rate: RateTable, kind: str) -> Share:
        """Read a rate for today. All rates of one `kind` share their good and bad years."""
        return self._rate_on(self.step.day, rate, kind)

    def survival(self) -> Share:
        """Give the share that survives to the present age."""
        component = self.brood.component
        if self.age > component.ages[0]:
            return self.rate(component.life_history.survival, "survival")
        since_release = component.initial_survival or component.life_history.survival
        return self.rate(since_release, "survival") * self.brood.relative_survival

    def maturation(self) -> Share:
        """Give the share that matures at the present age."""
        return self._maturation_on(self.step.day)

    def _maturation_on(self, day: float) -> Share:
        if self.age == self.brood.component.ages[-1]:
            return 1.0
        return self._rate_on(day, self.brood.component.life_history.maturation, "maturation")

    def _abundance(self) -> Abundance:
        if not self.step.stage.reads_abundance:
            # The years that fill the sea before recording must allow for such a stage.
            raise ValueError("read brood_count or ocean_count in act_on itself")
        return self.basin.abundance(self.step)

    def _rate_on(self, day: float, rate: RateTable, kind: str) -> Share:
        year, brood = self.basin.year, self.brood
        context = RateContext(year - brood.year, year, brood.component.stock, day, OCEAN)
        return self.basin.rate(rate, kind, context)

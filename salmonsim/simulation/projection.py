"""A projection is the engine itself, run with expected values on a copy of the fish at sea."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array, Share, add_up
from salmonsim.core.draws import Expectations, Streams
from salmonsim.core.fish import ESCAPED
from salmonsim.entities.cohort import Shoal
from salmonsim.simulation.conditions import Conditions
from salmonsim.simulation.fishing import Controls
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.quantities import Tally
from salmonsim.simulation.run_year import RunYear, Setting
from salmonsim.simulation.spawning import play


@dataclass(frozen=True)
class Picture:
    """The fish that managers believe to be at sea, and the year that they expect."""

    year: int
    setting: Setting
    at_sea: Sequence[Shoal]

    @classmethod
    def of(
        cls, year: int, real: Setting, at_sea: Sequence[Shoal], known: Collection[str]
    ) -> "Picture":
        streams = replace(real.streams, kind=Expectations)
        conditions = Conditions(year, real.conditions.climate, known)
        setting = Setting(real.itinerary, conditions, real.equivalents, streams)
        by_clip = not any(stage.is_plugin for stage in real.itinerary.scenario.life_cycle)
        return cls(year, setting, [_copy(shoal, streams, by_clip) for shoal in at_sea])

    def scaled(self, factors: Mapping[str, Share], from_age: int = 0) -> "Picture":
        """Give the picture with more or fewer fish of some stocks."""
        shoals = [
            replace(shoal, count=shoal.count * factors.get(shoal.brood.component.stock, 1.0))
            if self.year - shoal.brood.year >= from_age
            else shoal
            for shoal in self.at_sea
        ]
        return replace(self, at_sea=shoals)

    def project(self, controls: Controls) -> Tally:
        return self._play(controls)[0]

    def year_after(self, controls: Controls) -> Tally:
        """Project this year and the next at the same effort, with as many young fish again."""
        young = [
            replace(shoal, brood=replace(shoal.brood, year=shoal.brood.year + 1))
            for shoal in self.at_sea
            if self.year - shoal.brood.year == shoal.brood.component.ages[0]
        ]
        fish = [*self._play(controls)[1], *young]
        return Picture.of(self.year + 1, self.setting, fish, ()).project(controls)

    def _play(self, controls: Controls) -> tuple[Tally, list[Shoal]]:
        ledger = Ledger(self.year, self.setting.streams.size, recorded=True)
        real = self.setting.itinerary
        itinerary = real.for_projection(frozenset(filter(controls.holds_quota, real.quotas)))
        year = RunYear(ledger, replace(self.setting, itinerary=itinerary), controls)
        staying = play(year, self.at_sea, breeds=False)
        return Tally(real.scenario, ledger), staying

    @cached_property
    def unfished(self) -> Tally:
        return self.project(Controls(dict.fromkeys(self.setting.itinerary.seasons, 0.0)))

    def forecast(self, stocks: Collection[str], youngest: int = 0) -> Array:
        """Give the escapement of some stocks, by default this basin's, if nobody were to fish."""
        runs = (
            fish.sum(axis=0)
            for (brood, fate, _, _), fish in self.unfished.ledger.lots.items()
            if fate in ESCAPED
            and self.year - brood.year >= youngest
            and (not stocks or brood.component.stock in stocks)
        )
        return add_up(runs, self.setting.streams.size).astype(float)


def _copy(shoal: Shoal, streams: Streams, by_clip: bool) -> Shoal:
    """Copy a brood, joining the groups that no fishery can tell apart."""
    brood, count = shoal.brood, shoal.count.astype(float)
    if by_clip and len(brood.groups) > 1:
        clips, firsts = np.unique(brood.clipped, return_index=True)
        count = (brood.clipped == clips[:, None]) @ count
        brood = replace(brood, groups=tuple(brood.groups[first] for first in firsts))
    return Shoal(brood, shoal.year, shoal.place, count, streams.named())

"""Some fish, the fisheries that are open to them for one period, and the deaths that follow."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import ROUNDING, Array, Share, divide
from salmonsim.entities.fish import Fish
from salmonsim.fisheries.mortality import (
    DeathProbabilities,
    Deaths,
    FisheryExposure,
    FishingMortality,
    by_mark_group,
    compete,
)
from salmonsim.river_network.periods import FishingPeriod


@dataclass(eq=False)
class OpenFisheries:
    """The fisheries that one kind of fish meets in a period."""

    period: FishingPeriod
    #: By fishery; only those that can kill such fish.
    mortality: dict[str, FishingMortality]

    @cached_property
    def probabilities(self) -> DeathProbabilities:
        """The chances of death if no fishery closes early."""
        exposure = self.period.exposure
        return self.compete(
            {name: exposure[name][self.bounds(name), None] for name in self.mortality}
        )

    def bounds(self, fishery: str) -> slice:
        """Pick, among the period's times, those that bound the steps in which a fishery is open."""
        steps = self.period.open_steps[fishery]
        return slice(steps.start, steps.stop + 1)

    def compete(self, exposure: Mapping[str, Array]) -> DeathProbabilities:
        """Give the chances of death, from each fishery's exposure by `bounds` and replicate."""
        steps = self.period.open_steps
        return compete(
            [
                FisheryExposure(name, self.mortality[name], steps[name].start, so_far[:, None])
                for name, so_far in exposure.items()
            ]
        )


@dataclass(eq=False, slots=True)
class ExposedFish:
    """Fish that are in the way of some fisheries."""

    fish: Fish
    period: FishingPeriod
    fisheries: OpenFisheries

    def draw_deaths(self, probabilities: DeathProbabilities) -> Deaths:
        return probabilities.draw(self.fish.count, self.fish.clipped, self.fish.draws)

    def kill(self, deaths: Deaths, probabilities: DeathProbabilities) -> None:
        """Take the fish that are landed, or die unlanded, out of the water and into the ledger."""
        fish, recorder = self.fish, self.fish.basin.recorder
        alive: Share = 1.0
        for (fishery, fate), count in deaths.items():
            chance: Share = np.nan
            if recorder.tracing:
                # A trace lists the causes in turn, each as a share of the fish still alive.
                share = by_mark_group(probabilities.by_cause[fishery, fate], fish.clipped)
                chance, alive = divide(share, alive), alive - share
            fish.remove(fate, count, chance, fishery)
        if fish.draws.size == 1 and not fish.draws.noise:
            # With expected values, rounding must not leave a sliver of a fish where all have died.
            fish.count = np.where(fish.count > ROUNDING, fish.count, 0.0)
        # A gear that reads the date has had the period cut into days.
        period = self.fisheries.period if self.period.dated else self.period
        recorder.record_fishing(fish, period, deaths, probabilities)

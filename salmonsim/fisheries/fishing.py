"""Fishing: where fish are caught, at sea and in the river."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

from salmonsim.core.arrays import Array, Share, never
from salmonsim.core.clock import Clock, Priority, Process
from salmonsim.entities.fish import Fish
from salmonsim.entities.life_cycle import Step
from salmonsim.entities.marking import Alternative
from salmonsim.fisheries.exposure import ExposedFish, OpenFisheries
from salmonsim.fisheries.fishery import Fishery, Regulation
from salmonsim.fisheries.mortality import FishingMortality
from salmonsim.fisheries.quotas import Quotas
from salmonsim.river_network.periods import FishingPeriod


@dataclass(frozen=True)
class Regulations:
    """What managers have decided for a year, by fishery. One that is left out fishes freely."""

    #: The part of its full effort at which a fishery fishes.
    effort: Mapping[str, Share] = field(default_factory=dict)
    #: The highest death rate that its control allows it.
    highest_rate: Mapping[str, Share] = field(default_factory=dict)
    #: In a projection, the replicates in which its quota is set aside.
    quota_lifted: Mapping[str, Array] = field(default_factory=dict)

    def closes(self, fishery: str) -> bool:
        return never(self.effort.get(fishery, 1.0))


class Cache(Protocol):
    """Spares working out the same thing for fish that are alike. The timetable provides it."""

    def open_fisheries(
        self,
        fish: Fish,
        period: FishingPeriod,
        work_out: Callable[[Fish, FishingPeriod], OpenFisheries],
    ) -> OpenFisheries: ...

    def mortality(
        self,
        fishery: str,
        fish: Fish,
        period: FishingPeriod,
        work_out: Callable[[], FishingMortality | None],
    ) -> FishingMortality | None: ...


@dataclass
class Fisheries:
    """All the fisheries of one run year, under that year's regulations."""

    by_name: Mapping[str, Fishery]
    regulations: Regulations
    quotas: Quotas
    #: The marking alternative, which says whether fisheries are mark-selective by default.
    alternative: Alternative
    clock: Clock
    cache: Cache

    def fish_at_sea(self, areas: Mapping[str, Fish], step: Step) -> Process:
        """Fish a cohort, maturing or not, in each of its areas that has a fishery."""
        all_exposed = [
            self._expose(areas[period.place], period)
            for period in step.periods
            if period.place in areas
        ]
        return self._fish(all_exposed, step.day, Priority.OCEAN_FISHING)

    def fish_in_river(self, adults: Fish, period: FishingPeriod) -> Process:
        """Fish adults as they swim through a place, or hold in it."""
        return self._fish([self._expose(adults, period)], period.end, Priority.RIVER)

    def _fish(self, all_exposed: Sequence[ExposedFish], end: float, priority: Priority) -> Process:
        """Wait for the end of the period, and take the fish that died in it."""
        under_quota = [exposed for exposed in all_exposed if self.quotas.count_catch_of(exposed)]
        if under_quota:
            # A quota is filled from all cohorts at once, so it takes these fish itself.
            yield self.quotas.share_with_other_cohorts(under_quota)
        else:
            yield self.clock.until(end, priority)
        for exposed in all_exposed:
            if exposed.fisheries.mortality and exposed not in under_quota:
                probabilities = exposed.fisheries.probabilities
                exposed.kill(exposed.draw_deaths(probabilities), probabilities)

    def _expose(self, fish: Fish, period: FishingPeriod) -> ExposedFish:
        return ExposedFish(fish, period, self.cache.open_fisheries(fish, period, self._open_to))

    def _open_to(self, fish: Fish, period: FishingPeriod) -> OpenFisheries:
        """Ask each fishery that is open in a period what it would do to some fish."""
        dates_read: list[float] = []
        by_fishery = {}
        for name in period.exposure:
            if not self.regulations.closes(name):
                ask = partial(self._mortality, name, fish, period, dates_read)
                if mortality := self.cache.mortality(name, fish, period, ask):
                    by_fishery[name] = mortality
        if dates_read and not period.daily:
            # A gear looked at the date, so it must be asked about each day.
            return self._open_to(fish, period.by_day)
        return OpenFisheries(period, by_fishery)

    def _mortality(
        self, name: str, fish: Fish, period: FishingPeriod, dates_read: list[float]
    ) -> FishingMortality | None:
        fishery = self.by_name[name]
        regulation = Regulation(
            mark_selective=fishery.is_selective(self.alternative),
            effort=self.regulations.effort.get(name),
            highest_rate=self.regulations.highest_rate.get(name),
        )
        return fishery.mortality(fish, period, period.open_steps[name], regulation, dates_read)

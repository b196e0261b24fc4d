"""Sharing work between fish that are alike. The `Timetable` offers it; it alters no chance."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from salmonsim.core.rates import rates_in
from salmonsim.entities.adults import Adults
from salmonsim.entities.fish import Fish
from salmonsim.entities.stocks import StockComponent
from salmonsim.fisheries.exposure import OpenFisheries
from salmonsim.fisheries.mortality import FishingMortality
from salmonsim.river_network.periods import FishingPeriod
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario

#: The number of a life history, and the stock if anything can tell stocks apart.
RateClass: TypeAlias = tuple[int, str]

#: Bounds the memory that one year's chances of death take.
_MOST_CACHED = 1000


def rate_classes(scenario: Scenario) -> dict[StockComponent, RateClass]:
    """Label stock components alike where their fish of one age meet the same rates."""
    rates = rates_in((scenario.fisheries, scenario.life_histories, scenario.life_cycle))
    stocks_differ = (
        scenario.yearly_correlation < 1
        or any(fishery.gear.runs_plugin_code for fishery in scenario.fisheries.values())
        or any(stage.acts_by_mark_group for stage in scenario.life_cycle)
        or any(rate.listed("stock") for rate in rates)
    )
    numbers = {id(history): n for n, history in enumerate(scenario.life_histories.values())}
    return {
        component: (numbers[id(component.life_history)], component.stock if stocks_differ else "")
        for component in scenario.components
    }


class MortalityCache:
    """Remembers, for one year's regulations, what the fisheries do to each class of fish."""

    def __init__(self, classes: Mapping[StockComponent, RateClass]) -> None:
        self._classes = classes
        self._open: dict[tuple[object, ...], OpenFisheries] = {}
        self._mortality: dict[tuple[object, ...], FishingMortality | None] = {}

    def open_fisheries(
        self,
        fish: Fish,
        period: FishingPeriod,
        work_out: Callable[[Fish, FishingPeriod], OpenFisheries],
    ) -> OpenFisheries:
        key = (period.cache_key, self._classes[fish.brood.component], fish.brood.year)
        if key not in self._open:
            if len(self._open) > _MOST_CACHED:
                self._open.clear()
                self._mortality.clear()
            self._open[key] = work_out(fish, period)
        return self._open[key]

    def mortality(
        self,
        fishery: str,
        fish: Fish,
        period: FishingPeriod,
        work_out: Callable[[], FishingMortality | None],
    ) -> FishingMortality | None:
        # Only adults are the same in every period: at sea, the share that will mature changes.
        if period.dated or period.kind is Kind.OCEAN:
            return work_out()
        key = (fishery, self._classes[fish.brood.component], fish.brood.year)
        if key not in self._mortality:
            self._mortality[key] = work_out()
        return self._mortality[key]


def pool_weeks(
    adults: Adults, day: float, weeks: Sequence[float], waiting: dict[float, Adults]
) -> Adults | None:
    """Add adults that leave on `day` to the earlier of some `weeks`; give them all at the last."""
    earlier = waiting.pop(weeks[0], None)
    departures = (earlier.departures if earlier else None) or {}
    latest = [week for week in weeks if week <= day and week not in departures]
    adults.departures = departures | dict.fromkeys(latest, adults.count.sum() / len(latest))
    if earlier:
        adults.join(earlier)
    if day < weeks[-1]:
        waiting[weeks[0]] = adults
        return None
    return adults

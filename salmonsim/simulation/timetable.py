"""Where fish are at each time, and which fisheries are open there. Worked out before any draw.

All cutting of time, pooling and caching lies behind this class, out of the life cycle's way.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.clock import MOMENTS_A_DAY, Priority
from salmonsim.core.dates import DAYS_A_YEAR, MONTH_STARTS, Periods
from salmonsim.entities.adults import Adults
from salmonsim.entities.life_cycle import (
    Maturation,
    OceanFishing,
    RunWeeks,
    Step,
    dated_steps,
    stage_in_role,
)
from salmonsim.entities.life_history import LifeHistory
from salmonsim.entities.stocks import StockComponent
from salmonsim.fisheries.fishing import Regulations
from salmonsim.river_network.periods import FishingPeriod, only_open
from salmonsim.river_network.places import Passage
from salmonsim.river_network.routes import Route
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.pooling import MortalityCache, RateClass, pool_weeks, rate_classes

#: Steps end with each month, so that the catch can be told by month.
_MONTHS = [year * DAYS_A_YEAR + day for year in (-1, 0, 1) for day in MONTH_STARTS]
#: Growing fish keep one length for half a month.
_HALF_MONTHS = sorted([*_MONTHS, *(day + 15 for day in _MONTHS)])
#: Seasons go by whole days, so a time this much earlier lies in the day before.
_HALF_A_DAY = 0.5


def timetables(scenario: Scenario) -> list["Timetable"]:
    """Give each of the different timetables that the recorded years follow."""
    first = Timetable(scenario, scenario.first_year)
    return list(dict.fromkeys(first.in_year(year) for year in scenario.run_years))


def _seasons(scenario: Scenario, year: int) -> dict[str, Periods]:
    return {
        name: fishery.open_season(scenario.kind_of(fishery.at[0]), year)
        for name, fishery in scenario.fisheries.items()
    }


class Timetable:
    """The dates of a run year. Unless it is `traced`, it keeps fish together wherever it can."""

    def __init__(
        self,
        scenario: Scenario,
        year: int,
        traced: bool = False,
        projected_quotas: frozenset[str] | None = None,
    ) -> None:
        """One for a projection has fewer steps, and only the quotas that are named."""
        self.scenario, self._year, self._traced = scenario, year, traced
        self.seasons = _seasons(scenario, year)
        self._fisheries_at: dict[str, list[str]] = defaultdict(list)
        for name, fishery in scenario.fisheries.items():
            if self.seasons[name].days:
                for place in scenario.places_of(fishery):
                    self._fisheries_at[place].append(name)
        if projected_quotas is None:
            fisheries = scenario.fisheries.items()
            self.quota_fisheries = frozenset(n for n, f in fisheries if f.control.sets_quota)
            self._months = _MONTHS
        else:
            self.quota_fisheries, self._months = projected_quotas, []
        self._maturation = stage_in_role(scenario.life_cycle, Maturation)
        # Life histories are known by their ids, since comparing them would be slow.
        histories = (component.life_history for component in scenario.components)
        self._histories = {id(history): history for history in histories}
        self._stages = {
            key: dated_steps(scenario.life_cycle, history)
            for key, history in self._histories.items()
        }
        self._by_seasons = {tuple(self.seasons.values()): self}
        self._projections: dict[frozenset[str], Timetable] = {}
        self._years_at_sea: dict[StockComponent, list[Step]] = {}
        self._ocean_periods: dict[tuple[int, str], list[tuple[float, FishingPeriod]]] = {}
        self._passages: dict[tuple[Route, int, float], list[Passage]] = {}

    def in_year(self, year: int) -> "Timetable":
        """Give the timetable of another year, which is this one unless some season differs."""
        seasons = tuple(_seasons(self.scenario, year).values())
        if seasons not in self._by_seasons:
            other = self._by_seasons[seasons] = Timetable(self.scenario, year, self._traced)
            other._by_seasons = self._by_seasons
        return self._by_seasons[seasons]

    def for_projection(self, regulations: Regulations) -> "Timetable":
        """Give a timetable that is not cut up for months, nor for quotas that cannot be filled."""
        quotas = frozenset(
            name
            for name in self.quota_fisheries
            if not (regulations.closes(name) or np.all(regulations.quota_lifted.get(name, False)))
        )
        if quotas not in self._projections:
            self._projections[quotas] = Timetable(self.scenario, self._year, False, quotas)
        return self._projections[quotas]

    # What fish ask; see entities/basin.py

    def year_at_sea(self, component: StockComponent) -> Sequence[Step]:
        if component not in self._years_at_sea:
            fishing = self._fishing_steps(component)
            steps = [*fishing, *self._stage_steps(component, [step.day for step in fishing])]
            self._years_at_sea[component] = sorted(steps, key=lambda s: (s.day, s.priority))
        return self._years_at_sea[component]

    def passages(self, route: Route, history: LifeHistory, departure: float) -> Sequence[Passage]:
        key = route, id(history), departure
        if key not in self._passages:
            self._passages[key] = list(self._plan_passages(route, history, departure))
        return self._passages[key]

    def pool(self, adults: Adults, step: Step, waiting: dict[float, Adults]) -> Adults | None:
        if step.stage is not self._maturation:
            return adults
        weeks = self._pools[adults.brood.component][step.day]
        return pool_weeks(adults, step.day, weeks, waiting) if len(weeks) > 1 else adults

    def mortality_cache(self) -> MortalityCache:
        return MortalityCache(self._rate_classes)

    # The run as a whole

    def departures(self, history: LifeHistory) -> list[float]:
        """List the days on which adults may leave the sea."""
        steps = self._stages[id(history)]
        return sorted({step.day for step in steps if step.stage.sends_fish_upriver})

    def migrations(self, component: StockComponent) -> Iterator[Sequence[Passage]]:
        """Yield the passages of each week's run to each watershed. The last is the destination."""
        history = component.life_history
        for day in self.departures(history):
            for watershed in component.returns_to:
                yield self.passages(self.scenario.network.route(watershed), history, day)

    @cached_property
    def spawning_days(self) -> dict[str, float]:
        """The time by which all the fish of each run type are ready."""
        days: dict[str, float] = {}
        for component in self.scenario.components:
            run_type = component.life_history.run_type
            for passages in self.migrations(component):
                days[run_type] = max(days.get(run_type, -math.inf), passages[-1].exit)
        return dict(sorted(days.items()))

    @cached_property
    def openings(self) -> dict[str, float]:
        """For the fisheries whose year does not begin on January 1, the day on which it does.

        A river season over New Year begins when it opens for the first fish that meet it.
        """
        first_met: dict[str, float] = {}
        for component in self.scenario.components:
            for passages in self.migrations(component):
                for period in fishing_periods(passages):
                    for name, steps in period.open_steps.items():
                        day = period.days[steps.start]
                        first_met[name] = min(day, first_met.get(name, math.inf))
        openings = {}
        for name, day in first_met.items():
            if day < 0 or self.seasons[name].end > DAYS_A_YEAR:
                up_to_then = self.seasons[name].turns(-DAYS_A_YEAR, day + 1 / MOMENTS_A_DAY)
                openings[name] = max(up_to_then, default=min(day, 0))
        return openings

    @cached_property
    def _rate_classes(self) -> dict[StockComponent, RateClass]:
        return rate_classes(self.scenario)

    @cached_property
    def _pools(self) -> dict[StockComponent, dict[float, tuple[float, ...]]]:
        """For the day on which a week's fish leave the sea, all the weeks that swim with them."""
        return {component: self._weeks_alike(component) for component in self.scenario.components}

    def _weeks_alike(self, component: StockComponent) -> dict[float, tuple[float, ...]]:
        history = component.life_history
        days = [step.day for step in self._stages[id(history)] if step.stage is self._maturation]
        if self._traced or self._maturation.acts_by_mark_group:
            return {day: (day,) for day in days}
        routes = [self.scenario.network.route(watershed) for watershed in component.returns_to]
        by_fishing = defaultdict(list)
        for day in days:
            passages = [p for route in routes for p in self.passages(route, history, day)]
            fishing = tuple(
                (period.place, period.cache_key) for period in fishing_periods(passages)
            )
            by_fishing[fishing].append(day)
        return {day: tuple(weeks) for weeks in by_fishing.values() for day in weeks}

    # At sea

    def _fishing_steps(self, component: StockComponent) -> list[Step]:
        by_end: dict[float, list[FishingPeriod]] = defaultdict(list)
        for area in component.ocean_areas:
            for end, period in self._periods_at_sea(component.life_history, area):
                by_end[end].append(period)
        stage = stage_in_role(self.scenario.life_cycle, OceanFishing)
        return [
            Step(stage, end, Priority.OCEAN_FISHING, periods=tuple(periods))
            for end, periods in by_end.items()
        ]

    def _stage_steps(self, component: StockComponent, fished: list[float]) -> Iterator[Step]:
        """Let weeks leave together if no fishing comes between them and they will swim as one."""
        pools = self._pools[component]

        def together(step: Step) -> object:
            if step.stage is not self._maturation:
                return step.priority, step.day
            return pools[step.day], sum(day <= step.day for day in fished)

        for _, alike in itertools.groupby(self._stages[id(component.life_history)], together):
            steps = list(alike)
            gone, _, total = steps[0].weeks
            yield replace(steps[-1], weeks=RunWeeks(gone, len(steps), total))

    def _periods_at_sea(self, history: LifeHistory, area: str) -> list[tuple[float, FishingPeriod]]:
        """Cut a year in one area at each stage, and give each piece after the time of its cut."""
        key = id(history), area
        if key not in self._ocean_periods:
            names, start = self._fisheries_at[area], history.birthday
            year = self._stay(area, names, start, start + DAYS_A_YEAR, history)
            cuts = {step.day for step in self._stages[id(history)]}
            if self._traced:
                cuts |= self._turns(names, start, start + DAYS_A_YEAR)
            self._ocean_periods[key] = list(self._pieces(year, cuts, self._quota_cuts_at_sea))
        return self._ocean_periods[key]

    def _stay(
        self, place: str, names: list[str], start: float, end: float, history: LifeHistory
    ) -> FishingPeriod:
        """Expose fish by the days that each fishery is open; its whole season is one exposure."""
        days = self._bounds(names, start, end, _HALF_MONTHS if history.grows else self._months)
        exposure = {
            name: self.seasons[name].open_days(start, days) / self.seasons[name].days
            for name in names
        }
        return replace(self._period(place, days, exposure, history), staying=True)

    # In the river

    def _plan_passages(
        self, route: Route, history: LifeHistory, departure: float
    ) -> Iterator[Passage]:
        exposure_so_far: dict[str, float] = {}
        for passage in route.upstream(departure, history.km_per_day, history.spawning):
            if names := self._fisheries_met(passage):
                if passage.holding:
                    whole = self._stay(passage.name, names, passage.entry, passage.exit, history)
                else:
                    whole = self._swim(passage, names, history, exposure_so_far)
                pieces = self._pieces(whole, (), self._quota_cuts_in_river)
                passage = replace(passage, fishing=tuple(period for _, period in pieces))
            if passage.is_destination or not passage.changes_nothing:
                yield passage

    def _fisheries_met(self, passage: Passage) -> list[str]:
        names = self._fisheries_at[passage.name]
        if passage.is_destination or self.scenario.kind_of(passage.name) is Kind.MAINSTEM:
            return names
        return [name for name in names if self.scenario.fisheries[name].takes_passing]

    def _swim(
        self,
        passage: Passage,
        names: list[str],
        history: LifeHistory,
        exposure_so_far: dict[str, float],
    ) -> FishingPeriod:
        """Expose fish by the length that they swim while each fishery is open.

        Exposure to a mainstem fishery carries on from reach to reach, in `exposure_so_far`.
        """
        entry, exit = passage.entry, passage.exit
        days, exposure = self._bounds(names, entry, exit), {}
        for name in names:
            season = self.seasons[name]
            if entry == exit:
                swum = np.array([0.0, season.covers(entry)])
            else:
                swum = season.open_days(entry, days) / (exit - entry)
            if self.scenario.kind_of(passage.name) is Kind.MAINSTEM:
                swum = exposure_so_far.get(name, 0.0) + swum * self._part_in(passage.name, name)
                exposure_so_far[name] = swum[-1]
            exposure[name] = swum
        return self._period(passage.name, days, exposure, history)

    def _part_in(self, reach: str, fishery: str) -> float:
        """Give the part of a fishery that lies in a reach."""
        reaches = self.scenario.fisheries[fishery].at
        lengths = {name: self.scenario.river[name].km for name in reaches}
        total = sum(lengths.values())
        return lengths[reach] / total if total else 1 / len(lengths)

    # Anywhere

    def _turns(self, names: Iterable[str], after: float, before: float) -> set[float]:
        """Give the days between two times on which any of some fisheries opens or closes."""
        return {day for name in names for day in self.seasons[name].turns(after, before)}

    def _bounds(
        self, names: list[str], start: float, end: float, cuts: Sequence[int] = ()
    ) -> Array:
        within = self._turns(names, start, end).union(day for day in cuts if start < day < end)
        return np.array([start, *sorted(within), end], dtype=float)

    def _period(
        self, place: str, days: Array, exposure: dict[str, Array], history: LifeHistory
    ) -> FishingPeriod:
        exposure = only_open(exposure)
        gears = [self.scenario.fisheries[name].gear for name in exposure]
        dated = any(gear.runs_plugin_code or (history.grows and gear.size_limit) for gear in gears)
        return FishingPeriod(place, self.scenario.kind_of(place), days, exposure, dated=dated)

    def _pieces(
        self, whole: FishingPeriod, cuts: Iterable[float], quota_cuts: Sequence[float]
    ) -> Iterator[tuple[float, FishingPeriod]]:
        """Cut a period up, and yield each piece in which somebody fishes, after its end."""
        if not whole.exposure:
            return
        seasons = [self.seasons[name] for name in self.quota_fisheries.intersection(whole.exposure)]
        while_open = [
            day
            for day in quota_cuts
            if any(season.covers(day) or season.covers(day - _HALF_A_DAY) for season in seasons)
        ]
        within = sorted({day for day in (*cuts, *while_open) if whole.start < day < whole.end})
        for start, end in itertools.pairwise([whole.start, *within, whole.end]):
            piece = whole.between(start, end)
            if not self.quota_fisheries.isdisjoint(piece.exposure):
                yield end, replace(piece, under_quota=True)
            elif piece.exposure:
                yield end, piece.trimmed()

    # Between two cuts for quotas, the same fish are in their waters, and can be fished together.

    @cached_property
    def _quota_turns(self) -> set[float]:
        return self._turns(self.quota_fisheries, -DAYS_A_YEAR, 2 * DAYS_A_YEAR)

    @cached_property
    def _quota_cuts_at_sea(self) -> list[float]:
        cuts = self._quota_turns | {step.day for steps in self._stages.values() for step in steps}
        if self._traced:
            cuts |= self._turns(self.seasons, -DAYS_A_YEAR, DAYS_A_YEAR)
        for history in self._histories.values():
            cuts |= {history.birthday, history.birthday + DAYS_A_YEAR}
        return sorted(cuts)

    @cached_property
    def _quota_cuts_in_river(self) -> list[float]:
        cuts = set(self._quota_turns)
        places = {
            place
            for place, names in self._fisheries_at.items()
            if place in self.scenario.river and self.quota_fisheries.intersection(names)
        }
        if not places:
            return sorted(cuts)
        for component in self.scenario.components:
            history = component.life_history
            for day, watershed in itertools.product(self.departures(history), component.returns_to):
                route = self.scenario.network.route(watershed)
                for passage in route.upstream(day, history.km_per_day, history.spawning):
                    if passage.name in places:
                        cuts |= {passage.entry, passage.exit}
        return sorted(cuts)


def fishing_periods(passages: Iterable[Passage]) -> Iterator[FishingPeriod]:
    return (period for passage in passages for period in passage.fishing)

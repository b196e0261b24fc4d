"""Where fish are at each time, and which fisheries are open there. Worked out before any draw."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.dates import DAYS_A_YEAR, MONTH_STARTS, Periods
from salmonsim.core.rates import ZERO
from salmonsim.entities.life_cycle import Action, Maturation, leave, stage_days
from salmonsim.entities.life_history import LifeHistory
from salmonsim.entities.stocks import StockComponent
from salmonsim.fisheries.control import Quota
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.calendar import MOMENTS, Turn
from salmonsim.simulation.legs import Leg

_MONTHS = [year * DAYS_A_YEAR + day for year in (-1, 0, 1) for day in MONTH_STARTS]
#: Growing fish keep one length for half a month.
_HALF_MONTHS = sorted([*_MONTHS, *(day + 15 for day in _MONTHS)])


@dataclass(frozen=True)
class SeaStep:
    """Either a stage, or the fishing of a spell in each ocean area."""

    day: float
    turn: Turn
    action: Action | None = None
    legs: tuple[Leg, ...] = ()


@dataclass(frozen=True)
class Journey:
    legs: tuple[Leg, ...]
    #: When the fish are ready to spawn.
    arrival: float


def seasons_in(scenario: Scenario, year: int) -> tuple[Periods, ...]:
    fisheries = scenario.fisheries.values()
    return tuple(own.open_season(scenario.kind_of(own.at[0]), year) for own in fisheries)


def itineraries(scenario: Scenario) -> list["Itinerary"]:
    """Give each of the timetables that the recorded years follow."""
    years = {seasons_in(scenario, year): year for year in scenario.run_years}
    return [Itinerary(scenario, year) for year in years.values()]


class Itinerary:
    """The timetable of a year. Unless it is `traced`, it keeps fish together wherever it can."""

    def __init__(
        self,
        scenario: Scenario,
        year: int | None = None,
        traced: bool = False,
        projected: frozenset[str] | None = None,
    ) -> None:
        """One for a projection has fewer steps, and only the quotas that are `projected`."""
        self.scenario, self.traced = scenario, traced
        self._months = _MONTHS if projected is None else []
        self.for_projection = cache(lambda quotas: Itinerary(scenario, year, projected=quotas))
        seasons = seasons_in(scenario, scenario.first_year if year is None else year)
        self.seasons = dict(zip(scenario.fisheries, seasons, strict=True))
        self.fisheries_at: dict[str, list[str]] = defaultdict(list)
        for name, fishery in scenario.fisheries.items():
            for place in scenario.places_of(fishery) if self.seasons[name].days else ():
                self.fisheries_at[place].append(name)
        quotas = (n for n, f in scenario.fisheries.items() if isinstance(f.control, Quota))
        self.quotas = frozenset(quotas) if projected is None else projected
        self._histories = {id(own.life_history): own.life_history for own in scenario.components}
        self._stage_days = {
            key: stage_days(scenario.life_cycle, history)
            for key, history in self._histories.items()
        }
        self._journey, self._sea_legs = cache(self._swim), cache(self._fish_at_sea)
        #: For the day on which each week's fish leave the sea, all the weeks that swim with them.
        self.pools = {component: self._pool(component) for component in scenario.components}
        self.at_sea = {component: self._year_at_sea(component) for component in scenario.components}

    @cached_property
    def spawning_days(self) -> dict[str, float]:
        """The time by which all the fish of each run type are ready."""
        days: dict[str, float] = {}
        for component in self.scenario.components:
            for _, journey in self.journeys(component):
                run_type = component.life_history.run_type
                days[run_type] = max(days.get(run_type, journey.arrival), journey.arrival)
        return dict(sorted(days.items()))

    @cached_property
    def openings(self) -> dict[str, float]:
        """For the fisheries whose year does not begin on January 1, the day on which it does.

        A river season over New Year begins when it opens for the first fish that meet it.
        """
        first: dict[str, float] = {}
        for component in self.scenario.components:
            for leg in (leg for _, journey in self.journeys(component) for leg in journey.legs):
                first |= {
                    n: min(leg.days[leg.steps[n].start], first.get(n, 999)) for n in leg.accrued
                }
        return {
            name: max(self.seasons[name].turns(-DAYS_A_YEAR, day + 1e-6), default=min(day, 0))
            for name, day in first.items()
            if day < 0 or self.seasons[name].end > DAYS_A_YEAR
        }

    def departures(self, history: LifeHistory) -> list[int]:
        stages = zip(self.scenario.life_cycle, self._stage_days[id(history)], strict=True)
        return next(days for stage, days in stages if isinstance(stage, Maturation))

    def journey(self, history: LifeHistory, departure: int, watershed: str) -> Journey:
        return self._journey(id(history), departure, watershed)

    def journeys(self, component: StockComponent) -> Iterator[tuple[str, Journey]]:
        """Yield the destination and journey of each week's run of a component."""
        for day in self.departures(component.life_history):
            for watershed in component.returns_to:
                yield watershed, self.journey(component.life_history, day, watershed)

    def _pool(self, component: StockComponent) -> dict[int, tuple[int, ...]]:
        pools = defaultdict(list)
        for day in self.departures(history := component.life_history):
            legs = (leg for h in component.returns_to for leg in self.journey(history, day, h).legs)
            odds = tuple((leg.place, leg.likeness) for leg in legs if leg.accrued)
            pools[day if self.traced else odds].append(day)
        return {day: tuple(days) for days in pools.values() for day in days}

    # At sea

    def _year_at_sea(self, component: StockComponent) -> list[SeaStep]:
        history = component.life_history
        fishing: dict[float, list[Leg]] = defaultdict(list)
        for area in component.ocean_areas:
            for end, leg in self._sea_legs(id(history), area):
                fishing[end].append(leg)
        steps = [SeaStep(end, Turn.OCEAN_FISHING, legs=tuple(own)) for end, own in fishing.items()]
        for stage, days in zip(
            self.scenario.life_cycle, self._stage_days[id(history)], strict=True
        ):
            if isinstance(stage, Maturation) and not stage.is_plugin:
                steps += self._run(days, self.pools[component], list(fishing))
            else:
                steps += [SeaStep(day, Turn.STAGE, stage.action) for day in days]
        return sorted(steps, key=lambda step: (step.day, step.turn))

    def _run(
        self, days: list[int], pools: dict[int, tuple[int, ...]], fished: list[float]
    ) -> Iterator[SeaStep]:
        """Let weeks leave together if no fishing comes between them and they will swim as one."""
        gone = 0
        for _, alike in itertools.groupby(days, lambda d: (pools[d], sum(t <= d for t in fished))):
            weeks = list(alike)
            yield SeaStep(weeks[-1], Turn.STAGE, partial(leave, gone, len(weeks), len(days)))
            gone += len(weeks)

    def _fish_at_sea(self, key: int, area: str) -> list[tuple[float, Leg]]:
        """Give a life history's legs in one area, each with the time by which it is done."""
        history, names = self._histories[key], self.fisheries_at[area]
        start = history.birthday
        year = self._stay(area, names, start, start + DAYS_A_YEAR, history)
        stages = {day for days in self._stage_days[key] for day in days}
        turns = self._turns(names, start, start + DAYS_A_YEAR) if self.traced else ()
        return list(self._pieces(year, stages.union(turns), self._quota_cuts[Kind.OCEAN]))

    def _stay(
        self, place: str, names: list[str], start: float, end: float, history: LifeHistory
    ) -> Leg:
        """Expose fish by the days that each fishery is open; its whole season is one exposure."""
        months = _HALF_MONTHS if history.grows else self._months
        days = self._bounds(names, start, end, months)
        accrued = {n: self.seasons[n].open_days(start, days) / self.seasons[n].days for n in names}
        return replace(self._leg(place, days, accrued, history), staying=True)

    # In the river

    def _places(self, history: LifeHistory, departure: int, watershed: str) -> Iterator[Leg]:
        """Yield the time in each place on the way, as a leg with no fishing yet."""
        entry = float(departure)
        for name in self.scenario.network.route(watershed):
            exit = entry + self.scenario.river[name].km / history.km_per_day
            exit = round(exit * MOMENTS) / MOMENTS
            holds = name == watershed and history.spawning is not None
            days = np.array([entry, max(entry, history.spawning or 0) if holds else exit])
            yield Leg(name, self.scenario.kind_of(name), days, staying=holds)
            entry = exit

    def _swim(self, key: int, departure: int, watershed: str) -> Journey:
        history, legs, so_far = self._histories[key], list[Leg](), dict[str, float]()
        for spell in self._places(history, departure, watershed):
            place, home = self.scenario.river[spell.place], spell.place == watershed
            fishing = self._fish_in_river(spell, home, history, so_far)
            legs += [leg for _, leg in self._pieces(fishing, (), self._quota_cuts[Kind.MAINSTEM])]
            if place.mortality != ZERO:
                legs.append(replace(spell, mortality=place.mortality))
            if home and history.holding_mortality != ZERO:
                legs.append(replace(spell, mortality=history.holding_mortality, cause="holding"))
            if place.weir and not home:
                legs.append(replace(spell, weir=place.weir))
        return Journey(tuple(legs), spell.day)

    def _fish_in_river(
        self, spell: Leg, home: bool, history: LifeHistory, so_far: dict[str, float]
    ) -> Leg:
        """Expose fish by the length that they swim while each fishery is open, unless they hold."""
        place, (entry, exit) = spell.place, spell.days
        met = home or spell.kind is Kind.MAINSTEM
        fisheries = self.scenario.fisheries
        names = [name for name in self.fisheries_at[place] if met or fisheries[name].takes_passing]
        if spell.staying:
            return self._stay(place, names, entry, exit, history)
        days, accrued = self._bounds(names, entry, exit), {}
        for name in names:
            season = self.seasons[name]
            if spell.instant:
                swum = np.array([0.0, season.covers(entry)])
            else:
                swum = season.open_days(entry, days) / (exit - entry)
            if spell.kind is Kind.MAINSTEM:
                swum = so_far.get(name, 0.0) + swum * self._length(place, name)
                so_far[name] = swum[-1]
            accrued[name] = swum
        return self._leg(place, days, accrued, history)

    def _length(self, reach: str, fishery: str) -> float:
        """Give the part of a fishery that lies in a reach."""
        lengths = {
            name: self.scenario.river[name].km for name in self.scenario.fisheries[fishery].at
        }
        return lengths[reach] / total if (total := sum(lengths.values())) else 1 / len(lengths)

    # Anywhere

    def _turns(self, names: Iterable[str], after: float, before: float) -> set[float]:
        return {day for name in names for day in self.seasons[name].turns(after, before)}

    def _bounds(
        self, names: list[str], start: float, end: float, more: Sequence[int] = ()
    ) -> Array:
        within = self._turns(names, start, end).union(day for day in more if start < day < end)
        return np.array([start, *sorted(within), end], dtype=float)

    def _leg(self, place: str, days: Array, accrued: dict[str, Array], history: LifeHistory) -> Leg:
        accrued = {name: own for name, own in accrued.items() if own[-1] > own[0]}
        gears = [self.scenario.fisheries[name].gear for name in accrued]
        dated = any(gear.has_plugin or (history.grows and gear.size_limit) for gear in gears)
        return Leg(place, self.scenario.kind_of(place), days, accrued, dated=dated)

    def _pieces(
        self, whole: Leg, cuts: Iterable[float], quota_cuts: Sequence[float]
    ) -> Iterator[tuple[float, Leg]]:
        """Cut a leg up, and leave out the pieces in which nobody fishes."""
        start, end = whole.days[0], whole.day
        seasons = [self.seasons[name] for name in self.quotas.intersection(whole.accrued)]
        shared = (d for d in quota_cuts if any(s.covers(d) or s.covers(d - 0.5) for s in seasons))
        within = sorted({day for day in (*cuts, *shared) if start < day < end})
        for first, last in itertools.pairwise([start, *within, end]) if whole.accrued else ():
            if (leg := whole.between(first, last)).accrued:
                under_quota = not self.quotas.isdisjoint(leg.accrued)
                yield last, replace(leg, under_quota=True) if under_quota else leg.trimmed()

    @cached_property
    def _quota_cuts(self) -> dict[Kind, list[float]]:
        """The times at which the fish in waters under a quota change, at sea and in the river.

        Between two of them, all those fish can be fished together.
        """
        places = {name for name, own in self.fisheries_at.items() if self.quotas.intersection(own)}
        turns = self._turns(self.quotas, -DAYS_A_YEAR, 2 * DAYS_A_YEAR)
        sea = turns.union(day for own in self._stage_days.values() for days in own for day in days)
        if self.traced:
            sea |= self._turns(self.seasons, -DAYS_A_YEAR, DAYS_A_YEAR)
        for history in self._histories.values():
            sea |= {history.birthday, history.birthday + DAYS_A_YEAR}
        river = set(turns)
        for component in self.scenario.components if places & set(self.scenario.river) else ():
            history = component.life_history
            for day, home in itertools.product(self.departures(history), component.returns_to):
                spells = self._places(history, day, home)
                river |= {time for own in spells if own.place in places for time in own.days}
        return {Kind.OCEAN: sorted(sea), Kind.MAINSTEM: sorted(river)}

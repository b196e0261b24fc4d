"""Before each season, managers project the year and set what the fisheries may take.

A projection is the engine itself, run with expected values on a copy of the fish at sea.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array, Share, add_up, divide
from salmonsim.core.draws import Expectations, Streams
from salmonsim.core.fish import ESCAPED
from salmonsim.entities.cohort import Shoal
from salmonsim.fisheries.control import ControlRule, Quota
from salmonsim.fisheries.objectives import Measure
from salmonsim.fisheries.plans import HarvestPlan, Limit
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.conditions import Conditions
from salmonsim.simulation.effort import Projection, cut_alike, share_out
from salmonsim.simulation.fishing import Controls
from salmonsim.simulation.ledger import Foreseen, Ledger
from salmonsim.simulation.quantities import Tally
from salmonsim.simulation.run_year import RunYear, Setting
from salmonsim.simulation.spawning import play

#: The kinds of rate that make the size of a run, which a perfect forecast therefore knows.
_MAKE_THE_RUN = ("survival", "maturation", "mortality")
#: Several plans settle their efforts in turn, until each allows for what the others do.
_TURNS, _SETTLED = 12, 2e-3
_TINY = 1e-12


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
            replace(shoal, count=shoal.count * factors.get(shoal.brood.lineage.stock, 1.0))
            if self.year - shoal.brood.year >= from_age
            else shoal
            for shoal in self.at_sea
        ]
        return replace(self, at_sea=shoals)

    def project(self, controls: Controls) -> Tally:
        ledger = Ledger(self.year, self.setting.streams.size, recorded=True)
        real = self.setting.itinerary
        itinerary = real.for_projection(frozenset(filter(controls.holds_quota, real.quotas)))
        year = RunYear(ledger, replace(self.setting, itinerary=itinerary), controls)
        play(year, self.at_sea, breeds=False)
        return Tally(self.setting.itinerary.scenario, ledger)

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
            and (not stocks or brood.lineage.stock in stocks)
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


class Managers:
    """Apply the control rules and harvest plans, for one block of replicates."""

    def __init__(self, scenario: Scenario, streams: Streams) -> None:
        self.scenario, self.streams = scenario, streams
        controls = {name: fishery.control for name, fishery in scenario.fisheries.items()}
        self.rules = {name: own for name, own in controls.items() if isinstance(own, ControlRule)}
        #: The effort last planned for each fishery, from which the next search starts.
        self.planned: dict[str, Array] = {}

    def decide(self, ledger: Ledger, setting: Setting, at_sea: Sequence[Shoal]) -> Controls:
        rules = {name: own for name, own in self.rules.items() if self._matters(ledger, [name])}
        plans = self.scenario.harvest_plans
        plans = {name: own for name, own in plans.items() if self._matters(ledger, own.fisheries)}
        if not (rules or plans):
            return Controls()
        truth, allowed = Picture.of(ledger.year, setting, at_sea, _MAKE_THE_RUN), {}
        for name, rule in rules.items():
            fish = truth.forecast(rule.stocks, rule.youngest_age) * self._error(
                ledger, rule.forecast_cv
            )
            ledger.forecasts[name], allowed[name] = (
                Foreseen(fish, rule.allowed(fish)),
                rule.allowed_here(fish),
            )
        pictures = {
            name: self.believed(plan, ledger, truth, allowed) for name, plan in plans.items()
        }
        for _ in range(_TURNS if len(plans) > 1 else 1):
            before = dict(self.planned)
            for name, plan in plans.items():
                ledger.forecasts[name] = self._plan(plan, pictures[name], allowed)
            if all(np.allclose(k, before.get(n, -1), _SETTLED) for n, k in self.planned.items()):
                break
        for number, plan in enumerate(plans.values()):
            draws = self.streams.named("implementation", number, ledger.year)
            error = draws.lognormal(plan.implementation_cv)
            ledger.effort |= {n: np.minimum(self.planned[n] * error, 1) for n in plan.fisheries}
        return Controls(ledger.effort, allowed)

    def review(self, ledger: Ledger) -> None:
        """Learn from a year that has ended. The plain forecast has nothing to learn."""

    def believed(
        self, plan: HarvestPlan, ledger: Ledger, truth: Picture, allowed: Mapping[str, Array]
    ) -> Picture:
        """Give the plain forecast: the true fish, all wrong by one factor."""
        error = self._error(ledger, plan.forecast.cv) * (1 + plan.forecast.bias)
        stocks = (lineage.stock for lineage in self.scenario.lineages)
        return truth.scaled(dict.fromkeys(stocks, error)) if np.any(error != 1) else truth

    def _matters(self, ledger: Ledger, fisheries: Collection[str]) -> bool:
        """Before recording begins, fish are not followed into the river."""
        places = (self.scenario.fisheries[name].at[0] for name in fisheries)
        return ledger.recorded or any(self.scenario.kind_of(p) is Kind.OCEAN for p in places)

    def _error(self, ledger: Ledger, cv: float) -> Share:
        return self.streams.named("forecast", ledger.year).lognormal(cv)

    def _plan(self, plan: HarvestPlan, picture: Picture, allowed: Mapping[str, Array]) -> Foreseen:
        names, size = list(plan.fisheries), self.streams.size
        latest: list[Tally] = []

        def tally(efforts: Sequence[Share], lifted: Array | None = None) -> Tally:
            effort = self.planned | dict(zip(names, efforts, strict=True))
            aside = {} if lifted is None else dict(zip(names, lifted, strict=True))
            latest[:] = [picture.project(Controls(effort, allowed, aside))]
            return latest[0]

        everyone = len(names) == len(self.scenario.fisheries)
        closed = picture.unfished if everyone else tally([0.0] * len(names))
        rooms = [_Room(limit, picture, closed) for limit in plan.limits]

        def project(effort: Array, lifted: Array | None) -> tuple[Array, Array]:
            year = tally(list(effort), lifted)
            catch = [year.of(Measure.LANDED, (), [name]) for name in names]
            return np.max([room.used(year) for room in rooms], axis=0), np.array(catch)

        hopeless = np.any([room.hopeless for room in rooms], axis=0) & np.ones(size, dtype=bool)
        effort = self._search(plan, project, hopeless, picture.year)
        self.planned |= dict(zip(names, effort, strict=True))
        stocks = sorted({stock for limit in plan.limits for stock in limit.stocks})
        stocks *= all(limit.stocks for limit in plan.limits)
        rates = (own.of(Measure.EXPLOITATION_RATE, stocks) for own in (closed, latest[0]))
        return Foreseen(picture.forecast(stocks), np.where(hopeless, *rates))

    def _search(self, plan: HarvestPlan, project: Projection, hopeless: Array, year: int) -> Array:
        controls = {name: fishery.control for name, fishery in self.scenario.fisheries.items()}
        quotas = {
            name: own.fish.at(year) for name, own in controls.items() if isinstance(own, Quota)
        }
        last = np.array([self.planned.get(n, np.full(len(hopeless), 0.5)) for n in plan.fisheries])
        guess = np.where(last > 0, last, 0.1)
        if isinstance(plan.fisheries, dict):
            most = np.array([quotas.get(name, np.inf) for name in plan.fisheries])
            return share_out(project, np.array([*plan.fisheries.values()]), most, guess, hopeless)
        # Less effort keeps a quota open for longer, which can harm late fish: so try the most first.
        full = np.ones_like(guess)
        return cut_alike(project, full, (full if quotas else guess)[0], hopeless)


class _Room:
    """What a limit leaves to a plan's fisheries, on a scale on which effort uses it up evenly."""

    def __init__(self, limit: Limit, picture: Picture, closed: Tally) -> None:
        self.limit, cap = limit, limit.at_most
        if isinstance(cap, ControlRule):
            bound: Share = cap.allowed(picture.forecast(limit.stocks, cap.youngest_age))
        else:
            bound = (limit.at_least or 0.0) if cap is None else cap
        self.start = self._scale(closed.of(limit.quantity, limit.stocks, limit.fisheries))
        self.room = self._scale(bound) - self.start
        self.hopeless = np.asarray(self.room < 0)

    def _scale(self, value: Share) -> Share:
        if self.limit.at_most is None:
            return np.asarray(-np.log(np.maximum(value, _TINY)))
        if self.limit.quantity is Measure.EXPLOITATION_RATE:
            return np.asarray(-np.log(np.maximum(1 - value, _TINY)))
        return value

    def used(self, year: Tally) -> Array:
        limit = self.limit
        spent = self._scale(year.of(limit.quantity, limit.stocks, limit.fisheries)) - self.start
        spent = np.where(spent > _TINY, spent, 0.0)
        return divide(spent, np.maximum(self.room, _TINY**2))

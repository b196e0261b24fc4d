"""Before each season, managers project the year and set what the fisheries may take."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from salmonsim.core.arrays import Array, Share, divide
from salmonsim.core.draws import Streams
from salmonsim.entities.cohort import Shoal
from salmonsim.fisheries.control import ControlRule, Quota
from salmonsim.fisheries.objectives import Measure
from salmonsim.fisheries.plans import HarvestPlan, Limit
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.effort import Projection, cut_alike, share_out
from salmonsim.simulation.fishing import Controls
from salmonsim.simulation.ledger import Foreseen, Ledger
from salmonsim.simulation.projection import Picture
from salmonsim.simulation.quantities import Tally
from salmonsim.simulation.run_year import Setting

#: The kinds of rate that make the size of a run, which a perfect forecast therefore knows.
_MAKE_THE_RUN = ("survival", "maturation", "mortality")
#: Several plans settle their efforts in turn, until each allows for what the others do.
_TURNS, _SETTLED = 12, 2e-3
_TINY = 1e-12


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
        truth = Picture.of(ledger.year, setting, at_sea, _MAKE_THE_RUN)
        allowed = {name: self._apply(name, rule, truth, ledger) for name, rule in rules.items()}
        pictures = {name: self.believed(own, ledger, truth, allowed) for name, own in plans.items()}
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

    def _apply(self, fishery: str, rule: ControlRule, truth: Picture, ledger: Ledger) -> Array:
        """Give the highest rate that a fishery's own control rule allows it."""
        error = self._error(ledger, rule.forecast_cv)
        fish = truth.forecast(rule.stocks, rule.youngest_age) * error
        ledger.forecasts[fishery] = Foreseen(fish, rule.allowed(fish))
        return rule.allowed_here(fish)

    def review(self, ledger: Ledger) -> None:
        """Learn from a year that has ended. The plain forecast has nothing to learn."""

    def believed(
        self, plan: HarvestPlan, ledger: Ledger, truth: Picture, allowed: Mapping[str, Array]
    ) -> Picture:
        """Give the plain forecast: the true fish, all wrong by one factor."""
        error = self._error(ledger, plan.forecast.cv) * (1 + plan.forecast.bias)
        stocks = (component.stock for component in self.scenario.components)
        return truth.scaled(dict.fromkeys(stocks, error)) if np.any(error != 1) else truth

    def _matters(self, ledger: Ledger, fisheries: Collection[str]) -> bool:
        """Before recording begins, fish are not followed into the river."""
        places = (self.scenario.fisheries[name].at[0] for name in fisheries)
        return ledger.recorded or any(self.scenario.kind_of(p) is Kind.OCEAN for p in places)

    def _error(self, ledger: Ledger, cv: float) -> Share:
        return self.streams.named("forecast", ledger.year).lognormal(cv)

    def _plan(self, plan: HarvestPlan, picture: Picture, allowed: Mapping[str, Array]) -> Foreseen:
        names, size = list(plan.fisheries), self.streams.size
        now, later = self._horizons(plan, picture)

        def controls(efforts: Sequence[Share], lifted: Array | None = None) -> Controls:
            aside = {} if lifted is None else dict(zip(names, lifted, strict=True))
            return Controls(self.planned | dict(zip(names, efforts, strict=True)), allowed, aside)

        shut, everyone = controls([0.0] * len(names)), len(names) == len(self.scenario.fisheries)
        closed = latest = picture.unfished if everyone else picture.project(shut)
        rooms = [_Room(limit, picture, closed) for limit in now]
        rooms += [_Room(limit, picture, picture.year_after(shut)) for limit in later]

        def project(effort: Array, lifted: Array | None) -> tuple[Array, Array]:
            nonlocal latest
            latest = picture.project(tried := controls(list(effort), lifted))
            ahead = picture.year_after(tried) if later else latest
            used = [room.used(ahead if n >= len(now) else latest) for n, room in enumerate(rooms)]
            catch = [latest.of(Measure.LANDED, (), [name]) for name in names]
            return np.max(used, axis=0), np.array(catch)

        hopeless = np.any([room.hopeless for room in rooms], axis=0) & np.ones(size, dtype=bool)
        effort = self._search(plan, project, hopeless, picture.year)
        self.planned |= dict(zip(names, effort, strict=True))
        stocks = plan.stocks
        rates = (own.of(Measure.EXPLOITATION_RATE, stocks) for own in (closed, latest))
        return Foreseen(picture.forecast(stocks), np.where(hopeless, *rates))

    def _horizons(self, plan: HarvestPlan, picture: Picture) -> tuple[list[Limit], list[Limit]]:
        """Give the limits that must hold in this year, and those that must in the next.

        A run that leaves the sea before the ocean season, as a spring run does, pays for that
        season in the year after.
        """
        scenario, itinerary = self.scenario, picture.setting.itinerary
        at_sea = [
            n for n in plan.fisheries if scenario.kind_of(scenario.fisheries[n].at[0]) is Kind.OCEAN
        ]
        opens = min((itinerary.seasons[name].start for name in at_sea), default=-np.inf)
        late = {
            g.stock for g in scenario.components if itinerary.departures(g.life_history)[-1] > opens
        }
        floors = (limit for limit in plan.limits if limit.at_least is not None)
        later = [
            limit
            for limit in floors
            if late.isdisjoint(limit.stocks or scenario.natural_stocks or late)
        ]
        inland = len(at_sea) < len(plan.fisheries)
        return [limit for limit in plan.limits if inland or limit not in later], later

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
        # Less effort keeps a quota open longer, which can harm late fish: so try the most first.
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

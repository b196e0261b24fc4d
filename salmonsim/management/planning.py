"""One harvest plan in one year: the most effort at which its projection meets every limit."""

import math

import numpy as np

from salmonsim.core.arrays import Array, Share, divide
from salmonsim.fisheries.fishing import Regulations
from salmonsim.fisheries.objectives import Measure
from salmonsim.fisheries.plans import HarvestPlan, Limit
from salmonsim.management.effort import Trial, solve_allocation, solve_effort
from salmonsim.management.projection import PreseasonView, Projection
from salmonsim.simulation.ledger import PreseasonForecast
from salmonsim.simulation.quantities import Tally

#: A search starts from last year's effort. With none, it starts in the middle of the range; and
#: after a closure it starts low, since it works on logarithms and cannot start from 0.
_FIRST_GUESS, _GUESS_AFTER_CLOSURE = 0.5, 0.1
#: Stands for 0 under a logarithm; and a use of slack that is this small is rounding.
_NEGLIGIBLE = 1e-12


def solve_plan(
    plan: HarvestPlan, projection: Projection, so_far: Regulations
) -> tuple[dict[str, Array], PreseasonForecast]:
    """Give the effort of each of a plan's fisheries, with the others as regulated `so_far`."""
    simulation, names = projection.simulation, list(plan.fisheries)

    def regulations(efforts: list[Share], quota_lifted: Array | None = None) -> Regulations:
        lifted = {} if quota_lifted is None else dict(zip(names, quota_lifted, strict=True))
        effort = {**so_far.effort, **dict(zip(names, efforts, strict=True))}
        return Regulations(effort, so_far.highest_rate, lifted)

    closure = regulations([0.0] * len(names))
    all_fisheries = len(names) == len(simulation.scenario.fisheries)
    closed = latest = projection.unfished if all_fisheries else projection.this_year(closure)
    limits_now, limits_later = _limits_by_year(plan, projection)
    slack_now = [Slack(limit, projection, closed) for limit in limits_now]
    slack_later = [
        Slack(limit, projection, projection.next_year(closure)) for limit in limits_later
    ]

    def trial(efforts: Array, quota_lifted: Array | None) -> tuple[Array, Array]:
        nonlocal latest
        tried = regulations(list(efforts), quota_lifted)
        latest = projection.this_year(tried)
        used = [slack.used(latest) for slack in slack_now]
        if slack_later:
            next_year = projection.next_year(tried)
            used += [slack.used(next_year) for slack in slack_later]
        catches = [latest.of(Measure.LANDED, (), [name]) for name in names]
        return np.max(used, axis=0), np.array(catches)

    infeasible = np.zeros(simulation.streams.size, dtype=bool)
    for slack in (*slack_now, *slack_later):
        infeasible |= slack.infeasible
    efforts = _search(plan, trial, projection, so_far, infeasible)
    rates = (tally.of(Measure.EXPLOITATION_RATE, plan.stocks) for tally in (closed, latest))
    fish = projection.unfished_escapement(plan.stocks)
    forecast = PreseasonForecast(fish, np.where(infeasible, *rates))
    return dict(zip(names, efforts, strict=True)), forecast


def _limits_by_year(plan: HarvestPlan, projection: Projection) -> tuple[list[Limit], list[Limit]]:
    """Give the limits that must hold in this year, and those that must in the next.

    A run that leaves the sea before the ocean season, as a spring run does, pays for that season
    in the year after.
    """
    scenario, timetable = projection.simulation.scenario, projection.simulation.timetable
    at_sea = scenario.ocean_fisheries.intersection(plan.fisheries)
    opens = min((timetable.seasons[name].start for name in at_sea), default=-math.inf)
    exposed_this_year = {
        component.stock
        for component in scenario.components
        if timetable.departures(component.life_history)[-1] > opens
    }
    later = [
        limit
        for limit in plan.limits
        if limit.at_least is not None
        and exposed_this_year.isdisjoint(
            limit.stocks or scenario.natural_stocks or exposed_this_year
        )
    ]
    fishes_in_river = len(at_sea) < len(plan.fisheries)
    return [limit for limit in plan.limits if fishes_in_river or limit not in later], later


def _search(
    plan: HarvestPlan, trial: Trial, projection: Projection, so_far: Regulations, infeasible: Array
) -> Array:
    quotas = projection.simulation.scenario.quotas(projection.year)
    first_guess = np.full(len(infeasible), _FIRST_GUESS)
    last = np.array([so_far.effort.get(name, first_guess) for name in plan.fisheries])
    guess = np.where(last > 0, last, _GUESS_AFTER_CLOSURE)
    if isinstance(plan.fisheries, dict):
        shares = np.array([*plan.fisheries.values()])
        most_fish = np.array([quotas.get(name, np.inf) for name in plan.fisheries])
        return solve_allocation(trial, shares, most_fish, guess, infeasible)
    # Less effort keeps a quota open longer, which can harm late fish: so try the most first.
    full = np.ones_like(guess)
    return solve_effort(trial, full, (full if quotas else guess)[0], infeasible)


class Slack:
    """What a limit leaves to a plan's fisheries, on a scale on which effort uses it up evenly."""

    def __init__(self, limit: Limit, projection: Projection, closed: Tally) -> None:
        """`closed` is the year with the plan's fisheries shut."""
        self.limit = limit
        self.start = self._scale(closed.of(limit.quantity, limit.stocks, limit.fisheries))
        self.size = self._scale(limit.bound(PreseasonView(projection, limit.stocks))) - self.start
        #: The replicates in which the limit is broken even so.
        self.infeasible = np.asarray(self.size < 0)

    def used(self, year: Tally) -> Array:
        """Give the part of the slack that a projected year uses: 1 is exactly on the limit."""
        limit = self.limit
        spent = self._scale(year.of(limit.quantity, limit.stocks, limit.fisheries)) - self.start
        spent = np.where(spent > _NEGLIGIBLE, spent, 0.0)
        return divide(spent, np.maximum(self.size, _NEGLIGIBLE**2))

    def _scale(self, value: Share) -> Share:
        if self.limit.at_most is None:
            return np.asarray(-np.log(np.maximum(value, _NEGLIGIBLE)))
        if self.limit.quantity is Measure.EXPLOITATION_RATE:
            return np.asarray(-np.log(np.maximum(1 - value, _NEGLIGIBLE)))
        return value

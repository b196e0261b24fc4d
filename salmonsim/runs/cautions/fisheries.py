"""Fisheries, rules and plans that will not do what they seem to."""

from collections.abc import Iterator, Mapping

from salmonsim.core.errors import KeyPath, Problem, listing
from salmonsim.core.fish import Origin
from salmonsim.estimators.forecasts import Forecast
from salmonsim.fisheries.control import ControlRule, FixedRate
from salmonsim.fisheries.fishery import Fishery
from salmonsim.fisheries.gear import Basic
from salmonsim.runs.cautions.meetings import Meetings
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario

_FOR_SELECTING = ("clipped_released", "unclipped_kept")


def cautions(scenario: Scenario, meetings: Meetings) -> Iterator[Problem]:
    for name, fishery in scenario.fisheries.items():
        path: KeyPath = ("fisheries", name)
        # A plain rate of 0 is how a fishery is closed on purpose.
        closed = (rate := fishery.rate.distribution) is not None and rate.highest() == 0
        if not meetings.places[name] and not closed:
            why = "no fish can ever meet this fishery; check its place, season and ages"
            yield Problem(why, path)
        yield from (problem.under(*path) for problem in _gear(scenario, name, fishery))
        yield from (problem.under(*path) for problem in _place(scenario, name, fishery))
        if isinstance(rule := fishery.control, ControlRule):
            yield from _empty_forecast(scenario, rule, rule.stocks, (*path, "control"))
        if not (fishery.control.limits_fishing or isinstance(fishery.control, FixedRate)):
            why = "limits nothing, since its class defines neither quota() nor allowed()"
            yield Problem(why, (*path, "control"))
        yield from (problem.under(*path) for problem in _timing(scenario, name, meetings))
    yield from _shares(scenario, meetings)
    yield from _plans(scenario)


def _timing(scenario: Scenario, name: str, meetings: Meetings) -> Iterator[Problem]:
    fishery, times = scenario.fisheries[name], meetings.times[name]
    if fishery.control.sets_quota and times and min(times) <= 0 < 182 < max(times):
        why = (
            "a quota counts one run year's fish, so those that come before New Year to spawn "
            "after it are not caught in turn with that autumn's. Give each run a fishery, with "
            "rates by_stock"
        )
        yield Problem(why, ("control",))
    holding = (g for g in scenario.components if g.life_history.spawning is not None)
    if not fishery.season and any(g.returns_to.keys() & set(fishery.at) for g in holding):
        why = "has no season, so fish that hold here meet only a part of a whole year's rate"
        yield Problem(why)


def _plans(scenario: Scenario) -> Iterator[Problem]:
    guarded: dict[str, str] = {}
    for name, plan in scenario.harvest_plans.items():
        if isinstance(plan.forecast, Forecast) and plan.forecast.years >= scenario.years:
            why = f"needs {plan.forecast.years} years of estimates, so this run never uses it"
            yield Problem(why, ("harvest_plans", name, "forecast"))
        for number, limit in enumerate(plan.limits):
            path = ("harvest_plans", name, "limits", number)
            if isinstance(limit.at_most, ControlRule):
                yield from _empty_forecast(scenario, limit.at_most, limit.stocks, path)
            if limit.fisheries and not set(limit.fisheries) & set(plan.fisheries):
                yield Problem("counts none of the fisheries that the plan can cut", path)
            stocks = () if limit.fisheries else limit.stocks or scenario.natural_stocks
            if others := {guarded.setdefault(stock, name) for stock in stocks} - {name}:
                why = (
                    f"the plan {min(others)!r} guards the same fish, and nothing says which gives "
                    "way, so one may get all the catch. Make them one plan, with shares"
                )
                yield Problem(why, path)


def _written(scenario: Scenario, name: str, key: str) -> object:
    fishery = scenario.source.data.get("fisheries", {}).get(name)
    return fishery.get(key) if isinstance(fishery, Mapping) else None


def _gear(scenario: Scenario, name: str, fishery: Fishery) -> Iterator[Problem]:
    gear, selective = fishery.gear, fishery.is_selective(scenario.marking.alternative)
    if selective and gear == Basic():
        yield Problem(
            "is mark-selective, but has no shaker mortality: every released fish survives"
        )
    if gear.runs_plugin_code:
        return
    idle: dict[str, str] = {}
    keys: tuple[str, ...]
    if not gear.can_release:
        keys = ("size_limit", "shaker_mortality", *_FOR_SELECTING)
        idle = dict.fromkeys(keys, f"a {gear.type_name} lands every fish that it holds")
    # Under a marking alternative, a study may yet make the fishery selective.
    elif not selective and (fishery.retention or "marking" not in scenario.source.data):
        lengths = (component.life_history.length for component in scenario.components)
        measured = gear.size_limit and any(lengths)
        keys = (*_FOR_SELECTING, *(() if measured else ("shaker_mortality",)))
        idle = dict.fromkeys(keys, "this fishery keeps every fish; see retention")
    usual = type(gear).parse(gear.model_dump(mode="json", exclude=set(idle)))
    for key, why in idle.items():
        if getattr(gear, key) != getattr(usual, key):
            yield Problem(f"does nothing, since {why}", ("gear", key))


def _place(scenario: Scenario, name: str, fishery: Fishery) -> Iterator[Problem]:
    kind, network = scenario.kind_of(fishery.at[0]), scenario.network
    homes = {home for component in scenario.components for home in component.returns_to}
    passed = [p for p in fishery.at if any(p in network.route(home).names[:-1] for home in homes)]
    if fishery.takes_passing and not (kind is Kind.TERMINAL and passed):
        why = (
            "does nothing; it is for a fishery in a watershed that fish pass on their way upstream"
        )
        yield Problem(why, ("takes_passing",))
    if kind is Kind.TERMINAL and passed and _written(scenario, name, "takes_passing") is None:
        why = (
            f"fish spawn in {listing(passed)}, so this fishery meets only those, and not the fish "
            "bound further upstream. To catch them too, add takes_passing: true (or false, if not)"
        )
        yield Problem(why, ("at",))
    if kind is Kind.MAINSTEM:
        lengths = {reach: scenario.river[reach].km for reach in fishery.at}
        most = max(sum(lengths.get(place, 0) for place in network.route(r).names) for r in lengths)
        if most < (total := sum(lengths.values())) * (1 - 1e-9):
            why = (
                f"lies on different branches, so no fish can meet more than {most / total:.0%} of "
                "it, and each meets only a part of its rate. Make it one fishery for each branch"
            )
            yield Problem(why, ("at",))


def _empty_forecast(
    scenario: Scenario, rule: ControlRule, stocks: tuple[str, ...], path: KeyPath
) -> Iterator[Problem]:
    of_basin = (g for g in scenario.components if g.origin is not Origin.OTHER)
    counted = [component for component in of_basin if not stocks or component.stock in stocks]
    if not any(component.ages[-1] >= rule.youngest_age for component in counted):
        cause = f"none is as old as its youngest_age, {rule.youngest_age}"
        cause = cause if counted else "its stocks never enter this river"
        yield Problem(f"the rule's forecast holds no fish, so it allows no fishing: {cause}", path)


def _shares(scenario: Scenario, meetings: Meetings) -> Iterator[Problem]:
    """Find fisheries on one route that between them take more than their one rule allows."""
    controls = {name: fishery.control for name, fishery in scenario.fisheries.items()}
    rules = {name: own for name, own in controls.items() if isinstance(own, ControlRule)}
    for names in sorted({tuple(sorted(route & rules.keys())) for route in meetings.routes}):
        if (total := sum(rules[name].share for name in names)) > 1.001:
            why = (
                f"the shares of {listing(names)}, which lie on one route, add to {total:.0%}, so "
                "together they take more than the rule allows. Give each its share, or use a plan"
            )
            yield Problem(why, ("fisheries", names[-1], "control"))

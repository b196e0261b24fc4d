"""Checks of harvest plans and objectives against the rest of a scenario."""

from collections.abc import Iterator

from salmonsim.core.errors import InputError, KeyPath, Problem
from salmonsim.estimators.forecasts import Forecast
from salmonsim.fisheries.objectives import OF_HATCHERIES, OF_NATURAL_STOCKS, Bounded, Measure
from salmonsim.scenario.description import Description


def _plans(scenario: Description) -> Iterator[Problem]:
    owners: dict[str, str] = {}
    for name, plan in scenario.harvest_plans.items():
        path = ("harvest_plans", name)
        if name in scenario.fisheries:
            yield Problem("a fishery has this name; choose another", path)
        for fishery in plan.fisheries:
            if (first := owners.setdefault(fishery, name)) != name:
                why = f"{fishery!r} is also in the plan {first!r}; one plan can hold several limits"
                yield Problem(why, (*path, "fisheries"))
        for number, limit in enumerate(plan.limits):
            yield from _subjects(scenario, limit, (*path, "limits", number))
        if forecast := plan.forecast.closed_loop_forecast:
            yield from _forecast(scenario, forecast, (*path, "forecast"))


def _forecast(scenario: Description, forecast: Forecast, path: KeyPath) -> Iterator[Problem]:
    try:
        scenario.estimator(forecast.estimator)
    except InputError as error:
        yield from (problem.under(*path, "estimator") for problem in error.problems)
    if not any(p.spawning_survey and p.spawning_survey.rate for p in scenario.river.values()):
        yield Problem("is made from estimates, but no watershed has a spawning_survey", path)
    if not forecast.counts_youngest and len(scenario.ages) == 1:
        yield Problem("forecasts older fish from younger ones, but all return at one age", path)


def _objectives(scenario: Description) -> Iterator[Problem]:
    for name, objective in scenario.objectives.items():
        yield from _subjects(scenario, objective, ("objectives", name))


def _subjects(scenario: Description, bounded: Bounded, path: KeyPath) -> Iterator[Problem]:
    """Find stocks that do not have the quantity which is asked of them."""
    quantity, hatcheries = bounded.quantity, scenario.hatcheries
    if quantity is Measure.FITNESS and not scenario.fitness:
        yield Problem("never changes unless the scenario has fitness: true", (*path, "quantity"))
    if quantity is Measure.PNOB:
        owners, who = (
            [n for n, hatchery in hatcheries.items() if hatchery.broodstock],
            "hatcheries with a broodstock",
        )
    elif quantity in OF_HATCHERIES:
        owners, who = [*hatcheries], "hatcheries"
    elif quantity in OF_NATURAL_STOCKS:
        owners, who = [*scenario.natural_stocks], "natural stocks"
    elif quantity is Measure.ESCAPEMENT:
        owners, who = [*hatcheries, *scenario.natural_stocks], "the stocks of this basin"
    else:
        return
    if not owners:
        yield Problem(f"only {who} have {quantity}, and there are none", (*path, "quantity"))
    for stock in sorted(set(bounded.stocks) - set(owners)) if owners else ():
        yield Problem(f"{stock!r} has no {quantity}; only {who} have", (*path, "stocks"))


MANAGEMENT_CHECKS = (_plans, _objectives)

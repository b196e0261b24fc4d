"""Checks between the parts of a scenario, once each part is valid and every name is known."""

import itertools
import math
from collections.abc import Callable, Iterator

from salmonsim.core.arrays import ROUNDING
from salmonsim.core.dates import DAYS_A_YEAR, format_date
from salmonsim.core.errors import KeyPath, Problem
from salmonsim.core.fish import Origin
from salmonsim.core.rates import ZERO, RateContext
from salmonsim.entities.hatchery import Release
from salmonsim.entities.life_cycle import Maturation, OceanFishing, Survival, dated_steps
from salmonsim.entities.stocks import StockComponent
from salmonsim.scenario.description import Description
from salmonsim.scenario.management import MANAGEMENT_CHECKS
from salmonsim.scenario.references import WATERSHED_NAMES, names_at


def inconsistencies(scenario: Description) -> list[Problem]:
    if basics := [*_stocks(scenario), *_stages(scenario)]:
        return basics
    checks: tuple[Callable[[Description], Iterator[Problem]], ...]
    checks = (_river, _life_histories, _releases, _grounds, _intakes, _fisheries, _aging)
    checks += (*MANAGEMENT_CHECKS,)
    return [problem for check in checks for problem in check(scenario)]


def _stocks(scenario: Description) -> Iterator[Problem]:
    if not scenario.hatcheries and not scenario.natural_stocks:
        yield Problem("there are no fish; add hatcheries or natural_stocks")
    if not scenario.ocean_areas:
        yield Problem("names no area", ("ocean_areas",))
    for name in scenario.natural_stocks:
        if not scenario.life_history_of(name):
            why = "is missing, and there is no surrogate hatchery to take it from"
            yield Problem(why, ("natural_stocks", name, "life_history"))


def _stages(scenario: Description) -> Iterator[Problem]:
    roles = [stage.life_cycle_role for stage in scenario.life_cycle]
    for needed in (Survival, OceanFishing, Maturation):
        if (times := roles.count(needed.life_cycle_role)) != 1:
            why = f"must hold {needed.type_name} once, not {times} times"
            yield Problem(why, ("life_cycle",))


def _river(scenario: Description) -> Iterator[Problem]:
    reaches = set(scenario.network.reaches)
    for name in sorted(reaches):
        place = scenario.river[name]
        if not (
            place.km or place.weir or place.mortality != ZERO or place.juvenile_mortality != ZERO
        ):
            yield Problem(
                "a reach needs a length above 0, unless it is a dam or a weir",
                ("river", name, "km"),
            )
    for name, place in scenario.river.items():
        if place.juvenile_mortality.listed("age"):
            why = "juveniles have no age yet; give one rate, or rates by_stock"
            yield Problem(why, ("river", name, "juvenile_mortality"))
    stocks = scenario.model_dump(mode="json", include={"hatcheries", "natural_stocks"})
    for pattern in WATERSHED_NAMES:
        for path, name in names_at(stocks, pattern):
            if name in reaches:
                why = "is a reach, which fish only pass; give it a spawning_survey if they spawn"
                yield Problem(f"{name!r} {why}", path)


def _life_histories(scenario: Description) -> Iterator[Problem]:
    names = {id(history): name for name, history in scenario.life_histories.items()}
    for component in scenario.components:
        path = ("life_histories", names[id(component.life_history)])
        yield from (p.under(*path) for p in component.life_history.gaps(component.stock))
        yield from _timing(scenario, component, path)


def _timing(scenario: Description, component: StockComponent, path: KeyPath) -> Iterator[Problem]:
    history = component.life_history
    steps = dated_steps(scenario.life_cycle, history)
    days = [math.floor(step.day) for step in steps]
    for earlier, later in itertools.pairwise(days):
        if later < earlier:
            why = f"stages fall out of order: {format_date(later)} is listed after"
            where = (*path, "run") if history.run else ("life_cycle",)
            yield Problem(f"{why} {format_date(earlier)}", where)
    farthest = max(map(scenario.network.distance, component.returns_to), default=0)
    if days[-1] + farthest / history.km_per_day > DAYS_A_YEAR * min(scenario.ages.start, 2) - 1:
        why = f"at this speed, fish are too late to spawn after swimming {farthest:g} km"
        yield Problem(why, (*path, "km_per_day"))
    elif history.spawning is not None and component.returns_to:
        first = next(step.day for step in steps if step.stage.sends_fish_upriver)
        network = scenario.network
        nearest = min(network.distance(n) - scenario.river[n].km for n in component.returns_to)
        if (arrival := first + nearest / history.km_per_day) > history.spawning:
            why = (
                f"{format_date(history.spawning)} is before any fish can arrive; the first come on"
            )
            yield Problem(f"{why} {format_date(math.ceil(arrival))}", (*path, "spawning"))


def _brood_years(release: Release) -> list[int]:
    """List the years in which the size of some group changes course."""
    sizes = (release.total, release.ad_hoc, release.surrogate, release.stealth)
    turns = {year for size in sizes if len(size.values) > 1 for year in size.values}
    return sorted(turns | {year - 1 for year in turns}) or [0]


def _releases(scenario: Description) -> Iterator[Problem]:
    for stock, hatchery in scenario.hatcheries.items():
        for name, release in hatchery.all_releases.items():
            path = ("hatcheries", stock, *(("releases", name) if name else ("release",)))
            years = _brood_years(release)
            yield from itertools.islice(_overfull(release, years, scenario.selective, path), 1)
            age, rate = scenario.ages.start, release.initial_survival
            if rate and not any(None not in rate.at_age(a, stock) for a in scenario.ages):
                yield Problem(f"has no value for age {age}", (*path, "initial_survival"))


def _overfull(
    release: Release, years: list[int], selective: bool, path: KeyPath
) -> Iterator[Problem]:
    for year in years:
        if (rest := release.rest(year, selective)) < 0:
            total = round(release.total.at(year))
            groups = release.special_groups(year, selective)
            sizes = " + ".join(f"{group} {size:,}" for group, size in groups.items() if size)
            when = f" in brood year {year}" if len(years) > 1 else ""
            why = f"{sizes} is {total - rest:,} fish, more than the total of {total:,}{when}"
            yield Problem(why, path)


def _grounds(scenario: Description) -> Iterator[Problem]:
    stocks: dict[tuple[str, str], str] = {}
    for component in scenario.components:
        name, ground = component.stock, (component.home, component.life_history.run_type)
        path = ("natural_stocks" if component.origin is Origin.NATURAL else "hatcheries", name)
        if (
            component.origin is Origin.NATURAL
            and (first := stocks.setdefault(ground, name)) != name
        ):
            why = f"{first!r} is already the {ground[1]} stock of {ground[0]}"
            yield Problem(f"{why}; give one of them a life history with another run_type", path)
        if component.straying.rate and set(component.returns_to) == {component.home}:
            yield Problem("needs returns_to, to say where the strays go", (*path, "straying"))
    for name, stock in scenario.natural_stocks.items():
        if stock.surrogate == name and not any(stock.tagged.values.values()):
            why = "a stock can be its own surrogate only if some are tagged"
            yield Problem(why, ("natural_stocks", name, "surrogate"))
    for name, hatchery in scenario.hatcheries.items():
        if hatchery.broodstock and sum(rearer == name for rearer, _, _ in scenario.reared) > 1:
            why = "its releases are of several run types; make it one hatchery for each"
            yield Problem(why, ("hatcheries", name, "broodstock"))


def _intakes(scenario: Description) -> Iterator[Problem]:
    for watershed, run_type in scenario.spawning_grounds:
        here = scenario.hatcheries_at.get((watershed, run_type), {})
        if len(here) < 2:
            continue
        for component in scenario.components:
            if watershed not in component.returns_to or component.life_history.run_type != run_type:
                continue
            rates = [getattr(hatchery.intake, component.origin) for hatchery in here.values()]
            years = {0}.union(*(rate.listed("year") for rate in rates))
            most = max(
                sum(
                    d.highest()
                    for r in rates
                    if (d := r.lookup(RateContext(age, year, component.stock)))
                )
                for age in component.ages
                for year in years
            )
            if most > 1 + ROUNDING:
                why = f"the hatcheries of {watershed} together take up to {100 * most:g}%"
                yield Problem(why, ("hatcheries", max(here), "intake", str(component.origin)))


def _fisheries(scenario: Description) -> Iterator[Problem]:
    unmeasured = any(not component.life_history.length for component in scenario.components)
    for name, fishery in scenario.fisheries.items():
        kinds = {scenario.kind_of(place) for place in fishery.at}
        if len(kinds) > 1:
            why = f"mixes {' and '.join(sorted(kinds))} places; make it one fishery for each"
            yield Problem(why, ("fisheries", name, "at"))
        gear = fishery.gear
        if (
            unmeasured
            and gear.can_release
            and gear.size_limit not in (None, type(gear).default_size_limit())
        ):
            why = "needs a length at each age, in the life history of every stock"
            yield Problem(why, ("fisheries", name, "gear", "size_limit"))


def _aging(scenario: Description) -> Iterator[Problem]:
    samplers = {
        **{("river", n, "spawning_survey"): p.spawning_survey for n, p in scenario.river.items()},
        **{("fisheries", n, "sampling"): f.sampling for n, f in scenario.fisheries.items()},
        **{("hatcheries", n, "sampling"): h.sampling for n, h in scenario.hatcheries.items()},
    }
    unmeasured = any(not component.life_history.length for component in scenario.components)
    for where, sampler in samplers.items():
        if unmeasured and sampler and sampler.needs_lengths:
            yield Problem("needs a length at each age, in the life history of every stock", where)
    of_surveys = [(path, sampler.aging) for path, sampler in samplers.items() if sampler]
    for path, aging in [((), scenario.aging), *of_surveys]:
        for age, row in (aging.matrix or {}).items() if aging else ():
            if age in scenario.ages and (beyond := set(row) - set(scenario.ages)):
                why = f"age {age} is read as {min(beyond)}, an age that no stock has"
                yield Problem(why, (*path, "aging", "read_as"))

"""Checks between the parts of a scenario, once each part is valid and every name is known."""

import itertools
from collections.abc import Iterator

from salmonsim.core.dates import DAYS_A_YEAR, format_date
from salmonsim.core.errors import KeyPath, Problem
from salmonsim.core.fish import Group
from salmonsim.entities.hatchery import Release
from salmonsim.entities.life_cycle import Maturation, OceanFishing, Survival, stage_days
from salmonsim.entities.stocks import Lineage
from salmonsim.scenario.description import Description
from salmonsim.scenario.references import WATERSHED_NAMES, names_at


def inconsistencies(scenario: Description) -> list[Problem]:
    if basics := [*_stocks(scenario), *_stages(scenario)]:
        return basics
    checks = (_river, _life_histories, _releases, _surrogates, _intakes, _fisheries, _aging)
    return [problem for check in checks for problem in check(scenario)]


def _stocks(scenario: Description) -> Iterator[Problem]:
    if not scenario.hatcheries and not scenario.natural_stocks:
        yield Problem("there are no fish; add hatcheries or natural_stocks")
    if not scenario.ocean_areas:
        yield Problem("names no area", ("ocean_areas",))
    for name, stock in scenario.natural_stocks.items():
        if stock.surrogate == name and not stock.life_history:
            why = "is missing, and there is no surrogate hatchery to take it from"
            yield Problem(why, ("natural_stocks", name, "life_history"))


def _stages(scenario: Description) -> Iterator[Problem]:
    for needed in (Survival, OceanFishing, Maturation):
        if (times := sum(isinstance(stage, needed) for stage in scenario.life_cycle)) != 1:
            why = f"must hold {needed.type_name} once, not {times} times"
            yield Problem(why, ("life_cycle",))


def _river(scenario: Description) -> Iterator[Problem]:
    reaches = set(scenario.network.reaches)
    for name in sorted(reaches):
        if scenario.river[name].km == 0:
            yield Problem("a reach needs a length above 0", ("river", name, "km"))
    stocks = scenario.model_dump(include={"hatcheries", "natural_stocks"})
    for pattern in WATERSHED_NAMES:
        for path, name in names_at(stocks, pattern):
            if name in reaches:
                why = "is a reach, which fish only pass; give it a spawning_survey if they spawn"
                yield Problem(f"{name!r} {why}", path)


def _life_histories(scenario: Description) -> Iterator[Problem]:
    names = {id(history): name for name, history in scenario.life_histories.items()}
    for lineage in scenario.lineages:
        path = ("life_histories", names[id(lineage.life_history)])
        yield from (p.under(*path) for p in lineage.life_history.gaps(lineage.stock))
        yield from _timing(scenario, lineage, path)


def _timing(scenario: Description, lineage: Lineage, path: KeyPath) -> Iterator[Problem]:
    history = lineage.life_history
    days = [day for own in stage_days(scenario.life_cycle, history) for day in own]
    for earlier, later in itertools.pairwise(days):
        if later < earlier:
            why = f"stages fall out of order: {format_date(later)} is listed after"
            where = (*path, "run") if history.run else ("life_cycle",)
            yield Problem(f"{why} {format_date(earlier)}", where)
    farthest = max(map(scenario.network.distance, lineage.returns_to), default=0)
    if days[-1] + farthest / history.km_per_day > DAYS_A_YEAR * min(scenario.ages.start, 2) - 1:
        why = f"at this speed, fish are too late to spawn after swimming {farthest:g} km"
        yield Problem(why, (*path, "km_per_day"))


def _brood_years(release: Release) -> list[int]:
    """List the years in which the size of some group changes course."""
    sizes = (release.total, release.ad_hoc, release.surrogate, release.stealth)
    turns = {year for size in sizes if len(size.values) > 1 for year in size.values}
    return sorted(turns | {year - 1 for year in turns}) or [0]


def _releases(scenario: Description) -> Iterator[Problem]:
    unclipped = not scenario.marking.alternative.clips_remainder
    for stock, hatchery in scenario.hatcheries.items():
        for name, release in hatchery.all_releases.items():
            path = ("hatcheries", stock, *(("releases", name) if name else ("release",)))
            years = _brood_years(release)
            yield from itertools.islice(_overfull(release, years, scenario.selective, path), 1)
            released = any(release.total.values.values())
            if scenario.selective and unclipped and released and not _has(release, Group.STEALTH):
                why = "mark-selective fisheries need stealth fish, to stand for the unclipped ones"
                yield Problem(why, (*path, "stealth"))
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


def _has(release: Release, group: Group) -> bool:
    return any(getattr(release, group).values.values())


def _surrogates(scenario: Description) -> Iterator[Problem]:
    releases = {name: h.all_releases.values() for name, h in scenario.hatcheries.items()}
    needed = (Group.SURROGATE, Group.STEALTH) if scenario.selective else (Group.SURROGATE,)
    for name, stock in scenario.natural_stocks.items():
        path = ("natural_stocks", name, "surrogate")
        if stock.surrogate in releases:
            for group in needed:
                if not any(_has(release, group) for release in releases[stock.surrogate]):
                    why = "mark-selective fisheries need them" if group is Group.STEALTH else ""
                    lack = f"releases no {group} fish, but {why or 'is named as a surrogate'}"
                    yield Problem(lack, ("hatcheries", stock.surrogate))
        elif not any(stock.tagged.values.values()):
            yield Problem("a stock can be its own surrogate only if some are tagged", path)
        elif scenario.selective:
            yield Problem("mark-selective fisheries need a hatchery's stealth fish here", path)
    everyone = [release for own in releases.values() for release in own]
    stealth = any(_has(release, Group.STEALTH) for release in everyone)
    if scenario.selective and not (scenario.natural_stocks or stealth):
        yield Problem("mark-selective fisheries need stealth fish", ("hatcheries",))


def _intakes(scenario: Description) -> Iterator[Problem]:
    for watershed in scenario.network.watersheds:
        here = {n: h for n, h in scenario.hatcheries.items() if h.watershed == watershed}
        for lineage in scenario.lineages if len(here) > 1 else ():
            if watershed not in lineage.returns_to:
                continue
            rates = [getattr(hatchery.intake, lineage.origin) for hatchery in here.values()]
            years = {0}.union(*(rate.listed("year") for rate in rates))
            most = max(
                sum(d.highest() for r in rates if (d := r.lookup(age, year, lineage.stock)))
                for age in lineage.ages
                for year in years
            )
            if most > 1 + 1e-9:
                why = f"the hatcheries of {watershed} together take up to {100 * most:g}%"
                yield Problem(why, ("hatcheries", max(here), "intake", str(lineage.origin)))


def _fisheries(scenario: Description) -> Iterator[Problem]:
    unmeasured = any(not lineage.life_history.length for lineage in scenario.lineages)
    for name, fishery in scenario.fisheries.items():
        kinds = {scenario.kind_of(place) for place in fishery.at}
        if len(kinds) > 1:
            why = f"mixes {' and '.join(sorted(kinds))} places; make it one fishery for each"
            yield Problem(why, ("fisheries", name, "at"))
        gear = fishery.gear
        if unmeasured and gear.size_limit not in (None, type(gear).default_size_limit()):
            why = "needs a length at each age, in the life history of every stock"
            yield Problem(why, ("fisheries", name, "gear", "size_limit"))


def _aging(scenario: Description) -> Iterator[Problem]:
    samplers = {
        **{("river", n, "spawning_survey"): p.spawning_survey for n, p in scenario.river.items()},
        **{("fisheries", n, "sampling"): f.sampling for n, f in scenario.fisheries.items()},
        **{("hatcheries", n, "sampling"): h.sampling for n, h in scenario.hatcheries.items()},
    }
    own = [(path, sampler.aging) for path, sampler in samplers.items() if sampler]
    for path, aging in [((), scenario.aging), *own]:
        for age, row in (aging.matrix or {}).items() if aging else ():
            if age in scenario.ages and (beyond := set(row) - set(scenario.ages)):
                why = f"age {age} is read as {min(beyond)}, an age that no stock has"
                yield Problem(why, (*path, "aging", "read_as"))

"""Values for the fish and the river that can have no effect, or are overruled."""

import itertools
from collections.abc import Iterator

from salmonsim.core.dates import format_date
from salmonsim.core.errors import Problem
from salmonsim.core.fish import Origin
from salmonsim.core.overrides import mentions
from salmonsim.core.rates import ZERO, RateTable, rates_in
from salmonsim.core.values import parse_range
from salmonsim.entities.broodstock import Integrated
from salmonsim.entities.life_cycle import AFTER_FISHING, Maturation, OceanFishing
from salmonsim.entities.recruitment import Constant
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.parameters import unused
from salmonsim.scenario.references import tables_in
from salmonsim.scenario.scenario import Scenario


def cautions(scenario: Scenario) -> Iterator[Problem]:
    checks = (_spawners, _idle_parameters, _out_of_reach, _order, _stages, _places, _years)
    for check in (*checks, _hatcheries):
        yield from check(scenario)


def _spawners(scenario: Scenario) -> Iterator[Problem]:
    weightless = not any(scenario.spawner_weights.get(age, 1) for age in scenario.ages)
    stocks = scenario.natural_stocks.values()
    if weightless and any(not isinstance(stock.recruitment, Constant) for stock in stocks):
        why = "every age counts for 0, so there are never any spawners"
        yield Problem(why, ("spawner_weights",))
    visited = {
        watershed
        for component in scenario.components
        if component.origin is Origin.HATCHERY
        for watershed in component.returns_to
    }
    for name, stock in scenario.natural_stocks.items():
        path = ("natural_stocks", name, "relative_reproductive_success")
        counted = scenario.fitness or any(own.broodstock for own in scenario.hatcheries.values())
        if stock.relative_reproductive_success == 1:
            continue
        if scenario.home_of(name) not in visited:
            yield Problem("does nothing, since no hatchery's fish come to spawn here", path)
        elif isinstance(stock.recruitment, Constant) and not counted:
            yield Problem("does nothing, since the stock has no recruitment curve", path)


def _idle_parameters(scenario: Scenario) -> Iterator[Problem]:
    """Leave alone those of an extended file, which may have served what this one removed."""
    source = scenario.source
    for name, why in unused(source.data).items():
        if (place := source.place_of(("parameters", name))).line and (
            place.file == source.place_of(()).file
        ):
            yield Problem(why, ("parameters", name))


def _out_of_reach(scenario: Scenario) -> Iterator[Problem]:
    """Find values for years that the run never gets to, or for ages that no stock has."""
    years, ages = scenario.run_years, scenario.ages
    for path, table in tables_in(scenario.source.data):
        keys = {key: span for key in table if (span := parse_range(key))}
        if keys and path[-1:] in (("by_year",), ("ramp",)):
            if min(span[0] for span in keys.values()) > years[-1]:
                yield Problem(f"starts after the last year, {years[-1]}; check first_year", path)
        elif path == ("spawner_weights",) or (path[:1], path[2:]) == (("fisheries",), ("rate",)):
            for key in (key for key, span in keys.items() if not set(span) & set(ages)):
                yield Problem("no stock has this age", (*path, key))


def _order(scenario: Scenario) -> Iterator[Problem]:
    """Find runs whose dates overrule a life cycle that was written out."""
    if "life_cycle" not in scenario.source.data:
        return
    kinds = [
        isinstance(s, Maturation)
        for s in scenario.life_cycle
        if isinstance(s, Maturation | OceanFishing)
    ]
    date = next(stage.date for stage in scenario.life_cycle if isinstance(stage, Maturation))
    ocean = [scenario.fisheries[name] for name in scenario.ocean_fisheries]
    seasons = [fishery.open_season(Kind.OCEAN, scenario.first_year) for fishery in ocean]
    opens = min((season.start for season in seasons), default=AFTER_FISHING)
    for name, history in scenario.life_histories.items():
        if (run := history.run_days) is None:
            continue
        clashes = [] if date is None else [f"maturation's date, {format_date(date)}"]
        if seasons and (run.end > opens + 1 if kinds[0] else run.end <= opens):
            order = (
                "maturation before ocean_fishing" if kinds[0] else "ocean_fishing before maturation"
            )
            clashes.append(f"the order {order}")
        if clashes:
            why = f"fish leave the sea on these dates, which overrule {' and '.join(clashes)}"
            yield Problem(f"{why} in life_cycle", ("life_histories", name, "run"))


def _clips(scenario: Scenario, hatchery: str) -> bool:
    marking, releases = scenario.marking, scenario.hatcheries[hatchery].all_releases.values()
    sizes = (s for r in releases for s in (r.cfm_rate or marking.cfm_rate, r.ad_hoc, r.surrogate))
    return marking.alternative.clips_remainder or any(any(size.values.values()) for size in sizes)


def _any_clips(scenario: Scenario) -> bool:
    tagged = (any(stock.tagged.values.values()) for stock in scenario.natural_stocks.values())
    return any(tagged) or any(_clips(scenario, name) for name in scenario.hatcheries)


def _stages(scenario: Scenario) -> Iterator[Problem]:
    """Find a plug-in that seems to take one mark group's fish for the density."""
    for position, stage in enumerate(scenario.life_cycle):
        counts = stage.acts_by_mark_group and mentions(type(stage), "act_on", "count")
        matters = _any_clips(scenario) or scenario.ocean_fisheries
        if counts and matters and not stage.reads_abundance:
            why = (
                "reads cohort.count, the fish of one mark group, which changes with the marking "
                "and is left out of adult equivalents. For density, read cohort.brood_count or "
                "cohort.ocean_count"
            )
            yield Problem(why, ("life_cycle", position))


def _hatcheries(scenario: Scenario) -> Iterator[Problem]:
    fetching: dict[tuple[str, str], str] = {}
    for name, watershed, run_type in sorted(scenario.reared):
        if isinstance(rule := scenario.hatcheries[name].broodstock, Integrated):
            path = ("hatcheries", name, "broodstock")
            if rule.target_pnob < 1 and not _clips(scenario, name):
                why = (
                    "none of its fish is clipped, so it can take only its target_pnob of the adults"
                )
                yield Problem(f"{why} that it needs; add marking, or type: unsorted", path)
            if (
                rule.target_pnob
                and (first := fetching.setdefault((watershed, run_type), name)) != name
            ):
                yield Problem(f"takes its share of the natural fish that {first} has left", path)
    types = {name: history.run_type for name, history in scenario.life_histories.items()}
    for (_, first), (name, second) in itertools.combinations(types.items(), 2):
        if first != second and first.casefold() == second.casefold():
            why = f"differs from {first!r} only in letter case, and so never spawns with it"
            yield Problem(why, ("life_histories", name, "run_type"))


def _places(scenario: Scenario) -> Iterator[Problem]:
    route, components = scenario.network.route, scenario.components
    adults = {place for c in components for home in c.returns_to for place in route(home).names}
    juveniles = {place for c in components if c.start for place in route(c.start).names}
    clips = _any_clips(scenario)
    for name, place in scenario.river.items():
        idle = {
            "mortality": place.mortality != ZERO and name not in adults and "adult swims here",
            "weir": place.weir and name not in adults and "adult swims here",
            "juvenile_mortality": place.juvenile_mortality != ZERO
            and name not in juveniles
            and "juvenile swims here",
        }
        if place.weir and place.weir.removes == "clipped" and not clips:
            idle["weir"] = "fish is clipped"
        for key, why in idle.items():
            if why:
                yield Problem(f"does nothing, since no {why}", ("river", name, key))


def _years(scenario: Scenario) -> Iterator[Problem]:
    if not (scenario.year_types or scenario.yearly_persistence):
        return
    rates = list(rates_in(scenario))
    if scenario.year_types and not any(rate.listed("year_type") for rate in rates):
        yield Problem("does nothing, since no rate is written by_year_type", ("year_types",))
    if scenario.yearly_persistence and not any(map(_varies, rates)):
        why = "does nothing, since no rate varies; write one as [minimum, mode, maximum]"
        yield Problem(why, ("yearly_persistence",))


def _varies(rate: RateTable) -> bool:
    own = rate.distribution
    return own.mean() < own.highest() if own else any(map(_varies, rate.rows.values()))

"""Things that are allowed in a scenario but are probably not meant."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from salmonsim.core.errors import KeyPath, Problem, listing
from salmonsim.core.values import parse_range
from salmonsim.entities.recruitment import Constant
from salmonsim.entities.stocks import Lineage
from salmonsim.fisheries.gear import Basic
from salmonsim.sampling.observations import Kind, stratum_label
from salmonsim.scenario.parameters import unused
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import surveys
from salmonsim.simulation.itinerary import Itinerary, Leg


def cautions(scenario: Scenario) -> list[Problem]:
    met = fisheries_met(scenario)
    found = [*_fisheries(scenario, met), *_unsurveyed(scenario, met), *_spawners(scenario)]
    found += [*_idle_parameters(scenario), *_out_of_reach(scenario), *_marking(scenario)]
    return scenario.source.locate([*found, *scenario.source.doubts()])


def legs_of(itinerary: Itinerary, lineage: Lineage) -> Iterator[Leg]:
    yield from (leg for step in itinerary.at_sea[lineage] for leg in step.legs)
    yield from (leg for _, journey in itinerary.journeys(lineage) for leg in journey.legs)


def fisheries_met(scenario: Scenario) -> dict[str, set[str]]:
    """Give the places in which each fishery is open while fish that it can catch are there."""
    itinerary, met = Itinerary(scenario), defaultdict[str, set[str]](set)
    for lineage in scenario.lineages:
        meetings = {(n, leg.place) for leg in legs_of(itinerary, lineage) for n, _ in leg.exposures}
        for name, place in meetings:
            fishery = scenario.fisheries[name]
            if place not in met[name] and any(
                all(
                    rate.reaches(range(age, age + 1), lineage.stock)
                    for rate in (fishery.rate, fishery.gear.selectivity)
                )
                for age in lineage.ages
            ):
                met[name].add(place)
    return met


def _fisheries(scenario: Scenario, met: dict[str, set[str]]) -> Iterator[Problem]:
    for name, fishery in scenario.fisheries.items():
        # A plain rate of 0 is how a fishery is closed on purpose.
        closed = (rate := fishery.rate.distribution) is not None and rate.highest() == 0
        if not met[name] and not closed:
            why = "no fish can ever meet this fishery; check its place, season and ages"
            yield Problem(why, ("fisheries", name))
        selective = fishery.is_selective(scenario.marking.alternative)
        if selective and fishery.gear == Basic():
            why = "is mark-selective, but has no shaker mortality: every released fish survives"
            yield Problem(why, ("fisheries", name))


def _unsurveyed(scenario: Scenario, met: dict[str, set[str]]) -> Iterator[Problem]:
    homes = {home for line in scenario.lineages for home, part in line.returns_to.items() if part}
    missed = []
    for survey in surveys(scenario):
        if survey.kind in (Kind.SPAWNING, Kind.HATCHERY):
            has_fish = survey.watershed in homes
        else:
            has_fish = survey.watershed in met[survey.name] or (
                survey.watershed is None and bool(met[survey.name])
            )
        if has_fish and survey.sampler.rate == 0:
            missed.append(stratum_label(survey.name, survey.kind, survey.watershed))
    if missed:
        yield Problem(f"no survey of {listing(missed)}: sums and totals leave those fish out")


def _spawners(scenario: Scenario) -> Iterator[Problem]:
    weightless = not any(scenario.spawner_weights.get(age, 1) for age in scenario.ages)
    stocks = scenario.natural_stocks.values()
    if weightless and any(not isinstance(stock.recruitment, Constant) for stock in stocks):
        why = "every age counts for 0, so there are never any spawners"
        yield Problem(why, ("spawner_weights",))


def _idle_parameters(scenario: Scenario) -> Iterator[Problem]:
    """Leave alone those of an extended file, which may have served what this one removed."""
    source = scenario.source
    for name, why in unused(source.data).items():
        if (place := source.place_of(("parameters", name))).line and (
            place.file == source.place_of(()).file
        ):
            yield Problem(why, ("parameters", name))


def _tables(data: object, path: KeyPath = ()) -> Iterator[tuple[KeyPath, dict[str, Any]]]:
    if isinstance(data, dict):
        yield path, data
        for key, value in data.items():
            yield from _tables(value, (*path, key))


def _out_of_reach(scenario: Scenario) -> Iterator[Problem]:
    """Find values for years that the run never gets to, or for ages that no stock has."""
    years, ages = scenario.run_years, scenario.ages
    for path, table in _tables(scenario.source.data):
        keys = {key: span for key in table if (span := parse_range(key))}
        if keys and path[-1:] in (("by_year",), ("ramp",)):
            if min(span[0] for span in keys.values()) > years[-1]:
                yield Problem(f"starts after the last year, {years[-1]}; check first_year", path)
        elif path == ("spawner_weights",) or (path[:1], path[2:]) == (("fisheries",), ("rate",)):
            for key in (key for key, span in keys.items() if not set(span) & set(ages)):
                yield Problem("no stock has this age", (*path, key))


def _marking(scenario: Scenario) -> Iterator[Problem]:
    if 0 < (rate := max(scenario.marking.cfm_rate.values.values())) < 0.01:
        yield Problem(
            f"is only {100 * rate:g}%; was {100 * rate:.0%} meant?", ("marking", "cfm_rate")
        )
    for name, stock in scenario.natural_stocks.items():
        if any(stock.tagged.at(year) > stock.recruits.at(year) for year in scenario.run_years):
            yield Problem(
                "is more than its recruits, so all are tagged", ("natural_stocks", name, "tagged")
            )
